//! Why a look-up has no answer.

use crate::home::HomeError;
use crate::release::ReleaseError;
use crate::sparql::QueryError;
use crate::store::{IndexError, StoreError};

pub type Result<T> = std::result::Result<T, LookupError>;

#[derive(Debug, thiserror::Error)]
pub enum LookupError {
    /// The question makes no sense.
    #[error("{0}")]
    BadQuestion(String),
    #[error("{0}")]
    NotFound(String),
    /// It reached a limit, or was cancelled.
    #[error(transparent)]
    Query(#[from] QueryError),
    #[error(transparent)]
    Home(#[from] HomeError),
    #[error(transparent)]
    Release(#[from] ReleaseError),
    #[error(transparent)]
    Index(#[from] IndexError),
    #[error(transparent)]
    Store(#[from] StoreError),
}
