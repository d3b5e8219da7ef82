//! What a filter tells the pattern inside it.
//!
//! A condition that names its variable's possible values becomes a pattern, which can drive a join. Any other condition
//! on one variable is a hint to the triple patterns that bind it, which may then skip rows.

use super::{Condition, Expression, Operation, Pattern, PatternKind, Slot, TermOrSlot, Values};
use crate::sparql::context::{Context, Flow};
use crate::sparql::terms::is_stored;
use crate::sparql::worker::Worker;
use crate::store::text::TextQuery;
use crate::store::{OBJECT, SUBJECT, TermId};
use oxrdf::Term;
use oxrdf::vocab::xsd;
use std::rc::Rc;

pub fn filter(worker: &Worker<'_>, mut inner: Pattern, expression: Expression) -> Flow<Pattern> {
    let mut parts = Vec::new();
    let mut conditions = Vec::new();
    for condition in Condition::all_of(expression) {
        match possible_values(worker, &inner, &condition.expression)? {
            Some(values) => parts.push(Pattern::new(PatternKind::Values(values))),
            None => conditions.push(condition),
        }
    }

    hint(&mut inner, &conditions);
    if !parts.is_empty() {
        inner = Pattern::join(parts.into_iter().chain([inner]));
    }
    if !conditions.is_empty() {
        inner = Pattern::new(PatternKind::Filter(inner.into(), conditions));
    }
    Ok(inner)
}

fn possible_values(
    worker: &Worker<'_>,
    inner: &Pattern,
    condition: &Expression,
) -> Flow<Option<Values>> {
    let (slot, mut ids, origin) = match choices(condition) {
        Some((slot, terms)) if inner.certain.contains(slot) && is_stored_in(inner, slot) => {
            let ids = terms.iter().map(|term| worker.intern(term.as_ref()));
            (slot, ids.collect::<Flow<Vec<_>>>()?, "filter")
        }
        _ => match text_matches(worker.context, inner, condition)? {
            Some((slot, ids)) => (slot, ids, "text index"),
            None => return Ok(None),
        },
    };

    ids.retain(|&id| is_stored(id));
    ids.sort_unstable();
    ids.dedup();
    Ok(Some(Values {
        rows: ids.len(),
        columns: vec![(slot, ids)],
        origin: Some(origin),
    }))
}

/// Whether every solution has a term of the store in `slot`.
fn is_stored_in(pattern: &Pattern, slot: Slot) -> bool {
    match &pattern.kind {
        PatternKind::Triple(_) => pattern.certain.contains(slot),
        PatternKind::Repeat(repeat) => {
            let is_stored_end = |end: &TermOrSlot| end.term().is_none_or(is_stored);
            pattern.certain.contains(slot) && repeat.ends.iter().all(is_stored_end)
        }
        PatternKind::Join(parts) => parts.iter().any(|part| is_stored_in(part, slot)),
        PatternKind::Union(parts) => parts.iter().all(|part| is_stored_in(part, slot)),
        PatternKind::Optional(parts, _) | PatternKind::Minus(parts) => {
            is_stored_in(&parts[0], slot)
        }
        PatternKind::Filter(inner, _) | PatternKind::Extend(inner, ..) => is_stored_in(inner, slot),
        PatternKind::EachGraph {
            name, among, inner, ..
        } => name.slot() == Some(slot) && among.is_none() || is_stored_in(inner, slot),
        PatternKind::Select(select) => is_stored_in(&select.inner, slot),
        _ => false,
    }
}

/// Tells a pattern that solutions which fail these conditions are of no use.
pub fn hint(pattern: &mut Pattern, conditions: &[Rc<Condition>]) {
    for condition in conditions.iter().filter(|condition| condition.is_pure()) {
        if let Some(slot) = condition.uses.only() {
            hint_at(pattern, slot, condition);
        }
    }
}

fn hint_at(pattern: &mut Pattern, slot: Slot, condition: &Rc<Condition>) {
    if !pattern.maybe.contains(slot) {
        return;
    }

    match &mut pattern.kind {
        PatternKind::Triple(triple) => {
            let has_slot = |&position: &usize| triple.places[position].slot() == Some(slot);
            if let Some(position) = [SUBJECT, OBJECT].into_iter().find(has_slot) {
                triple.hints.push((position, Rc::clone(condition)));
            }
        }
        PatternKind::Join(parts) | PatternKind::Union(parts) => {
            parts
                .iter_mut()
                .for_each(|part| hint_at(part, slot, condition));
        }
        PatternKind::Optional(parts, _) | PatternKind::Minus(parts) => {
            hint_at(&mut parts[0], slot, condition)
        }
        PatternKind::Filter(inner, _)
        | PatternKind::Extend(inner, ..)
        | PatternKind::EachGraph { inner, .. } => {
            hint_at(inner, slot, condition);
        }
        PatternKind::Select(select) if select.offset == 0 && select.limit.is_none() => {
            hint_at(&mut select.inner, slot, condition);
        }
        _ => {}
    }
}

/// Numbers and dates are equal to other spellings of themselves, but these are equal only to themselves.
fn equals_only_itself(term: &Term) -> bool {
    !matches!(term, Term::Literal(literal) if literal.language().is_none() && literal.datatype() != xsd::STRING)
}

/// The variable and the terms of a condition that holds just if the one is among the others.
fn choices<'e>(condition: &'e Expression) -> Option<(Slot, Vec<&'e Term>)> {
    let Expression::Call(operation, arguments) = condition else {
        return None;
    };
    let term = |argument: &'e Expression| match argument {
        Expression::Constant(term)
            if *operation == Operation::SameTerm || equals_only_itself(term) =>
        {
            Some(term)
        }
        _ => None,
    };
    match (operation, arguments.as_slice()) {
        (Operation::In | Operation::SameTerm, [Expression::Variable(slot), others @ ..]) => {
            Some((*slot, others.iter().map(term).collect::<Option<_>>()?))
        }
        (Operation::In | Operation::SameTerm, [other, Expression::Variable(slot)]) => {
            Some((*slot, vec![term(other)?]))
        }
        (Operation::Or, parts) => {
            let parts = parts.iter().map(choices).collect::<Option<Vec<_>>>()?;
            let slot = parts.first()?.0;
            parts
                .iter()
                .all(|part| part.0 == slot)
                .then(|| (slot, parts.into_iter().flat_map(|part| part.1).collect()))
        }
        _ => None,
    }
}

fn text_matches(
    context: &Context<'_>,
    inner: &Pattern,
    condition: &Expression,
) -> Flow<Option<(Slot, Vec<TermId>)>> {
    let Expression::Call(Operation::TextMatch, arguments) = condition else {
        return Ok(None);
    };
    let [
        Expression::Variable(slot),
        Expression::Constant(Term::Literal(text)),
    ] = arguments.as_slice()
    else {
        return Ok(None);
    };
    let Some(rows) = fewest_rows(context, inner, *slot)? else {
        return Ok(None);
    };
    // Past this many blocks of candidates, testing the pattern's own rows is less work.
    let most = (rows / 8 + 256).min(1 << 20) as usize;
    let predicate = required_predicate(inner, *slot).filter(|&id| is_stored(id));

    // A search that would take much of the query's memory gives way to a scan, which takes none.
    let mut memory = context.reservation();
    let mut outcome = Ok(());
    let mut afford = |bytes: usize| {
        if bytes > 0 && !context.can_spare(bytes) {
            return false;
        }
        outcome = context
            .control
            .check()
            .map_err(Into::into)
            .and_then(|()| memory.grow(bytes));
        outcome.is_ok()
    };
    let found = context.store.search(
        &TextQuery::parse(text.value())?,
        predicate,
        most,
        &mut afford,
    )?;
    outcome?;

    memory.keep(found.as_deref().map_or(0, size_of_val));
    Ok(found.map(|ids| (*slot, ids)))
}

/// A predicate that has the value of `slot` as its object in every row.
fn required_predicate(pattern: &Pattern, slot: Slot) -> Option<TermId> {
    match &pattern.kind {
        PatternKind::Triple(triple) if triple.places[OBJECT] == TermOrSlot::Variable(slot) => {
            let [_, predicate, _] = triple.places;
            predicate.term()
        }
        PatternKind::Join(parts) => parts.iter().find_map(|part| required_predicate(part, slot)),
        PatternKind::Optional(parts, _) | PatternKind::Minus(parts) => {
            required_predicate(&parts[0], slot)
        }
        _ => None,
    }
}

/// The size of the smallest triple pattern that always binds `slot` as its object, and so to a term of the store.
fn fewest_rows(context: &Context<'_>, pattern: &Pattern, slot: Slot) -> Flow<Option<u64>> {
    let each = |parts: &[Pattern]| {
        parts
            .iter()
            .map(|part| fewest_rows(context, part, slot))
            .collect::<Flow<Vec<_>>>()
    };
    Ok(match &pattern.kind {
        PatternKind::Triple(triple) if triple.places[OBJECT] == TermOrSlot::Variable(slot) => {
            let [subject, predicate, _] = triple.places.map(TermOrSlot::term);
            let rows = context.segment.locate([subject, predicate, None, None])?;
            Some(rows.count())
        }
        PatternKind::Join(parts) => each(parts)?.into_iter().flatten().min(),
        PatternKind::Union(parts) => each(parts)?.into_iter().sum(),
        PatternKind::Optional(parts, _) | PatternKind::Minus(parts) => {
            fewest_rows(context, &parts[0], slot)?
        }
        PatternKind::Filter(inner, _)
        | PatternKind::Extend(inner, ..)
        | PatternKind::EachGraph { inner, .. } => fewest_rows(context, inner, slot)?,
        _ => None,
    })
}
