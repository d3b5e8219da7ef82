//! The Saccharomyces Genome Database.

mod annotations;
mod apo;
mod experiments;
mod feature_types;
mod features;
mod names;
mod pathways;
mod proteins;

use super::gaf;
use crate::sources::{Job, Result};
use apo::Apo;
use names::Names;

pub fn convert(job: &Job<'_>) -> Result {
    let (names, apo) = (Names::read(job)?, Apo::read(job)?);
    if job.has("domains") {
        job.notice("domains: only columns 1, 4, 5 and 7 to 9 are converted".into());
    }
    job.pass()
        .file("features", features::format(), |row, out| features::feature(row, &names, out))
        .file("pathways", pathways::format(), pathways::step)
        .file("dbxref", annotations::xref_format(), annotations::xref)
        .file("domains", proteins::domain_format(), proteins::domain)
        .file("protein", proteins::property_format(), |row, out| proteins::properties(row, &names, out))
        .file("goa", gaf::format(), annotations::go_annotation)
        .file("goslim", annotations::slim_format(), annotations::slim_term)
        .file("complex", annotations::complex_format(), annotations::complex)
        .file("interaction", experiments::interaction_format(), |row, out| experiments::interaction(row, &apo, out))
        .file("phenotype", experiments::phenotype_format(), |row, out| experiments::phenotype(row, &apo, out))
        .run()
}
