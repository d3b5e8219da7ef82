//! The steps of a plan.
//!
//! An operator takes a batch, and extends each row with each of its own solutions that agrees with it. So a join is one
//! operator after another. Operators keep nothing from one batch to the next but caches, and threads share them.
//!
//! Before a plan runs, a [`Demand`] passes through it from the end to the start. It tells each operator which columns
//! are still needed, and in which order the next one would like its rows.

mod combine;
mod compute;
mod distinct;
mod exists;
mod group;
mod hash_join;
mod index;
mod optional;
mod picks;
mod repeat;
mod service;
mod slice;
mod sort;
mod table;

pub use combine::{EachGraph, Hide, Sequence, Union};
pub use compute::{Bind, Filter, HashKey};
pub use distinct::Distinct;
pub use exists::{Exists, Verdict};
pub use group::{Aggregator, Grouping};
pub use hash_join::{HashJoin, TableSource};
pub use index::{Access, CountedBy, Counts, Lookup, Matcher, Scan};
pub use optional::Optional;
pub use repeat::{RepeatSearch, Walk};
pub use service::ServiceCall;
pub use slice::Slice;
pub use sort::Sort;
pub use table::Table;

use super::algebra::{Slot, Slots};
use super::batch::{Batch, Sink};
use super::context::Flow;
use super::worker::Worker;
use std::fmt::Write;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// What is wanted of an operator's rows.
#[derive(Clone, Default)]
pub struct Demand {
    pub slots: Slots,
    /// Whether it makes no difference how often a row comes.
    pub as_set: bool,
    /// The variable by which they had best be sorted. Any order is right.
    pub order: Option<Slot>,
}

impl Demand {
    pub fn of(slots: Slots) -> Self {
        Self {
            slots,
            ..Self::default()
        }
    }

    /// The same, for a step before that reads more variables and may want its own order.
    fn and(self, slots: &Slots, order: Option<Slot>) -> Self {
        Self {
            slots: &self.slots | slots,
            order: order.or(self.order),
            ..self
        }
    }
}

pub trait Operator<'q>: Sync {
    /// Learns what is wanted of its rows, and tells what it wants of its input.
    fn require(&mut self, demand: Demand) -> Demand;

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow;

    /// Into how many parts its work for one row of input splits.
    fn parts(&self) -> usize {
        1
    }

    fn run_part(
        &self,
        worker: &Worker<'q>,
        input: Batch,
        _part: usize,
        out: &mut Sink<'_>,
    ) -> Flow {
        self.run(worker, input, out)
    }

    /// Whether the results of one row of input all come before those of the next.
    fn keeps_order(&self) -> bool {
        true
    }

    /// What `--explain` adds, after the run, about the methods that were chosen on the way.
    fn method(&self) -> String {
        String::new()
    }

    fn children(&self) -> Vec<&Node<'q>> {
        Vec::new()
    }
}

/// An operator, with what `--explain` says of it. No empty batch enters or leaves it.
pub struct Node<'q> {
    operator: Box<dyn Operator<'q> + 'q>,
    /// Empty unless the query is being explained.
    label: String,
    pub estimate: f64,
    rows: AtomicU64,
}

impl<'q> Node<'q> {
    pub fn new(operator: impl Operator<'q> + 'q, estimate: f64, label: String) -> Self {
        Self {
            operator: Box::new(operator),
            label,
            estimate,
            rows: AtomicU64::new(0),
        }
    }

    pub fn require(&mut self, demand: Demand) -> Demand {
        self.operator.require(demand)
    }

    pub fn parts(&self) -> usize {
        self.operator.parts()
    }

    pub fn keeps_order(&self) -> bool {
        self.operator.keeps_order()
    }

    pub fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        if input.rows() == 0 {
            return Ok(());
        }
        self.operator
            .run(worker, input, &mut |batch| self.pass_on(worker, batch, out))
    }

    pub fn run_part(
        &self,
        worker: &Worker<'q>,
        input: Batch,
        part: usize,
        out: &mut Sink<'_>,
    ) -> Flow {
        self.operator.run_part(worker, input, part, &mut |batch| {
            self.pass_on(worker, batch, out)
        })
    }

    #[inline]
    fn pass_on(&self, worker: &Worker<'q>, batch: Batch, out: &mut Sink<'_>) -> Flow {
        worker.step(16 + batch.rows())?;
        if batch.rows() == 0 {
            return Ok(());
        }

        if worker.context.explain {
            self.rows.fetch_add(batch.rows() as u64, Relaxed);
        }
        out(batch)
    }

    pub fn explain(&self, depth: usize, text: &mut String) {
        let estimate = self.estimate.min(1e12 - 1.0).ceil();
        let actual = self.rows.load(Relaxed);
        let indent = "  ".repeat(depth.min(40));
        let method = self.operator.method();

        // Writing to a string cannot fail.
        let _ = writeln!(
            text,
            "{estimate:>12.0} {actual:>12}  {indent}{}{method}",
            self.label
        );
        for child in self.operator.children() {
            child.explain(depth + 1, text);
        }
    }
}
