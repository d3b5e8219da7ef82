//! The walk over a query, which takes each GRAPH down to the patterns that read facts.

use super::given_values::Roles;
use super::rdfs::Ends;
use super::schema::Schema;
use crate::sparql::Result;
use crate::sparql::dialect::walk;
use crate::sparql::patterns::{FreshVariables, in_scope, join, path, unfold_path};
use spargebra::algebra::{GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{NamedNodePattern, TriplePattern};
use std::mem::take;

/// Where facts are read. `None` is the default graph.
pub type Graph<'p> = Option<&'p NamedNodePattern>;

pub fn in_graph(graph: Graph<'_>, pattern: GraphPattern) -> GraphPattern {
    match graph {
        Some(name) => GraphPattern::Graph {
            name: name.clone(),
            inner: Box::new(pattern),
        },
        None => pattern,
    }
}

pub struct Rewriter<'a> {
    pub schema: Schema<'a>,
    pub roles: Roles,
    pub variables: FreshVariables,
}

impl<'a> Rewriter<'a> {
    pub fn new(schema: Schema<'a>, query: &mut GraphPattern) -> Self {
        Self {
            schema,
            roles: Roles::of(query),
            variables: FreshVariables::new("inferred"),
        }
    }

    pub fn pattern(&mut self, pattern: &mut GraphPattern, graph: Graph<'_>) -> Result<()> {
        if let Some(mut unfolded) = unfold_path(pattern, &mut self.variables) {
            self.pattern(&mut unfolded, graph)?;
            *pattern = unfolded;
            return Ok(());
        }

        match pattern {
            GraphPattern::Bgp { patterns } if !patterns.is_empty() => {
                *pattern = self.triples(patterns, graph)?
            }
            GraphPattern::Path {
                subject,
                path,
                object,
            } => {
                *pattern = self.path(
                    Ends {
                        subject,
                        object,
                        graph,
                    },
                    path,
                )?;
            }
            GraphPattern::Graph { name, inner } => {
                self.pattern(inner, Some(name))?;
                *pattern = in_existing(graph, take(inner));
            }
            GraphPattern::Bgp { .. }
            | GraphPattern::Values { .. }
            | GraphPattern::Service { .. } => {
                self.give_first_names(pattern)?;
                *pattern = in_existing(graph, take(pattern));
            }
            // It removes nothing, and must not start to because both sides now bind the graph.
            GraphPattern::Minus { left, right } if graph.is_some() && are_disjoint(left, right) => {
                self.pattern(left, graph)?;
                *pattern = take(left);
            }
            _ => {
                walk::try_each_child(pattern, &mut |child| self.pattern(child, graph))?;
                self.give_first_names(pattern)?;
                keep_graphs_apart(pattern, graph);
            }
        }
        Ok(())
    }

    fn triples(&mut self, triples: &[TriplePattern], graph: Graph<'_>) -> Result<GraphPattern> {
        if let Some(link) = self.schema.link.clone() {
            return self.triples_under_any_name(triples, &link, graph);
        }

        let mut parts = Vec::new();
        for TriplePattern {
            subject,
            predicate,
            object,
        } in triples
        {
            parts.push(self.entailed(
                Ends {
                    subject,
                    object,
                    graph,
                },
                predicate,
            )?);
        }
        Ok(join(parts))
    }

    fn path(&mut self, ends: Ends<'_>, written: &Path) -> Result<GraphPattern> {
        let entailed = self.entailed_path(written)?;
        match self.schema.link.clone() {
            Some(link) => self.path_under_any_name(ends, entailed, &link),
            None => Ok(in_graph(
                ends.graph,
                path(ends.subject.clone(), entailed, ends.object.clone()),
            )),
        }
    }

    /// For the values that come from elsewhere than the data's triples.
    fn give_first_names(&mut self, pattern: &mut GraphPattern) -> Result<()> {
        let Some(link) = self.schema.link.clone() else {
            return Ok(());
        };
        for expression in walk::expressions(pattern) {
            self.first_names_in_comparisons(expression)?;
        }

        match pattern {
            GraphPattern::Values {
                variables,
                bindings,
            } => self.first_names_in_values(variables, bindings)?,
            GraphPattern::Extend { .. } => self.first_name_of_bound_value(pattern, &link)?,
            GraphPattern::Service { .. } => self.first_names_from_service(pattern, &link),
            _ => {}
        }
        Ok(())
    }
}

/// For a pattern that reads no facts of the graph around it, and still has its solutions only where that exists.
fn in_existing(graph: Graph<'_>, pattern: GraphPattern) -> GraphPattern {
    match graph {
        Some(_) => join([in_graph(graph, GraphPattern::default()), pattern]),
        None => pattern,
    }
}

fn are_disjoint(left: &GraphPattern, right: &GraphPattern) -> bool {
    let before = in_scope(left);
    in_scope(right)
        .iter()
        .all(|variable| !before.contains(variable))
}

/// A subquery inside `GRAPH ?g` is answered for each graph by itself.
fn keep_graphs_apart(pattern: &mut GraphPattern, graph: Graph<'_>) {
    let Some(NamedNodePattern::Variable(name)) = graph else {
        return;
    };

    match pattern {
        GraphPattern::Project { variables, .. } if !variables.contains(name) => {
            variables.push(name.clone())
        }
        GraphPattern::Slice { .. } | GraphPattern::Group { .. } => {
            *pattern = GraphPattern::Lateral {
                left: Box::new(in_graph(graph, GraphPattern::default())),
                right: Box::new(take(pattern)),
            };
        }
        _ => {}
    }
}
