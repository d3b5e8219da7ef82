//! Rows that carry their computed terms with them, to outlive those of their thread.

use super::{Batch, Sink};
use crate::sparql::context::Flow;
use crate::sparql::terms::TermList;
use crate::sparql::worker::Worker;

#[derive(Clone, Default)]
pub struct Packed {
    /// Its listed numbers are places in `terms`.
    pub batch: Batch,
    pub terms: TermList,
}

impl Packed {
    pub fn new(worker: &Worker<'_>, mut batch: Batch) -> Self {
        let mut terms = TermList::default();
        for ids in batch.columns_mut() {
            terms.adopt(ids, &worker.terms());
        }
        Self { batch, terms }
    }

    /// Passes the rows on as the thread's own.
    pub fn send(self, worker: &Worker<'_>, out: &mut Sink<'_>) -> Flow {
        Self::send_from(worker, self.batch, &self.terms, out)
    }

    /// The same, for rows whose terms are in a list that stays.
    pub fn send_from(
        worker: &Worker<'_>,
        mut batch: Batch,
        terms: &TermList,
        out: &mut Sink<'_>,
    ) -> Flow {
        worker.scoped(|| {
            for ids in batch.columns_mut() {
                worker.adopt(ids, terms)?;
            }
            out(batch)
        })
    }
}
