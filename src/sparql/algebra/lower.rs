//! From the parser's algebra to ours.

use super::conditions::{conjuncts, filter};
use super::{
    Aggregate, Expression, GraphSet, Graphs, Group, Operation, Path, Pattern, PatternKind, Select,
    ServicePattern, Slot, TermOrSlot, Triple,
};
use crate::sparql::QueryError;
use crate::sparql::context::{Context, Flow, UNBOUND};
use crate::sparql::dialect::CONTAINS_FUNCTION;
use hashbrown::HashMap;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term, Variable};
use spargebra::algebra::{
    self as parsed, AggregateExpression, AggregateFunction, Function, GraphPattern,
    OrderExpression, PropertyPathExpression, QueryDataset,
};
use spargebra::term::{NamedNodePattern, TermPattern};

pub struct Lowering<'q> {
    context: &'q Context<'q>,
    /// The name of each slot.
    pub names: Vec<String>,
    scope: HashMap<String, Slot>,
    /// Where triple patterns look at this point of the query.
    pub graphs: Graphs,
    named: GraphSet,
    now: Option<Term>,
}

impl<'q> Lowering<'q> {
    pub fn new(context: &'q Context<'q>, dataset: Option<&QueryDataset>) -> Flow<Self> {
        let set = |graphs: Option<&Vec<NamedNode>>| -> Flow<GraphSet> {
            let Some(graphs) = graphs else {
                return Ok(None);
            };
            let mut ids = graphs
                .iter()
                .map(|graph| context.constant(graph.into()))
                .collect::<Flow<Vec<_>>>()?;
            ids.sort_unstable();
            ids.dedup();
            Ok(Some(ids.into()))
        };
        let graphs = Graphs::Merged(set(dataset.map(|dataset| &dataset.default))?);
        let named = set(dataset.and_then(|dataset| dataset.named.as_ref()))?;
        Ok(Self {
            context,
            names: Vec::new(),
            scope: HashMap::new(),
            graphs,
            named,
            now: None,
        })
    }

    fn fresh(&mut self, name: String) -> Slot {
        self.names.push(name);
        self.names.len() - 1
    }

    /// `name` is `?x` or `_:x`.
    fn slot_named(&mut self, name: String) -> Slot {
        if let Some(slot) = self.scope.get(&name) {
            return *slot;
        }
        let slot = self.fresh(name.clone());
        self.scope.insert(name, slot);
        slot
    }

    pub fn slot(&mut self, variable: &Variable) -> Slot {
        self.slot_named(variable.to_string())
    }

    fn slots(&mut self, variables: &[Variable]) -> Vec<Slot> {
        variables
            .iter()
            .map(|variable| self.slot(variable))
            .collect()
    }

    pub fn place(&mut self, term: &TermPattern) -> Flow<TermOrSlot> {
        Ok(match term {
            TermPattern::NamedNode(iri) => TermOrSlot::Term(self.context.constant(iri.into())?),
            TermPattern::Literal(literal) => {
                TermOrSlot::Term(self.context.constant(literal.into())?)
            }
            TermPattern::Variable(variable) => TermOrSlot::Variable(self.slot(variable)),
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
        self.context.step(100 + self.names.len())?;
        Ok(Pattern::new(match pattern {
            GraphPattern::Bgp { patterns } => {
                let mut triples = Vec::new();
                for triple in patterns {
                    let places = [
                        self.place(&triple.subject)?,
                        self.named_place(&triple.predicate)?,
                        self.place(&triple.object)?,
                    ];
                    triples.push(Pattern::new(PatternKind::Triple(Triple {
                        places,
                        graphs: self.graphs.clone(),
                        fan_outs: Default::default(),
                    })));
                }
                return Ok(Pattern::join(triples));
            }
            GraphPattern::Path {
                subject,
                path,
                object,
            } => PatternKind::Path {
                ends: [self.place(subject)?, self.place(object)?],
                path: self.path(path)?,
                graphs: self.graphs.clone(),
            },
            GraphPattern::Join { left, right } => {
                return Ok(Pattern::join(*self.pair(left, right)?));
            }
            GraphPattern::Union { left, right } => {
                let branches = self.pair(left, right)?.map(|part| {
                    if let PatternKind::Union(inner) = part.kind {
                        inner
                    } else {
                        vec![part]
                    }
                });
                PatternKind::Union(branches.into_iter().flatten().collect())
            }
            GraphPattern::LeftJoin {
                left,
                right,
                expression,
            } => {
                let parts = self.pair(left, right)?;
                let condition = expression
                    .as_ref()
                    .map(|expression| self.expression(expression))
                    .transpose()?;
                PatternKind::Optional(parts, condition.map_or_else(Vec::new, conjuncts))
            }
            GraphPattern::Minus { left, right } => PatternKind::Minus(self.pair(left, right)?),
            GraphPattern::Lateral { left, right } => PatternKind::Lateral(self.pair(left, right)?),
            GraphPattern::Filter { expr, inner } => {
                return filter(self.context, self.pattern(inner)?, self.expression(expr)?);
            }
            GraphPattern::Extend {
                inner,
                variable,
                expression,
            } => PatternKind::Extend(
                self.pattern(inner)?.into(),
                self.slot(variable),
                self.expression(expression)?,
            ),
            GraphPattern::Values {
                variables,
                bindings,
            } => {
                let id = |term: &Option<_>| {
                    term.clone().map_or(Ok(UNBOUND), |term| {
                        self.context.constant(Term::from(term).as_ref())
                    })
                };
                let rows = bindings.iter().flatten().map(id).collect::<Flow<_>>()?;
                PatternKind::Values {
                    slots: self.slots(variables),
                    rows,
                    count: bindings.len(),
                }
            }
            GraphPattern::Graph { name, inner } => return self.graph(name, inner),
            GraphPattern::Group {
                inner,
                variables,
                aggregates,
            } => {
                let mut visible = Vec::new();
                inner.on_in_scope_variable(|variable| visible.push(variable.clone()));
                let inner = self.pattern(inner)?;
                let keys = self.slots(variables);
                let visible = self.slots(&visible);
                let aggregates = aggregates
                    .iter()
                    .map(|(variable, aggregate)| self.aggregate(variable, aggregate))
                    .collect::<Flow<_>>()?;
                PatternKind::Group(
                    Group {
                        inner,
                        keys,
                        aggregates,
                        visible,
                    }
                    .into(),
                )
            }
            GraphPattern::Service {
                name,
                inner,
                silent,
            } => {
                let mut variables = std::collections::BTreeSet::new();
                inner.on_in_scope_variable(|variable| variables.extend([variable.clone()]));
                let query = spargebra::Query::Select {
                    dataset: None,
                    pattern: (**inner).clone(),
                    base_iri: None,
                }
                .to_string();
                let columns = variables
                    .into_iter()
                    .map(|variable| (variable.clone(), self.slot(&variable)))
                    .collect();
                PatternKind::Service(ServicePattern {
                    endpoint: self.named_place(name)?,
                    query,
                    columns,
                    silent: *silent,
                })
            }
            GraphPattern::Slice { .. }
            | GraphPattern::Distinct { .. }
            | GraphPattern::Reduced { .. }
            | GraphPattern::Project { .. }
            | GraphPattern::OrderBy { .. } => PatternKind::Select(self.select(pattern)?.into()),
        }))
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
                    .map(|&slot| (self.names[slot].clone(), slot))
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
            columns: columns.unwrap_or_else(|| inner.maybe.iter().copied().collect()),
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
                let graph = self.fresh("?(graph)".into());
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

    fn path(&self, path: &PropertyPathExpression) -> Flow<Path> {
        let inner = |path| self.path(path).map(Box::new);
        Ok(match path {
            PropertyPathExpression::NamedNode(iri) => {
                Path::Link(self.context.constant(iri.into())?, true)
            }
            PropertyPathExpression::NegatedPropertySet(iris) => Path::AnyBut(
                iris.iter()
                    .map(|iri| self.context.constant(iri.into()))
                    .collect::<Flow<_>>()?,
                true,
            ),
            PropertyPathExpression::Reverse(path) => self.path(path)?.reversed(),
            PropertyPathExpression::Sequence(first, second) => {
                Path::Sequence(inner(first)?, inner(second)?)
            }
            PropertyPathExpression::Alternative(first, second) => {
                Path::Alternative(inner(first)?, inner(second)?)
            }
            PropertyPathExpression::ZeroOrOne(path) => Path::repeat(self.path(path)?, true, false),
            PropertyPathExpression::ZeroOrMore(path) => Path::repeat(self.path(path)?, true, true),
            PropertyPathExpression::OneOrMore(path) => Path::repeat(self.path(path)?, false, true),
        })
    }

    fn aggregate(
        &mut self,
        variable: &Variable,
        aggregate: &AggregateExpression,
    ) -> Flow<Aggregate> {
        let slot = self.slot(variable);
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

    fn expression(&mut self, expression: &parsed::Expression) -> Flow<Expression> {
        use parsed::Expression as E;
        let (operation, arguments): (_, Vec<&E>) = match expression {
            E::NamedNode(iri) => return Ok(Expression::Constant(iri.clone().into())),
            E::Literal(literal) => return Ok(Expression::Constant(literal.clone().into())),
            E::Variable(variable) => return Ok(Expression::Variable(self.slot(variable))),
            E::Bound(variable) => {
                return Ok(Expression::Call(
                    Operation::Bound,
                    vec![Expression::Variable(self.slot(variable))],
                ));
            }
            E::Exists(pattern) => return Ok(Expression::Exists(self.pattern(pattern)?.into())),
            E::FunctionCall(Function::Now, _) => {
                let now = self.now.get_or_insert_with(|| {
                    Literal::new_typed_literal(
                        oxsdatatypes::DateTime::now().to_string(),
                        xsd::DATE_TIME,
                    )
                    .into()
                });
                return Ok(Expression::Constant(now.clone()));
            }
            E::Or(a, b) => (Operation::Or, vec![a, b]),
            E::And(a, b) => (Operation::And, vec![a, b]),
            E::Not(a) => (Operation::Not, vec![a]),
            E::If(a, b, c) => (Operation::If, vec![a, b, c]),
            E::Coalesce(choices) => (Operation::Coalesce, choices.iter().collect()),
            E::SameTerm(a, b) => (Operation::SameTerm, vec![a, b]),
            E::Equal(a, b) => (Operation::In, vec![a, b]),
            E::In(a, others) => (Operation::In, [&**a].into_iter().chain(others).collect()),
            E::Less(a, b) => (Operation::Less, vec![a, b]),
            E::LessOrEqual(a, b) => (Operation::LessOrEqual, vec![a, b]),
            E::Greater(a, b) => (Operation::Greater, vec![a, b]),
            E::GreaterOrEqual(a, b) => (Operation::GreaterOrEqual, vec![a, b]),
            E::Add(a, b) => (Operation::Add, vec![a, b]),
            E::Subtract(a, b) => (Operation::Subtract, vec![a, b]),
            E::Multiply(a, b) => (Operation::Multiply, vec![a, b]),
            E::Divide(a, b) => (Operation::Divide, vec![a, b]),
            E::UnaryPlus(a) => (Operation::Plus, vec![a]),
            E::UnaryMinus(a) => (Operation::Minus, vec![a]),
            E::FunctionCall(function, arguments) => (
                self.function(function, arguments.len())?,
                arguments.iter().collect(),
            ),
        };
        Ok(Expression::Call(
            operation,
            arguments
                .into_iter()
                .map(|argument| self.expression(argument))
                .collect::<Flow<_>>()?,
        ))
    }

    fn function(&self, function: &Function, arguments: usize) -> Flow<Operation> {
        const CASTS: [&str; 17] = [
            "string",
            "boolean",
            "double",
            "float",
            "integer",
            "decimal",
            "date",
            "time",
            "dateTime",
            "duration",
            "yearMonthDuration",
            "dayTimeDuration",
            "gYear",
            "gYearMonth",
            "gMonth",
            "gMonthDay",
            "gDay",
        ];
        let Function::Custom(iri) = function else {
            return Ok(Operation::Function(function.clone()));
        };
        let datatype = iri
            .as_str()
            .strip_prefix("http://www.w3.org/2001/XMLSchema#")
            .filter(|_| arguments == 1);
        match datatype {
            _ if iri.as_str() == CONTAINS_FUNCTION
                && arguments == 2
                && !self.context.limits.strict =>
            {
                Ok(Operation::TextMatch)
            }
            Some(datatype) if CASTS.contains(&datatype) => {
                Ok(Operation::Function(function.clone()))
            }
            // Queries written for Virtuoso cast to these.
            Some("int" | "long") => Ok(Operation::Function(Function::Custom(
                xsd::INTEGER.into_owned(),
            ))),
            _ => Err(QueryError::UnknownFunction(iri.as_str().into()).into()),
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

impl Path {
    pub fn reversed(&self) -> Self {
        let turn = |path: &Self| Box::new(path.reversed());
        match self {
            Self::Link(predicate, forward) => Self::Link(*predicate, !forward),
            Self::AnyBut(predicates, forward) => Self::AnyBut(predicates.clone(), !forward),
            Self::Sequence(first, second) => Self::Sequence(turn(second), turn(first)),
            Self::Alternative(first, second) => Self::Alternative(turn(first), turn(second)),
            Self::Repeat { inner, zero, many } => Self::Repeat {
                inner: turn(inner),
                zero: *zero,
                many: *many,
            },
        }
    }

    /// A repeat of a repeat is one repeat, and far less work.
    fn repeat(inner: Self, zero: bool, many: bool) -> Self {
        match inner {
            Self::Repeat {
                inner,
                zero: inner_zero,
                many: inner_many,
            } => Self::Repeat {
                inner,
                zero: zero | inner_zero,
                many: many | inner_many,
            },
            inner => Self::Repeat {
                inner: inner.into(),
                zero,
                many,
            },
        }
    }
}
