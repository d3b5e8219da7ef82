//! One conversion of a source: its dump, provenance, statistics and report, the checks on it, and its other formats.
//!
//! A release is a folder that never changes. It knows nothing of where it is kept, or of whether it is published.

mod assemble;
mod chain;
mod checks;
mod counts;
mod diff;
pub mod disk;
mod dump;
mod error;
pub mod export;
mod exports;
mod file_ranges;
pub mod folder;
mod indexing;
mod merged_nodes;
pub mod metadata;
mod name;
pub mod past;
mod patch;
mod report;
mod update;
mod verify;
mod writer;

pub use assemble::{Assembled, Draft, Dumping, Lineage, Origin};
pub use chain::Chain;
pub use checks::{Census, Checks, Measured, Objection, Refusal};
pub use diff::Diff;
pub(crate) use disk::{create_folder, write};
pub use disk::{read_json, write_json};
pub use error::ReleaseError;
pub use file_ranges::FileRanges;
pub use folder::{Release, ReleaseFile};
pub use name::ReleaseName;
pub use patch::PatchSummary;
pub use report::{MadeWith, Report};
pub use update::Update;
pub use verify::check_sums;

type Result<T = ()> = std::result::Result<T, ReleaseError>;
