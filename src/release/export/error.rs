//! The errors of exporting and pushing.

use crate::display::root_cause;
use crate::release::ReleaseError;
use crate::store::IndexError;
use std::error::Error;
use std::io;
use std::path::PathBuf;

/// Why data could not be written or sent.
#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    /// The release could not be read.
    #[error(transparent)]
    Release(Box<ReleaseError>),
    /// The format cannot hold this data, or not within the memory budget.
    #[error("{0}")]
    Unfit(String),
    #[error("{}: {source}", path.display())]
    File { path: PathBuf, source: io::Error },
    #[error("the output cannot be written: {0}")]
    Output(#[from] io::Error),
    /// What was asked for makes no sense.
    #[error("{0}")]
    Usage(String),
    /// The text holds no secret.
    #[error("{0}")]
    Remote(String),
    #[error(transparent)]
    Index(#[from] IndexError),
}

impl ExportError {
    /// A library's failure to write. It keeps the kind of the system's error, so that a closed pipe stays one.
    pub(super) fn of_writer(error: impl Error + 'static) -> Self {
        let cause = root_cause(&error);
        let kind = cause
            .downcast_ref::<io::Error>()
            .map_or(io::ErrorKind::Other, io::Error::kind);
        Self::Output(io::Error::new(kind, cause.to_string()))
    }
}
