//! Genes, their annotations, and the model organisms.

mod gaf;
mod genage;
mod gendr;
mod gene_ontology;
mod goa;
mod homologene;
mod identifiers;
mod legacy_keys;
mod mgi;
mod ncbigene;
mod sgd;
mod taxa;
mod wormbase;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("genage", genage::convert),
    builtin!("gendr", gendr::convert),
    builtin!("goa", goa::convert),
    builtin!("homologene", homologene::convert),
    builtin!("mgi", mgi::convert),
    builtin!("ncbigene", ncbigene::convert),
    builtin!("sgd", sgd::convert),
    builtin!("wormbase", wormbase::convert),
];
