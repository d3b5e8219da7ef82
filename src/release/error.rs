use crate::export::ExportError;
use crate::index::IndexError;
use crate::sources::{Shard, SourceError};
use crate::text::TextError;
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
    pub(super) fn is_repairable(&self) -> bool {
        !matches!(self, Self::Newer { .. } | Self::Index(IndexError::Newer { .. }))
    }
}
