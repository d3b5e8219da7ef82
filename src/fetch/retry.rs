//! Bounded retries with back-off.

use std::time::{Duration, SystemTime};

use super::FetchError;

pub(super) struct RetryPolicy {
    pub retries: u32,
    pub backoff: Duration,
    pub max_wait: Duration,
}

impl RetryPolicy {
    /// Repeats `attempt` until it succeeds, fails for good or has used up the retries.
    pub fn run<T>(&self, mut attempt: impl FnMut() -> Result<T, FetchError>) -> Result<T, FetchError> {
        let mut retried = 0;
        loop {
            let error = match attempt() {
                Err(error) if error.is_transient() => error,
                outcome => return outcome,
            };
            if retried == self.retries {
                return Err(FetchError::GaveUp { attempts: u64::from(retried) + 1, last: Box::new(error) });
            }
            let asked = if let FetchError::Status { retry_after, .. } = error { retry_after } else { None };
            let wait = self.wait(retried, asked);
            tracing::warn!("{error}; trying again in {wait:.1?}");
            std::thread::sleep(wait);
            retried += 1;
        }
    }

    fn wait(&self, retried: u32, asked: Option<Duration>) -> Duration {
        let doubled = self.backoff.saturating_mul(2_u32.saturating_pow(retried));
        // Jitter keeps clients that cron started together from coming back together.
        let jittered = doubled.mul_f64(1.0 + fastrand::f64() / 4.0);
        jittered.max(asked.unwrap_or_default()).min(self.max_wait)
    }
}

/// Reads a `Retry-After` header: a number of seconds, or a date.
pub(super) fn parse_retry_after(value: &str, now: SystemTime) -> Option<Duration> {
    if !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(value.parse().map_or(Duration::MAX, Duration::from_secs));
    }
    Some(httpdate::parse_http_date(value).ok()?.duration_since(now).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_double_yield_to_the_server_and_are_capped() {
        let seconds = Duration::from_secs;
        let policy = RetryPolicy { retries: 3, backoff: seconds(4), max_wait: seconds(100) };
        assert!((seconds(4)..=seconds(5)).contains(&policy.wait(0, None)));
        assert!((seconds(16)..=seconds(20)).contains(&policy.wait(2, None)));
        assert_eq!(policy.wait(0, Some(seconds(30))), seconds(30));
        assert_eq!(policy.wait(0, Some(Duration::MAX)), seconds(100));
        assert_eq!(policy.wait(u32::MAX, None), seconds(100));
    }

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        let parse = |value| parse_retry_after(value, SystemTime::UNIX_EPOCH + Duration::from_secs(60));
        assert_eq!(parse("7"), Some(Duration::from_secs(7)));
        assert_eq!(parse("Thu, 01 Jan 1970 00:02:30 GMT"), Some(Duration::from_secs(90)));
        assert_eq!(parse("Thu, 01 Jan 1970 00:00:01 GMT"), Some(Duration::ZERO));
        assert_eq!(parse("99999999999999999999999"), Some(Duration::MAX));
        assert_eq!(parse("-1"), None);
    }
}
