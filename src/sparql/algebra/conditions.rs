//! Filters that name their variable's possible values become patterns, which can drive a join.

use super::{Expression, Operation, Pattern, PatternKind, Slot, TermOrSlot};
use crate::sparql::context::{Context, FIRST_COMPUTED, Flow};
use crate::store::text::TextQuery;
use crate::store::{OBJECT, TermId};
use oxrdf::Term;
use oxrdf::vocab::xsd;

/// The conditions of `a && b && …`.
pub fn conjuncts(expression: Expression) -> Vec<Expression> {
    match expression {
        Expression::Call(Operation::And, parts) => parts.into_iter().flat_map(conjuncts).collect(),
        other => vec![other],
    }
}

pub fn filter(context: &Context<'_>, inner: Pattern, condition: Expression) -> Flow<Pattern> {
    let mut parts = Vec::new();
    let mut conditions = Vec::new();
    for condition in conjuncts(condition) {
        let values = match choices(&condition) {
            Some((slot, terms)) if inner.certain.contains(&slot) => Some((
                slot,
                terms
                    .iter()
                    .map(|term| context.constant(term.as_ref()))
                    .collect::<Flow<_>>()?,
                "filter",
            )),
            _ => text_matches(context, &inner, &condition)?
                .map(|(slot, ids)| (slot, ids, "text index")),
        };
        if let Some((slot, mut ids, origin)) = values {
            ids.sort_unstable();
            ids.dedup();
            parts.push(Pattern::new(PatternKind::Among(slot, ids.into(), origin)));
        } else {
            conditions.push(condition);
        }
    }
    let inner = if parts.is_empty() {
        inner
    } else {
        Pattern::join(parts.into_iter().chain([inner]))
    };
    Ok(if conditions.is_empty() {
        inner
    } else {
        Pattern::new(PatternKind::Filter(inner.into(), conditions))
    })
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
    let predicate = required_predicate(inner, *slot).filter(|id| *id < FIRST_COMPUTED);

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
