//! The provenance and statistics graphs of a release.

mod derivation;
mod description;
mod graph;
mod input_sets;
mod provenance;
mod statistics;
mod statistics_graph;
#[cfg(test)]
mod tests;

pub use derivation::{DerivedFrom, InputRelease};
pub use description::void_description;
pub use input_sets::SET_MARK;
pub use provenance::{
    DataFile, ExportedFile, InputFile, KnownFiles, Publisher, ReleaseFacts, provenance_graph,
};
pub use statistics::{GraphChange, NamespaceLinks, SavedStatistics, Statistics};
pub use statistics_graph::{DescribedTerms, describe_terms, statistics_graph};
