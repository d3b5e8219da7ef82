//! The steps of a plan.
//!
//! There is one row. An operator extends it with each of its solutions that agrees with what is bound already,
//! passes it on, and leaves it as it found it. So a join is one operator after another, and nothing is copied.

mod combine;
mod counts;
mod group;
mod matcher;
mod modifiers;
mod order;
mod path;
mod scan;
mod service;
mod table;

pub use combine::{Among, Bind, EachGraph, Filter, Hide, Minus, Optional, Sequence, Union};
pub use counts::{CountedBy, Counts, Unit};
pub use group::{Aggregator, Grouping};
pub use matcher::Matcher;
pub use modifiers::{Distinct, Slice, TupleSet};
pub use order::Sort;
pub use path::PathSearch;
pub use scan::PatternScan;
pub use service::ServiceCall;
pub use table::{Rows, TableJoin, Values};

use super::algebra::{Slot, TermOrSlot};
use super::context::{Flow, Stop, UNBOUND};
use crate::store::TermId;
use std::fmt::Write;

pub type Row = [TermId];
pub type Sink<'s> = dyn FnMut(&mut Row) -> Flow + 's;

pub trait Operator<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow;

    /// What `--explain` adds, after the run, about the methods that were chosen on the way.
    fn method(&self) -> String {
        String::new()
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        Vec::new()
    }
}

/// An operator, with what `--explain` says of it.
pub struct PlanNode<'q> {
    pub operator: Box<dyn Operator<'q> + 'q>,
    /// Empty unless the query is being explained.
    pub label: String,
    pub estimate: f64,
    pub rows: u64,
}

impl PlanNode<'_> {
    #[inline]
    pub fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        if self.label.is_empty() {
            return self.operator.run(row, out);
        }
        self.operator.run(row, &mut |row| {
            self.rows += 1;
            out(row)
        })
    }

    /// Whether there is any solution.
    pub fn any(&mut self, row: &mut Row) -> Flow<bool> {
        match self.run(row, &mut |_| Err(Stop::Enough)) {
            Err(Stop::Enough) => Ok(true),
            other => other.map(|()| false),
        }
    }

    pub fn explain(&self, depth: usize, text: &mut String) {
        let indent = "  ".repeat(depth.min(40));
        let method = self.operator.method();
        // Writing to a string cannot fail.
        let _ = writeln!(
            text,
            "{:>12.0} {:>12}  {indent}{}{method}",
            self.estimate.min(1e12 - 1.0).ceil(),
            self.rows,
            self.label
        );
        self.operator
            .children()
            .iter()
            .for_each(|child| child.explain(depth + 1, text));
    }
}

/// Passes the row on with these values in these slots, unless one of them holds another value already.
#[inline]
pub fn bind(row: &mut Row, slots: &[Slot], values: &[TermId], out: &mut Sink<'_>) -> Flow {
    // One bit for each slot that this call fills; more than that many take another call.
    const AT_ONCE: usize = 64;
    let mut filled = 0_u64;
    let mut agrees = true;
    for (bit, (&slot, &value)) in slots.iter().zip(values).take(AT_ONCE).enumerate() {
        if row[slot] == UNBOUND {
            row[slot] = value;
            filled |= 1 << bit;
        } else {
            agrees &= row[slot] == value || value == UNBOUND;
        }
    }
    let flow = match slots.len() {
        _ if !agrees => Ok(()),
        0..=AT_ONCE => out(row),
        _ => bind_more(row, &slots[AT_ONCE..], &values[AT_ONCE..], out),
    };
    while filled != 0 {
        row[slots[filled.trailing_zeros() as usize]] = UNBOUND;
        filled &= filled - 1;
    }
    flow
}

#[inline(never)]
fn bind_more(row: &mut Row, slots: &[Slot], values: &[TermId], out: &mut Sink<'_>) -> Flow {
    bind(row, slots, values, out)
}

/// As [`bind`], for a place that may be a constant.
fn bind_place(row: &mut Row, place: TermOrSlot, value: TermId, out: &mut Sink<'_>) -> Flow {
    match place {
        TermOrSlot::Variable(slot) => bind(row, &[slot], &[value], out),
        TermOrSlot::Term(id) if id == value => out(row),
        TermOrSlot::Term(_) => Ok(()),
    }
}
