//! Why the server does not start, and why a request gets no answer.

use crate::home::HomeError;
use crate::lookup::LookupError;
use crate::release::ReleaseError;
use crate::sparql::QueryError;
use crate::sparql::dialect::DialectError;
use crate::store::IndexError;
use crate::store::text::TextError;
use axum::http::header::{RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use std::fmt::Display;
use std::io;
use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum ServeError {
    #[error("{address:?} is no address to listen on ({cause}); write it like 127.0.0.1:7878")]
    Address { address: String, cause: io::Error },
    #[error("cannot listen on {address}: {cause}; choose another address with --bind")]
    Bind { address: String, cause: io::Error },
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: io::Error },
    #[error("{0}")]
    Setting(String),
    #[error("the server cannot start: {0}")]
    Start(io::Error),
    #[error(transparent)]
    Store(#[from] HomeError),
}

pub type Result<T> = std::result::Result<T, Refusal>;

/// An error status, with its reason as plain text.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub status: StatusCode,
    pub message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Display) -> Self {
        Self {
            status,
            message: message.to_string(),
        }
    }

    pub fn bad_request(message: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn not_found(message: impl Display) -> Self {
        Self::new(StatusCode::NOT_FOUND, message)
    }

    /// The cause names files of the server's, so only its log has it.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!("a request failed: {cause}");
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "the server failed at this request; its log says why",
        )
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let mut response = (self.status, self.message + "\n").into_response();
        let (name, value) = match self.status {
            StatusCode::SERVICE_UNAVAILABLE => (RETRY_AFTER, "1"),
            StatusCode::UNAUTHORIZED => (WWW_AUTHENTICATE, "Bearer"),
            _ => return response,
        };

        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
        response
    }
}

/// What web servers log for a client that left. No client sees it.
const CLIENT_LEFT: u16 = 499;

impl From<QueryError> for Refusal {
    fn from(error: QueryError) -> Self {
        let status = match error {
            QueryError::Dialect(DialectError::BadIri { .. })
            | QueryError::Index(_)
            | QueryError::Store(_) => {
                return Self::internal(error);
            }
            QueryError::Text(TextError::Index { .. }) => return Self::internal(error),
            QueryError::Output(error) => return error.into(),
            QueryError::Dialect(DialectError::Update) | QueryError::ServiceRefused(_) => {
                StatusCode::FORBIDDEN
            }
            QueryError::Dialect(DialectError::TooLarge { .. }) => StatusCode::PAYLOAD_TOO_LARGE,
            QueryError::Format { .. } | QueryError::Unwritable { .. } => StatusCode::NOT_ACCEPTABLE,
            QueryError::Timeout { .. } => StatusCode::GATEWAY_TIMEOUT,
            QueryError::Memory { .. }
            | QueryError::Spill { .. }
            | QueryError::LargerThanPool { .. } => StatusCode::INSUFFICIENT_STORAGE,
            QueryError::SpillFile { .. } => StatusCode::INTERNAL_SERVER_ERROR,
            QueryError::PoolInUse { .. } => StatusCode::SERVICE_UNAVAILABLE,
            QueryError::Service { .. } => StatusCode::BAD_GATEWAY,
            QueryError::Cancelled => {
                StatusCode::from_u16(CLIENT_LEFT).unwrap_or(StatusCode::BAD_REQUEST)
            }
            _ => StatusCode::BAD_REQUEST,
        };

        Self::new(status, error)
    }
}

/// Only for writing an answer: either the query was stopped, or the format cannot hold a term.
impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        match error.downcast::<QueryError>() {
            Ok(stopped) => stopped.into(),
            Err(error) => Self::new(
                StatusCode::NOT_ACCEPTABLE,
                format!("this format cannot hold the answer: {error}"),
            ),
        }
    }
}

impl From<IndexError> for Refusal {
    fn from(error: IndexError) -> Self {
        Self::internal(error)
    }
}

impl From<ReleaseError> for Refusal {
    fn from(error: ReleaseError) -> Self {
        Self::internal(error)
    }
}

impl From<HomeError> for Refusal {
    fn from(error: HomeError) -> Self {
        Self::internal(error)
    }
}

impl From<LookupError> for Refusal {
    fn from(error: LookupError) -> Self {
        match error {
            LookupError::BadQuestion(cause) => Self::bad_request(cause),
            LookupError::NotFound(cause) => Self::not_found(cause),
            LookupError::Query(error) => error.into(),
            other => Self::internal(other),
        }
    }
}
