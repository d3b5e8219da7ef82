//! GROUP BY and the aggregates.
//!
//! Any thread turns a batch into a [state](state) for each of its groups and aggregates. One thread merges those in
//! order. When the groups outgrow their share of the memory, their states go to a [`Sorter`] by key, and it starts
//! afresh. The states of one key then merge as they come back.

mod aggregator;
mod extremes;
mod state;

pub use aggregator::Aggregator;

use super::combine::with_input;
use super::distinct::Deduplicator;
use super::sort::spill_note;
use super::{Demand, Node, Operator};
use crate::sparql::algebra::{Slot, Slots};
use crate::sparql::batch::{BATCH_ROWS, Batch, Packed, Sink, TupleSet};
use crate::sparql::context::{Flow, Reservation};
use crate::sparql::expression::Evaluator;
use crate::sparql::parallel;
use crate::sparql::spill::{Records, RowBuilder, Sorter, put_term};
use crate::sparql::worker::Worker;
use aggregator::Groups;
use state::State;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// For one row of input.
pub struct Grouping<'q> {
    keys: Vec<Slot>,
    aggregators: Vec<Aggregator>,
    inner: Node<'q>,
    has_spilled: AtomicBool,
}

/// The groups of one batch.
struct Partial {
    keys: Packed,
    /// For some aggregators, by their places, a state for each group.
    states: Vec<(usize, Vec<State>)>,
}

/// The groups so far.
struct GroupTable<'w, 'q> {
    grouping: &'w Grouping<'q>,
    worker: &'w Worker<'q>,
    keys: TupleSet,
    /// For each aggregator, a state for each group.
    states: Vec<Vec<State>>,
    heap_bytes: usize,
    memory: Reservation<'q>,
    spilled: Option<Sorter<'w, 'q>>,
}

impl<'q> Grouping<'q> {
    pub fn new(keys: &Slots, aggregators: Vec<Aggregator>, inner: Node<'q>) -> Self {
        Self {
            keys: keys.to_vec(),
            aggregators,
            inner,
            has_spilled: AtomicBool::new(false),
        }
    }

    /// Those with DISTINCT, each with its place and its columns.
    fn with_distinct(&self) -> impl Iterator<Item = (usize, &Aggregator, &[Slot])> {
        let each = self.aggregators.iter().enumerate();
        each.filter_map(|(place, aggregator)| {
            Some((place, aggregator, aggregator.distinct.as_deref()?))
        })
    }

    fn partial(
        &self,
        worker: &Worker<'q>,
        batch: &Batch,
        takes_part: impl Fn(usize) -> bool,
    ) -> Flow<Partial> {
        let (groups, first_rows) = Groups::of(batch, &self.keys);
        let mut states = Vec::new();
        for (place, aggregator) in self
            .aggregators
            .iter()
            .enumerate()
            .filter(|(place, _)| takes_part(*place))
        {
            states.push((place, aggregator.states(worker, batch, &groups)?));
        }

        Ok(Partial {
            keys: Packed::new(
                worker,
                batch.gather(&first_rows, &self.keys.as_slice().into()),
            ),
            states,
        })
    }

    /// The states of the plain aggregates, and the rows that may be new to each of those with DISTINCT.
    fn map(&self, worker: &Worker<'q>, batch: &Batch) -> Flow<(Partial, Vec<Packed>)> {
        let partial = self.partial(worker, batch, |place| {
            self.aggregators[place].distinct.is_none()
        })?;
        let distinct_rows = |(_, aggregator, slots): (usize, &Aggregator, &[Slot])| {
            worker.scoped(|| {
                Ok(Deduplicator::prepare(
                    worker,
                    &aggregator.with_values(worker, batch, slots)?,
                    slots,
                ))
            })
        };
        Ok((
            partial,
            self.with_distinct()
                .map(distinct_rows)
                .collect::<Flow<_>>()?,
        ))
    }
}

impl<'w, 'q> GroupTable<'w, 'q> {
    fn new(grouping: &'w Grouping<'q>, worker: &'w Worker<'q>) -> Self {
        Self {
            grouping,
            worker,
            keys: TupleSet::new(&grouping.keys),
            states: vec![Vec::new(); grouping.aggregators.len()],
            heap_bytes: 0,
            memory: worker.context.reservation(),
            spilled: None,
        }
    }

    /// Adds rows that are new to the aggregator at `place`.
    fn add_distinct(&mut self, place: usize, rows: &Batch) -> Flow {
        if rows.rows() == 0 {
            return Ok(());
        }
        self.merge(
            self.grouping
                .partial(self.worker, rows, |other| other == place)?,
        )
    }

    fn merge(&mut self, partial: Partial) -> Flow {
        let mut numbers = Vec::with_capacity(partial.keys.batch.rows());
        self.keys
            .insert(&partial.keys, |_, number, _| numbers.push(number));
        self.states
            .iter_mut()
            .for_each(|states| states.resize(self.keys.len(), State::Empty));
        self.worker.step(8 * numbers.len())?;

        for (place, states) in partial.states {
            let function = &self.grouping.aggregators[place].function;
            for (&number, state) in numbers.iter().zip(states) {
                let held = &mut self.states[place][number];
                self.heap_bytes -= held.bytes();
                held.merge(state, function);
                self.heap_bytes += held.bytes();
            }
        }

        // A hash table may double with its next row.
        let states: usize = self.states.iter().map(Vec::capacity).sum();
        let bytes = self.keys.bytes() + states * size_of::<State>() + self.heap_bytes;
        if self.keys.len() > 1 && bytes > self.worker.context.memory_share() / 2 {
            return self.spill();
        }
        self.memory.resize(bytes)
    }

    fn spill(&mut self) -> Flow {
        let share = self.worker.context.memory_share() / 2;
        let sorter = self
            .spilled
            .get_or_insert_with(|| Sorter::new(self.worker, share));

        for start in (0..self.keys.len()).step_by(BATCH_ROWS) {
            let mut records = Records::default();
            for number in start..self.keys.len().min(start + BATCH_ROWS) {
                records.push(
                    |out| {
                        self.keys
                            .get(number)
                            .iter()
                            .for_each(|&id| put_term(id, self.keys.terms(), out))
                    },
                    |out| {
                        self.states
                            .iter()
                            .for_each(|states| states[number].write(out))
                    },
                );
            }
            sorter.add(&records)?;
        }

        self.keys = TupleSet::new(&self.grouping.keys);
        self.states.fill(Vec::new());
        self.heap_bytes = 0;
        self.memory.resize(0)
    }

    /// Passes on groups whose keys are the thread's own, with each aggregator's states for them.
    fn send(
        &self,
        mut keys: Batch,
        states: impl Iterator<Item = Vec<State>>,
        out: &mut Sink<'_>,
    ) -> Flow {
        let mut buffer = Vec::new();
        for (aggregator, states) in self.grouping.aggregators.iter().zip(states) {
            let finish =
                |state: State| state.finish(self.worker, &aggregator.function, &mut buffer);
            keys.set(
                aggregator.slot,
                states.into_iter().map(finish).collect::<Flow<_>>()?,
            );
        }
        out(keys)
    }

    fn finish(mut self, out: &mut Sink<'_>) -> Flow {
        if self.spilled.is_some() {
            self.spill()?;
        }
        if let Some(sorter) = self.spilled.take() {
            return self.finish_spilled(sorter, out);
        }

        let mut all: Vec<_> = std::mem::take(&mut self.states)
            .into_iter()
            .map(Vec::into_iter)
            .collect();
        for start in (0..self.keys.len()).step_by(BATCH_ROWS) {
            let keys = self
                .keys
                .rows(start..self.keys.len().min(start + BATCH_ROWS));
            Packed::send_from(self.worker, keys, self.keys.terms(), &mut |keys| {
                self.send(
                    keys,
                    all.iter_mut()
                        .map(|states| states.take(BATCH_ROWS).collect()),
                    out,
                )
            })?;
        }
        Ok(())
    }

    fn finish_spilled(&self, sorter: Sorter<'w, 'q>, out: &mut Sink<'_>) -> Flow {
        let aggregators = &self.grouping.aggregators;
        let mut keys = RowBuilder::new(&self.grouping.keys);
        let mut states = vec![Vec::<State>::new(); aggregators.len()];
        let mut last: Option<Vec<u8>> = None;

        let mut send = |keys: &mut RowBuilder<'_>, states: &mut [Vec<State>]| {
            keys.take().send(self.worker, &mut |keys| {
                self.send(keys, states.iter_mut().map(std::mem::take), out)
            })
        };

        sorter.finish(&mut |key, mut written| {
            if last.as_deref() != Some(key) {
                if keys.is_full() {
                    send(&mut keys, &mut states)?;
                }
                key.clone_into(last.get_or_insert_default());
                keys.push(key);
                states
                    .iter_mut()
                    .for_each(|states| states.push(State::Empty));
            }

            for (held, aggregator) in states
                .iter_mut()
                .filter_map(|states| states.last_mut())
                .zip(aggregators)
            {
                held.merge(State::take(&mut written), &aggregator.function);
                self.worker.make_room(held.bytes())?;
            }
            Ok(())
        })?;
        send(&mut keys, &mut states)
    }
}

impl<'q> Operator<'q> for Grouping<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        let mut slots = Slots::from(self.keys.as_slice());
        self.aggregators
            .iter()
            .for_each(|aggregator| slots |= &aggregator.slots());

        // Sorted keys make few groups in a batch. Without keys, sorted arguments are read fastest.
        let arguments = self
            .aggregators
            .iter()
            .filter_map(|aggregator| aggregator.argument.as_ref());
        let order = self
            .keys
            .first()
            .copied()
            .or(arguments.filter_map(Evaluator::order).next());

        let inner = self.inner.require(Demand {
            slots,
            as_set: self.aggregators.iter().all(Aggregator::takes_sets),
            order,
        });
        inner.and(&demand.slots, None)
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let mut table = GroupTable::new(self, worker);
        if self.keys.is_empty() {
            // Without GROUP BY there is one group, even of no rows.
            table.merge(self.partial(worker, &Batch::new(1), |_| false)?)?;
        }

        let sharers = self.with_distinct().count();
        let deduplicator = |(place, _, slots)| (place, Deduplicator::new(worker, slots, sharers));
        let mut seen: Vec<_> = self.with_distinct().map(deduplicator).collect();

        let map = |worker: &Worker<'q>, batch: Batch| self.map(worker, &batch);
        parallel::map_reduce(worker, &self.inner, &input, &map, &mut |(
            partial,
            distinct_rows,
        )| {
            table.merge(partial)?;
            for ((place, seen), rows) in seen.iter_mut().zip(distinct_rows) {
                seen.add(rows)?
                    .send(worker, &mut |new| table.add_distinct(*place, &new))?;
            }
            Ok(())
        })?;

        for (place, seen) in seen {
            self.has_spilled.fetch_or(seen.has_spilled(), Relaxed);
            seen.finish(false, &mut |new| table.add_distinct(place, &new))?;
        }

        self.has_spilled.fetch_or(table.spilled.is_some(), Relaxed);
        table.finish(&mut |batch| out(with_input(&input, batch)))
    }

    fn method(&self) -> String {
        spill_note(&self.has_spilled)
    }

    fn children(&self) -> Vec<&Node<'q>> {
        vec![&self.inner]
    }
}
