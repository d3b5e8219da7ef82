//! Genes, their annotations, and the model organisms.

mod gene_ontology;
mod identifiers;
mod ncbigene;
mod taxa;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[builtin!("ncbigene", ncbigene::convert)];
