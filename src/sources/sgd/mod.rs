//! The Saccharomyces Genome Database.

mod annotations;
mod apo;
mod domains;
mod experiments;
mod feature_types;
mod features;
mod names;
mod pathways;
mod proteins;

use crate::rdfize::common::gaf;
use crate::rdfize::common::legacy_keys::SharedKeys;
use crate::rdfize::{Job, Result};
use apo::Apo;
use names::FeatureNames;

pub fn convert(job: &Job<'_>) -> Result {
    let names = FeatureNames::read(job)?;
    let apo = Apo::read(job)?;
    let interactions = experiments::interaction_format();
    let shared = SharedKeys::scan(job, "interaction", &interactions, |row| {
        Some(experiments::interaction_key(row))
    })?;

    if job.has("domains") {
        job.notice(
            "domains: in a file without a header, only columns 1 and 4 to 9 are converted".into(),
        );
    }

    job.pass()
        .file("features", features::format(), |row, out| {
            features::feature(row, &names, out)
        })
        .file("pathways", pathways::format(), pathways::step)
        .file("dbxref", annotations::xref_format(), annotations::xref)
        .file("domains", domains::format(), domains::domain)
        .file("protein", proteins::property_format(), |row, out| {
            proteins::properties(row, &names, out)
        })
        .file("goa", gaf::format(), annotations::go_annotation)
        .file("goslim", annotations::slim_format(), annotations::slim_term)
        .file(
            "complex",
            annotations::complex_format(),
            annotations::complex,
        )
        .file("interaction", interactions, |row, out| {
            experiments::interaction(row, &apo, &shared, out)
        })
        .file("phenotype", experiments::phenotype_format(), |row, out| {
            experiments::phenotype(row, &apo, out)
        })
        .run()
}
