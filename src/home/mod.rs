//! The home folder: its settings and sources, each source's releases, and the store that is published from them.
//!
//! Nothing is changed in place. A step writes a new folder under `tmp`, syncs it, and renames it into view. The
//! `latest` links say what is published; the store is derived from them, and indexes are derived from dumps.

mod activity;
mod bundles;
mod catalogue;
mod coverage;
mod dependencies;
mod error;
mod folder;
mod generation;
mod history;
mod links;
mod merge_steps;
mod next_generation;
mod past;
mod publish;
mod repair;
mod same_output;
mod segments;
mod service_client;
mod settings;
mod shards;
mod status;
mod workspace;

pub use activity::{Activity, Failure};
pub use bundles::Bundle;
pub use catalogue::Catalogue;
pub use coverage::Coverage;
pub use error::HomeError;
pub use folder::{Home, Lock};
pub use generation::{Generation, Manifest, Published};
pub use history::History;
pub use merge_steps::{MergeStep, MergeSteps};
pub use publish::StoreBudget;
pub use service_client::HttpServices;
pub use settings::{ServerSettings, Settings, SourceSettings};
pub(crate) use shards::{ShardLabel, ShardOrigin, StoredShard};
pub use status::{SourceStatus, Status};
pub use workspace::Workspace;

type Result<T = ()> = std::result::Result<T, HomeError>;
