//! What can go wrong in a home folder.

use crate::formats::FormatError;
use crate::rdfize::{Shard, SourceError};
use crate::registry::{RegistryError, SourceName};
use crate::release::{ReleaseError, ReleaseName};
use crate::store::IndexError;
use std::path::PathBuf;

/// Why the home folder could not be read or changed.
#[derive(Debug, thiserror::Error)]
pub enum HomeError {
    #[error("another bioquad is at work in {}; try again when it has finished", home.display())]
    Locked { home: PathBuf },
    #[error("another bioquad is converting shard {shard}; it is not done twice at once")]
    ShardLocked { shard: Shard },
    #[error("nothing is published in {}; `bioquad run hgnc` is a small start", home.display())]
    NoStore { home: PathBuf },
    #[error(
        "{name} is published, but {} is gone, so the store is left as it is. Restore that folder, make it anew with \
         `bioquad run {name} --accept-drop`, or give it up with `bioquad remove {name}`",
        folder.display()
    )]
    LostRelease { name: SourceName, folder: PathBuf },
    #[error(
        "the links to the published release of {name} and to the store are lost; `bioquad publish` restores them"
    )]
    LostLinks { name: SourceName },
    #[error(
        "{name} has releases, but no link says which is published; run `bioquad rollback {name} --to {newest}`"
    )]
    Unpublished {
        name: SourceName,
        newest: ReleaseName,
    },
    #[error(
        "{name} must be indexed again, but {damage}. Restore that file, make the source anew with `bioquad run` or \
         `bioquad import`, or give it up with `bioquad remove {name}`; `bioquad publish` then takes all that waits"
    )]
    Unindexable {
        name: SourceName,
        damage: ReleaseError,
    },
    /// A check failed, or what was asked for does not exist.
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Release(#[from] ReleaseError),
    #[error(transparent)]
    Settings(#[from] FormatError),
    #[error(transparent)]
    Registry(#[from] RegistryError),
    #[error(transparent)]
    Source(#[from] SourceError),
}

impl HomeError {
    /// Whether the fault is in something that can be rebuilt. What a newer program wrote is left alone.
    pub(super) fn is_repairable(&self) -> bool {
        match self {
            Self::Release(error) => error.is_repairable(),
            _ => true,
        }
    }
}

impl From<IndexError> for HomeError {
    fn from(error: IndexError) -> Self {
        Self::Release(error.into())
    }
}
