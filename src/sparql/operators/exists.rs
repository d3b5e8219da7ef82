//! EXISTS, NOT EXISTS and MINUS: whether a plan has any solution for a row.

use super::{Demand, Node, Operator};
use crate::sparql::algebra::{Slot, Slots};
use crate::sparql::batch::{BATCH_ROWS, Batch, Encoded, Index, Sink, gather, places_where};
use crate::sparql::context::{Flow, Stop};
use crate::sparql::terms::boolean_id;
use crate::sparql::worker::Worker;

/// After so many solutions for rows that had one already, the search starts again without those rows.
const WASTED_ROWS: usize = 4 * BATCH_ROWS;

/// What becomes of the answer.
#[derive(Clone, Copy)]
pub enum Verdict {
    KeepIf(bool),
    Into(Slot),
}

pub struct Exists<'q> {
    inner: Node<'q>,
    verdict: Verdict,
    row_number: Slot,
    /// The variables that the input may have, and then those of them that the inner plan reads.
    read: Slots,
    carried: Slots,
}

impl<'q> Exists<'q> {
    pub fn new(inner: Node<'q>, verdict: Verdict, row_number: Slot, outer: &Slots) -> Self {
        Self {
            inner,
            verdict,
            row_number,
            read: outer.clone(),
            carried: Slots::new(),
        }
    }

    /// Marks, by their numbers, the rows that have a solution.
    fn search(&self, worker: &Worker<'q>, rows: Batch, found: &mut [bool]) -> Flow {
        let mut unfound = rows.rows();
        let mut solutions = 0;

        let flow = self.inner.run(worker, rows.clone(), &mut |batch| {
            for number in batch.column(self.row_number).iter() {
                unfound -= usize::from(!std::mem::replace(&mut found[number.0 as usize], true));
            }
            solutions += batch.rows();

            if unfound == 0 || solutions > rows.rows() + WASTED_ROWS {
                return Err(Stop::Enough);
            }
            Ok(())
        });

        match flow {
            Err(Stop::Enough) if unfound == 0 => Ok(()),
            Err(Stop::Enough) => {
                // In halves, so that a row without a solution is not tried again for each row that has many.
                let open = places_where(
                    rows.column(self.row_number)
                        .iter()
                        .map(|number| !found[number.0 as usize]),
                );
                let mut halves = open.chunks(open.len().div_ceil(2));
                halves.try_for_each(|half: &[Index]| {
                    self.search(worker, rows.clone().keep(half), found)
                })
            }
            other => other,
        }
    }
}

impl<'q> Operator<'q> for Exists<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        self.carried = demand.slots.clone();
        let inner = self.inner.require(Demand {
            slots: self.row_number.into(),
            as_set: true,
            order: None,
        });

        self.read = &inner.slots & &self.read;
        demand.and(&self.read, inner.order)
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let (codes, first_rows) = Encoded::tuples(&input, &self.read.to_vec());
        let distinct = input
            .gather(&first_rows, &self.read)
            .with_numbers(self.row_number);

        let mut found = vec![false; first_rows.len()];
        self.search(worker, distinct, &mut found)?;

        let mut batch = input.project(&self.carried);
        let found = gather(&found, &codes).into_iter();
        match self.verdict {
            Verdict::KeepIf(wanted) => {
                batch = batch.keep(&places_where(found.map(|found| found == wanted)))
            }
            Verdict::Into(slot) => batch.set(slot, found.map(boolean_id).collect()),
        }
        out(batch)
    }

    fn children(&self) -> Vec<&Node<'q>> {
        vec![&self.inner]
    }
}
