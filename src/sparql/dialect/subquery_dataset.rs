//! FROM and FROM NAMED in a subquery. As in Virtuoso, they add to the graphs that the query around it names. If that
//! names none, they are the subquery's only graphs.
//!
//! The pattern is parsed as `{ pattern MINUS { FILTER <marker>(COALESCE(default graphs), COALESCE(named graphs)) } }`.
//! A request may still replace the query's own dataset, so the marks are resolved only just before it runs.

use std::collections::HashSet;
use std::mem::take;

use oxrdf::NamedNode;
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression, QueryDataset};
use spargebra::term::NamedNodePattern;

use super::clauses::selects;
use super::edits::Edits;
use super::marker;
use super::token::{Token, is_at};
use super::{DialectError, depth, walk};
use crate::sparql::duplicates::once_each;
use crate::sparql::patterns::{
    FreshVariables, filter, in_scope, join, name_blank_nodes, nothing, one_of, triple, unfold_path,
    values,
};

/// Each pattern gets a list of its graphs. This bounds all those lists together.
const MAX_COPIED_GRAPHS: usize = 200_000;

/// Returns whether there was any.
pub(super) fn mark<'a>(tokens: &[Token<'a>], edits: &mut Edits<'a>) -> bool {
    let subqueries =
        selects(tokens).filter(|select| select.keyword > 0 && tokens[select.keyword - 1].is("{"));

    for select in subqueries {
        let mut default = Vec::new();
        let mut named = Vec::new();
        let mut at = select.list.end;
        while is_at(tokens, at, "FROM") {
            let is_named = is_at(tokens, at + 1, "NAMED");
            let graph = at + 1 + usize::from(is_named);
            if !tokens[graph].is_name() {
                break;
            }

            let graphs = if is_named { &mut named } else { &mut default };
            graphs.push(&*tokens[graph].text);
            at = graph + 1;
        }
        if at == select.list.end {
            continue;
        }

        let from = &tokens[select.list.end];
        let ending = format!(
            "MINUS {{ FILTER <{}>(COALESCE({}), COALESCE({})) }} }}",
            marker::SUBQUERY_DATASET,
            default.join(", "),
            named.join(", ")
        );
        edits.remove(select.list.end..at);
        edits.insert_text(select.pattern, "{", from);
        edits.insert_text(tokens[select.pattern].after, ending, from);
    }
    !edits.is_empty()
}

/// Where patterns look. `None` is every graph.
#[derive(Clone)]
struct Graphs {
    default: Option<Vec<NamedNode>>,
    /// Whether the engine reads just these for a pattern as it stands.
    is_default_implied: bool,
    named: Option<Vec<NamedNode>>,
}

impl Graphs {
    fn of(dataset: Option<&QueryDataset>) -> Self {
        Self {
            default: dataset.map(|dataset| dataset.default.clone()),
            is_default_implied: true,
            named: dataset.and_then(|dataset| dataset.named.clone()),
        }
    }
}

/// Replaces the marks with GRAPH patterns.
pub(in crate::sparql) fn resolve_subquery_datasets(query: &mut Query) -> Result<(), DialectError> {
    let (dataset, pattern) = walk::query_parts(query);
    let mut resolver = Resolver::new("subquery-graph");
    name_blank_nodes(pattern);
    resolver.pattern(pattern, &Graphs::of(dataset.as_ref()))?;

    // GRAPH reaches only named graphs. The query's own GRAPH patterns are kept to those that they had.
    if let Some(named) = dataset.as_mut().and_then(|dataset| dataset.named.as_mut()) {
        add_new(named, resolver.used);
    }
    depth::check(pattern)
}

/// Replaces the query's own FROM and FROM NAMED with GRAPH patterns, so that what is added to it can read all graphs.
pub(in crate::sparql) fn dissolve_dataset(query: &mut Query) -> Result<(), DialectError> {
    let (dataset, pattern) = walk::query_parts(query);
    let Some(dataset) = dataset.take() else {
        return Ok(());
    };

    let graphs = Graphs {
        is_default_implied: false,
        ..Graphs::of(Some(&dataset))
    };
    name_blank_nodes(pattern);
    Resolver::new("graph").pattern(pattern, &graphs)
}

/// The graphs that a query names after FROM or GRAPH, before its marks are resolved.
pub(in crate::sparql) fn graphs_named(query: &mut Query) -> Vec<NamedNode> {
    let (dataset, pattern) = walk::query_parts(query);
    let Graphs { default, named, .. } = Graphs::of(dataset.as_ref());
    let mut graphs: Vec<_> = default.into_iter().chain(named).flatten().collect();

    walk::each_pattern(pattern, &mut |pattern| match pattern {
        GraphPattern::Graph {
            name: NamedNodePattern::NamedNode(name),
            ..
        } => graphs.push(name.clone()),
        other => graphs.extend(marked_graphs(other).into_iter().flatten().flatten()),
    });
    graphs
}

struct Resolver {
    variables: FreshVariables,
    /// The graphs that GRAPH must now reach.
    used: Vec<NamedNode>,
    /// How many names of graphs were copied so far.
    copied: usize,
}

impl Resolver {
    fn new(stem: &'static str) -> Self {
        Self {
            variables: FreshVariables::new(stem),
            used: Vec::new(),
            copied: 0,
        }
    }

    fn count_copy(&mut self, graphs: &Graphs) -> Result<(), DialectError> {
        self.copied += graphs
            .default
            .iter()
            .chain(&graphs.named)
            .map(Vec::len)
            .sum::<usize>();
        if self.copied > MAX_COPIED_GRAPHS {
            return Err(DialectError::TooComplex {
                reason: "it has too many graphs in FROM for its number of patterns",
            });
        }
        Ok(())
    }

    fn pattern(&mut self, pattern: &mut GraphPattern, graphs: &Graphs) -> Result<(), DialectError> {
        match pattern {
            GraphPattern::Minus { left, right } if let Some(own) = marked_graphs(right) => {
                let graphs = self.widen(graphs, own);
                self.count_copy(&graphs)?;
                self.pattern(left, &graphs)?;
                *pattern = take(left);
            }
            GraphPattern::Bgp { .. } | GraphPattern::Path { .. } if !graphs.is_default_implied => {
                *pattern = self.in_default_graphs(take(pattern), graphs)?;
            }
            GraphPattern::Graph { name, inner } => {
                self.count_copy(graphs)?;
                let inside = Graphs {
                    default: None,
                    is_default_implied: true,
                    named: graphs.named.clone(),
                };
                self.pattern(inner, &inside)?;

                match (name.clone(), &graphs.named) {
                    (NamedNodePattern::Variable(name), Some(named)) => {
                        *pattern = filter(take(pattern), one_of(name, named));
                    }
                    (NamedNodePattern::NamedNode(name), Some(named)) if !named.contains(&name) => {
                        *pattern = nothing(in_scope(pattern));
                    }
                    _ => {}
                }
            }
            _ => walk::try_each_child(pattern, &mut |child| self.pattern(child, graphs))?,
        }
        Ok(())
    }

    fn widen(&mut self, outer: &Graphs, [default, named]: [Vec<NamedNode>; 2]) -> Graphs {
        let mut graphs = outer.clone();
        if !default.is_empty() {
            add_new(graphs.default.get_or_insert_default(), default);
            graphs.is_default_implied &= graphs.default == outer.default;
        }
        if !named.is_empty() {
            add_new(graphs.named.get_or_insert_default(), named.clone());
        }

        self.used.extend(named);
        if !graphs.is_default_implied {
            self.used.extend(graphs.default.iter().flatten().cloned());
        }
        graphs
    }

    /// Matches triple patterns or a path in the merge of the default graphs.
    fn in_default_graphs(
        &mut self,
        pattern: GraphPattern,
        graphs: &Graphs,
    ) -> Result<GraphPattern, DialectError> {
        let default = graphs.default.as_deref().unwrap_or_default();
        if pattern == GraphPattern::default() {
            return Ok(pattern);
        }
        if let [graph] = default {
            return Ok(GraphPattern::Graph {
                name: graph.clone().into(),
                inner: Box::new(pattern),
            });
        }
        if let Some(mut unfolded) = unfold_path(&pattern, &mut self.variables) {
            self.pattern(&mut unfolded, graphs)?;
            return Ok(unfolded);
        }

        let steps = match pattern {
            GraphPattern::Bgp { patterns } => patterns
                .into_iter()
                .map(|step| triple(step.subject, step.predicate, step.object))
                .collect(),
            GraphPattern::Path {
                path: PropertyPathExpression::NegatedPropertySet(_),
                ..
            } => vec![pattern],
            // GRAPH would follow it within each graph, and miss what crosses from one to another.
            _ => {
                return Err(DialectError::TooComplex {
                    reason: "in a subquery with a FROM, a path with `*`, `+` or `?` cannot cross several graphs; \
                        name one graph, or move FROM to the whole query",
                });
            }
        };

        let mut parts = Vec::new();
        for step in steps {
            self.count_copy(graphs)?;
            let graph = self.variables.next();
            let variables = in_scope(&step);
            let in_each = GraphPattern::Graph {
                name: graph.clone().into(),
                inner: Box::new(step),
            };
            parts.push(once_each(
                join([values(graph, default.iter().cloned()), in_each]),
                variables,
            ));
        }
        Ok(join(parts))
    }
}

/// The default and the named graphs of a mark.
fn marked_graphs(pattern: &GraphPattern) -> Option<[Vec<NamedNode>; 2]> {
    let GraphPattern::Filter { expr, .. } = pattern else {
        return None;
    };
    let [Expression::Coalesce(default), Expression::Coalesce(named)] =
        marker::arguments(expr, marker::SUBQUERY_DATASET)?
    else {
        return None;
    };

    let iri = |graph: &Expression| match graph {
        Expression::NamedNode(iri) => Some(iri.clone()),
        _ => None,
    };
    Some([default, named].map(|graphs| graphs.iter().filter_map(iri).collect()))
}

fn add_new(graphs: &mut Vec<NamedNode>, more: Vec<NamedNode>) {
    let mut known: HashSet<NamedNode> = graphs.iter().cloned().collect();
    graphs.extend(more.into_iter().filter(|graph| known.insert(graph.clone())));
}
