//! The RDFizers, one for each source, and what runs them.
//!
//! An RDFizer is a function of a [`Job`]. It names its files by their ids in `provenance/<source>.toml`, says which
//! format each has, and converts one record at a time. It sees no path, address, index or IRI.

mod builtin;
mod catalogue;
mod disease;
mod drugs;
mod error;
mod genes;
mod hgnc;
pub mod import;
mod inputs;
mod job;
mod literature;
mod lsr;
mod mapping;
mod namesakes;
mod obo;
mod pathways;
mod proteins;
mod provenance;
mod rejects;
mod rewriter;
mod species;
mod taxonomy;
mod workers;

pub use catalogue::{Catalogue, Source, Supplied};
pub use error::SourceError;
pub use inputs::{Input, Selection};
pub use job::{Cache, Conversion, Converted, Job, Key, Options, Portion, Revision, Shard, Share};
pub use mapping::{MappedTable, Mapping, SourceDraft};
pub use provenance::{About, FileSpec, Provenance};
pub use rejects::Rejects;
pub(crate) use rewriter::Rewriter;

pub type Result<T = ()> = std::result::Result<T, SourceError>;

/// Converts a source's files.
pub type Rdfizer = fn(&Job<'_>) -> Result;
