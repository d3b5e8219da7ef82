//! The one error of the library.

use crate::pipeline::PipelineError;
use crate::sparql::QueryError;
use std::fmt::Display;

/// Why something could not be done. Its message is for a person, and names the file and line where there is one.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What a caller can do about an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request is at fault, as with an unknown source or a malformed query.
    Usage,
    /// Another run is changing the home folder. Try again later.
    Locked,
    /// Anything else, such as damaged input, a failed download or a query over its limit.
    Failed,
}

impl Error {
    /// Which kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self {
            kind,
            message: message.to_string(),
        }
    }

    pub(super) fn of(error: impl Into<PipelineError>) -> Self {
        match error.into() {
            error if error.is_usage() => Self::new(ErrorKind::Usage, error),
            error if error.is_locked() => Self::new(ErrorKind::Locked, error),
            error => Self::new(ErrorKind::Failed, error),
        }
    }

    pub(super) fn of_query(error: QueryError) -> Self {
        let kind = match error {
            QueryError::Dialect(_)
            | QueryError::UnknownFunction(_)
            | QueryError::Regex { .. }
            | QueryError::Format { .. } => ErrorKind::Usage,
            _ => ErrorKind::Failed,
        };
        Self::new(kind, error)
    }
}
