//! The home folder: releases, the checks on them, and the store that is published from them.
//!
//! Nothing is changed in place. A step writes a new folder under `tmp`, syncs it, and renames it into view. The
//! `latest` links say what is published; the store is derived from them, and indexes are derived from dumps.

mod assemble;
mod checks;
mod coverage;
mod diff;
mod disk;
mod dump;
mod error;
mod exports;
mod history;
mod home;
mod links;
mod merged_nodes;
mod name;
mod past;
mod publish;
mod report;
mod same_output;
mod shards;
mod status;
mod store;
mod verify;

pub use assemble::{Assembled, Draft, Origin};
pub use checks::{Census, Checks, Measured, Objection, Refusal};
pub use coverage::Coverage;
pub use diff::Diff;
pub(crate) use disk::{create_folder, write};
pub use disk::{read_json, write_json};
pub use error::ReleaseError;
pub use history::{Download, History, Release};
pub use home::{Home, Lock};
pub use name::ReleaseName;
pub use report::{Activity, Failure, MadeWith, Report};
pub(crate) use shards::{ShardLabel, ShardOrigin, StoredShard};
pub use status::{SourceStatus, Status};
pub use store::{Manifest, Published, Store};

type Result<T = ()> = std::result::Result<T, ReleaseError>;
