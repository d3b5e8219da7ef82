//! The limits on a query, and the switch that stops one.

use super::{MemoryPool, QueryError, Result};
use crate::display::ByteSize;
use serde::Deserialize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The `[query]` table of the settings.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct QueryLimits {
    /// Accept standard SPARQL only.
    pub strict: bool,
    /// Zero means no limit.
    pub timeout_seconds: f64,
    /// For one query's sorts, joins, groups and computed values.
    pub memory: ByteSize,
    /// For the temporary files of sorts and groups that outgrow `memory`. Unset, it is a multiple of that.
    pub spill: Option<ByteSize>,
    /// Where those files go. Unset, it is the system's folder for temporary files.
    pub spill_dir: Option<PathBuf>,
    /// The most that work on one query. Zero means one for each core.
    pub threads: usize,
    pub max_bytes: ByteSize,
    pub max_nesting: usize,
    /// Whom SERVICE may ask: `host` for any of its ports, or `host:port`.
    pub service_hosts: Vec<String>,
}

impl Default for QueryLimits {
    fn default() -> Self {
        Self {
            strict: false,
            timeout_seconds: 60.0,
            memory: ByteSize(1 << 30),
            spill: None,
            spill_dir: None,
            threads: 0,
            max_bytes: ByteSize(1 << 20),
            max_nesting: 64,
            service_hosts: Vec::new(),
        }
    }
}

impl QueryLimits {
    pub fn timeout(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.timeout_seconds)
            .ok()
            .filter(|timeout| !timeout.is_zero())
    }
}

/// Stops a query from outside. Clones share the one switch.
#[derive(Clone, Debug)]
pub struct Control {
    started: Instant,
    timeout: Option<Duration>,
    cancelled: Arc<AtomicBool>,
    pub(super) pool: Option<Arc<MemoryPool>>,
}

impl Control {
    /// The clock starts now.
    pub fn new(timeout: Option<Duration>) -> Self {
        Self {
            started: Instant::now(),
            timeout,
            cancelled: Arc::default(),
            pool: None,
        }
    }

    /// The query's memory also counts against `pool`.
    #[must_use]
    pub fn sharing(self, pool: &Arc<MemoryPool>) -> Self {
        Self {
            pool: Some(Arc::clone(pool)),
            ..self
        }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn remaining(&self) -> Option<Duration> {
        self.timeout
            .map(|timeout| timeout.saturating_sub(self.started.elapsed()))
    }

    /// Fails once the query is cancelled or out of time.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) {
            return Err(QueryError::Cancelled);
        }
        match self.timeout {
            Some(timeout) if self.started.elapsed() >= timeout => Err(QueryError::Timeout {
                seconds: timeout.as_secs_f64(),
            }),
            _ => Ok(()),
        }
    }
}
