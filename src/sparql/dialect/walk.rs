//! The children of algebra nodes.

use spargebra::Query;
use spargebra::algebra::{
    AggregateExpression, Expression, GraphPattern, OrderExpression, QueryDataset,
};

pub(in crate::sparql) fn query_parts(
    query: &mut Query,
) -> (&mut Option<QueryDataset>, &mut GraphPattern) {
    let (Query::Select {
        dataset, pattern, ..
    }
    | Query::Construct {
        dataset, pattern, ..
    }
    | Query::Describe {
        dataset, pattern, ..
    }
    | Query::Ask {
        dataset, pattern, ..
    }) = query;
    (dataset, pattern)
}

/// The patterns directly below `pattern`, left first.
pub(in crate::sparql) fn inner_patterns(
    pattern: &mut GraphPattern,
) -> [Option<&mut GraphPattern>; 2] {
    use GraphPattern::*;
    match pattern {
        Bgp { .. } | Path { .. } | Values { .. } => [None, None],
        Join { left, right }
        | LeftJoin { left, right, .. }
        | Lateral { left, right }
        | Union { left, right }
        | Minus { left, right } => [Some(left), Some(right)],
        Filter { inner, .. }
        | Graph { inner, .. }
        | Extend { inner, .. }
        | OrderBy { inner, .. }
        | Project { inner, .. }
        | Distinct { inner }
        | Reduced { inner }
        | Slice { inner, .. }
        | Group { inner, .. }
        | Service { inner, .. } => [Some(inner), None],
    }
}

/// The expressions that `pattern` itself holds.
pub(in crate::sparql) fn expressions(pattern: &mut GraphPattern) -> Vec<&mut Expression> {
    match pattern {
        GraphPattern::Filter {
            expr: expression, ..
        }
        | GraphPattern::Extend { expression, .. }
        | GraphPattern::LeftJoin {
            expression: Some(expression),
            ..
        } => vec![expression],
        GraphPattern::OrderBy { expression, .. } => expression
            .iter_mut()
            .map(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| key)
            .collect(),
        GraphPattern::Group { aggregates, .. } => aggregates
            .iter_mut()
            .filter_map(|(_, aggregate)| match aggregate {
                AggregateExpression::FunctionCall { expr, .. } => Some(expr),
                AggregateExpression::CountSolutions { .. } => None,
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// The expressions directly below `expression`. EXISTS has none.
pub(in crate::sparql) fn operands(expression: &mut Expression) -> Vec<&mut Expression> {
    use Expression::*;
    match expression {
        NamedNode(_) | Literal(_) | Variable(_) | Bound(_) | Exists(_) => Vec::new(),
        UnaryPlus(operand) | UnaryMinus(operand) | Not(operand) => vec![operand],
        Or(left, right)
        | And(left, right)
        | Equal(left, right)
        | SameTerm(left, right)
        | Greater(left, right)
        | GreaterOrEqual(left, right)
        | Less(left, right)
        | LessOrEqual(left, right)
        | Add(left, right)
        | Subtract(left, right)
        | Multiply(left, right)
        | Divide(left, right) => vec![left, right],
        If(condition, then, otherwise) => vec![condition, then, otherwise],
        In(needle, list) => std::iter::once(&mut **needle).chain(list).collect(),
        Coalesce(list) | FunctionCall(_, list) => list.iter_mut().collect(),
    }
}
