//! Refuses algebra that is deep enough to exhaust the stack. Each joined pattern is a level when the query runs.

use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression};

use super::{DialectError, walk};

const MAX_DEPTH: usize = 2_500;

pub(super) fn check(pattern: &mut GraphPattern) -> Result<(), DialectError> {
    pattern_depth(pattern, 0).map(drop)
}

fn within_limit(depth: usize) -> Result<usize, DialectError> {
    let reason = "it chains more than 2,500 patterns or operators; put long lists in VALUES or IN";
    if depth <= MAX_DEPTH {
        Ok(depth)
    } else {
        Err(DialectError::TooComplex { reason })
    }
}

/// The most patterns that one solution passes through.
fn pattern_depth(pattern: &mut GraphPattern, depth: usize) -> Result<usize, DialectError> {
    let depth = within_limit(depth + 1)?;
    let [left, right] = walk::inner_patterns(pattern)
        .map(|inner| inner.map_or(Ok(0), |inner| pattern_depth(inner, depth)));

    let mut joined = match pattern {
        GraphPattern::Bgp { patterns } => patterns.len(),
        GraphPattern::Path { path, .. } => path_steps(path, depth)?,
        GraphPattern::Union { .. } => left?.max(right?),
        _ => (left? + right?).max(1),
    };

    for expression in walk::expressions(pattern) {
        joined += expression_depth(expression, depth)?;
    }
    within_limit(joined)
}

fn expression_depth(expression: &mut Expression, depth: usize) -> Result<usize, DialectError> {
    let depth = within_limit(depth + 1)?;
    if let Expression::Exists(pattern) = expression {
        return pattern_depth(pattern, depth);
    }

    let mut deepest = 0;
    for operand in walk::operands(expression) {
        deepest = deepest.max(expression_depth(operand, depth)?);
    }
    Ok(deepest)
}

fn path_steps(path: &PropertyPathExpression, depth: usize) -> Result<usize, DialectError> {
    use PropertyPathExpression::*;
    let depth = within_limit(depth + 1)?;
    Ok(match path {
        NamedNode(_) | NegatedPropertySet(_) => 1,
        Sequence(left, right) | Alternative(left, right) => {
            path_steps(left, depth)? + path_steps(right, depth)?
        }
        Reverse(inner) | ZeroOrOne(inner) | ZeroOrMore(inner) | OneOrMore(inner) => {
            path_steps(inner, depth)?
        }
    })
}
