//! Chooses the order of a join's parts, and how each meets the rows before it.
//!
//! From each promising first part, the cheapest next step is taken until none is left. The cheapest whole order wins.

use super::estimate::Estimate;
use super::{Chain, Known, Planner};
use crate::sparql::algebra::{Condition, Expression, Operation, Pattern, PatternKind, Slot, Slots};
use crate::sparql::context::Flow;
use crate::sparql::operators::{self as op, Node, TableSource};
use std::rc::Rc;

/// So many first parts are tried, in a join that is no longer than this and whose first order is no cheaper.
const TRIED_STARTS: usize = 4;
const LONG_JOIN: usize = 12;
const CHEAP_WORK: f64 = 2000.0;
/// What a row costs the steps that come after it.
const LATER_WORK: f64 = 4.0;
/// A table takes memory and delays the first row, so it must save this factor.
const TABLE_PENALTY: f64 = 4.0;

/// The side that the earlier rows give, and the side that the part does.
type Equality<'p> = [&'p Expression; 2];

#[derive(Clone)]
enum Method<'p> {
    /// The part runs on the rows, whose values narrow its look-ups.
    Nested,
    /// The same, after a filter's `?a = ?b` has given `?b` its value.
    Copied { from: Slot, to: Slot },
    /// The part runs by itself, and is joined on the shared variables and on these equalities.
    Hashed(Vec<Equality<'p>>),
}

#[derive(Clone)]
struct Step<'p> {
    part: &'p Pattern,
    method: Method<'p>,
    /// For all the rows that reach it.
    total: Estimate,
}

impl Step<'_> {
    fn rank(&self) -> f64 {
        self.total.work + LATER_WORK * self.total.rows
    }
}

fn work_of(steps: &[Step<'_>]) -> f64 {
    steps.iter().map(|step| step.total.work).sum()
}

/// Both sides of `a = b` or `sameTerm(a, b)`, and whether it is the latter.
fn sides(condition: &Condition) -> Option<(Equality<'_>, bool)> {
    match &condition.expression {
        Expression::Call(operation @ (Operation::In | Operation::SameTerm), sides)
            if condition.is_pure() =>
        {
            let [a, b] = sides.as_slice() else {
                return None;
            };
            Some(([a, b], *operation == Operation::SameTerm))
        }
        _ => None,
    }
}

impl<'q> Planner<'_, 'q> {
    /// Joins a pattern with the chain's rows.
    pub(super) fn add_pattern(&self, chain: &mut Chain<'q>, pattern: &Pattern) -> Flow {
        let parts = match &pattern.kind {
            PatternKind::Join(parts) => parts.as_slice(),
            _ if chain.known.is_start => return self.add_nested(chain, pattern),
            _ => std::slice::from_ref(pattern),
        };

        let waiting = chain.waiting.iter().map(|(condition, _)| condition);
        let equalities: Vec<_> = waiting
            .filter(|condition| sides(condition).is_some())
            .cloned()
            .collect();

        for Step { part, method, .. } in self.best_order(parts, &chain.known, &equalities)? {
            match method {
                Method::Nested => self.add_nested(chain, part)?,
                Method::Copied { from, to } => {
                    self.add_copy(chain, from, to);
                    self.add_nested(chain, part)?;
                }
                Method::Hashed(equalities) => self.add_hashed(chain, part, &equalities)?,
            }
        }
        Ok(())
    }

    /// For one row that binds `bound`.
    pub(super) fn estimate_join(&self, parts: &[Pattern], bound: &Slots) -> Flow<Estimate> {
        let known = Known {
            certain: bound.clone(),
            maybe: bound.clone(),
            is_start: bound.is_empty(),
            ..Known::nothing()
        };

        let steps = self.best_order(parts, &known, &[])?;
        Ok(Estimate {
            rows: steps.last().map_or(1.0, |step| step.total.rows),
            work: work_of(&steps),
        })
    }

    fn best_order<'p>(
        &self,
        parts: &'p [Pattern],
        known: &Known,
        equalities: &'p [Rc<Condition>],
    ) -> Flow<Vec<Step<'p>>> {
        let mut starts = parts
            .iter()
            .map(|part| self.step(part, known, equalities))
            .collect::<Flow<Vec<_>>>()?;
        starts.sort_by(|a, b| a.rank().total_cmp(&b.rank()));

        let mut best: Vec<Step<'p>> = Vec::new();
        for start in starts.into_iter().take(if parts.len() > LONG_JOIN {
            1
        } else {
            TRIED_STARTS
        }) {
            if !best.is_empty() && work_of(&best) < start.total.work.max(CHEAP_WORK) {
                continue;
            }
            let order = self.order_from(start, parts, known.clone(), equalities)?;
            if best.is_empty() || work_of(&order) < work_of(&best) {
                best = order;
            }
        }
        Ok(best)
    }

    fn order_from<'p>(
        &self,
        start: Step<'p>,
        parts: &'p [Pattern],
        mut known: Known,
        equalities: &'p [Rc<Condition>],
    ) -> Flow<Vec<Step<'p>>> {
        let mut left: Vec<_> = parts.iter().collect();
        let mut steps = Vec::new();
        let mut next = Some(start);

        while let Some(step) = next.take() {
            left.retain(|part| !std::ptr::eq(*part, step.part));
            known.add(step.part, step.total.rows);
            steps.push(step);

            for part in &left {
                let candidate = self.step(part, &known, equalities)?;
                let only_tests =
                    candidate.total.rows <= known.rows && part.maybe.is_subset(&known.certain);
                if next
                    .as_ref()
                    .is_none_or(|best: &Step<'_>| candidate.rank() < best.rank())
                {
                    next = Some(candidate);
                }
                if only_tests && left.len() > LONG_JOIN {
                    break;
                }
            }
        }
        Ok(steps)
    }

    /// The cheapest way to join one part.
    fn step<'p>(
        &self,
        part: &'p Pattern,
        known: &Known,
        equalities: &'p [Rc<Condition>],
    ) -> Flow<Step<'p>> {
        // Estimates below one row are guesses, which must not make any later work look free.
        let rows = known.rows.max(1.0);
        let nested = self.estimate(part, &known.maybe)?;
        let mut best = Step {
            part,
            method: Method::Nested,
            total: nested.times(rows),
        };

        let has_parameters = !part.sensitive.is_disjoint(&known.fixed);
        if known.is_start || has_parameters {
            return Ok(best);
        }

        let keys = self.usable_equalities(part, known, equalities);
        let is_simple = matches!(part.kind, PatternKind::Values(_) | PatternKind::Service(_))
            || matches!(&part.kind, PatternKind::Triple(triple) if triple.hints.is_empty());
        if is_simple && keys.is_empty() {
            return Ok(best);
        }

        if let Some((from, to)) = keys.iter().find_map(|key| copyable(key, part, known)) {
            let copied = self.estimate(part, &(&known.maybe | &Slots::from(to)))?;
            best.method = Method::Copied { from, to };
            best.total = copied.times(rows);
            return Ok(best);
        }

        // A subquery gives the same rows to every row that it is joined with, also where it makes new values.
        let is_apart =
            matches!(part.kind, PatternKind::Select(_)) || part.maybe.is_disjoint(&known.maybe);
        let must_hash = part.stands_alone() || part.is_volatile && is_apart;

        let alone = self.estimate(part, &Slots::new())?;
        let matches = rows
            * if keys.is_empty() {
                nested.rows
            } else {
                nested.rows.min(1.0)
            };
        let work = alone.work + alone.rows + rows + matches;

        // Where one row's look-up is small beside the whole, only a guess at the rows would speak for a table.
        let is_narrowed_well = nested.work * nested.work < alone.work;
        if must_hash || !is_narrowed_well && work * TABLE_PENALTY < best.total.work {
            best.method = Method::Hashed(keys.into_iter().map(|(sides, _)| sides).collect());
            best.total = Estimate {
                rows: matches,
                work,
            };
        }
        Ok(best)
    }

    /// Those with one side that the rows settle, and one that the part does. Each with whether it is `sameTerm`.
    fn usable_equalities<'p>(
        &self,
        part: &Pattern,
        known: &Known,
        equalities: &'p [Rc<Condition>],
    ) -> Vec<(Equality<'p>, bool)> {
        let settles = |side: &Expression, outer: [&Slots; 2]| {
            let slots = side.uses();
            !slots.is_empty() && slots.iter().all(|slot| self.is_settled(slot, outer))
        };
        let fits = |[earlier, own]: &Equality<'_>| {
            settles(earlier, known.outer())
                && settles(own, [&part.certain, &part.maybe])
                && own.uses().is_disjoint(&known.maybe)
        };

        let oriented = |([a, b], is_same_term): (Equality<'p>, bool)| {
            Some(([[a, b], [b, a]].into_iter().find(fits)?, is_same_term))
        };
        let touching = equalities
            .iter()
            .filter(|condition| !condition.uses.is_disjoint(&part.maybe));
        touching
            .filter_map(|condition| sides(condition).and_then(oriented))
            .collect()
    }

    fn add_hashed(
        &self,
        chain: &mut Chain<'q>,
        part: &Pattern,
        equalities: &[Equality<'_>],
    ) -> Flow {
        let mut keys = Vec::new();
        for [earlier, own] in equalities {
            let slot = self.fresh("key");
            self.add_hash_key(chain, slot, earlier)?;
            keys.push((slot, *own));
        }

        let node = self.hash_join(part, &chain.known, &keys, false)?;
        self.add_last_step(chain, part, node)
    }

    fn add_hash_key(&self, chain: &mut Chain<'q>, slot: Slot, value: &Expression) -> Flow {
        let evaluator = self.evaluator(chain, value)?;
        let label = || format!("key of {}", self.show_expression(value));
        chain.push(self.node(op::HashKey { slot, evaluator }, chain.known.rows, label));
        chain.known.add_slot(slot);
        Ok(())
    }

    /// Evaluates a pattern by itself, and joins with the rows that it keeps. `keys` are further columns to join on.
    pub(super) fn hash_join(
        &self,
        pattern: &Pattern,
        known: &Known,
        keys: &[(Slot, &Expression)],
        must_overlap: bool,
    ) -> Flow<Node<'q>> {
        let parameters = &known.fixed
            & if must_overlap {
                &pattern.uses
            } else {
                &pattern.sensitive
            };
        let mut chain = Chain::new(known.only(&parameters));
        self.add_pattern(&mut chain, pattern)?;

        let mut slots = &pattern.maybe - &(&parameters & &known.certain);
        for &(slot, value) in keys {
            self.add_hash_key(&mut chain, slot, value)?;
            slots.insert(slot);
        }

        let mut estimate = self.expected_rows(pattern, known)?;
        if !keys.is_empty() {
            estimate = estimate.min(known.rows);
        }
        Ok(self.table_join(
            self.finish(chain),
            slots,
            &parameters,
            known,
            must_overlap,
            estimate,
        ))
    }

    pub(super) fn table_join(
        &self,
        inner: Node<'q>,
        slots: Slots,
        parameters: &Slots,
        known: &Known,
        must_overlap: bool,
        estimate: f64,
    ) -> Node<'q> {
        let shared = &slots & &known.maybe;
        let source = TableSource::Plan {
            inner,
            parameters: parameters.to_vec(),
        };

        let join = op::HashJoin::new(source, slots, known.outer(), must_overlap);
        self.node(join, estimate, || match shared.is_empty() {
            true => "hash join".into(),
            false => format!("hash join on {}", self.show_slots(&shared)),
        })
    }
}

/// The two variables of an equality that holds just for the same term.
fn copyable(
    ([earlier, own], is_same_term): &(Equality<'_>, bool),
    part: &Pattern,
    known: &Known,
) -> Option<(Slot, Slot)> {
    let from = earlier
        .slot()
        .filter(|&slot| known.certain.contains(slot))?;
    let to = own
        .slot()
        .filter(|_| matches!(part.kind, PatternKind::Triple(_)))?;
    (*is_same_term || known.resources.contains(from) || part.resources.contains(to))
        .then_some((from, to))
}
