//! From the parser's algebra to ours.

use super::conditions::{filter, hint};
use super::{
    Aggregate, Condition, GraphSet, Graphs, Group, Pattern, PatternKind, Select, ServicePattern,
    Slot, TermOrSlot, Values,
};
use crate::sparql::QueryError;
use crate::sparql::context::Flow;
use crate::sparql::dialect::service_text;
use crate::sparql::terms::UNBOUND;
use crate::sparql::worker::Worker;
use hashbrown::HashMap;
use oxrdf::{NamedNode, Term, Variable};
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, GraphPattern, OrderExpression, QueryDataset,
};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern};

/// What is known of each slot.
#[derive(Default)]
pub struct Variables {
    pub names: Vec<String>,
    /// How many places of the query give it a value.
    sites: Vec<usize>,
}

impl Variables {
    pub fn fresh(&mut self, name: String) -> Slot {
        self.names.push(name);
        self.sites.push(0);
        self.names.len() - 1
    }

    /// Whether its values come from one place only, and so are never joined with others.
    pub fn has_one_site(&self, slot: Slot) -> bool {
        self.sites[slot] == 1
    }
}

pub struct Lowering<'w, 'q> {
    pub(super) worker: &'w Worker<'q>,
    pub variables: Variables,
    scope: HashMap<String, Slot>,
    /// Where triple patterns look at this point of the query.
    pub graphs: Graphs,
    named: GraphSet,
    pub(super) now: Option<Term>,
}

impl<'w, 'q> Lowering<'w, 'q> {
    pub fn new(worker: &'w Worker<'q>, dataset: Option<&QueryDataset>) -> Flow<Self> {
        let set = |graphs: Option<&Vec<NamedNode>>| -> Flow<GraphSet> {
            let Some(graphs) = graphs else {
                return Ok(None);
            };
            let mut ids = graphs
                .iter()
                .map(|graph| worker.intern(graph.into()))
                .collect::<Flow<Vec<_>>>()?;
            ids.sort_unstable();
            ids.dedup();
            Ok(Some(ids.into()))
        };
        let graphs = Graphs::Merged(set(dataset.map(|dataset| &dataset.default))?);
        let named = set(dataset.and_then(|dataset| dataset.named.as_ref()))?;
        Ok(Self {
            worker,
            variables: Variables::default(),
            scope: HashMap::new(),
            graphs,
            named,
            now: None,
        })
    }

    /// `name` is `?x` or `_:x`.
    fn slot_named(&mut self, name: String) -> Slot {
        if let Some(slot) = self.scope.get(&name) {
            return *slot;
        }
        let slot = self.variables.fresh(name.clone());
        self.scope.insert(name, slot);
        slot
    }

    pub fn slot(&mut self, variable: &Variable) -> Slot {
        self.slot_named(variable.to_string())
    }

    /// A variable's slot, at a place that gives it a value.
    fn target(&mut self, variable: &Variable) -> Slot {
        let slot = self.slot(variable);
        self.variables.sites[slot] += 1;
        slot
    }

    fn slots(&mut self, variables: &[Variable]) -> Vec<Slot> {
        variables
            .iter()
            .map(|variable| self.slot(variable))
            .collect()
    }

    pub fn place(&mut self, term: &TermPattern) -> Flow<TermOrSlot> {
        Ok(match term {
            TermPattern::NamedNode(iri) => TermOrSlot::Term(self.worker.intern(iri.into())?),
            TermPattern::Literal(literal) => TermOrSlot::Term(self.worker.intern(literal.into())?),
            TermPattern::Variable(variable) => TermOrSlot::Variable(self.target(variable)),
            TermPattern::BlankNode(node) => TermOrSlot::Variable(self.slot_named(node.to_string())),
        })
    }

    pub fn named_place(&mut self, term: &NamedNodePattern) -> Flow<TermOrSlot> {
        self.place(&term.clone().into())
    }

    fn pair(&mut self, left: &GraphPattern, right: &GraphPattern) -> Flow<Box<[Pattern; 2]>> {
        Ok(Box::new([self.pattern(left)?, self.pattern(right)?]))
    }

    pub fn pattern(&mut self, pattern: &GraphPattern) -> Flow<Pattern> {
        self.worker.step(100 + self.variables.names.len())?;
        Ok(Pattern::new(match pattern {
            GraphPattern::Bgp { patterns } => {
                let mut triples = Vec::new();
                for triple in patterns {
                    let places = [
                        self.place(&triple.subject)?,
                        self.named_place(&triple.predicate)?,
                        self.place(&triple.object)?,
                    ];
                    triples.push(Pattern::triple(places, self.graphs.clone()));
                }
                return Ok(Pattern::join(triples));
            }
            GraphPattern::Path {
                subject,
                path,
                object,
            } => {
                let ends = [self.place(subject)?, self.place(object)?];
                return self.path(path, ends, false);
            }
            GraphPattern::Join { left, right } => {
                return Ok(Pattern::join(*self.pair(left, right)?));
            }
            GraphPattern::Union { left, right } => {
                return Ok(Pattern::union(*self.pair(left, right)?));
            }
            GraphPattern::LeftJoin {
                left,
                right,
                expression,
            } => {
                let mut parts = self.pair(left, right)?;
                let condition = expression
                    .as_ref()
                    .map(|expression| self.expression(expression))
                    .transpose()?;

                let conditions = condition.map_or_else(Vec::new, Condition::all_of);
                hint(&mut parts[1], &conditions);
                PatternKind::Optional(parts, conditions)
            }
            GraphPattern::Minus { left, right } => PatternKind::Minus(self.pair(left, right)?),
            GraphPattern::Lateral { left, right } => PatternKind::Lateral(self.pair(left, right)?),
            GraphPattern::Filter { expr, inner } => {
                return filter(self.worker, self.pattern(inner)?, self.expression(expr)?);
            }
            GraphPattern::Extend {
                inner,
                variable,
                expression,
            } => PatternKind::Extend(
                self.pattern(inner)?.into(),
                self.target(variable),
                self.expression(expression)?,
            ),
            GraphPattern::Values {
                variables,
                bindings,
            } => PatternKind::Values(self.values(variables, bindings)?),
            GraphPattern::Graph { name, inner } => return self.graph(name, inner),
            GraphPattern::Group {
                inner,
                variables,
                aggregates,
            } => PatternKind::Group(self.group(inner, variables, aggregates)?.into()),
            GraphPattern::Service {
                name,
                inner,
                silent,
            } => PatternKind::Service(self.service(name, inner, *silent)?),
            GraphPattern::Slice { .. }
            | GraphPattern::Distinct { .. }
            | GraphPattern::Reduced { .. }
            | GraphPattern::Project { .. }
            | GraphPattern::OrderBy { .. } => PatternKind::Select(self.select(pattern)?.into()),
        }))
    }

    fn values(
        &mut self,
        variables: &[Variable],
        bindings: &[Vec<Option<GroundTerm>>],
    ) -> Flow<Values> {
        let mut columns = Vec::new();
        for (column, variable) in variables.iter().enumerate() {
            let id = |row: &Vec<Option<GroundTerm>>| match &row[column] {
                Some(term) => self.worker.intern(Term::from(term.clone()).as_ref()),
                None => Ok(UNBOUND),
            };
            let ids = bindings.iter().map(id).collect::<Flow<_>>()?;
            columns.push((self.target(variable), ids));
        }

        Ok(Values {
            columns,
            rows: bindings.len(),
            origin: None,
        })
    }

    fn group(
        &mut self,
        inner: &GraphPattern,
        keys: &[Variable],
        aggregates: &[(Variable, AggregateExpression)],
    ) -> Flow<Group> {
        let mut visible = Vec::new();
        inner.on_in_scope_variable(|variable| visible.push(variable.clone()));

        Ok(Group {
            inner: self.pattern(inner)?,
            keys: self.slots(keys),
            visible: self.slots(&visible),
            aggregates: aggregates
                .iter()
                .map(|(variable, aggregate)| self.aggregate(variable, aggregate))
                .collect::<Flow<_>>()?,
        })
    }

    fn service(
        &mut self,
        name: &NamedNodePattern,
        inner: &GraphPattern,
        silent: bool,
    ) -> Flow<ServicePattern> {
        let text = service_text(inner).ok_or_else(|| QueryError::Service {
            endpoint: name.to_string(),
            cause: "its text was not kept".into(),
        })?;

        let column = |variable: Variable| (variable.clone(), self.target(&variable));
        Ok(ServicePattern {
            columns: text.variables.into_iter().map(column).collect(),
            endpoint: self.named_place(name)?,
            prologue: text.prologue,
            block: text.block,
            silent,
        })
    }

    fn select(&mut self, pattern: &GraphPattern) -> Flow<Select> {
        let (pattern, offset, limit) = match pattern {
            GraphPattern::Slice {
                inner,
                start,
                length,
            } => (&**inner, *start, *length),
            _ => (pattern, 0, None),
        };
        let (pattern, distinct) = match pattern {
            GraphPattern::Distinct { inner } => (&**inner, true),
            GraphPattern::Reduced { inner } => (&**inner, false),
            _ => (pattern, false),
        };
        let (pattern, columns, outer) = match pattern {
            GraphPattern::Project { inner, variables } => {
                let columns = self.slots(variables);
                let scope = columns
                    .iter()
                    .map(|&slot| (self.variables.names[slot].clone(), slot))
                    .collect();
                (
                    &**inner,
                    Some(columns),
                    Some(std::mem::replace(&mut self.scope, scope)),
                )
            }
            _ => (pattern, None, None),
        };
        let (pattern, keys) = match pattern {
            GraphPattern::OrderBy { inner, expression } => (&**inner, expression.as_slice()),
            _ => (pattern, &[][..]),
        };
        let inner = self.pattern(pattern)?;
        let mut order = Vec::new();
        for key in keys {
            let (OrderExpression::Asc(expression) | OrderExpression::Desc(expression)) = key;
            order.push((
                self.expression(expression)?,
                matches!(key, OrderExpression::Desc(_)),
            ));
        }
        if let Some(outer) = outer {
            self.scope = outer;
        }
        Ok(Select {
            columns: columns.unwrap_or_else(|| inner.maybe.to_vec()),
            inner,
            order,
            distinct,
            offset,
            limit,
        })
    }

    fn graph(&mut self, name: &NamedNodePattern, inner: &GraphPattern) -> Flow<Pattern> {
        let name = self.named_place(name)?;
        let among = self.named.clone();
        let within = |this: &mut Self, graphs| {
            let outer = std::mem::replace(&mut this.graphs, graphs);
            let lowered = this.pattern(inner);
            this.graphs = outer;
            lowered
        };
        match name {
            TermOrSlot::Term(id)
                if among.as_ref().is_none_or(|among| among.contains(&id))
                    && starts_with_triples(inner) =>
            {
                within(self, Graphs::Merged(Some([id].into())))
            }
            TermOrSlot::Variable(slot) if only_triples(inner) => {
                within(self, Graphs::Named(slot, among))
            }
            _ => {
                let graph = self.variables.fresh("?(graph)".into());
                let inner = within(self, Graphs::Named(graph, None))?.into();
                Ok(Pattern::new(PatternKind::EachGraph {
                    name,
                    graph,
                    among,
                    inner,
                }))
            }
        }
    }

    fn aggregate(
        &mut self,
        variable: &Variable,
        aggregate: &AggregateExpression,
    ) -> Flow<Aggregate> {
        let slot = self.target(variable);
        match aggregate {
            AggregateExpression::CountSolutions { distinct } => Ok(Aggregate {
                slot,
                function: AggregateFunction::Count,
                argument: None,
                distinct: *distinct,
            }),
            AggregateExpression::FunctionCall {
                name: AggregateFunction::Custom(iri),
                ..
            } => Err(QueryError::UnknownFunction(iri.as_str().into()).into()),
            AggregateExpression::FunctionCall {
                name,
                expr,
                distinct,
            } => Ok(Aggregate {
                slot,
                function: name.clone(),
                argument: Some(self.expression(expr)?),
                distinct: *distinct,
            }),
        }
    }
}

/// Whether every solution takes a quad of the graph, so that it need not be asked whether the graph exists.
fn starts_with_triples(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::Bgp { patterns } => !patterns.is_empty(),
        GraphPattern::Join { left, right } => {
            starts_with_triples(left) || starts_with_triples(right)
        }
        GraphPattern::Union { left, right } => {
            starts_with_triples(left) && starts_with_triples(right)
        }
        GraphPattern::LeftJoin { left: inner, .. }
        | GraphPattern::Minus { left: inner, .. }
        | GraphPattern::Filter { inner, .. }
        | GraphPattern::Extend { inner, .. } => starts_with_triples(inner),
        _ => false,
    }
}

/// Whether the graph's variable can simply be a fourth place in each triple pattern.
fn only_triples(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::Bgp { patterns } => !patterns.is_empty(),
        GraphPattern::Join { left, right } | GraphPattern::Union { left, right } => {
            only_triples(left) && only_triples(right)
        }
        _ => false,
    }
}
