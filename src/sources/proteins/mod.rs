//! Proteins, sequences and structures.

mod affymetrix;
mod identifiers;
mod interpro;
mod iproclass;
mod irefindex;
mod pdb;
mod sequences;
mod uniprot;

use super::builtin::{Builtin, builtin};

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
