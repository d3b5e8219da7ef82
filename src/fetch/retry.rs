//! Bounded retries with back-off.
//!
//! Each wait is twice the one before, or what `Retry-After` asks for if that is longer. The count starts again
//! whenever a transfer gets further than before, so a large file survives any number of cuts while it advances.
//! That is why this is not `backon`, whose waits come from an iterator that knows nothing of the attempts.

use std::time::{Duration, SystemTime};

use super::FetchError;

/// An answer that is whole and wrong is no outage, and each try may cost a large transfer.
const MAX_RETRIES_OF_WRONG_ANSWER: u32 = 3;

/// A wait is lengthened at random by up to this fraction.
const MAX_JITTER: f64 = 0.25;

#[derive(Clone, Copy)]
pub(super) struct RetryPolicy {
    pub retries: u32,
    pub backoff: Duration,
    pub max_wait: Duration,
    /// A status by which this server says "too fast", besides 429.
    pub throttles_with: Option<u16>,
}

impl RetryPolicy {
    /// For a question whose asker is waiting.
    pub fn impatient(self) -> Self {
        Self {
            retries: self.retries.min(MAX_RETRIES_OF_WRONG_ANSWER),
            ..self
        }
    }

    /// Repeats `attempt` until it succeeds, fails for good or has used up the retries.
    pub fn run<T>(&self, attempt: impl FnMut() -> Result<T, FetchError>) -> Result<T, FetchError> {
        self.run_while_advancing(|| 0, attempt)
    }

    /// As [`run`](Self::run), and an attempt that gets further than any before it renews the retries.
    pub fn run_while_advancing<T>(
        &self,
        position: impl Fn() -> u64,
        mut attempt: impl FnMut() -> Result<T, FetchError>,
    ) -> Result<T, FetchError> {
        let mut furthest = position();
        let mut attempts = 0;
        let mut retried = 0;

        loop {
            let error = match attempt() {
                Err(error) if self.is_worth_retrying(&error) => error,
                outcome => return outcome,
            };
            attempts += 1;

            let reached = position();
            if reached > furthest {
                furthest = reached;
                retried = 0;
            }

            if retried >= self.retries_after(&error) {
                return Err(FetchError::GaveUp {
                    attempts,
                    last: Box::new(error),
                });
            }

            let asked = match error {
                FetchError::Status { retry_after, .. } => retry_after,
                _ => None,
            };
            let wait = self.wait(retried, asked);
            tracing::warn!("{error}; trying again in {wait:.1?}");
            std::thread::sleep(wait);
            retried += 1;
        }
    }

    fn retries_after(&self, error: &FetchError) -> u32 {
        match error {
            FetchError::ChecksumMismatch { .. }
            | FetchError::Empty { .. }
            | FetchError::NoRecords { .. } => self.impatient().retries,
            _ => self.retries,
        }
    }

    fn is_worth_retrying(&self, error: &FetchError) -> bool {
        error.is_transient()
            || matches!(error, FetchError::Status { status, .. } if self.throttles_with == Some(*status))
    }

    fn wait(&self, retried: u32, asked: Option<Duration>) -> Duration {
        let doubled = self.backoff.saturating_mul(2_u32.saturating_pow(retried));
        // Jitter keeps clients that cron started together from coming back together.
        let jittered = doubled.mul_f64(1.0 + fastrand::f64() * MAX_JITTER);
        jittered.max(asked.unwrap_or_default()).min(self.max_wait)
    }
}

/// Reads a `Retry-After` header: a number of seconds, or a date.
pub(super) fn parse_retry_after(value: &str, now: SystemTime) -> Option<Duration> {
    if !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(value.parse().map_or(Duration::MAX, Duration::from_secs));
    }

    let date = httpdate::parse_http_date(value).ok()?;
    Some(date.duration_since(now).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_double_yield_to_the_server_and_are_capped() {
        let seconds = Duration::from_secs;
        let policy = RetryPolicy {
            retries: 3,
            backoff: seconds(4),
            max_wait: seconds(100),
            throttles_with: None,
        };

        assert!((seconds(4)..=seconds(5)).contains(&policy.wait(0, None)));
        assert!((seconds(16)..=seconds(20)).contains(&policy.wait(2, None)));
        assert_eq!(policy.wait(0, Some(seconds(30))), seconds(30));
        assert_eq!(policy.wait(0, Some(Duration::MAX)), seconds(100));
        assert_eq!(policy.wait(u32::MAX, None), seconds(100));
    }

    #[test]
    fn the_default_rides_out_an_outage_of_minutes() {
        let policy = crate::fetch::FetchLimits::default().retry_policy().unwrap();
        let patience: Duration = (0..policy.retries)
            .map(|retried| policy.wait(retried, None))
            .sum();

        assert!(patience > Duration::from_mins(8), "{patience:?}");
    }

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        let parse =
            |value| parse_retry_after(value, SystemTime::UNIX_EPOCH + Duration::from_secs(60));

        assert_eq!(parse("7"), Some(Duration::from_secs(7)));
        assert_eq!(
            parse("Thu, 01 Jan 1970 00:02:30 GMT"),
            Some(Duration::from_secs(90))
        );
        assert_eq!(parse("Thu, 01 Jan 1970 00:00:01 GMT"), Some(Duration::ZERO));
        assert_eq!(parse("99999999999999999999999"), Some(Duration::MAX));
        assert_eq!(parse("-1"), None);
    }
}
