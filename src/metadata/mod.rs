//! The provenance and statistics graphs of a release.

mod description;
mod graph;
mod provenance;
mod statistics;
mod statistics_graph;
#[cfg(test)]
mod tests;

pub use description::void_description;
pub use provenance::{ExportedFile, InputFile, Publisher, ReleaseFacts, provenance_graph};
pub use statistics::{NamespaceLinks, Statistics};
pub use statistics_graph::statistics_graph;
