//! The home folder: releases, the checks on them, and the store that is published from them.
//!
//! Nothing is changed in place. A step writes a new folder under `tmp`, syncs it, and renames it into view. The
//! `latest` links say what is published; the store is derived from them, and indexes are derived from dumps.

pub(crate) mod assemble;
pub(crate) mod checks;
mod diff;
pub(crate) mod disk;
mod dump;
mod error;
pub mod export;
mod exports;
mod merged_nodes;
pub mod metadata;
mod name;
pub(crate) mod past;
mod report;
mod verify;

pub use crate::home::history::{Download, Release};
pub use assemble::{Assembled, Draft, Origin};
pub use checks::{Census, Checks, Measured, Objection, Refusal};
pub use diff::Diff;
pub(crate) use disk::{create_folder, write};
pub use disk::{read_json, write_json};
pub use error::ReleaseError;
pub use name::ReleaseName;
pub use report::{Activity, Failure, MadeWith, Report};

pub(crate) type Result<T = ()> = std::result::Result<T, ReleaseError>;
