//! The GWAS Catalog: studies, and the associations between variants and traits that they found.

mod association;
mod statistics;
mod study;

use crate::rdfize::common::preamble::WithPreamble;
use crate::rdfize::{Entity, Job, Result};

/// What the IRIs of nearly all traits start with, before `<ontology>_<identifier>`.
const TERM_BASES: [&str; 3] = [
    "http://www.ebi.ac.uk/efo/",
    "http://purl.obolibrary.org/obo/",
    "http://www.orpha.net/ORDO/",
];

pub fn convert(job: &Job<'_>) -> Result {
    let associations = WithPreamble::without_markers(association::table());

    job.pass()
        .file("associations", associations, association::convert)
        .file("studies", study::table(), study::convert)
        .run()
}

/// Links to each of a cell's IRIs. The labels in the cell beside it hold commas, and cannot be matched to them.
fn link_traits(subject: Entity<'_, '_>, predicate: &str, iris: &str) {
    let out = subject.output();
    for iri in iris.split(',').map(str::trim).filter(|iri| !iri.is_empty()) {
        let name = TERM_BASES.iter().find_map(|base| iri.strip_prefix(base));

        let term = match name.and_then(|name| name.split_once('_')) {
            Some((ontology, id)) => out.entity(ontology, id),
            None if iri.contains("://") => out.rewritten(iri),
            None => out.curie(iri),
        };
        subject.link(predicate, term);
    }
}
