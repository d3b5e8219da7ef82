//! Proteins, sequences and structures.

mod identifiers;
mod uniprot;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("uniprot", uniprot::convert),
];
