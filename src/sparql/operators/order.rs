//! ORDER BY. Ties keep the order in which they came, so pages never overlap.

use super::{Operator, PlanNode, Row, Sink, bind};
use crate::sparql::algebra::Slot;
use crate::sparql::context::{Context, Flow, UNBOUND};
use crate::sparql::expression::{Evaluator, SortKey};
use crate::store::TermId;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Rows are sorted this many at a time and then merged, because one sort cannot be stopped.
const RUN_ROWS: usize = if cfg!(test) { 8 } else { 1 << 16 };

pub struct Sort<'q> {
    pub context: &'q Context<'q>,
    /// Each key, and whether it descends.
    pub keys: Vec<(Evaluator<'q>, bool)>,
    pub columns: Vec<Slot>,
    /// How many of the first rows are wanted.
    pub top: Option<usize>,
    pub inner: PlanNode<'q>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Directed {
    Up(SortKey),
    Down(Reverse<SortKey>),
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SortEntry {
    keys: Vec<Directed>,
    arrival: u64,
    values: Box<[TermId]>,
}

impl SortEntry {
    fn bytes(&self) -> usize {
        let keys = self
            .keys
            .iter()
            .map(|(Directed::Up(key) | Directed::Down(Reverse(key)))| key.bytes());
        2 * size_of::<Self>() + 32 + 8 * self.values.len() + keys.sum::<usize>()
    }
}

impl<'q> Operator<'q> for Sort<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let Self {
            context,
            keys,
            columns,
            top,
            inner,
        } = self;
        let mut memory = context.reservation();
        let mut arrival = 0;
        let mut spare_keys = Vec::with_capacity(keys.len());
        // With a LIMIT, a heap has the worst of the best rows on top. Values of the first key that lost to it will lose again.
        let mut best = BinaryHeap::<SortEntry>::new();
        let mut losers = [UNBOUND; 251];
        let mut all = Vec::new();
        let top = top.filter(|top| *top <= RUN_ROWS * 16);
        inner.run(row, &mut |row| {
            context.step(16)?;
            let first = keys
                .first()
                .and_then(|(key, _)| key.slot())
                .map(|slot| row[slot])
                .filter(|id| *id != UNBOUND);
            let loser = &mut losers[first.map_or(0, |id| id.0 % 251) as usize];
            if first == Some(*loser) {
                return Ok(());
            }
            spare_keys.clear();
            for (key, descends) in keys.iter_mut() {
                let key = SortKey::of(key.view(row)?);
                spare_keys.push(if *descends {
                    Directed::Down(Reverse(key))
                } else {
                    Directed::Up(key)
                });
            }
            if let Some(worst) = best
                .peek()
                .filter(|worst| Some(best.len()) == top && spare_keys >= worst.keys)
            {
                if let Some(id) = first.filter(|&id| {
                    context.is_pinned(id) && (keys.len() == 1 || spare_keys[0] > worst.keys[0])
                }) {
                    *loser = id;
                }
                return Ok(());
            }
            let values = columns
                .iter()
                .map(|&slot| row[slot])
                .inspect(|&value| context.pin(value))
                .collect();
            let entry = SortEntry {
                keys: std::mem::replace(&mut spare_keys, Vec::with_capacity(keys.len())),
                arrival,
                values,
            };
            arrival += 1;
            memory.grow(entry.bytes())?;
            if top.is_some() {
                best.push(entry)
            } else {
                all.push(entry)
            }
            if top.is_some_and(|top| best.len() > top) {
                memory.shrink(best.pop().map_or(0, |entry| entry.bytes()));
            }
            Ok(())
        })?;
        all.extend(best);
        let mut heads = BinaryHeap::new();
        for run in all.chunks_mut(RUN_ROWS) {
            context.step(16 * run.len())?;
            run.sort_unstable();
            heads.extend(
                run.split_first()
                    .map(|(first, rest)| Reverse((first, rest))),
            );
        }
        while let Some(Reverse((entry, rest))) = heads.pop() {
            context.step(16)?;
            bind(row, columns, &entry.values, out)?;
            heads.extend(rest.split_first().map(Reverse));
        }
        Ok(())
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        vec![&self.inner]
    }
}
