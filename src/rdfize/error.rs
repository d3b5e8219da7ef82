//! The error of a conversion.

use crate::formats::FormatError;
use crate::store::IndexError;

/// Why a source could not be converted.
#[derive(Debug, thiserror::Error)]
pub enum SourceError {
    #[error(transparent)]
    Input(#[from] FormatError),
    #[error(transparent)]
    Index(#[from] IndexError),
    /// The user named a source, file or option that does not exist.
    #[error("{0}")]
    Usage(String),
    /// What an RDFizer from another program reports.
    #[error("{0}")]
    Failed(String),
}
