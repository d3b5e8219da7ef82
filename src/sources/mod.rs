//! The built-in sources, under the names that `run` takes.
//!
//! A source is `provenance/<name>.toml` and `mappings/<name>.toml`. One that needs logic also has a module here, whose
//! `convert` is its RDFizer. `build.rs` finds them all, so a new source is named nowhere but in the list below.

mod affymetrix;
mod bgee;
mod biomodels;
mod chembl;
mod clinicaltrials;
mod clinvar;
mod ctd;
mod dailymed;
mod dbsnp;
mod drugbank;
mod drugcentral;
mod ensembl;
mod genage;
mod genbank;
mod gencc;
mod gendr;
mod goa;
mod gtopdb;
mod gwascatalog;
mod hgnc;
mod homologene;
mod hpoa;
mod intact;
mod interpro;
mod iproclass;
mod irefindex;
mod kegg;
mod lsr;
mod mesh;
mod mgi;
mod ncbigene;
mod ndc;
mod omim;
mod orphanet;
mod pathwaycommons;
mod pdb;
mod pharmgkb;
mod pubchem;
mod pubmed;
mod reactome;
mod refseq;
mod sabiork;
mod sgd;
mod sider;
mod string;
mod taxonomy;
mod uniprot;
mod wormbase;

use crate::rdfize::Rdfizer;

pub struct Builtin {
    pub name: &'static str,
    pub provenance: &'static str,
    pub mapping: &'static str,
    /// `docs/sources/<name>.md`, unless it shares a page with others.
    pub page: Option<&'static str>,
    /// Without one, the mapping alone says how to convert the source.
    pub rdfizer: Option<Rdfizer>,
}

/// Sorted by name.
pub const BUILTIN: &[Builtin] = &include!(concat!(env!("OUT_DIR"), "/builtin.rs"));
