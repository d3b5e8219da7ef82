//! What the threads of one running query share: the store, the limits, and the count of its memory.

use super::pool::Allowance;
use super::{Control, Engine, QueryError, QueryLimits, ServiceClient};
use crate::store::{Segment, Store, TermId};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

/// Why rows stop flowing.
pub enum Stop {
    /// Whoever raised this has all the rows that it wants, and catches it again.
    Enough,
    /// The thread that was to take these rows has stopped.
    Abandoned,
    Failed(Box<QueryError>),
}

impl<E: Into<QueryError>> From<E> for Stop {
    #[cold]
    fn from(error: E) -> Self {
        Self::Failed(Box::new(error.into()))
    }
}

pub type Flow<T = ()> = Result<T, Stop>;

/// A thread that panics takes its whole query with it, so a poisoned lock needs no care of its own.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Context<'q> {
    pub store: &'q Store,
    pub segment: &'q Segment,
    pub limits: &'q QueryLimits,
    pub services: &'q dyn ServiceClient,
    pub control: &'q Control,
    /// Whether operators count their rows.
    pub explain: bool,
    memory: Mutex<MemoryInUse>,
    spilled: AtomicUsize,
    kind_starts: OnceLock<[TermId; 2]>,
}

struct MemoryInUse {
    bytes: usize,
    allowance: Option<Allowance>,
}

impl<'q> Context<'q> {
    pub fn new(engine: Engine<'q>, control: &'q Control, explain: bool) -> Self {
        let memory = MemoryInUse {
            bytes: 0,
            allowance: control.pool.clone().map(Allowance::new),
        };

        Self {
            store: engine.store,
            segment: &engine.store.segment,
            limits: engine.limits,
            services: engine.services,
            control,
            explain,
            memory: Mutex::new(memory),
            spilled: AtomicUsize::new(0),
            kind_starts: OnceLock::new(),
        }
    }

    fn charge(&self, bytes: usize) -> Flow {
        let mut memory = lock(&self.memory);
        let used = memory.bytes.saturating_add(bytes);
        let limit = self.limits.memory.0;
        if used > limit {
            return Err(QueryError::Memory { limit }.into());
        }

        if let Some(allowance) = &memory.allowance {
            allowance.cover(used)?;
        }
        memory.bytes = used;
        Ok(())
    }

    fn refund(&self, bytes: usize) {
        let mut memory = lock(&self.memory);
        memory.bytes -= bytes;
        if let Some(allowance) = &memory.allowance {
            allowance.reduce_to(memory.bytes);
        }
    }

    /// What one operator holds before it spills.
    ///
    /// What other operators and queries hold plays no part, since a spill may change the order of the rows.
    pub fn memory_share(&self) -> usize {
        self.most_memory() / 4
    }

    /// Its own limit, or that of all queries together if that is lower.
    fn most_memory(&self) -> usize {
        let shared = self.control.pool.as_ref().map(|pool| pool.limit());
        self.limits.memory.0.min(shared.unwrap_or(usize::MAX))
    }

    /// Whether something that is merely useful can have this much, and leave most for what is needed.
    pub fn can_spare(&self, bytes: usize) -> bool {
        lock(&self.memory).bytes.saturating_add(bytes) <= self.memory_share()
    }

    pub fn reservation(&self) -> Reservation<'_> {
        Reservation {
            context: self,
            bytes: 0,
        }
    }

    /// Counts bytes that go to temporary files.
    pub fn charge_spill(&self, bytes: usize) -> Flow {
        const TIMES_THE_MEMORY: usize = 32;
        let default = self.most_memory().saturating_mul(TIMES_THE_MEMORY);
        let limit = self.limits.spill.map_or(default, |size| size.0);

        if self.spilled.fetch_add(bytes, Relaxed) + bytes > limit {
            return Err(QueryError::Spill { limit }.into());
        }
        Ok(())
    }

    pub fn refund_spill(&self, bytes: usize) {
        self.spilled.fetch_sub(bytes, Relaxed);
    }

    /// The store's first IRI and its first blank node. Its literals come before both.
    pub fn kind_starts(&self) -> Flow<[TermId; 2]> {
        if let Some(starts) = self.kind_starts.get() {
            return Ok(*starts);
        }
        let iris = self.segment.terms.starting_with(b"<")?;
        Ok(*self.kind_starts.get_or_init(|| [iris.start, iris.end]))
    }
}

/// Memory that counts against the query's limit until this is dropped.
pub struct Reservation<'q> {
    context: &'q Context<'q>,
    bytes: usize,
}

impl Reservation<'_> {
    pub fn grow(&mut self, bytes: usize) -> Flow {
        self.resize(self.bytes.saturating_add(bytes))
    }

    #[inline]
    pub fn resize(&mut self, bytes: usize) -> Flow {
        if bytes > self.bytes {
            self.context.charge(bytes - self.bytes)?;
            self.bytes = bytes;
        }
        self.shrink_to(bytes);
        Ok(())
    }

    #[inline]
    pub fn shrink_to(&mut self, bytes: usize) {
        if bytes < self.bytes {
            self.context.refund(self.bytes - bytes);
            self.bytes = bytes;
        }
    }

    /// Leaves `bytes` of it counted until the query ends.
    pub fn keep(mut self, bytes: usize) {
        self.bytes = self.bytes.saturating_sub(bytes);
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        self.shrink_to(0);
    }
}
