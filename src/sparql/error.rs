//! The errors of preparing and running a query.

use super::dialect::DialectError;
use crate::store::text::TextError;
use crate::store::{IndexError, StoreError};

/// Why a query has no answer, or only part of one.
#[derive(Debug, thiserror::Error)]
pub enum QueryError {
    #[error(transparent)]
    Dialect(#[from] DialectError),
    #[error("the function <{0}> is not supported")]
    UnknownFunction(String),
    #[error(transparent)]
    Text(#[from] TextError),
    #[error("{form} cannot be written as {format}")]
    Format {
        form: &'static str,
        format: &'static str,
    },
    #[error("the query reached its time limit of {seconds} s")]
    Timeout { seconds: f64 },
    #[error("the query was cancelled")]
    Cancelled,
    #[error("the query needs more memory than its limit of {} MiB (memory under [query])", limit >> 20)]
    Memory { limit: usize },
    #[error("the query outgrew its memory, and then its {} MiB of temporary files (memory and spill under [query], memory under [server])", limit >> 20)]
    Spill { limit: usize },
    #[error("a temporary file in {} failed: {cause} (spill_dir under [query])", folder.display())]
    SpillFile {
        folder: std::path::PathBuf,
        cause: std::io::Error,
    },
    #[error("the regular expression {pattern:?} cannot be used: {cause}")]
    Regex { pattern: String, cause: String },
    #[error("the query needs more memory than the {} MiB that all queries share (memory under [server])", limit >> 20)]
    LargerThanPool { limit: usize },
    #[error("other queries are using the {} MiB that all share (memory under [server]); try again shortly", limit >> 20)]
    PoolInUse { limit: usize },
    #[error("{cause}; ask for another format, such as {other_format}")]
    Unwritable {
        cause: String,
        other_format: &'static str,
    },
    #[error("SERVICE {0} is refused: its host is not among service_hosts under [query]")]
    ServiceRefused(String),
    #[error("SERVICE {endpoint} failed: {cause}")]
    Service { endpoint: String, cause: String },
    #[error(transparent)]
    Index(#[from] IndexError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("the results cannot be written: {0}")]
    Output(#[from] std::io::Error),
}
