//! The per-host rate limit.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

pub(super) struct Throttle {
    interval: Duration,
    next_turns: Mutex<HashMap<String, Instant>>,
}

impl Throttle {
    pub fn new(interval: Duration) -> Throttle {
        Throttle { interval, next_turns: Mutex::default() }
    }

    /// Sleeps until `host` may be asked again.
    pub fn wait_for_turn(&self, host: &str) {
        std::thread::sleep(self.reserve(host, Instant::now()));
    }

    fn reserve(&self, host: &str, now: Instant) -> Duration {
        let mut next_turns = self.next_turns.lock().unwrap_or_else(PoisonError::into_inner);
        let next = next_turns.entry(host.to_owned()).or_insert(now);
        let turn = now.max(*next);
        *next = turn + self.interval;
        turn - now
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_host_has_its_own_queue_and_idle_time_earns_no_burst() {
        let (throttle, start) = (Throttle::new(Duration::from_secs(2)), Instant::now());
        let waits = [("a", 0), ("a", 0), ("b", 0), ("a", 1), ("a", 60), ("a", 60)]
            .map(|(host, at)| throttle.reserve(host, start + Duration::from_secs(at)).as_secs());
        assert_eq!(waits, [0, 2, 0, 3, 0, 2]);
    }
}
