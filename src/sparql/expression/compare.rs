//! `=`, `<` and IN.

use super::Value;
use super::delegate::delegate;
use super::moments::{compare_moments, instant};
use crate::sparql::algebra::Operation;
use hashbrown::HashMap;
use spareval::ExpressionTerm;
use std::cmp::Ordering;
use std::hash::BuildHasher;

#[inline]
pub fn equals(a: &Value<'_>, b: &Value<'_>, is_strict: bool) -> Option<bool> {
    use Value::{Blank, Iri, Text};
    match (a, b) {
        (Text(a, a_language), Text(b, b_language)) => Some(a == b && a_language == b_language),
        (Iri(a), Iri(b)) | (Blank(a), Blank(b)) => Some(a == b),
        (Iri(_) | Blank(_), _) | (_, Iri(_) | Blank(_)) => Some(false),
        (Text(_, language), _) | (_, Text(_, language)) if !language.is_empty() => Some(false),
        _ => equal_values(a, b, is_strict),
    }
}

fn equal_values(a: &Value<'_>, b: &Value<'_>, is_strict: bool) -> Option<bool> {
    match (a, a.number(), b, b.number()) {
        (_, Some(a), _, Some(b)) => return Some(a.compare(b) == Some(Ordering::Equal)),
        (Value::Text(..), _, _, Some(_)) | (_, Some(_), Value::Text(..), _) => return Some(false),
        _ => {}
    }
    if let (Some(a), Some(b)) = (a.boolean(), b.boolean()) {
        return Some(a == b);
    }

    match compare_moments(a, b, is_strict) {
        Some(order) => Some(order.is_eq()),
        None => delegate(&Operation::In, &[a, b])?.boolean(),
    }
}

/// `operation` is one of the four inequalities.
#[inline]
pub fn relate(
    operation: &Operation,
    a: &Value<'_>,
    b: &Value<'_>,
    is_strict: bool,
) -> Option<bool> {
    let order = match (a, b) {
        (Value::Text(a, none), Value::Text(b, neither))
            if none.is_empty() && neither.is_empty() =>
        {
            Some(a.cmp(b))
        }
        // Old queries list each pair of things once with `?a < ?b`.
        (Value::Iri(a), Value::Iri(b)) if !is_strict => Some(a.cmp(b)),
        (Value::Iri(_) | Value::Blank(_), _) | (_, Value::Iri(_) | Value::Blank(_)) => return None,
        _ => match (a.number(), b.number()) {
            (Some(a), Some(b)) => a.compare(b),
            (Some(_), None) | (None, Some(_)) => return None,
            (None, None) => compare_moments(a, b, is_strict),
        },
    };

    let Some(order) = order else {
        return delegate(operation, &[a, b])?.boolean();
    };
    Some(match operation {
        Operation::Less => order.is_lt(),
        Operation::LessOrEqual => order.is_le(),
        Operation::Greater => order.is_gt(),
        _ => order.is_ge(),
    })
}

/// The same for values that are `=`, and for the same term.
pub fn equality_hash(value: &Value<'_>) -> u64 {
    let hasher = foldhash::fast::FixedState::default();
    if let Some(number) = value.number() {
        // A float equals every number that rounds to it. Adding zero makes negative zero positive.
        return hasher.hash_one((number.as_float() + 0.0).to_bits());
    }
    if let Some(seconds) = instant(value) {
        return hasher.hash_one(seconds);
    }

    match value {
        Value::Iri(text) | Value::Blank(text) | Value::Text(text, _) => hasher.hash_one(text),
        Value::Typed(text, _) if is_opaque(value) => hasher.hash_one(text),
        _ => hasher.hash_one(value.boolean()),
    }
}

/// Whether it is a literal whose value is not known, for its datatype or its spelling.
fn is_opaque(value: &Value<'_>) -> bool {
    let is_typed = matches!(value, Value::Typed(..));
    is_typed
        && matches!(
            value.to_term().into(),
            ExpressionTerm::OtherTypedLiteral { .. }
        )
}

/// The constants of an IN, found by their hashes.
pub struct ConstantList {
    by_hash: HashMap<u64, Vec<Value<'static>>>,
    /// One of each sort. If a value cannot be compared with some constant, it cannot with one of these.
    sorts: Vec<Value<'static>>,
}

impl ConstantList {
    pub fn new(constants: impl Iterator<Item = Value<'static>>) -> Self {
        let mut by_hash = HashMap::<_, Vec<_>>::new();
        let mut sorts = HashMap::new();
        for value in constants {
            let is_plain = !matches!(&value, Value::Text(_, language) if !language.is_empty());
            if is_plain && !matches!(value, Value::Iri(_)) {
                sorts
                    .entry(is_opaque(&value))
                    .or_insert_with(|| value.clone());
            }
            by_hash
                .entry(equality_hash(&value))
                .or_default()
                .push(value);
        }

        Self {
            by_hash,
            sorts: sorts.into_values().collect(),
        }
    }

    pub fn contains(&self, value: &Value<'_>, is_strict: bool) -> Option<bool> {
        let is_it = |constant| equals(value, constant, is_strict);
        let mut candidates = self
            .by_hash
            .get(&equality_hash(value))
            .into_iter()
            .flatten();
        if candidates.any(|constant| is_it(constant) == Some(true)) {
            return Some(true);
        }
        self.sorts
            .iter()
            .all(|sort| is_it(sort).is_some())
            .then_some(false)
    }
}
