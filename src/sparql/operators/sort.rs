//! ORDER BY. Rows with equal keys stay in the order in which they came.

use super::combine::with_input;
use super::{Demand, Node, Operator};
use crate::sparql::algebra::{Slot, Slots};
use crate::sparql::batch::{Batch, Sink, gather, places_where};
use crate::sparql::context::{Flow, lock};
use crate::sparql::expression::Evaluator;
use crate::sparql::expression::sort_key::SortKeys;
use crate::sparql::parallel;
use crate::sparql::spill::{Records, RowBuilder, Sorter, put_term};
use crate::sparql::worker::Worker;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A longer top is sorted like a whole answer, which can spill.
const LONGEST_TOP: usize = if cfg!(test) { 35 } else { 100_000 };

/// For one row of input.
pub struct Sort<'q> {
    /// Each key, and whether it descends.
    keys: Vec<(Evaluator, bool)>,
    /// How many of the first rows are wanted, if not all.
    top: Option<usize>,
    inner: Node<'q>,
    columns: Vec<Slot>,
    has_spilled: AtomicBool,
}

impl<'q> Sort<'q> {
    pub fn new(keys: Vec<(Evaluator, bool)>, top: Option<usize>, inner: Node<'q>) -> Self {
        Self {
            keys,
            top: top.filter(|&top| top <= LONGEST_TOP),
            inner,
            columns: Vec::new(),
            has_spilled: AtomicBool::new(false),
        }
    }

    /// A record for each row, but for those that certainly do not come before `threshold`.
    fn records(
        &self,
        worker: &Worker<'q>,
        mut batch: Batch,
        threshold: Option<&[u8]>,
    ) -> Flow<Records> {
        let mut columns: Vec<SortKeys> = Vec::new();
        for (evaluator, descends) in &self.keys {
            let mut keys = SortKeys::new(worker, &batch, evaluator, *descends)?;

            if let Some(threshold) = threshold.filter(|_| columns.is_empty()) {
                let may_win = |key: &[u8]| key < threshold;
                let by_code: Vec<_> = keys.by_code().map(may_win).collect();
                let kept = places_where(keys.codes.iter().map(|&code| by_code[code as usize]));
                if kept.is_empty() {
                    return Ok(Records::default());
                }
                keys.codes = gather(&keys.codes, &kept);
                batch = batch.keep(&kept);
            }
            columns.push(keys);
        }

        let values: Vec<_> = self
            .columns
            .iter()
            .map(|&slot| batch.column(slot))
            .collect();
        let mut records = Records::default();
        let mut key = Vec::new();
        for row in 0..batch.rows() {
            key.clear();
            columns
                .iter()
                .for_each(|keys| key.extend_from_slice(keys.of_row(row)));

            if threshold.is_none_or(|threshold| key.as_slice() < threshold) {
                let write_row = |out: &mut Vec<u8>| {
                    values
                        .iter()
                        .for_each(|ids| put_term(ids[row], &worker.terms(), out))
                };
                records.push(|out| out.extend_from_slice(&key), write_row);
                worker.make_room(records.bytes())?;
            }
        }
        Ok(records)
    }

    /// Once it has `top` rows, the last one's key keeps later rows out before anything is made of them.
    fn first_rows(&self, worker: &Worker<'q>, input: &Batch, top: usize) -> Flow<Records> {
        let threshold = Mutex::new(None::<Vec<u8>>);
        let mut best = Records::default();
        let mut memory = worker.context.reservation();

        let map = |worker: &Worker<'q>, batch| {
            let threshold = lock(&threshold).clone();
            self.records(worker, batch, threshold.as_deref())
        };
        parallel::map_reduce(worker, &self.inner, input, &map, &mut |records| {
            best.append(&records);
            if top > 0 && best.len() >= 2 * top {
                worker.step(8 * best.len())?;
                best = best.first_sorted(top);
                *lock(&threshold) = Some(best.get(top - 1).0.to_vec());
            }
            memory.resize(best.bytes())
        })?;
        Ok(best.first_sorted(top))
    }
}

impl<'q> Operator<'q> for Sort<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        self.columns = demand.slots.to_vec();
        let read = self
            .keys
            .iter()
            .fold(Slots::new(), |all, (key, _)| &all | &key.slots());
        let order = self.keys.first().and_then(|(key, _)| key.order());
        self.inner.require(demand.and(&read, order))
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let mut rows = RowBuilder::new(&self.columns);
        let mut pass_on = |batch| out(with_input(&input, batch));
        let mut visit = |_: &[u8], row: &[u8]| rows.push_and_send(worker, row, &mut pass_on);

        if let Some(top) = self.top {
            let best = self.first_rows(worker, &input, top)?;
            best.iter().try_for_each(|(key, row)| visit(key, row))?;
        } else {
            let mut sorter = Sorter::new(worker, worker.context.memory_share());
            let map = |worker: &Worker<'q>, batch| self.records(worker, batch, None);
            parallel::map_reduce(worker, &self.inner, &input, &map, &mut |records| {
                sorter.add(&records)
            })?;

            self.has_spilled.fetch_or(sorter.has_spilled(), Relaxed);
            sorter.finish(&mut visit)?;
        }
        rows.take().send(worker, &mut pass_on)
    }

    fn method(&self) -> String {
        spill_note(&self.has_spilled)
    }

    fn children(&self) -> Vec<&Node<'q>> {
        vec![&self.inner]
    }
}

pub fn spill_note(has_spilled: &AtomicBool) -> String {
    if has_spilled.load(Relaxed) {
        "  [spilled to disk]"
    } else {
        ""
    }
    .into()
}
