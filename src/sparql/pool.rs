//! One memory budget for several queries together.

use super::{QueryError, Result};
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A query draws this much at a time, so that threads seldom touch the shared count.
const STEP_BYTES: usize = 16 << 10;

#[derive(Debug)]
pub struct MemoryPool {
    limit: usize,
    drawn: AtomicUsize,
}

impl MemoryPool {
    pub fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self {
            limit,
            drawn: AtomicUsize::new(0),
        })
    }

    pub(super) fn limit(&self) -> usize {
        self.limit
    }

    /// What the running queries hold.
    pub fn drawn(&self) -> usize {
        self.drawn.load(Relaxed)
    }
}

/// What one query has drawn from a pool. Dropping it gives that back.
pub(super) struct Allowance {
    pool: Arc<MemoryPool>,
    bytes: Cell<usize>,
}

impl Allowance {
    pub fn new(pool: Arc<MemoryPool>) -> Self {
        Self {
            pool,
            bytes: Cell::new(0),
        }
    }

    /// Draws enough for a query that now uses `used` bytes in all.
    #[inline]
    pub fn cover(&self, used: usize) -> Result<()> {
        if used <= self.bytes.get() {
            Ok(())
        } else {
            self.draw(used)
        }
    }

    #[cold]
    fn draw(&self, used: usize) -> Result<()> {
        let limit = self.pool.limit;
        if used > limit {
            return Err(QueryError::LargerThanPool { limit });
        }

        let wanted = used.saturating_add(STEP_BYTES).min(limit);
        let more = wanted - self.bytes.get();
        let add = |drawn: usize| drawn.checked_add(more).filter(|total| *total <= limit);
        self.pool
            .drawn
            .try_update(Relaxed, Relaxed, add)
            .map_err(|_| QueryError::PoolInUse { limit })?;

        self.bytes.set(wanted);
        Ok(())
    }

    /// Gives back what is well beyond `used`.
    #[inline]
    pub fn reduce_to(&self, used: usize) {
        let surplus = self.bytes.get().saturating_sub(used + STEP_BYTES);
        if surplus > STEP_BYTES {
            self.pool.drawn.fetch_sub(surplus, Relaxed);
            self.bytes.set(self.bytes.get() - surplus);
        }
    }
}

impl Drop for Allowance {
    fn drop(&mut self) {
        self.pool.drawn.fetch_sub(self.bytes.get(), Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_one_query_holds_another_cannot_have_until_it_is_given_back() {
        let pool = MemoryPool::new(10 << 20);
        let first = Allowance::new(Arc::clone(&pool));
        let second = Allowance::new(Arc::clone(&pool));

        first.cover(6 << 20).unwrap();
        assert!(matches!(
            second.cover(6 << 20),
            Err(QueryError::PoolInUse { .. })
        ));
        assert!(matches!(
            second.cover(11 << 20),
            Err(QueryError::LargerThanPool { .. })
        ));

        first.reduce_to(1 << 20);
        second.cover(6 << 20).unwrap();

        drop((first, second));
        assert_eq!(pool.drawn(), 0);
    }
}
