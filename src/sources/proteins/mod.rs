//! Proteins, sequences and structures.

mod affymetrix;
mod interpro;
mod iproclass;
mod irefindex;
mod pdb;
mod sequences;
mod uniprot;

use super::builtin::{Builtin, builtin};
use super::{Job, Result};
use crate::formats::ReleaseNote;

/// The id of the file that states the version of the others.
const VERSION_FILE: &str = "version";

pub const SOURCES: &[Builtin] = &[
    builtin!("affymetrix", affymetrix::convert),
    builtin!("genbank", sequences::genbank),
    builtin!("interpro", interpro::convert),
    builtin!("iproclass", iproclass::convert),
    builtin!("irefindex", irefindex::convert),
    builtin!("pdb", pdb::convert),
    builtin!("refseq", sequences::refseq),
    builtin!("uniprot", uniprot::convert),
];

/// Records the version that follows `marker` in the version file, if the inputs include one.
fn note_version(job: &Job<'_>, marker: &'static str) -> Result {
    job.scan(VERSION_FILE, &ReleaseNote(marker), |()| {})
}
