//! Whether a query's answer depends on the store alone.

use super::walk;
use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern};

pub(in crate::sparql) fn is_repeatable(query: &mut Query) -> bool {
    pattern(walk::query_parts(query).1)
}

fn pattern(graph_pattern: &mut GraphPattern) -> bool {
    !matches!(graph_pattern, GraphPattern::Service { .. })
        && walk::inner_patterns(graph_pattern)
            .into_iter()
            .flatten()
            .all(pattern)
        && walk::expressions(graph_pattern).into_iter().all(expression)
}

fn expression(inner: &mut Expression) -> bool {
    match inner {
        Expression::FunctionCall(
            Function::Now | Function::Rand | Function::Uuid | Function::StrUuid | Function::BNode,
            _,
        ) => false,
        Expression::Exists(inner) => pattern(inner),
        _ => walk::operands(inner).into_iter().all(expression),
    }
}
