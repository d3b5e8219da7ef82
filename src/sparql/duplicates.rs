//! Removes the duplicates that a rewriting brings, as late as that can be done.
//!
//! A rewritten triple pattern may match in several ways, and must give each solution once. A `SELECT DISTINCT` in its
//! place would be evaluated whole, however few rows the patterns beside it leave. So it is only marked, and one
//! DISTINCT goes around the largest part of the query in which no solution may come twice.
//!
//! A UNION, an OPTIONAL and VALUES may rightly repeat a solution. A hidden variable for the branch or the row that it
//! came from keeps those apart. Subqueries, SERVICE and random values end such a part.

use super::dialect::{expression_is_repeatable, walk};
use super::patterns::{FreshVariables, distinct_on, extend, in_scope};
use oxrdf::{Literal, Variable};
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression as Path};
use std::mem::take;

/// Marks `matches` to give each solution once. It must bind all of `variables`, and its others must be its own.
/// The mark is a DISTINCT of a DISTINCT, which the parser never makes.
pub fn once_each(matches: GraphPattern, variables: Vec<Variable>) -> GraphPattern {
    GraphPattern::Distinct {
        inner: Box::new(distinct_on(matches, variables)),
    }
}

fn marked(pattern: &mut GraphPattern) -> Option<&mut GraphPattern> {
    if let GraphPattern::Distinct { inner } = pattern
        && let GraphPattern::Distinct { inner } = &mut **inner
        && let GraphPattern::Project { inner, .. } = &mut **inner
    {
        return Some(inner);
    }
    None
}

/// Replaces every mark.
pub fn resolve(query: &mut GraphPattern) {
    let mut resolver = Resolver(FreshVariables::new("branch"));
    let part = resolver.survey(query);
    resolver.close(query, part);
}

/// What a pattern is to a DISTINCT around it. Of a whole, it is the greatest among its parts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    /// It may go inside.
    Plain,
    /// It needs one.
    Marked,
    /// It must stay outside, and has no marks left.
    Closed,
}

struct Resolver(FreshVariables);

impl Resolver {
    fn survey(&mut self, pattern: &mut GraphPattern) -> Part {
        if marked(pattern).is_some() {
            return Part::Marked;
        }

        let mut whole = match pattern {
            GraphPattern::Service { .. } => return Part::Closed,
            GraphPattern::Path {
                path: Path::ZeroOrMore(_) | Path::OneOrMore(_) | Path::ZeroOrOne(_),
                ..
            }
            | GraphPattern::Bgp { .. }
            | GraphPattern::Values { .. }
            | GraphPattern::Join { .. }
            | GraphPattern::LeftJoin { .. }
            | GraphPattern::Union { .. }
            | GraphPattern::Minus { .. }
            | GraphPattern::Filter { .. }
            | GraphPattern::Extend { .. }
            | GraphPattern::Graph { .. } => Part::Plain,
            _ => Part::Closed,
        };
        for expression in walk::expressions(pattern) {
            if !expression_is_repeatable(expression) {
                whole = Part::Closed;
            }
            walk::each_operand(expression, &mut |operand| {
                if let Expression::Exists(test) = operand {
                    self.test(test);
                }
            });
        }
        if let GraphPattern::Minus { right, .. } = pattern {
            self.test(right);
        }

        let mut parts = Vec::new();
        for inner in counted_patterns(pattern) {
            let part = self.survey(inner);
            whole = whole.max(part);
            parts.push((inner, part));
        }
        if whole == Part::Closed {
            for (inner, part) in parts {
                self.close(inner, part);
            }
        }
        whole
    }

    /// Of EXISTS and MINUS, where duplicates do no harm.
    fn test(&mut self, pattern: &mut GraphPattern) {
        if self.survey(pattern) == Part::Marked {
            remove_marks(pattern);
        }
    }

    fn close(&mut self, pattern: &mut GraphPattern, part: Part) {
        if part == Part::Marked {
            self.number_choices(pattern);
            let variables = mentioned_variables(pattern);

            remove_marks(pattern);
            *pattern = distinct_on(take(pattern), variables);
        }
    }

    fn number_choices(&mut self, pattern: &mut GraphPattern) {
        if marked(pattern).is_some() {
            return;
        }
        for inner in counted_patterns(pattern) {
            self.number_choices(inner);
        }

        match pattern {
            // Where the variable is unbound, the solution is from the other branch, or from none.
            GraphPattern::Union { right, .. } | GraphPattern::LeftJoin { right, .. } => {
                **right = extend(take(right), self.0.next(), Literal::from(true).into());
            }
            GraphPattern::Values {
                variables,
                bindings,
            } if bindings.len() > 1 => {
                variables.push(self.0.next());
                for (row, number) in bindings.iter_mut().zip(0_i64..) {
                    row.push(Some(Literal::from(number).into()));
                }
            }
            _ => {}
        }
    }
}

/// Those in scope, and those that an expression reads, since EXISTS or a subquery may hand their values in.
fn mentioned_variables(whole: &mut GraphPattern) -> Vec<Variable> {
    let mut variables = Vec::new();
    walk::each_pattern(whole, &mut |pattern| {
        if let GraphPattern::Minus { right, .. } = pattern {
            variables.extend(in_scope(right));
        }
        for expression in walk::expressions(pattern) {
            walk::each_operand(expression, &mut |operand| match operand {
                Expression::Variable(read) | Expression::Bound(read) => {
                    variables.push(read.clone())
                }
                Expression::Exists(test) => variables.extend(in_scope(test)),
                _ => {}
            });
        }
    });

    // A rewriting's own variables get no value from outside, and would tell duplicates apart.
    variables.retain(|variable| !FreshVariables::has_made(variable));
    variables.extend(in_scope(whole));
    variables.sort();
    variables.dedup();
    variables
}

/// The patterns directly below, whose number of solutions matters.
fn counted_patterns(pattern: &mut GraphPattern) -> Vec<&mut GraphPattern> {
    match pattern {
        GraphPattern::Minus { left, .. } => vec![left],
        other => walk::inner_patterns(other).into_iter().flatten().collect(),
    }
}

fn remove_marks(pattern: &mut GraphPattern) {
    walk::each_pattern(pattern, &mut |pattern| {
        if let Some(matches) = marked(pattern) {
            *pattern = take(matches);
        }
    });
}
