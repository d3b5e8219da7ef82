//! Conditions on batches, decided from term numbers where those can tell.

use super::{Compiler, Evaluator};
use crate::sparql::algebra::{Expression, Operation, Slot, Slots};
use crate::sparql::batch::{Batch, Index, places_where};
use crate::sparql::context::Flow;
use crate::sparql::terms::{UNBOUND, is_stored};
use crate::sparql::worker::Worker;
use crate::store::TermId;
use oxrdf::Term;
use spargebra::algebra::Function;
use std::ops::Range;

/// In this order, `&&` is the lesser of two and `||` the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Truth {
    False,
    Error,
    True,
    /// The values must be looked at.
    Undecided,
}

impl Truth {
    #[inline]
    fn of(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }

    #[inline]
    fn if_decided(is_decided: bool, holds: bool) -> Self {
        if is_decided {
            Self::of(holds)
        } else {
            Self::Undecided
        }
    }

    #[inline]
    fn negated(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::True => Self::False,
            other => other,
        }
    }
}

pub struct Predicate {
    test: Test,
    slots: Slots,
}

enum Test {
    Not(Box<Predicate>),
    Any(Vec<Predicate>),
    All(Vec<Predicate>),
    Bound(Slot),
    /// The evaluator takes the rows that the shortcut leaves undecided.
    Shortcut(Shortcut, Evaluator),
    ByValues(Evaluator),
}

/// These decide rows whose terms are the store's.
enum Shortcut {
    /// The terms of one kind.
    Within(Slot, Range<TermId>),
    /// Sorted terms that equal only themselves.
    Among(Slot, Vec<TermId>),
    SameTerm([Slot; 2]),
    /// With the first term that is no literal.
    Equal([Slot; 2], TermId),
}

impl Compiler<'_, '_> {
    pub fn predicate(&self, expression: &Expression) -> Flow<Predicate> {
        let each = |parts: &[Expression]| {
            parts
                .iter()
                .map(|part| self.predicate(part))
                .collect::<Flow<Vec<_>>>()
        };

        let test = match expression {
            Expression::Call(Operation::Not, inner) if inner.len() == 1 => {
                Test::Not(self.predicate(&inner[0])?.into())
            }
            Expression::Call(Operation::Or, parts) => {
                self.combined(expression, each(parts)?, Test::Any)?
            }
            Expression::Call(Operation::And, parts) => {
                self.combined(expression, each(parts)?, Test::All)?
            }
            Expression::Call(Operation::Bound, inner)
                if let [Expression::Variable(slot)] = inner[..] =>
            {
                Test::Bound(slot)
            }
            _ => match self.shortcut(expression)? {
                Some(shortcut) => Test::Shortcut(shortcut, self.evaluator(expression)?),
                None => Test::ByValues(self.evaluator(expression)?),
            },
        };

        let slots = match &test {
            Test::Not(inner) => inner.slots.clone(),
            Test::Any(parts) | Test::All(parts) => {
                Slots::union_of(parts.iter().map(|part| &part.slots))
            }
            Test::Bound(slot) => Slots::from(*slot),
            Test::Shortcut(_, evaluator) | Test::ByValues(evaluator) => evaluator.slots(),
        };
        Ok(Predicate { test, slots })
    }

    /// Parts that all read one variable's terms do so together, to read them once.
    fn combined(
        &self,
        whole: &Expression,
        parts: Vec<Predicate>,
        combine: fn(Vec<Predicate>) -> Test,
    ) -> Flow<Test> {
        let slots = Slots::union_of(parts.iter().map(|part| &part.slots));
        if slots.len() == 1 && parts.iter().all(|part| part.order().is_some()) {
            return Ok(Test::ByValues(self.evaluator(whole)?));
        }
        Ok(combine(parts))
    }

    fn shortcut(&self, expression: &Expression) -> Flow<Option<Shortcut>> {
        use Expression::{Call, Variable};
        let Call(operation, arguments) = expression else {
            return Ok(None);
        };
        let context = self.worker.context;

        Ok(match (operation, arguments.as_slice()) {
            (Operation::Function(function), [Variable(slot)]) => self
                .kind_range(function)?
                .map(|range| Shortcut::Within(*slot, range)),
            (Operation::SameTerm, [Variable(a), Variable(b)]) => Some(Shortcut::SameTerm([*a, *b])),
            (Operation::In, [Variable(a), Variable(b)]) => {
                Some(Shortcut::Equal([*a, *b], context.kind_starts()?[0]))
            }
            (
                Operation::In | Operation::SameTerm,
                [Variable(slot), list @ ..] | [list @ .., Variable(slot)],
            ) if list.len() == 1 || arguments[0].slot().is_some() => self
                .stored_among(list, *operation == Operation::SameTerm)?
                .map(|ids| Shortcut::Among(*slot, ids)),
            _ => None,
        })
    }

    /// The store's terms that pass `isIRI`, `isBlank` or `isLiteral`.
    pub(super) fn kind_range(&self, function: &Function) -> Flow<Option<Range<TermId>>> {
        if !matches!(
            function,
            Function::IsLiteral | Function::IsIri | Function::IsBlank
        ) {
            return Ok(None);
        }

        let context = self.worker.context;
        let [iris, blanks] = context.kind_starts()?;
        Ok(Some(match function {
            Function::IsLiteral => TermId(0)..iris,
            Function::IsIri => iris..blanks,
            _ => blanks..context.segment.terms.all().end,
        }))
    }

    /// `None` unless all are constants with which a comparison never fails, and is true only for themselves.
    fn stored_among(&self, list: &[Expression], is_same_term: bool) -> Flow<Option<Vec<TermId>>> {
        let mut ids = Vec::new();
        for item in list {
            let term = match item {
                Expression::Constant(Term::Literal(literal))
                    if literal.language().is_none() && !is_same_term =>
                {
                    return Ok(None);
                }
                Expression::Constant(term) => term,
                _ => return Ok(None),
            };
            self.worker.step(100)?;
            ids.extend(self.worker.context.segment.terms.find(term.as_ref())?);
        }

        ids.sort_unstable();
        Ok(Some(ids))
    }
}

impl Predicate {
    pub fn slots(&self) -> &Slots {
        &self.slots
    }

    /// The variable by which it would like the rows sorted, if it reads terms.
    pub fn order(&self) -> Option<Slot> {
        match &self.test {
            Test::Not(inner) => inner.order(),
            Test::Any(parts) | Test::All(parts) => parts.iter().find_map(Self::order),
            Test::ByValues(evaluator) => evaluator.order(),
            Test::Bound(_) | Test::Shortcut(..) => None,
        }
    }

    /// The places of the rows for which it is true.
    pub fn passing(&self, worker: &Worker<'_>, batch: &Batch) -> Flow<Vec<Index>> {
        let truths = self.truths(worker, batch)?;
        if truths
            .iter()
            .fold(true, |all, truth| all & (*truth == Truth::True))
        {
            return Ok((0..batch.rows() as Index).collect());
        }
        Ok(places_where(
            truths.iter().map(|truth| *truth == Truth::True),
        ))
    }

    fn truths(&self, worker: &Worker<'_>, batch: &Batch) -> Flow<Vec<Truth>> {
        worker.step(1 + batch.rows())?;
        Ok(match &self.test {
            Test::Not(inner) => inner
                .truths(worker, batch)?
                .into_iter()
                .map(Truth::negated)
                .collect(),
            Test::Any(parts) => combine(worker, batch, parts, Truth::True, Truth::max)?,
            Test::All(parts) => combine(worker, batch, parts, Truth::False, Truth::min)?,
            Test::Bound(slot) => batch
                .column(*slot)
                .iter()
                .map(|&id| Truth::of(id != UNBOUND))
                .collect(),
            Test::ByValues(evaluator) => by_values(worker, batch, evaluator)?,
            Test::Shortcut(shortcut, evaluator) => {
                let mut truths = shortcut.truths(batch);
                if truths.iter().copied().max() == Some(Truth::Undecided) {
                    let open = places_where(truths.iter().map(|truth| *truth == Truth::Undecided));
                    let decided = by_values(worker, &batch.gather(&open, &self.slots), evaluator)?;
                    for (row, truth) in open.into_iter().zip(decided) {
                        truths[row as usize] = truth;
                    }
                }
                truths
            }
        })
    }
}

fn by_values(worker: &Worker<'_>, batch: &Batch, evaluator: &Evaluator) -> Flow<Vec<Truth>> {
    let truths = evaluator.truths(worker, batch)?;
    let of_values: Vec<_> = truths
        .results
        .iter()
        .map(|holds| holds.map_or(Truth::Error, Truth::of))
        .collect();
    Ok(crate::sparql::batch::gather(&of_values, &truths.codes))
}

/// Each part sees only the rows that no earlier one has found `decisive`.
fn combine(
    worker: &Worker<'_>,
    batch: &Batch,
    parts: &[Predicate],
    decisive: Truth,
    merge: fn(Truth, Truth) -> Truth,
) -> Flow<Vec<Truth>> {
    let mut truths = vec![decisive.negated(); batch.rows()];
    for part in parts {
        let open = places_where(truths.iter().map(|truth| *truth != decisive));
        if open.is_empty() {
            break;
        }

        let found = part.truths(worker, &batch.gather(&open, &part.slots))?;
        for (row, truth) in open.into_iter().zip(found) {
            truths[row as usize] = merge(truths[row as usize], truth);
        }
    }
    Ok(truths)
}

impl Shortcut {
    fn truths(&self, batch: &Batch) -> Vec<Truth> {
        match self {
            Self::Within(slot, range) => {
                let length = range.end.0.saturating_sub(range.start.0);
                let test = |id: &TermId| {
                    Truth::if_decided(is_stored(*id), id.0.wrapping_sub(range.start.0) < length)
                };
                batch.column(*slot).iter().map(test).collect()
            }
            Self::Among(slot, ids) => {
                let test =
                    |id: &TermId| Truth::if_decided(is_stored(*id), ids.binary_search(id).is_ok());
                batch.column(*slot).iter().map(test).collect()
            }
            Self::SameTerm([a, b]) => {
                let test =
                    |(a, b): (&TermId, &TermId)| Truth::if_decided(is_stored(*a.max(b)), a == b);
                batch
                    .column(*a)
                    .iter()
                    .zip(&*batch.column(*b))
                    .map(test)
                    .collect()
            }
            Self::Equal([a, b], first_resource) => {
                let test = |(a, b): (&TermId, &TermId)| {
                    let greater = *a.max(b);
                    Truth::if_decided(is_stored(greater) & (greater >= *first_resource), a == b)
                };
                batch
                    .column(*a)
                    .iter()
                    .zip(&*batch.column(*b))
                    .map(test)
                    .collect()
            }
        }
    }
}
