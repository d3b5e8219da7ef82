//! Ensembl: genes, transcripts, exons and proteins from GFF3 or GTF, and their cross-references.

mod attributes;
mod features;
mod file_name;
mod xrefs;

use crate::rdfize::{Entity, Job, Output, Result, Unconverted};
use crate::registry::unversioned;
use attributes::Dialect;
use file_name::FileName;

pub fn convert(job: &Job<'_>) -> Result {
    let names = job.file_names();
    let releases = names.iter().map(|name| FileName::parse(name).release);
    if let Some(release) = releases.flatten().max() {
        job.version(release.to_string());
    }

    let mut pass = job
        .pass()
        .file("gff3", features::format(), |row, out| {
            features::convert(row, out, Dialect::Gff3)
        })
        .file("gtf", features::format(), |row, out| {
            features::convert(row, out, Dialect::Gtf)
        });
    for file in ["entrez", "uniprot", "refseq"] {
        pass = pass.file(file, xrefs::table(), xrefs::convert);
    }
    pass.run()
}

/// The stable identifier and the version after it, if any. Only those that start with `ENS` are versioned so.
fn split_version(id: &str) -> (&str, &str) {
    if !id.starts_with("ENS") {
        return (id, "");
    }
    let stable = unversioned(id);
    (stable, id[stable.len()..].trim_start_matches('.'))
}

/// Other sources' links meet at the identifier without its version.
fn record<'r, 'd>(
    out: &'r Output<'d>,
    id: &str,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let (stable, _) = split_version(id);
    out.record("ensembl", stable)
}
