//! Pairs of a row of the input and a row of some table, which a join turns into batches.

use crate::sparql::algebra::{Slot, Slots};
use crate::sparql::batch::{BATCH_ROWS, Batch, Index, Sink, gather};
use crate::sparql::context::Flow;
use crate::sparql::terms::TermList;
use crate::sparql::worker::Worker;
use crate::store::TermId;
use std::ops::Range;

/// Every batch but the last is full, so where they end depends on the pairs alone.
pub struct Picks<'a, 'q> {
    worker: &'a Worker<'q>,
    input: &'a Batch,
    /// The input's columns that are still needed, and the table's that are added.
    carried: &'a Slots,
    gained: Vec<(Slot, &'a [TermId])>,
    /// Where the table's listed terms are.
    terms: Option<&'a TermList>,
    parents: Vec<Index>,
    matches: Vec<Index>,
}

impl<'a, 'q> Picks<'a, 'q> {
    pub fn new(
        worker: &'a Worker<'q>,
        input: &'a Batch,
        carried: &'a Slots,
        gained: Vec<(Slot, &'a [TermId])>,
        terms: Option<&'a TermList>,
    ) -> Self {
        Self {
            worker,
            input,
            carried,
            gained,
            terms,
            parents: Vec::with_capacity(input.rows()),
            matches: Vec::with_capacity(input.rows()),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, parent: usize, matched: Index, out: &mut Sink<'_>) -> Flow {
        self.parents.push(parent as Index);
        self.matches.push(matched);
        if self.parents.len() == BATCH_ROWS {
            return self.send(out);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn push_all(&mut self, parent: usize, matched: Range<Index>, out: &mut Sink<'_>) -> Flow {
        matched
            .into_iter()
            .try_for_each(|one| self.push(parent, one, out))
    }

    #[inline(never)]
    pub fn send(&mut self, out: &mut Sink<'_>) -> Flow {
        let mut batch = self.input.gather(&self.parents, self.carried);
        let flow = self.worker.scoped(|| {
            for (slot, column) in &self.gained {
                let mut ids = gather(column, &self.matches);
                if let Some(terms) = self.terms {
                    self.worker.adopt(&mut ids, terms)?;
                }
                batch.overlay(*slot, ids);
            }
            self.worker.holding(batch.bytes(), || out(batch))
        });

        self.parents.clear();
        self.matches.clear();
        flow
    }
}
