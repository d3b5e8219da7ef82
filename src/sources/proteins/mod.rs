//! Proteins, sequences and structures.

mod identifiers;
mod interpro;
mod uniprot;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("interpro", interpro::convert),
    builtin!("uniprot", uniprot::convert),
];
