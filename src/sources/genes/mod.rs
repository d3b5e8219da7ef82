//! Genes, their annotations, and the model organisms.

mod gaf;
mod gene_ontology;
mod goa;
mod homologene;
mod identifiers;
mod ncbigene;
mod taxa;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("goa", goa::convert),
    builtin!("homologene", homologene::convert),
    builtin!("ncbigene", ncbigene::convert),
];
