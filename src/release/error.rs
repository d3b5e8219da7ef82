//! The errors of reading and writing releases.

use crate::rdfize::SourceError;
use crate::release::export::ExportError;
use crate::store::IndexError;
use crate::store::text::TextError;
use std::io;
use std::path::{Path, PathBuf};

/// Why a release, or a file beside it, could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum ReleaseError {
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    #[error("{} is damaged: {cause}", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("{} has format {found}, which is newer than this program knows; upgrade bioquad", path.display())]
    Newer { path: PathBuf, found: u32 },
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
        move |source| Self::Io {
            path: path.to_owned(),
            source,
        }
    }

    /// Whether the fault is in something that can be rebuilt. What a newer program wrote is left alone.
    pub(crate) fn is_repairable(&self) -> bool {
        !matches!(
            self,
            Self::Newer { .. } | Self::Index(IndexError::Newer { .. })
        )
    }
}
