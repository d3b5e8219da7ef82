//! The sources that are compiled into the program.

use super::{Rdfizer, disease, drugs, genes, hgnc, literature, lsr, pathways, proteins, taxonomy};

pub struct Builtin {
    pub name: &'static str,
    pub provenance: &'static str,
    pub mapping: &'static str,
    /// Without one, the mapping alone says how to convert the source.
    pub rdfizer: Option<Rdfizer>,
}

/// A source with its two TOML files, and its module if it has one.
macro_rules! builtin {
    ($name:literal) => {
        $crate::sources::builtin::Builtin {
            name: $name,
            provenance: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/provenance/", $name, ".toml")),
            mapping: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/mappings/", $name, ".toml")),
            rdfizer: None,
        }
    };
    ($name:literal, $rdfizer:path) => {
        $crate::sources::builtin::Builtin { rdfizer: Some($rdfizer), ..builtin!($name) }
    };
}

pub(super) use builtin;

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    [
        REFERENCE,
        genes::SOURCES,
        literature::SOURCES,
        drugs::SOURCES,
        disease::SOURCES,
        proteins::SOURCES,
        pathways::SOURCES,
    ]
    .into_iter()
    .flatten()
}

const REFERENCE: &[Builtin] = &[
    builtin!("chebi"),
    builtin!("doid"),
    builtin!("go"),
    builtin!("hgnc", hgnc::convert),
    builtin!("hp"),
    builtin!("lsr", lsr::convert),
    builtin!("mondo"),
    builtin!("so"),
    builtin!("taxonomy", taxonomy::convert),
];
