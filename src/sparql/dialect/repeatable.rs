//! Whether a query's answer depends on the store alone.

use super::walk;
use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern};

pub(in crate::sparql) fn is_repeatable(query: &mut Query) -> bool {
    let (_, pattern) = walk::query_parts(query);
    pattern_is_repeatable(pattern)
}

fn pattern_is_repeatable(pattern: &mut GraphPattern) -> bool {
    if matches!(pattern, GraphPattern::Service { .. }) {
        return false;
    }

    for inner in walk::inner_patterns(pattern).into_iter().flatten() {
        if !pattern_is_repeatable(inner) {
            return false;
        }
    }
    walk::expressions(pattern)
        .into_iter()
        .all(expression_is_repeatable)
}

pub(in crate::sparql) fn expression_is_repeatable(expression: &mut Expression) -> bool {
    match expression {
        Expression::FunctionCall(
            Function::Now | Function::Rand | Function::Uuid | Function::StrUuid | Function::BNode,
            _,
        ) => false,
        Expression::Exists(pattern) => pattern_is_repeatable(pattern),
        _ => walk::operands(expression)
            .into_iter()
            .all(expression_is_repeatable),
    }
}
