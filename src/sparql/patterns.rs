//! Builds the parser's algebra, for the modules that rewrite it.

use std::collections::HashSet;
use std::mem::take;

use oxrdf::{NamedNode, Variable};
use spargebra::algebra::{
    AggregateExpression, Expression, GraphPattern, PropertyPathExpression as Path,
};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::dialect::walk;

/// Variables that no query can name, since theirs hold no hyphen.
pub struct FreshVariables {
    stem: &'static str,
    count: usize,
}

impl FreshVariables {
    /// Each rewriting has a stem of its own.
    pub fn new(stem: &'static str) -> Self {
        Self { stem, count: 0 }
    }

    pub fn has_made(variable: &Variable) -> bool {
        variable.as_str().contains('-')
    }

    pub fn next(&mut self) -> Variable {
        self.count += 1;
        Variable::new_unchecked(format!("{}-{}", self.stem, self.count))
    }
}

/// Each variable in scope, once.
pub fn in_scope(pattern: &GraphPattern) -> Vec<Variable> {
    let mut seen = HashSet::new();
    let mut variables = Vec::new();
    pattern.on_in_scope_variable(|variable| {
        if seen.insert(variable) {
            variables.push(variable.clone());
        }
    });
    variables
}

pub fn triple(
    subject: impl Into<TermPattern>,
    predicate: impl Into<NamedNodePattern>,
    object: impl Into<TermPattern>,
) -> GraphPattern {
    GraphPattern::Bgp {
        patterns: vec![TriplePattern {
            subject: subject.into(),
            predicate: predicate.into(),
            object: object.into(),
        }],
    }
}

pub fn join(parts: impl IntoIterator<Item = GraphPattern>) -> GraphPattern {
    let link = |left, right| match (left, right) {
        (GraphPattern::Bgp { mut patterns }, GraphPattern::Bgp { patterns: more }) => {
            patterns.extend(more);
            GraphPattern::Bgp { patterns }
        }
        (left, right) => GraphPattern::Join {
            left: Box::new(left),
            right: Box::new(right),
        },
    };
    parts.into_iter().reduce(link).unwrap_or_default()
}

pub fn values(variable: Variable, iris: impl IntoIterator<Item = NamedNode>) -> GraphPattern {
    GraphPattern::Values {
        variables: vec![variable],
        bindings: iris.into_iter().map(|iri| vec![Some(iri.into())]).collect(),
    }
}

/// No solution.
pub fn nothing(variables: Vec<Variable>) -> GraphPattern {
    GraphPattern::Values {
        variables,
        bindings: Vec::new(),
    }
}

pub fn filter(inner: GraphPattern, expr: Expression) -> GraphPattern {
    GraphPattern::Filter {
        expr,
        inner: Box::new(inner),
    }
}

pub fn one_of(variable: Variable, iris: &[NamedNode]) -> Expression {
    let choices = iris.iter().cloned().map(Expression::from).collect();
    Expression::In(Box::new(variable.into()), choices)
}

pub fn extend(inner: GraphPattern, variable: Variable, expression: Expression) -> GraphPattern {
    GraphPattern::Extend {
        inner: Box::new(inner),
        variable,
        expression,
    }
}

pub fn project(inner: GraphPattern, variables: Vec<Variable>) -> GraphPattern {
    GraphPattern::Project {
        inner: Box::new(inner),
        variables,
    }
}

/// `SELECT DISTINCT variables { inner }`.
pub fn distinct_on(inner: GraphPattern, variables: Vec<Variable>) -> GraphPattern {
    GraphPattern::Distinct {
        inner: Box::new(project(inner, variables)),
    }
}

pub fn distinct(inner: GraphPattern) -> GraphPattern {
    let variables = in_scope(&inner);
    distinct_on(inner, variables)
}

/// Turns the blank nodes of a query's patterns into variables, so that a subquery can select them.
/// The parser has listed the columns of `SELECT *` already, so no answer shows them.
pub fn name_blank_nodes(query: &mut GraphPattern) {
    // `COUNT(DISTINCT *)` must not tell solutions apart by them.
    walk::each_pattern(query, &mut |pattern| {
        let counts_solutions = |(_, aggregate): &(Variable, AggregateExpression)| {
            matches!(
                aggregate,
                AggregateExpression::CountSolutions { distinct: true }
            )
        };
        if let GraphPattern::Group {
            inner, aggregates, ..
        } = pattern
            && aggregates.iter().any(counts_solutions)
        {
            let variables = in_scope(inner);
            **inner = project(take(inner), variables);
        }
    });

    let name = |term: &mut TermPattern| {
        if let TermPattern::BlankNode(node) = term {
            *term = Variable::new_unchecked(format!("blank-{}", node.as_str())).into();
        }
    };
    walk::each_pattern(query, &mut |pattern| match pattern {
        GraphPattern::Bgp { patterns } => {
            for triple in patterns {
                name(&mut triple.subject);
                name(&mut triple.object);
            }
        }
        GraphPattern::Path {
            subject, object, ..
        } => {
            name(subject);
            name(object);
        }
        _ => {}
    });
}

/// VALUES with two columns.
pub fn table(
    variables: [Variable; 2],
    rows: impl IntoIterator<Item = [NamedNode; 2]>,
) -> GraphPattern {
    let row = |row: [NamedNode; 2]| row.map(|iri| Some(iri.into())).into();
    GraphPattern::Values {
        variables: variables.into(),
        bindings: rows.into_iter().map(row).collect(),
    }
}

pub fn union(branches: Vec<GraphPattern>) -> GraphPattern {
    let link = |left, right| GraphPattern::Union {
        left: Box::new(left),
        right: Box::new(right),
    };
    branches
        .into_iter()
        .reduce(link)
        .unwrap_or_else(|| nothing(Vec::new()))
}

/// A path of one link is a triple pattern.
pub fn path(
    subject: impl Into<TermPattern>,
    path: Path,
    object: impl Into<TermPattern>,
) -> GraphPattern {
    match path {
        Path::NamedNode(predicate) => triple(subject, predicate, object),
        path => GraphPattern::Path {
            subject: subject.into(),
            path,
            object: object.into(),
        },
    }
}

/// A path that is an inverse, a sequence or an alternative, as patterns of its parts. The solutions are the same.
pub fn unfold_path(pattern: &GraphPattern, variables: &mut FreshVariables) -> Option<GraphPattern> {
    let GraphPattern::Path {
        subject,
        path: whole,
        object,
    } = pattern
    else {
        return None;
    };
    let part = |from: &TermPattern, part: &Path, to: &TermPattern| {
        path(from.clone(), part.clone(), to.clone())
    };

    match whole {
        Path::NamedNode(_) => Some(part(subject, whole, object)),
        Path::Reverse(inner) => Some(part(object, inner, subject)),
        Path::Alternative(one, other) => Some(union(vec![
            part(subject, one, object),
            part(subject, other, object),
        ])),
        Path::Sequence(first, second) => {
            let middle = variables.next().into();
            Some(join([
                part(subject, first, &middle),
                part(&middle, second, object),
            ]))
        }
        _ => None,
    }
}

/// One step over any of the predicates.
pub fn any_of(predicates: &[NamedNode]) -> Option<Path> {
    match predicates {
        [] => None,
        [only] => Some(only.clone().into()),
        _ => {
            let (first, second) = predicates.split_at(predicates.len() / 2);
            Some(either(any_of(first)?, any_of(second)?))
        }
    }
}

pub fn either(one: Path, other: Path) -> Path {
    Path::Alternative(Box::new(one), Box::new(other))
}

pub fn sequence(first: Path, second: Path) -> Path {
    Path::Sequence(Box::new(first), Box::new(second))
}

pub fn zero_or_more(step: Path) -> Path {
    Path::ZeroOrMore(Box::new(step))
}

pub fn one_or_more(step: Path) -> Path {
    Path::OneOrMore(Box::new(step))
}
