//! The provenance and statistics graphs of a release.

mod description;
mod graph;
mod input_sets;
mod provenance;
mod statistics;
mod statistics_graph;
#[cfg(test)]
mod tests;

pub use description::void_description;
pub use input_sets::SET_MARK;
pub use provenance::{
    ExportedFile, InputFile, KnownFiles, Publisher, ReleaseFacts, provenance_graph,
};
pub use statistics::{NamespaceLinks, Statistics};
pub use statistics_graph::statistics_graph;
