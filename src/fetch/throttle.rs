//! The per-host rate limit.
//!
//! A request reserves its host's next turn under the lock, and sleeps outside it. Idle time earns no burst.
//! `governor` has one quota for all keys, and here a service may slow down its own host.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

pub(super) struct Throttle {
    interval: Duration,
    queues: Mutex<HashMap<String, Queue>>,
}

struct Queue {
    interval: Duration,
    next_turn: Instant,
}

impl Throttle {
    pub fn new(interval: Duration) -> Throttle {
        Throttle {
            interval,
            queues: Mutex::default(),
        }
    }

    /// Sleeps until `host` may be asked again.
    pub fn wait_for_turn(&self, host: &str) {
        std::thread::sleep(self.reserve(host, Instant::now()));
    }

    /// Lengthens one host's interval, and never shortens it. Returns the interval that holds.
    pub fn slow_down(&self, host: &str, interval: Duration) -> Duration {
        self.with_queue(host, Instant::now(), |queue| {
            queue.interval = queue.interval.max(interval);
            queue.interval
        })
    }

    fn reserve(&self, host: &str, now: Instant) -> Duration {
        self.with_queue(host, now, |queue| {
            let turn = now.max(queue.next_turn);
            queue.next_turn = turn + queue.interval;
            turn - now
        })
    }

    fn with_queue<T>(&self, host: &str, now: Instant, act: impl FnOnce(&mut Queue) -> T) -> T {
        let mut queues = self.queues.lock().unwrap_or_else(PoisonError::into_inner);
        let idle = Queue {
            interval: self.interval,
            next_turn: now,
        };
        act(queues.entry(host.to_owned()).or_insert(idle))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_host_has_its_own_queue_and_idle_time_earns_no_burst() {
        let throttle = Throttle::new(Duration::from_secs(2));
        let start = Instant::now();
        let waits =
            [("a", 0), ("a", 0), ("b", 0), ("a", 1), ("a", 60), ("a", 60)].map(|(host, at)| {
                throttle
                    .reserve(host, start + Duration::from_secs(at))
                    .as_secs()
            });

        assert_eq!(waits, [0, 2, 0, 3, 0, 2]);
    }

    #[test]
    fn the_stricter_of_the_setting_and_a_service_limit_holds() {
        let throttle = Throttle::new(Duration::from_secs(2));
        throttle.slow_down("strict", Duration::from_secs(5));
        throttle.slow_down("lax", Duration::from_secs(1));
        let now = Instant::now();
        let waits =
            ["strict", "strict", "lax", "lax"].map(|host| throttle.reserve(host, now).as_secs());

        assert_eq!(waits, [0, 5, 0, 2]);
    }
}
