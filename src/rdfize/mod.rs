//! Makes quads of a source's files.
//!
//! An RDFizer is a function of a [`Job`]. It names its files by their ids in `provenance/<source>.toml`, says which
//! format each has, and converts one record at a time to an [`Output`]. It sees no path, address, index or IRI.

pub mod common;
mod error;
pub mod import;
mod inputs;
mod job;
mod mapping;
mod model;
mod obo;
mod provenance;
mod rejects;
mod rewriter;
mod source;
mod workers;

pub use error::SourceError;
pub use inputs::{Input, Selection};
pub use job::{
    Cache, Conversion, Converted, Difference, Job, Key, Options, Revision, SeriesUpdate, Shard,
    ShardInput, ShardResult, VERSION_FILE,
};
pub use mapping::{
    Derivation, DraftOptions, HeaderLine, MappedTable, Mapping, SourceDraft, Understanding,
};
pub(crate) use model::same_value;
pub use model::{
    Dataset, Entity, Kind, Location, Model, Outcome, Output, Stance, Tally, Term, Unconverted,
    Verdict, Warning, Writer, absolute_iri, md5,
};
pub use provenance::{About, FileSpec, Provenance, RecordSelection};
pub use rejects::Rejects;
pub(crate) use rewriter::Rewriter;
pub use source::{Source, Supplied, shared};
pub(crate) use workers::distribute;

pub type Result<T = ()> = std::result::Result<T, SourceError>;

/// Converts a source's files.
pub type Rdfizer = fn(&Job<'_>) -> Result;
