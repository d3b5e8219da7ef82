//! Refuses algebra that is deep enough to exhaust the stack. Each joined pattern is a level when the query runs.
//!
//! Two things are held to the one limit: how deep a node lies, which is passed down as `depth`, and how many
//! patterns a solution passes through, which each function returns.

use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression};

use super::{DialectError, walk};

const MAX_DEPTH: usize = 2_500;

pub(in crate::sparql) fn check(pattern: &mut GraphPattern) -> Result<(), DialectError> {
    joined_in_pattern(pattern, 0).map(drop)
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
fn joined_in_pattern(pattern: &mut GraphPattern, depth: usize) -> Result<usize, DialectError> {
    let depth = within_limit(depth + 1)?;
    let [left, right] = walk::inner_patterns(pattern)
        .map(|inner| inner.map_or(Ok(0), |inner| joined_in_pattern(inner, depth)));

    let mut joined = match pattern {
        GraphPattern::Bgp { patterns } => patterns.len(),
        GraphPattern::Path { path, .. } => path_steps(path, depth)?,
        GraphPattern::Union { .. } => left?.max(right?),
        _ => (left? + right?).max(1),
    };

    for expression in walk::expressions(pattern) {
        joined += joined_in_expression(expression, depth)?;
    }
    within_limit(joined)
}

/// The most patterns that one EXISTS in the expression adds.
fn joined_in_expression(expression: &mut Expression, depth: usize) -> Result<usize, DialectError> {
    let depth = within_limit(depth + 1)?;
    if let Expression::Exists(pattern) = expression {
        return joined_in_pattern(pattern, depth);
    }

    let mut most = 0;
    for operand in walk::operands(expression) {
        most = most.max(joined_in_expression(operand, depth)?);
    }
    Ok(most)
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
