//! The settings of a fetcher, and their checks.

use std::time::Duration;

use reqwest::header::HeaderValue;
use serde::Deserialize;

use super::FetchError;
use super::retry::RetryPolicy;

/// Keeps deadlines far from the end of the clock's range, where adding panics.
const MAX_SECONDS: f64 = 86_400.0;

/// How patient and how polite a fetcher is.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FetchLimits {
    /// Attempts after the first, or after the last that made progress.
    pub retries: u32,
    /// The longest silence; a transfer that keeps moving has no time limit.
    pub stall_seconds: f64,
    /// The wait before the first retry, doubled for each further one.
    pub backoff_seconds: f64,
    /// The cap on one wait, whether from back-off or from `Retry-After`.
    pub max_wait_seconds: f64,
    /// For each host.
    pub requests_per_second: f64,
    /// Replaces `bioquad/<version>`.
    pub user_agent: Option<String>,
}

impl Default for FetchLimits {
    fn default() -> Self {
        FetchLimits {
            retries: 9,
            stall_seconds: 60.0,
            backoff_seconds: 1.0,
            max_wait_seconds: 300.0,
            requests_per_second: 3.0,
            user_agent: None,
        }
    }
}

impl FetchLimits {
    pub(super) fn retry_policy(&self) -> Result<RetryPolicy, FetchError> {
        let wait = |name: &'static str, value: f64| {
            duration(value).ok_or_else(|| bad_limit(name, "from 0 to 86400", value))
        };
        Ok(RetryPolicy {
            retries: self.retries,
            backoff: wait("backoff_seconds", self.backoff_seconds)?,
            max_wait: wait("max_wait_seconds", self.max_wait_seconds)?,
            throttles_with: None,
        })
    }

    pub(super) fn stall(&self) -> Result<Duration, FetchError> {
        duration(self.stall_seconds)
            .filter(|stall| !stall.is_zero())
            .ok_or_else(|| {
                bad_limit(
                    "stall_seconds",
                    "above 0 and at most 86400",
                    self.stall_seconds,
                )
            })
    }

    pub(super) fn request_interval(&self) -> Result<Duration, FetchError> {
        duration(self.requests_per_second.recip())
            .filter(|_| self.requests_per_second > 0.0)
            .ok_or_else(|| {
                bad_limit(
                    "requests_per_second",
                    "above 0 (one a day at least)",
                    self.requests_per_second,
                )
            })
    }

    pub(super) fn user_agent_header(&self) -> Result<HeaderValue, FetchError> {
        let agent = self
            .user_agent
            .as_deref()
            .unwrap_or(concat!("bioquad/", env!("CARGO_PKG_VERSION")));
        HeaderValue::from_str(agent)
            .ok()
            .filter(|_| !agent.trim().is_empty())
            .ok_or_else(|| bad_limit("user_agent", "one line of text", agent))
    }
}

fn duration(seconds: f64) -> Option<Duration> {
    Duration::try_from_secs_f64(seconds)
        .ok()
        .filter(|_| seconds <= MAX_SECONDS)
}

fn bad_limit(
    name: &'static str,
    expected: &'static str,
    found: impl std::fmt::Debug,
) -> FetchError {
    FetchError::BadLimit {
        name,
        expected,
        found: format!("{found:?}"),
    }
}
