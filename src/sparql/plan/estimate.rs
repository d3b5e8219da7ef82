//! How many rows a pattern gives for each row that reaches it, and for how much work.
//!
//! Work is counted in rows read in order. Triple patterns are measured in the index; the rest follows from them.

use super::narrowing::Narrowed;
use super::{Known, Planner};
use crate::sparql::algebra::{Pattern, PatternKind, Repeat, Slots, TermOrSlot, Triple};
use crate::sparql::context::Flow;
use crate::store::GRAPH;
use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;

const SAMPLES: u64 = 12;
/// The share of rows that passes a filter, or a pattern whose variables are all bound.
pub const FILTER_SHARE: f64 = 0.5;
const LOOKUP_WORK: f64 = 4.0;
/// Guesses, where the index has no count.
const PATH_LENGTH: f64 = 8.0;
const BRANCHING: f64 = 2.5;
const PATH_STEP_WORK: f64 = 8.0;
const MOST_OPTIONAL_MATCHES: f64 = 30.0;
const SERVICE_ROWS: f64 = 1e4;
const SERVICE_WORK_PER_ROW: f64 = 100.0;
pub const ROWS_PER_GROUP: f64 = 10.0;
/// Products of estimates stay finite.
const HUGE: f64 = 1e100;

#[derive(Clone, Copy)]
pub struct Estimate {
    pub rows: f64,
    pub work: f64,
}

impl Estimate {
    pub(super) fn times(self, rows: f64) -> Self {
        Self {
            rows: (self.rows * rows).min(HUGE),
            work: (self.work * rows).min(HUGE),
        }
    }

    /// With another pattern that is looked up for each of its rows, and makes `factor` rows of it.
    fn then(self, other: Self, factor: f64) -> Self {
        Self {
            rows: (self.rows * factor).min(HUGE),
            work: self.work + other.times(self.rows).work,
        }
    }

    /// After a test against a value that it did not see.
    fn matched(self) -> Self {
        Self {
            rows: self.rows.min(1.0),
            ..self
        }
    }
}

/// A pattern's estimates so far, by those of its variables that were bound.
#[derive(Default)]
pub struct Estimates(RefCell<Vec<(Slots, Estimate)>>);

/// What has been measured of a triple pattern, each when it was first needed.
#[derive(Default)]
pub struct TripleStatistics {
    ranges: OnceCell<Vec<Range<u64>>>,
    /// By the set of bound positions.
    fan_outs: [Cell<Option<f64>>; 8],
    pub(super) narrowed: OnceCell<Option<Narrowed>>,
}

impl Planner<'_, '_> {
    pub(super) fn expected_rows(&self, pattern: &Pattern, known: &Known) -> Flow<f64> {
        Ok(self.estimate(pattern, &known.maybe)?.times(known.rows).rows)
    }

    pub(super) fn estimate(&self, pattern: &Pattern, bound: &Slots) -> Flow<Estimate> {
        self.worker.step(8 + pattern.estimates.0.borrow().len())?;
        let bound = bound & &pattern.uses;
        if let Some((_, known)) = pattern
            .estimates
            .0
            .borrow()
            .iter()
            .find(|(slots, _)| *slots == bound)
        {
            return Ok(*known);
        }

        let hidden = &pattern.unseen & &bound;
        let mut estimate = self.estimate_anew(pattern, &(&bound - &hidden))?;
        if !hidden.is_disjoint(&pattern.maybe) {
            estimate = estimate.matched();
        }

        pattern.estimates.0.borrow_mut().push((bound, estimate));
        Ok(estimate)
    }

    fn estimate_anew(&self, pattern: &Pattern, bound: &Slots) -> Flow<Estimate> {
        let joins = !pattern.maybe.is_disjoint(bound);
        let listed = |rows: f64| Estimate {
            rows,
            work: 1.0 + rows,
        };
        let after = |left: &Pattern, right: &Pattern| -> Flow<[Estimate; 2]> {
            let first = self.estimate(left, bound)?;
            let mut second = self.estimate(right, &(bound | &left.maybe))?;

            // Where looking it up for each row is too much work, it will be joined by hashing.
            if second.work > LOOKUP_WORK * LOOKUP_WORK {
                let shared_out = self.estimate(right, &Slots::new())?.work / first.rows.max(1.0);
                second.work = second.work.min(LOOKUP_WORK + second.rows + shared_out);
            }
            Ok([first, second])
        };

        Ok(match &pattern.kind {
            PatternKind::Triple(triple) => self.estimate_triple(triple, bound)?,
            PatternKind::Repeat(repeat) => self.estimate_repeat(repeat, bound)?,
            PatternKind::Values(values) => match (joins, values.origin) {
                (false, _) => listed(values.rows as f64),
                (true, None) => listed(values.rows.min(1) as f64),
                (true, Some(_)) => listed(values.rows.min(1) as f64 * FILTER_SHARE * FILTER_SHARE),
            },
            PatternKind::Service(service) => {
                let has_endpoint = service
                    .endpoint
                    .slot()
                    .is_none_or(|slot| bound.contains(slot));
                let rows = if joins { 1.0 } else { SERVICE_ROWS };
                let work = if has_endpoint {
                    rows * SERVICE_WORK_PER_ROW
                } else {
                    HUGE
                };
                Estimate { rows, work }
            }
            PatternKind::Join(parts) => self.estimate_join(parts, bound)?,
            PatternKind::Union(branches) => {
                let mut sum = Estimate {
                    rows: 0.0,
                    work: 0.0,
                };
                for branch in branches {
                    let own = self.estimate(branch, bound)?;
                    sum.rows += own.rows;
                    sum.work += own.work;
                }
                sum
            }
            PatternKind::Optional(parts, _) | PatternKind::Lateral(parts) => {
                let [left, right] = after(&parts[0], &parts[1])?;
                left.then(right, right.rows.clamp(1.0, MOST_OPTIONAL_MATCHES))
            }
            PatternKind::Minus(parts) => {
                let [left, right] = after(&parts[0], &parts[1])?;
                left.then(right, 1.0)
            }
            PatternKind::Filter(inner, _) | PatternKind::EachGraph { inner, .. } => {
                self.estimate(inner, bound)?
            }
            PatternKind::Extend(inner, slot, _) => {
                let computed = self.estimate(inner, bound)?.then(listed(1.0), 1.0);
                if bound.contains(*slot) {
                    computed.matched()
                } else {
                    computed
                }
            }
            PatternKind::Select(select) if select.is_plain() => {
                self.estimate(&select.inner, bound)?
            }
            PatternKind::Select(select) => {
                let mut whole = self.estimate(&select.inner, &Slots::new())?;
                whole.rows = whole
                    .rows
                    .min(select.limit.map_or(HUGE, |limit| limit as f64));
                if joins { whole.matched() } else { whole }
            }
            PatternKind::Group(group) => {
                let mut whole = self.estimate(&group.inner, &Slots::new())?;
                whole.rows = if group.keys.is_empty() {
                    1.0
                } else {
                    whole.rows / ROWS_PER_GROUP
                };
                if joins { whole.matched() } else { whole }
            }
        })
    }

    pub(super) fn estimate_triple(&self, triple: &Triple, bound: &Slots) -> Flow<Estimate> {
        let is_given = |position: &usize| {
            triple.places[*position]
                .slot()
                .is_some_and(|slot| bound.contains(slot))
        };
        let given: usize = (0..3).filter(is_given).map(|position| 1 << position).sum();
        let is_open =
            |position: usize| triple.places[position].slot().is_some() && !is_given(&position);

        let size = self.size(triple)?;
        let narrowed = self.narrowed(triple)?;
        let hints = triple
            .hints
            .iter()
            .filter(|(position, _)| is_open(*position))
            .count();
        let share = match narrowed.filter(|narrowed| is_open(narrowed.position)) {
            Some(narrowed) => (narrowed.rows as f64 / size.max(1.0)).min(1.0),
            None => FILTER_SHARE.powi(hints as i32),
        };

        if given == 0 {
            let read = narrowed.map_or(size, |narrowed| size.min(narrowed.rows as f64));
            return Ok(Estimate {
                rows: size * share,
                work: LOOKUP_WORK + read,
            });
        }

        let matches = if (0..3).any(is_open) {
            self.fan_out(triple, given)?
        } else {
            size.min(FILTER_SHARE)
        };
        Ok(Estimate {
            rows: matches * share,
            work: LOOKUP_WORK + matches,
        })
    }

    /// How many nodes a path reaches from one of its ends.
    pub(super) fn reach(&self, repeat: &Repeat, from: usize) -> Flow<f64> {
        let graph = Slots::from_iter(repeat.graphs.slot());
        let fan_out = self
            .estimate(
                &repeat.step,
                &(&graph | &Slots::from(repeat.step_ends[from])),
            )?
            .rows;
        if !repeat.many {
            return Ok(1.0 + fan_out);
        }

        // A search that branches at each step may reach a good part of the graph.
        let mut reach = 1.0 + PATH_LENGTH * fan_out;
        if fan_out > BRANCHING && repeat.ends[from].term().is_some() {
            reach = reach.max(self.estimate(&repeat.step, &Slots::new())?.rows.sqrt());
        }
        Ok(reach)
    }

    fn estimate_repeat(&self, repeat: &Repeat, bound: &Slots) -> Flow<Estimate> {
        let is_known = |end: TermOrSlot| end.slot().is_none_or(|slot| bound.contains(slot));
        let walk = |reach: f64| Estimate {
            rows: reach,
            work: PATH_STEP_WORK * reach,
        };

        Ok(match repeat.ends.map(is_known) {
            [true, true] => walk(self.reach(repeat, 0)?.min(self.reach(repeat, 1)?)).matched(),
            [true, false] => walk(self.reach(repeat, 0)?),
            [false, true] => walk(self.reach(repeat, 1)?),
            [false, false] if repeat.may_be_empty => {
                walk(self.worker.context.segment.count() as f64 * PATH_LENGTH)
            }
            [false, false] => walk(self.estimate(&repeat.step, &Slots::new())?.rows * PATH_LENGTH),
        })
    }

    /// The rows that have the pattern's constants, in whatever graph.
    pub(super) fn ranges<'t>(&self, triple: &'t Triple) -> Flow<&'t [Range<u64>]> {
        if let Some(known) = triple.statistics.ranges.get() {
            return Ok(known);
        }
        let ranges = self.worker.context.segment.locate(triple.constants())?;
        Ok(triple.statistics.ranges.get_or_init(|| ranges.into_rows()))
    }

    pub(super) fn rows_in_all_graphs(&self, triple: &Triple) -> Flow<u64> {
        Ok(self
            .ranges(triple)?
            .iter()
            .map(|rows| rows.end - rows.start)
            .sum())
    }

    /// How many quads match the pattern with none of its variables bound, at most.
    pub(super) fn size(&self, triple: &Triple) -> Flow<f64> {
        self.fan_out(triple, 0)
    }

    /// The mean number of matches for a value of the positions in `bound`, a bit each.
    ///
    /// Evenly spaced rows meet each value in proportion to its matches, so the harmonic mean is the unbiased one.
    pub(super) fn fan_out(&self, triple: &Triple, bound: usize) -> Flow<f64> {
        if let Some(known) = triple.statistics.fan_outs[bound].get() {
            return Ok(known);
        }

        let segment = self.worker.context.segment;
        let mut pattern = triple.constants();
        let in_graph = pattern[GRAPH].map_or(Ok(u64::MAX), |graph| segment.count_in(graph))?;
        let size = self.rows_in_all_graphs(triple)?;
        let mut mean = size.min(in_graph) as f64;

        if bound != 0 && mean > 0.0 {
            let rows = segment.locate(pattern)?;
            let samples = SAMPLES.min(size);
            let stride = size / samples;
            let mut inverses = 0.0;

            for number in (0..samples).map(|sample| stride * sample + stride / 2) {
                for quad in rows.scan(number..number + 1) {
                    let quad = quad?;
                    for position in (0..3).filter(|position| bound >> position & 1 == 1) {
                        pattern[position] = Some(quad[position]);
                    }
                }
                let matches = segment.locate(pattern)?.count();
                inverses += 1.0 / matches.clamp(1, in_graph) as f64;
            }
            mean = samples as f64 / inverses;
        }

        self.worker.step(500)?;
        triple.statistics.fan_outs[bound].set(Some(mean));
        Ok(mean)
    }
}
