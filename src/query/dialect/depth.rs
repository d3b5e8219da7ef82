//! Refuses algebra that would exhaust the evaluator's stack, or keep its optimiser busy before any data is read.
//!
//! The optimiser cannot be cancelled. The formulas follow how it walks and copies the tree.

use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression};

use super::{DialectError, walk};

const MAX_DEPTH: usize = 2_500;
const MAX_WORK: f64 = 3e7;
/// Copying a node against visiting it.
const COPY_WORK: f64 = 15.0;
/// The members of UNION, `||` and `&&` are sorted by their hashes.
const SORT_WORK: f64 = 30.0;

pub(super) fn check(pattern: &mut GraphPattern) -> Result<(), DialectError> {
    if pattern_cost(pattern, 0)?.work > MAX_WORK {
        let reason = "it joins, nests or repeats too many patterns and conditions to be planned";
        return Err(DialectError::TooComplex { reason });
    }
    Ok(())
}

/// Floating point, so that products cannot overflow.
#[derive(Clone, Copy, Default)]
struct Cost {
    nodes: f64,
    /// The patterns at the bottom of the tree, to each of which a filter may be copied.
    leaves: f64,
    /// The most patterns that one solution passes through.
    joined: f64,
    work: f64,
}

impl Cost {
    const LEAF: Self = Self { nodes: 1.0, leaves: 1.0, joined: 1.0, work: 1.0 };

    fn union(self, other: Self) -> Self {
        Self {
            nodes: self.nodes + other.nodes,
            leaves: self.leaves + other.leaves,
            joined: self.joined.max(other.joined),
            work: self.work + other.work,
        }
    }

    /// Each step of ordering joins estimates, for every candidate, every prefix of the plan so far.
    fn join(self, other: Self) -> Self {
        let (both, joined) = (self.union(other), self.joined + other.joined);
        Self { joined, work: both.work + joined * joined * both.nodes, ..both }
    }
}

fn deeper(depth: usize) -> Result<usize, DialectError> {
    let reason = "it chains more than 2,500 patterns or operators; put long lists in VALUES or IN";
    if depth < MAX_DEPTH { Ok(depth + 1) } else { Err(DialectError::TooComplex { reason }) }
}

fn pattern_cost(pattern: &mut GraphPattern, depth: usize) -> Result<Cost, DialectError> {
    let depth = deeper(depth)?;
    let [left, right] = walk::inner_patterns(pattern).map(|inner| inner.map(|inner| pattern_cost(inner, depth)));
    let (left, right) = (left.transpose()?.unwrap_or_default(), right.transpose()?.unwrap_or_default());
    let mut cost = match pattern {
        GraphPattern::Bgp { patterns } => patterns.iter().skip(1).fold(Cost::LEAF, |cost, _| cost.join(Cost::LEAF)),
        GraphPattern::Path { path, .. } => {
            let nodes = path_nodes(path, depth)?;
            Cost { nodes, work: nodes * COPY_WORK, ..Cost::LEAF }
        }
        GraphPattern::Values { variables, .. } => Cost { nodes: 1.0 + variables.len() as f64, ..Cost::LEAF },
        GraphPattern::Union { .. } => {
            let both = left.union(right);
            Cost { work: both.work + both.nodes * SORT_WORK, ..both }
        }
        // Converted and written out, but not planned.
        GraphPattern::Service { .. } => Cost { work: left.nodes * COPY_WORK * COPY_WORK, ..left },
        GraphPattern::Join { .. } | GraphPattern::Minus { .. } | GraphPattern::Lateral { .. } => left.join(right),
        // The right side is planned twice, for a loop and for a hash join.
        GraphPattern::LeftJoin { .. } => left.join(Cost { work: 2.0 * right.work, ..right }),
        _ => Cost { nodes: left.nodes + 1.0, work: left.work + left.nodes * COPY_WORK, ..left },
    };
    let copies =
        if matches!(pattern, GraphPattern::Filter { .. } | GraphPattern::LeftJoin { .. }) { cost.leaves } else { 1.0 };
    for expression in walk::expressions(pattern) {
        let added = expression_cost(expression, depth)?;
        cost.work += added.work + added.nodes * copies * COPY_WORK;
        // Ordering joins mostly passes over expressions.
        cost.nodes += added.nodes / COPY_WORK;
    }
    Ok(cost)
}

fn expression_cost(expression: &mut Expression, depth: usize) -> Result<Cost, DialectError> {
    let depth = deeper(depth)?;
    let mut cost = Cost { nodes: 1.0, ..Cost::default() };
    let mut copies = match expression {
        Expression::Exists(pattern) => return pattern_cost(pattern, depth),
        // The left side is copied for each entry of the list.
        Expression::In(_, list) => list.len().max(1) as f64,
        Expression::Literal(literal) => return Ok(Cost { nodes: 1.0 + literal.value().len() as f64 / 128.0, ..cost }),
        Expression::NamedNode(iri) => return Ok(Cost { nodes: 1.0 + iri.as_str().len() as f64 / 128.0, ..cost }),
        Expression::Variable(name) => return Ok(Cost { nodes: 1.0 + name.as_str().len() as f64 / 128.0, ..cost }),
        _ => 1.0,
    };
    for operand in walk::operands(expression) {
        let operand = expression_cost(operand, depth)?;
        cost.nodes += operand.nodes * copies;
        cost.work += (operand.work + operand.nodes) * copies;
        copies = 1.0;
    }
    if matches!(expression, Expression::Or(..) | Expression::And(..) | Expression::In(..)) {
        cost.work += cost.nodes * SORT_WORK;
    }
    Ok(cost)
}

fn path_nodes(path: &PropertyPathExpression, depth: usize) -> Result<f64, DialectError> {
    use PropertyPathExpression::*;
    let depth = deeper(depth)?;
    Ok(match path {
        NamedNode(_) | NegatedPropertySet(_) => 1.0,
        Sequence(left, right) | Alternative(left, right) => 1.0 + path_nodes(left, depth)? + path_nodes(right, depth)?,
        Reverse(inner) | ZeroOrOne(inner) => 1.0 + path_nodes(inner, depth)?,
        // A closure runs its inner path at least twice, however small the data.
        ZeroOrMore(inner) | OneOrMore(inner) => 2.0 * path_nodes(inner, depth)?,
    })
}
