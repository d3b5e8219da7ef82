//! `activity.json`: a source's last success and last failure.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

/// How the runs of a source have gone.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Activity {
    /// When a run last published the source or found it up to date.
    pub last_success: Option<Timestamp>,
    pub last_failure: Option<Failure>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Failure {
    pub time: Timestamp,
    pub message: String,
}
