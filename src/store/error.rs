//! The errors of reading and writing an index.

use std::io;
use std::path::{Path, PathBuf};

/// Why an index could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum IndexError {
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    #[error("{} is damaged ({cause}); `bioquad verify` rebuilds it from the dumps", path.display())]
    Damaged { path: PathBuf, cause: &'static str },
    #[error("{} has the outdated index format {found}; `bioquad verify` rebuilds it from the dumps", path.display())]
    Outdated { path: PathBuf, found: u32 },
    #[error("{} has index format {found}, which is newer than this program knows; upgrade bioquad", path.display())]
    Newer { path: PathBuf, found: u32 },
    #[error("a patch has more new terms than a delta can number")]
    PatchTooLarge,
}

impl IndexError {
    pub(super) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self + '_ {
        move |source| Self::Io {
            path: path.to_owned(),
            source,
        }
    }
}
