//! The Protein Data Bank: the metadata of entries, and SIFTS's mappings of their chains.

mod entry;
mod experiment;
mod molecules;
mod publications;
mod sifts;

use crate::formats::entries::mmcif::MmCif;
use crate::rdfize::{Job, Result};

pub fn convert(job: &Job<'_>) -> Result {
    job.pass()
        .file("entries", MmCif, entry::convert)
        .file("uniprot", sifts::table(&sifts::SEGMENTS), sifts::segment)
        .file("enzyme", sifts::table(&sifts::ENZYMES), sifts::enzyme)
        .run()
}
