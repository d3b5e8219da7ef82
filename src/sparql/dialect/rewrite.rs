//! The rewrites made in the algebra: old graph names, functions, `bif:contains` and LIKE. None enters a SERVICE.

use std::mem::take;

use oxrdf::NamedNode;
use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern, TriplePattern};

use super::functions::{Functions, refuse_as_predicate};
use super::misuse::Misuse;
use super::{Dialect, like, text_search, walk};

pub(super) fn rewrite(dialect: &Dialect, query: &mut Query) -> Result<(), Misuse> {
    let mut rewriter = AlgebraRewriter {
        dialect,
        functions: Functions::default(),
    };
    if let Query::Construct { template, .. } = query {
        for triple in template {
            rewriter.triple(triple);
        }
    }

    let (dataset, pattern) = walk::query_parts(query);
    if let Some(dataset) = dataset {
        rewriter.graph_list(&mut dataset.default);
        if let Some(named) = &mut dataset.named {
            rewriter.graph_list(named);
        }
    }
    rewriter.group(pattern)
}

struct AlgebraRewriter<'a> {
    dialect: &'a Dialect<'a>,
    functions: Functions,
}

impl AlgebraRewriter<'_> {
    /// Rewrites a whole group, whose text searches become a filter on it.
    fn group(&mut self, pattern: &mut GraphPattern) -> Result<(), Misuse> {
        let mut searches = Vec::new();
        self.pattern(pattern, &mut searches)?;

        let Some(search) = conjunction(searches) else {
            return Ok(());
        };
        if let GraphPattern::Filter { expr, .. } = pattern {
            *expr = Expression::And(Box::new(search), Box::new(expr.clone()));
        } else {
            *pattern = GraphPattern::Filter {
                expr: search,
                inner: Box::new(take(pattern)),
            };
        }
        Ok(())
    }

    /// Rewrites a part of a group, and moves its text searches to `searches`.
    fn pattern(
        &mut self,
        pattern: &mut GraphPattern,
        searches: &mut Vec<Expression>,
    ) -> Result<(), Misuse> {
        for expression in walk::expressions(pattern) {
            self.expression(expression)?;
        }

        match pattern {
            GraphPattern::Service { .. } => {}
            GraphPattern::Bgp { patterns } => {
                for search in patterns.extract_if(.., |triple| text_search::is_search(triple)) {
                    searches.push(text_search::call_for(search)?);
                }
                for triple in patterns {
                    refuse_as_predicate(&triple.predicate)?;
                    self.triple(triple);
                }
            }
            GraphPattern::Path {
                subject, object, ..
            } => {
                self.term(subject);
                self.term(object);
            }
            GraphPattern::Values { bindings, .. } => {
                for value in bindings.iter_mut().flatten().flatten() {
                    if let GroundTerm::NamedNode(iri) = value {
                        self.iri(iri);
                    }
                }
            }
            GraphPattern::Join { left, right } => {
                self.pattern(left, searches)?;
                self.pattern(right, searches)?;

                // A side that held only searches is empty now.
                if is_empty(left) {
                    *pattern = take(right);
                } else if is_empty(right) {
                    *pattern = take(left);
                }
            }
            GraphPattern::LeftJoin {
                left,
                right,
                expression,
            } => {
                self.pattern(left, searches)?;
                // As for any filter of an OPTIONAL, these also see the variables on its left.
                let mut conditions = Vec::new();
                self.pattern(right, &mut conditions)?;
                conditions.extend(expression.take());
                *expression = conjunction(conditions);
            }
            GraphPattern::Minus { left, right } | GraphPattern::Lateral { left, right } => {
                self.pattern(left, searches)?;
                self.group(right)?;
            }
            GraphPattern::Filter { inner, .. } | GraphPattern::Extend { inner, .. } => {
                self.pattern(inner, searches)?
            }
            GraphPattern::Graph { name, inner } => {
                if let NamedNodePattern::NamedNode(name) = name {
                    self.iri(name);
                }
                self.group(inner)?;
            }
            _ => {
                for inner in walk::inner_patterns(pattern).into_iter().flatten() {
                    self.group(inner)?;
                }
            }
        }
        Ok(())
    }

    fn expression(&mut self, expression: &mut Expression) -> Result<(), Misuse> {
        for operand in walk::operands(expression) {
            self.expression(operand)?;
        }

        match expression {
            Expression::NamedNode(iri) => self.iri(iri),
            Expression::Exists(pattern) => self.group(pattern)?,
            Expression::FunctionCall(Function::Custom(name), arguments)
                if text_search::is_contains(name) =>
            {
                *expression = text_search::call(take(arguments))?;
            }
            Expression::FunctionCall(Function::Custom(name), arguments) => {
                if let Some(standard) = self.functions.expand(name, arguments)? {
                    *expression = standard;
                }
            }
            Expression::Equal(..) => {
                if let Some(regex) = like::as_regex(expression) {
                    *expression = regex;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Two releases of one dataset are one graph now, which must not be read twice.
    fn graph_list(&self, graphs: &mut Vec<NamedNode>) {
        let mut renamed: Vec<NamedNode> = Vec::new();
        graphs.retain(|graph| match self.dialect.renamed_graph(graph) {
            Some(name) => {
                renamed.push(name);
                false
            }
            None => true,
        });

        for name in renamed {
            if !graphs.contains(&name) {
                graphs.push(name);
            }
        }
    }

    fn triple(&self, triple: &mut TriplePattern) {
        self.term(&mut triple.subject);
        self.term(&mut triple.object);
    }

    fn term(&self, term: &mut TermPattern) {
        if let TermPattern::NamedNode(iri) = term {
            self.iri(iri);
        }
    }

    fn iri(&self, iri: &mut NamedNode) {
        if let Some(renamed) = self.dialect.renamed_graph(iri) {
            *iri = renamed;
        }
    }
}

fn conjunction(conditions: Vec<Expression>) -> Option<Expression> {
    conditions
        .into_iter()
        .reduce(|left, right| Expression::And(Box::new(left), Box::new(right)))
}

fn is_empty(pattern: &GraphPattern) -> bool {
    matches!(pattern, GraphPattern::Bgp { patterns } if patterns.is_empty())
}
