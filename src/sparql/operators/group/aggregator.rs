//! One aggregate over the rows of one batch.

use super::extremes::Extreme;
use super::state::{State, separator};
use crate::sparql::algebra::{Slot, Slots};
use crate::sparql::batch::{Batch, Encoded, Index, places_where};
use crate::sparql::context::Flow;
use crate::sparql::expression::sort_key::SortKeys;
use crate::sparql::expression::{Evaluator, Number, Value};
use crate::sparql::terms::{TermList, UNBOUND};
use crate::sparql::worker::Worker;
use crate::store::TermId;
use spargebra::algebra::AggregateFunction;

/// With so many rows to a group, its least or greatest term is searched for.
const LARGE_GROUP: usize = if cfg!(test) { 4 } else { 64 };

pub struct Aggregator {
    /// It gets the result, and holds the argument's values until then.
    pub slot: Slot,
    pub function: AggregateFunction,
    /// `None` counts rows.
    pub argument: Option<Evaluator>,
    /// For DISTINCT, the columns whose tuples count once: the group's keys, and `slot` or what `*` stands for.
    pub distinct: Option<Vec<Slot>>,
}

/// The rows of one batch by their groups.
pub struct Groups {
    pub count: usize,
    /// For each row, its group. It is empty where there is one.
    codes: Vec<Index>,
}

impl Groups {
    /// Also gives the first row of each.
    pub fn of(batch: &Batch, keys: &[Slot]) -> (Self, Vec<Index>) {
        let (mut codes, first_rows) = match keys {
            [] => (Vec::new(), vec![0]),
            _ => Encoded::tuples(batch, keys),
        };
        if first_rows.len() == 1 {
            codes.clear();
        }
        (
            Self {
                count: first_rows.len(),
                codes,
            },
            first_rows,
        )
    }

    #[inline]
    fn of_row(&self, row: usize) -> usize {
        self.codes.get(row).map_or(0, |&code| code as usize)
    }
}

/// An aggregate's argument on some rows.
struct Argument<'a, 'q> {
    worker: &'a Worker<'q>,
    batch: &'a Batch,
    groups: &'a Groups,
    evaluator: &'a Evaluator,
    /// The columns in which a missing value makes a row one to skip, where the standard fails the whole group.
    excuses: Vec<&'a [TermId]>,
    is_all_excused: bool,
}

impl Aggregator {
    pub fn slots(&self) -> Slots {
        let distinct = Slots::from(self.distinct.as_deref().unwrap_or_default());
        let read = self
            .argument
            .as_ref()
            .map(Evaluator::slots)
            .unwrap_or_default();
        &(&distinct - &Slots::from(self.slot)) | &read
    }

    /// Whether it makes no difference how often a row comes.
    pub fn takes_sets(&self) -> bool {
        use AggregateFunction::{Max, Min, Sample};
        let is_volatile = self.argument.as_ref().is_some_and(Evaluator::is_volatile);
        !is_volatile && (self.distinct.is_some() || matches!(self.function, Min | Max | Sample))
    }

    /// The rows, with the argument's values in `slot`, for DISTINCT.
    pub fn with_values(&self, worker: &Worker<'_>, batch: &Batch, slots: &[Slot]) -> Flow<Batch> {
        let mut rows = batch.copy_of(&slots.into());
        let Some(evaluator) = &self.argument else {
            return Ok(rows);
        };

        let ids = evaluator.ids(worker, batch)?;
        let groups = Groups {
            count: 1,
            codes: Vec::new(),
        };
        let argument = Argument::new(worker, batch, &groups, evaluator, true);
        let counting = places_where(
            (0..ids.len()).map(|row| ids[row] != UNBOUND || !argument.is_excused(row)),
        );

        rows.set(self.slot, ids);
        Ok(rows.keep(&counting))
    }

    /// A state for each group. With DISTINCT, the rows are those of [`with_values`](Self::with_values).
    pub fn states(&self, worker: &Worker<'_>, batch: &Batch, groups: &Groups) -> Flow<Vec<State>> {
        let Some(evaluator) = &self.argument else {
            return Ok(count(groups, batch.rows(), |_| true));
        };

        let values = self
            .distinct
            .is_some()
            .then(|| Evaluator::variable(self.slot));
        let argument = Argument::new(
            worker,
            batch,
            groups,
            values.as_ref().unwrap_or(evaluator),
            values.is_none(),
        );
        worker.scoped(|| match &self.function {
            AggregateFunction::Sum | AggregateFunction::Avg => argument.sum(),
            AggregateFunction::Min => argument.extreme(false),
            AggregateFunction::Max => argument.extreme(true),
            AggregateFunction::Sample => argument.sample(),
            AggregateFunction::GroupConcat { .. } => {
                argument.concatenation(separator(&self.function))
            }
            AggregateFunction::Count | AggregateFunction::Custom(_) => {
                let ids = argument.evaluator.ids(worker, batch)?;
                Ok(count(groups, ids.len(), |row| ids[row] != UNBOUND))
            }
        })
    }
}

#[inline]
fn count(groups: &Groups, rows: usize, counts: impl Fn(usize) -> bool) -> Vec<State> {
    if groups.count == 1 {
        return vec![State::Count(
            (0..rows).map(|row| u64::from(counts(row))).sum(),
        )];
    }

    let mut totals = vec![0; groups.count];
    for (row, &group) in groups.codes.iter().enumerate() {
        totals[group as usize] += u64::from(counts(row));
    }
    totals.into_iter().map(State::Count).collect()
}

impl<'a, 'q> Argument<'a, 'q> {
    fn new(
        worker: &'a Worker<'q>,
        batch: &'a Batch,
        groups: &'a Groups,
        evaluator: &'a Evaluator,
        skips: bool,
    ) -> Self {
        let skips = skips && !worker.context.limits.strict;
        let slots = if skips {
            evaluator.slots()
        } else {
            Slots::new()
        };
        let excuses: Vec<_> = slots.iter().filter_map(|slot| batch.get(slot)).collect();

        Self {
            worker,
            batch,
            groups,
            evaluator,
            is_all_excused: excuses.len() < slots.len(),
            excuses,
        }
    }

    fn is_excused(&self, row: usize) -> bool {
        self.is_all_excused || self.excuses.iter().any(|ids| ids[row] == UNBOUND)
    }

    /// Folds each row that has a value into its group's `T`. A group with a row that has none, and no excuse, fails.
    #[inline]
    fn fold<V, T: Clone>(
        &self,
        value_of: impl Fn(usize) -> Option<V>,
        empty: T,
        mut add: impl FnMut(&mut T, V) -> Flow,
        mut finish: impl FnMut(T) -> Flow<State>,
    ) -> Flow<Vec<State>> {
        let mut totals = vec![empty; self.groups.count];
        let mut has_failed = vec![false; self.groups.count];
        for row in 0..self.batch.rows() {
            let group = self.groups.of_row(row);
            match value_of(row) {
                Some(value) => add(&mut totals[group], value)?,
                None => has_failed[group] |= !self.is_excused(row),
            }
        }

        let state = |(total, has_failed)| {
            if has_failed {
                Ok(State::Error)
            } else {
                finish(total)
            }
        };
        totals.into_iter().zip(has_failed).map(state).collect()
    }

    fn sum(&self) -> Flow<Vec<State>> {
        let numbers = self.evaluator.numbers(self.worker, self.batch)?;
        let state = |(total, terms): (Option<Number>, u64)| match total {
            _ if terms == 0 => Ok(State::Empty),
            Some(total) => Ok(State::Sum(Box::new((total, terms)))),
            None => Ok(State::Error),
        };

        let integer = |number: &Option<Number>| match number {
            Some(Number::Integer(value)) => Some(*value),
            _ => None,
        };
        if let Some(integers) = numbers
            .results
            .iter()
            .map(integer)
            .collect::<Option<Vec<_>>>()
        {
            let mut totals = vec![(0, 0); self.groups.count];
            if self.groups.count == 1 {
                let sum: i128 = numbers
                    .codes
                    .iter()
                    .map(|&code| i128::from(integers[code as usize]))
                    .sum();
                totals[0] = (sum, numbers.codes.len() as u64);
            }
            for (&group, &code) in self.groups.codes.iter().zip(&numbers.codes) {
                totals[group as usize].0 += i128::from(integers[code as usize]);
                totals[group as usize].1 += 1;
            }
            let narrowed =
                |(total, terms): (i128, u64)| (total.try_into().ok().map(Number::Integer), terms);
            return totals.into_iter().map(narrowed).map(state).collect();
        }

        let add = |(total, terms): &mut (Option<Number>, u64), number| {
            *total = total.and_then(|total| total.add(number));
            *terms += 1;
            Ok(())
        };
        self.fold(
            |row| numbers.results[numbers.codes[row] as usize],
            (Some(Number::Integer(0)), 0),
            add,
            state,
        )
    }

    fn sample(&self) -> Flow<Vec<State>> {
        let mut states = vec![State::Empty; self.groups.count];
        for (row, id) in self
            .evaluator
            .ids(self.worker, self.batch)?
            .into_iter()
            .enumerate()
        {
            let state = &mut states[self.groups.of_row(row)];
            if id != UNBOUND && matches!(state, State::Empty) {
                *state = State::chosen(self.worker, id, &[]);
            }
        }
        Ok(states)
    }

    fn extreme(&self, is_greatest: bool) -> Flow<Vec<State>> {
        let ids = self.evaluator.ids(self.worker, self.batch)?;
        let bound = |row: usize| (ids[row] != UNBOUND).then_some(row);

        if ids.len() >= LARGE_GROUP * self.groups.count {
            let mut extreme = Extreme::new(self.worker, is_greatest);
            let collect = |own: &mut Vec<TermId>, row: usize| {
                if own.last() != Some(&ids[row]) {
                    own.push(ids[row]);
                }
                Ok(())
            };
            return self.fold(bound, Vec::new(), collect, |mut own| {
                own.sort_unstable();
                own.dedup();
                Ok(extreme.of(&own)?.map_or(State::Empty, |(id, key)| {
                    State::chosen(self.worker, id, &key)
                }))
            });
        }

        let values = Batch::from_columns(ids.len(), [(0, ids.clone())]);
        let keys = SortKeys::new(self.worker, &values, &Evaluator::variable(0), false)?;
        let compete = |best: &mut Option<usize>, row: usize| {
            let order = |best: usize| keys.of_row(row).cmp(keys.of_row(best));
            if best.is_none_or(|best| {
                if is_greatest {
                    order(best).is_gt()
                } else {
                    order(best).is_lt()
                }
            }) {
                *best = Some(row);
            }
            Ok(())
        };
        let state = |row: usize| State::chosen(self.worker, ids[row], keys.of_row(row));
        self.fold(bound, None, compete, |best| {
            Ok(best.map_or(State::Empty, state))
        })
    }

    fn concatenation(&self, separator: &str) -> Flow<Vec<State>> {
        const NO_TEXT: usize = usize::MAX;
        let mut texts = TermList::default();
        let places = self.evaluator.evaluate(self.worker, self.batch, |value| {
            let Some(text) = value.and_then(Value::into_text) else {
                return Ok(NO_TEXT);
            };
            texts.push(text.as_bytes());
            self.worker.make_room(texts.bytes())?;
            Ok(texts.len() - 1)
        })?;
        let places = places.by_row();

        let mut bytes = texts.bytes();
        let append = |joined: &mut Option<Vec<u8>>, text: &[u8]| {
            bytes += 2 * (separator.len() + text.len());
            self.worker.make_room(bytes)?;
            match joined {
                Some(joined) => joined.extend([separator.as_bytes(), text].into_iter().flatten()),
                None => *joined = Some(text.to_vec()),
            }
            Ok(())
        };
        let state = |joined: Vec<u8>| String::from_utf8(joined).map_or(State::Error, State::Text);
        let text_of = |row: usize| (places[row] != NO_TEXT).then(|| texts.at(places[row]));
        self.fold(text_of, None, append, |joined| {
            Ok(joined.map_or(State::Empty, state))
        })
    }
}
