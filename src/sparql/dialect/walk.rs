//! The children of algebra nodes.

use oxrdf::Variable;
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

/// Visits an expression and all that it holds, innermost first. It does not enter EXISTS.
pub(in crate::sparql) fn each_operand(
    expression: &mut Expression,
    visit: &mut dyn FnMut(&mut Expression),
) {
    for operand in operands(expression) {
        each_operand(operand, visit);
    }
    visit(expression);
}

/// Visits the patterns directly below `pattern`, and those of its own EXISTS. A SERVICE has none.
pub(in crate::sparql) fn each_child(
    pattern: &mut GraphPattern,
    visit: &mut dyn FnMut(&mut GraphPattern),
) {
    if matches!(pattern, GraphPattern::Service { .. }) {
        return;
    }

    for inner in inner_patterns(pattern).into_iter().flatten() {
        visit(inner);
    }
    for expression in expressions(pattern) {
        each_operand(expression, &mut |operand| {
            if let Expression::Exists(inner) = operand {
                visit(inner);
            }
        });
    }
}

/// Visits a pattern and all that it holds outside SERVICE, innermost first.
pub(in crate::sparql) fn each_pattern(
    pattern: &mut GraphPattern,
    visit: &mut dyn FnMut(&mut GraphPattern),
) {
    each_child(pattern, &mut |child| each_pattern(child, visit));
    visit(pattern);
}

/// The columns of a query or a subquery, and the rows that it sorts and takes them from.
pub(in crate::sparql) fn projection(
    select: &mut GraphPattern,
) -> Option<(&mut Vec<Variable>, &mut GraphPattern)> {
    match select {
        GraphPattern::Slice { inner, .. }
        | GraphPattern::Distinct { inner }
        | GraphPattern::Reduced { inner } => projection(inner),
        GraphPattern::Project { inner, variables } => Some((variables, below_order(inner))),
        _ => None,
    }
}

pub(in crate::sparql) fn below_order(pattern: &mut GraphPattern) -> &mut GraphPattern {
    match pattern {
        GraphPattern::OrderBy { inner, .. } => inner,
        unordered => unordered,
    }
}

/// As [`each_child`], up to the first error.
pub(in crate::sparql) fn try_each_child<E>(
    pattern: &mut GraphPattern,
    visit: &mut dyn FnMut(&mut GraphPattern) -> Result<(), E>,
) -> Result<(), E> {
    let mut outcome = Ok(());
    each_child(pattern, &mut |child| {
        if outcome.is_ok() {
            outcome = visit(child);
        }
    });
    outcome
}
