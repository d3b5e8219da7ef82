//! What can go wrong in a download. Every address in here is the publishable form.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use reqwest::StatusCode;

/// A failed request or download. The message is complete, and holds no secret.
#[derive(Debug, thiserror::Error)]
pub enum FetchError {
    #[error("the download setting `{name}` must be {expected}, not {found}")]
    BadLimit {
        name: &'static str,
        expected: &'static str,
        found: String,
    },
    #[error("cannot start the HTTP client: {0}")]
    Client(String),
    #[error("{address} is not a usable address: {cause}")]
    BadAddress { address: String, cause: String },
    #[error(
        "{0:?} cannot name a download: it must be a plain file name that does not start with a dot"
    )]
    BadFileName(String),
    #[error("the secret {name} is not set: set the variable {name} or {name}_FILE, or write it in {}", file.display())]
    MissingSecret { name: String, file: PathBuf },
    // The text is not shown: it may be the secret itself, written where its name belongs.
    #[error(
        "a login or a placeholder must give the name of a secret, in letters, digits and underscores"
    )]
    BadSecretName,
    #[error("the secret {name} is not UTF-8 text")]
    BadSecret { name: String },
    #[error("{address} answered {}", describe(*status))]
    Status {
        address: String,
        status: u16,
        retry_after: Option<Duration>,
    },
    #[error("{address}: {cause}")]
    Network { address: String, cause: String },
    #[error("{address} stalled: nothing arrived for {limit:?}")]
    Stalled { address: String, limit: Duration },
    #[error("{address} redirects {problem}")]
    Redirect {
        address: String,
        problem: &'static str,
    },
    #[error("{address} was cut short after {received} bytes: {cause}")]
    CutShort {
        address: String,
        received: u64,
        cause: String,
    },
    #[error("{address} answered with an empty body")]
    Empty { address: String },
    #[error(
        "{address} answered with an HTML page instead of the data (an error, login or CAPTCHA page?)"
    )]
    HtmlPage { address: String },
    #[error("{address} answered with a page that is not a directory listing")]
    NotAListing { address: String },
    #[error("{address} did not answer as its service should: {cause}")]
    UnexpectedReply { address: String, cause: String },
    #[error("{address} answered with {found} instead of the records")]
    NoRecords {
        address: String,
        found: &'static str,
    },
    #[error("{address} answered with more than the {limit} bytes allowed for a text")]
    TooLarge { address: String, limit: u64 },
    #[error("{address} holds no MD5 or SHA-256 checksum for {file_name}")]
    NoChecksum { address: String, file_name: String },
    #[error("{address} does not match its {algorithm} checksum: expected {expected}, got {found}")]
    ChecksumMismatch {
        address: String,
        algorithm: &'static str,
        expected: String,
        found: String,
    },
    #[error("cannot {action} {}: {cause}", path.display())]
    Io {
        action: &'static str,
        path: PathBuf,
        cause: io::Error,
    },
    #[error("{last} (gave up after {attempts} attempts)")]
    GaveUp {
        attempts: u64,
        last: Box<FetchError>,
    },
}

impl FetchError {
    /// The HTTP status that upstream refused with, if that is what happened.
    pub fn status(&self) -> Option<u16> {
        match self {
            Self::Status { status, .. } => Some(*status),
            Self::GaveUp { last, .. } => last.status(),
            _ => None,
        }
    }

    /// Whether the server has nothing at the address. S3 answers 403 for a file that it lacks.
    pub fn is_absence(&self) -> bool {
        matches!(self.status(), Some(403 | 404 | 410))
    }

    /// Whether asking again could end differently.
    pub(super) fn is_transient(&self) -> bool {
        match self {
            // Of the server's own errors, only 501 (not implemented) and 505 (HTTP version) are lasting.
            Self::Status { status, .. } => {
                matches!(status, 408 | 425 | 429 | 500 | 502..=504 | 506..=599)
            }
            Self::Network { .. }
            | Self::Stalled { .. }
            | Self::CutShort { .. }
            | Self::Empty { .. }
            | Self::NoRecords { .. }
            | Self::ChecksumMismatch { .. } => true,
            _ => false,
        }
    }

    /// For `map_err`: adds the path that an I/O error lacks.
    pub(super) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> FetchError {
        move |cause| Self::Io {
            action,
            path: path.to_owned(),
            cause,
        }
    }
}

/// Uses the standard phrase, because the server's own could repeat a key.
fn describe(status: u16) -> String {
    let phrase = StatusCode::from_u16(status)
        .ok()
        .and_then(|code| code.canonical_reason());
    match phrase {
        Some(phrase) => format!("HTTP {status} {phrase}"),
        None => format!("HTTP {status}"),
    }
}
