//! The rows of a triple pattern that the filters on one of its variables leave.
//!
//! A test of kind, prefix or order gives ranges of terms. Any other test is tried on each of the pattern's objects, if
//! it has few distinct ones: that is how a comparison of numbers or dates skips rows.

use super::Planner;
use crate::sparql::algebra::{Condition, Triple};
use crate::sparql::batch::Batch;
use crate::sparql::context::Flow;
use crate::store::{OBJECT, Order, PREDICATE, SUBJECT, TermId};
use std::ops::Range;

/// A smaller pattern is read sooner than it is narrowed.
const FEWEST_ROWS: f64 = if cfg!(test) { 2.0 } else { 2048.0 };
/// What finding one range costs, in rows read.
const ROWS_PER_RANGE: f64 = if cfg!(test) { 1.0 } else { 64.0 };
const MOST_TRIED_VALUES: usize = 1024;
const MOST_PREDICATES: usize = 4096;

pub struct Narrowed {
    pub position: usize,
    pub order: Order,
    pub ranges: Vec<Range<u64>>,
    pub rows: u64,
}

impl Planner<'_, '_> {
    pub(super) fn narrowed<'t>(&self, triple: &'t Triple) -> Flow<Option<&'t Narrowed>> {
        if let Some(known) = triple.statistics.narrowed.get() {
            return Ok(known.as_ref());
        }

        let mut best: Option<Narrowed> = None;
        if !triple.hints.is_empty() && self.size(triple)? >= FEWEST_ROWS {
            for position in [SUBJECT, OBJECT] {
                best = best
                    .into_iter()
                    .chain(self.narrow_at(triple, position)?)
                    .min_by_key(|narrowed| narrowed.rows);
            }
        }
        Ok(triple.statistics.narrowed.get_or_init(|| best).as_ref())
    }

    fn narrow_at(&self, triple: &Triple, position: usize) -> Flow<Option<Narrowed>> {
        let hints = triple.hints.iter().filter(|(at, _)| *at == position);
        let conditions: Vec<&Condition> = hints.map(|(_, condition)| &**condition).collect();
        if conditions.is_empty() {
            return Ok(None);
        }

        // The order in which the constants are followed by this position.
        let constants = triple.constants();
        let other = constants[SUBJECT + OBJECT - position];
        let order = if (position == SUBJECT) == other.is_none() {
            Order::Psog
        } else {
            Order::Posg
        };

        let size = self.size(triple)?;
        let most = (size / ROWS_PER_RANGE) as usize;
        let mut terms: Option<Vec<Range<TermId>>> = None;
        for condition in &conditions {
            if let Some(own) = self
                .compiler(&[])
                .term_ranges(&condition.expression, most)?
            {
                terms = Some(terms.map_or_else(|| own.clone(), |terms| intersection(&terms, &own)));
            }
        }

        let ranges = match (terms, constants[PREDICATE]) {
            (Some(terms), _) => self.rows_with(triple, order, other, &terms)?,
            (None, Some(predicate)) if position == OBJECT && other.is_none() => {
                self.rows_that_pass(triple, predicate, &conditions, most.min(MOST_TRIED_VALUES))?
            }
            _ => None,
        };

        Ok(ranges.map(|ranges| Narrowed {
            rows: ranges.iter().map(|rows| rows.end - rows.start).sum(),
            position,
            order,
            ranges,
        }))
    }

    /// For each predicate, the rows that go on with `other`, if it is given, and then with one of `terms`.
    fn rows_with(
        &self,
        triple: &Triple,
        order: Order,
        other: Option<TermId>,
        terms: &[Range<TermId>],
    ) -> Flow<Option<Vec<Range<u64>>>> {
        let permutation = self.worker.context.segment.sorted(order);
        let mut cursor = permutation.cursor();

        let mut predicates = Vec::from_iter(triple.constants()[PREDICATE]);
        let mut row = if predicates.is_empty() {
            0
        } else {
            permutation.count()
        };
        while row < permutation.count() {
            if predicates.len() * terms.len().max(1) > MOST_PREDICATES {
                return Ok(None);
            }
            let predicate = cursor.key_part(row, 0)?;
            predicates.push(predicate);
            row = cursor.first_above(&[predicate])?.max(row + 1);
        }

        let mut ranges = Vec::new();
        for predicate in predicates {
            for range in terms {
                self.worker.step(32)?;
                let mut row_of = |term: TermId| match other {
                    Some(other) => cursor.first_not_below(&[predicate, other, term]),
                    None => cursor.first_not_below(&[predicate, term]),
                };
                ranges.push(row_of(range.start)?..row_of(range.end)?);
            }
        }
        ranges.retain(|rows| !rows.is_empty());
        Ok(Some(ranges))
    }

    /// `None` if the predicate has more than `most` distinct objects.
    fn rows_that_pass(
        &self,
        triple: &Triple,
        predicate: TermId,
        conditions: &[&Condition],
        most: usize,
    ) -> Flow<Option<Vec<Range<u64>>>> {
        let distinct = self.size(triple)? / self.fan_out(triple, 1 << OBJECT)?;
        let Some(slot) = triple.places[OBJECT]
            .slot()
            .filter(|_| distinct <= most as f64)
        else {
            return Ok(None);
        };

        let mut cursor = self.worker.context.segment.sorted(Order::Posg).cursor();
        let mut rest = cursor.range(&[predicate])?;
        let mut objects = Vec::new();
        let mut ranges = Vec::new();
        while !rest.is_empty() {
            if objects.len() == most {
                return Ok(None);
            }
            let object = cursor.key_part(rest.start, 1)?;
            let end = cursor
                .first_above(&[predicate, object])?
                .max(rest.start + 1);
            objects.push(object);
            ranges.push(std::mem::replace(&mut rest.start, end)..end);
        }

        let mut values = Batch::from_columns(objects.len(), [(slot, objects)]);
        for condition in conditions {
            let passing = self
                .compiler(&[])
                .predicate(&condition.expression)?
                .passing(self.worker, &values)?;
            ranges = passing
                .iter()
                .map(|&place| ranges[place as usize].clone())
                .collect();
            values = values.keep(&passing);
        }

        ranges.dedup_by(|next, kept| {
            let touches = kept.end == next.start;
            if touches {
                kept.end = next.end;
            }
            touches
        });
        Ok(Some(ranges))
    }
}

/// Of two sorted lists of ranges.
fn intersection(mut a: &[Range<TermId>], mut b: &[Range<TermId>]) -> Vec<Range<TermId>> {
    let mut shared = Vec::new();
    while let ([first, a_rest @ ..], [second, b_rest @ ..]) = (a, b) {
        shared.push(first.start.max(second.start)..first.end.min(second.end));
        if first.end <= second.end {
            a = a_rest;
        } else {
            b = b_rest;
        }
    }

    shared.retain(|range| !range.is_empty());
    shared
}
