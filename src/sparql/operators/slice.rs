//! OFFSET and LIMIT.

use super::{Demand, Node, Operator};
use crate::sparql::batch::{Batch, Sink};
use crate::sparql::context::{Flow, Stop};
use crate::sparql::parallel;
use crate::sparql::worker::Worker;

/// For one row of input.
pub struct Slice<'q> {
    pub offset: usize,
    pub limit: Option<usize>,
    pub inner: Node<'q>,
}

impl<'q> Operator<'q> for Slice<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        self.inner.require(Demand::of(demand.slots))
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let mut to_skip = self.offset;
        let mut wanted = self.limit.unwrap_or(usize::MAX);
        if wanted == 0 {
            return Ok(());
        }

        let mut has_all = false;
        let flow = parallel::in_order(worker, &self.inner, input, &mut |batch| {
            let start = to_skip.min(batch.rows());
            let length = wanted.min(batch.rows() - start);
            to_skip -= start;
            wanted -= length;
            out(if length == batch.rows() {
                batch
            } else {
                batch.slice(start..start + length)
            })?;

            has_all = wanted == 0;
            if has_all { Err(Stop::Enough) } else { Ok(()) }
        });
        if has_all { Ok(()) } else { flow }
    }

    fn children(&self) -> Vec<&Node<'q>> {
        vec![&self.inner]
    }
}
