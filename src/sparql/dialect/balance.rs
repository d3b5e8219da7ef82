//! Regroups long chains of UNION, `||` and `&&` into balanced trees, keeping their order.
//!
//! The optimiser sorts a chain's members again at every link, which is worse than quadratic on the parser's
//! left-leaning trees.

use std::mem::{replace, take};

use spargebra::algebra::{Expression, GraphPattern};

use super::walk;

/// Shorter chains keep the shape that the parser gave them.
const MIN_LINKS: usize = 16;

pub(super) fn pattern(node: &mut GraphPattern) {
    match node {
        GraphPattern::Service { .. } => {}
        _ if chain_is_long(node, left_of_union) => balance_unions(node),
        _ => {
            walk::expressions(node).into_iter().for_each(expression);
            walk::inner_patterns(node)
                .into_iter()
                .flatten()
                .for_each(pattern);
        }
    }
}

fn left_of_union(link: &GraphPattern) -> Option<&GraphPattern> {
    match link {
        GraphPattern::Union { left, .. } => Some(left),
        _ => None,
    }
}

fn balance_unions(node: &mut GraphPattern) {
    let mut members = Vec::new();
    let mut rest = take(node);
    while let GraphPattern::Union { left, right } = rest {
        members.push(*right);
        rest = *left;
    }

    members.iter_mut().for_each(pattern);
    pattern(&mut rest);
    *node = tree(rest, members, |left, right| GraphPattern::Union {
        left,
        right,
    });
}

fn expression(node: &mut Expression) {
    let is_or = matches!(node, Expression::Or(..));
    let is_long = chain_is_long(node, |link| match (link, is_or) {
        (Expression::Or(left, _), true) | (Expression::And(left, _), false) => Some(left),
        _ => None,
    });

    if is_long {
        balance_operators(node, is_or);
    } else if let Expression::Exists(inner) = node {
        pattern(inner);
    } else {
        walk::operands(node).into_iter().for_each(expression);
    }
}

/// A chain of `||`, or else of `&&`.
fn balance_operators(node: &mut Expression, is_or: bool) {
    let mut members = Vec::new();
    // The empty COALESCE only fills the gap until the tree is built.
    let mut rest = replace(node, Expression::Coalesce(Vec::new()));
    let mut first = loop {
        match (rest, is_or) {
            (Expression::Or(left, right), true) | (Expression::And(left, right), false) => {
                members.push(*right);
                rest = *left;
            }
            (first, _) => break first,
        }
    };

    members.iter_mut().for_each(expression);
    expression(&mut first);

    let link = if is_or {
        Expression::Or
    } else {
        Expression::And
    };
    *node = tree(first, members, link);
}

fn chain_is_long<T>(node: &T, left_of: impl Fn(&T) -> Option<&T>) -> bool {
    std::iter::successors(Some(node), |link| left_of(link))
        .nth(MIN_LINKS)
        .is_some()
}

/// Links the members into a balanced tree. `others` are those after `first`, last first.
fn tree<T>(first: T, mut others: Vec<T>, link: fn(Box<T>, Box<T>) -> T) -> T {
    let earlier = others.split_off(others.len().div_ceil(2));
    match others.pop() {
        Some(middle) => link(
            Box::new(tree(first, earlier, link)),
            Box::new(tree(middle, others, link)),
        ),
        None => first,
    }
}
