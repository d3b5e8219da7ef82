//! The result of a join while it is gathered: rows of the input, each with the values that it gains.

use super::{BATCH_ROWS, Batch, Index, Sink};
use crate::sparql::algebra::{Slot, Slots};
use crate::sparql::context::Flow;
use crate::store::TermId;
use std::ops::Range;

pub struct Joined<'a> {
    input: &'a Batch,
    /// The input's columns that are still needed.
    carried: &'a Slots,
    slots: &'a [Slot],
    /// For each result, its row in the input.
    pub parents: Vec<Index>,
    /// A column for each of `slots`. Where one is unbound, the input's value stays.
    pub columns: Vec<Vec<TermId>>,
}

impl<'a> Joined<'a> {
    pub fn new(input: &'a Batch, carried: &'a Slots, slots: &'a [Slot]) -> Self {
        Self {
            input,
            carried,
            slots,
            parents: Vec::new(),
            columns: vec![Vec::new(); slots.len()],
        }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.parents.len() >= BATCH_ROWS
    }

    /// Adds one result.
    #[inline]
    pub fn push(&mut self, parent: usize, values: impl Iterator<Item = TermId>) {
        self.parents.push(parent as Index);
        for (column, value) in self.columns.iter_mut().zip(values) {
            column.push(value);
        }
    }

    /// Passes on as many whole batches as there are. Where they end thus depends on the results alone, and not on how
    /// those were found.
    #[inline]
    pub fn send_full(&mut self, out: &mut Sink<'_>) -> Flow {
        if !self.is_full() {
            return Ok(());
        }
        self.send(self.parents.len() / BATCH_ROWS * BATCH_ROWS, out)
    }

    pub fn send_all(&mut self, out: &mut Sink<'_>) -> Flow {
        if !(1..=BATCH_ROWS).contains(&self.parents.len()) {
            return self.send(self.parents.len(), out);
        }

        let mut batch = self.input.gather(&self.parents, self.carried);
        for (&slot, column) in self.slots.iter().zip(&mut self.columns) {
            batch.overlay(slot, std::mem::take(column));
        }
        self.parents.clear();
        out(batch)
    }

    fn send(&mut self, count: usize, out: &mut Sink<'_>) -> Flow {
        for start in (0..count).step_by(BATCH_ROWS) {
            out(self.batch(start..count.min(start + BATCH_ROWS)))?;
        }

        self.parents.drain(..count);
        for column in &mut self.columns {
            column.drain(..count);
        }
        Ok(())
    }

    fn batch(&self, results: Range<usize>) -> Batch {
        let mut batch = self
            .input
            .gather(&self.parents[results.clone()], self.carried);
        for (&slot, column) in self.slots.iter().zip(&self.columns) {
            batch.overlay(slot, column[results.clone()].to_vec());
        }
        batch
    }
}
