use super::ReleaseName;
use crate::rdfize::{Shard, SourceError};
use crate::registry::SourceName;
use crate::release::export::ExportError;
use crate::store::IndexError;
use crate::store::text::TextError;
use std::io;
use std::path::{Path, PathBuf};

/// Why the home folder could not be read or changed.
#[derive(Debug, thiserror::Error)]
pub enum ReleaseError {
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    #[error("{} is damaged: {cause}", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("{} has format {found}, which is newer than this program knows; upgrade bioquad", path.display())]
    Newer { path: PathBuf, found: u32 },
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
    #[error("the links to the published release of {name} and to the store are lost; `bioquad publish` restores them")]
    LostLinks { name: SourceName },
    #[error("{name} has releases, but no link says which is published; run `bioquad rollback {name} --to {newest}`")]
    Unpublished { name: SourceName, newest: ReleaseName },
    /// A check failed, or what was asked for does not exist.
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Export(#[from] ExportError),
    #[error(transparent)]
    Index(#[from] IndexError),
    #[error(transparent)]
    Source(#[from] SourceError),
    #[error(transparent)]
    Text(#[from] TextError),
}

impl ReleaseError {
    pub fn io(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        move |source| Self::Io { path: path.to_owned(), source }
    }

    /// Whether the fault is in something that can be rebuilt. What a newer program wrote is left alone.
    pub(crate) fn is_repairable(&self) -> bool {
        !matches!(self, Self::Newer { .. } | Self::Index(IndexError::Newer { .. }))
    }
}
