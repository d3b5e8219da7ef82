//! The home folder.

mod catalogue;
mod coverage;
mod folder;
pub mod generation;
pub mod history;
mod links;
mod publish;
mod same_output;
pub mod service_client;
pub mod settings;
mod shards;
mod status;

pub use catalogue::Catalogue;
pub use coverage::Coverage;
pub use folder::{Home, Lock};
pub use generation::{Manifest, Published, Store};
pub use history::History;
pub use settings::{ServerSettings, Settings, SourceSettings};
pub(crate) use shards::{ShardLabel, ShardOrigin, StoredShard};
pub use status::{SourceStatus, Status};
