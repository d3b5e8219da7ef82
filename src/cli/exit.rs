//! Errors as exit statuses.

use crate::home::HomeError;
use crate::pipeline::PipelineError;
use crate::rdfize::SourceError;
use crate::release::ReleaseError;
use crate::sparql::QueryError;
use std::io;
use std::process::ExitCode;

pub type Result<T = ()> = std::result::Result<T, Exit>;

const FAILED: u8 = 1;
const WRONG_USAGE: u8 = 2;
/// `EX_TEMPFAIL` of sysexits.h: it is worth trying again.
const LOCKED: u8 = 75;

/// Why a command ends early.
pub enum Exit {
    Failed(String),
    /// It failed, and has said why.
    Reported,
    Usage(String),
    Locked(String),
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

pub fn code(result: Result) -> ExitCode {
    let (code, message) = match result {
        Ok(()) | Err(Exit::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Exit::Reported) => return ExitCode::FAILURE,
        Err(Exit::Failed(message)) => (FAILED, message),
        Err(Exit::Usage(message)) => (WRONG_USAGE, message),
        Err(Exit::Locked(message)) => (LOCKED, message),
    };

    tracing::error!("{message}");
    ExitCode::from(code)
}

impl From<PipelineError> for Exit {
    fn from(error: PipelineError) -> Self {
        let message = error.to_string();
        if error.is_usage() {
            Self::Usage(message)
        } else if error.is_locked() {
            Self::Locked(message)
        } else {
            Self::Failed(message)
        }
    }
}

impl From<HomeError> for Exit {
    fn from(error: HomeError) -> Self {
        PipelineError::from(error).into()
    }
}

impl From<ReleaseError> for Exit {
    fn from(error: ReleaseError) -> Self {
        PipelineError::from(error).into()
    }
}

impl From<SourceError> for Exit {
    fn from(error: SourceError) -> Self {
        PipelineError::from(error).into()
    }
}

impl From<QueryError> for Exit {
    fn from(error: QueryError) -> Self {
        match error {
            QueryError::Output(error) => error.into(),
            QueryError::Format { .. } => Self::Usage(error.to_string()),
            other => Self::Failed(other.to_string()),
        }
    }
}

/// Only for writing to standard output; any other file's error must name the file.
impl From<io::Error> for Exit {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::Failed(format!("standard output: {error}"))
        }
    }
}
