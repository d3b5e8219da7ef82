//! A CONSTRUCT whose triples are kept. It reads only the graphs that it is given, and names its nodes by content.

use super::dialect::{Dialect, graphs_named, walk};
use super::expansion::Expansion;
use super::patterns::project;
use super::{Control, Engine, Prepared, QueryError};
use md5::{Digest, Md5};
use oxrdf::{BlankNode, NamedNode, Term, Variable};
use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern, QueryDataset};
use spargebra::term::{TermPattern, TriplePattern};

/// Why a query gives no graph that can be kept.
#[derive(Debug, thiserror::Error)]
pub enum ConstructionError {
    #[error(transparent)]
    Query(#[from] QueryError),
    #[error("the query must be a CONSTRUCT")]
    OtherForm,
    #[error(
        "SERVICE reads data of which no release is kept; import that data, and list it in `from`"
    )]
    Service,
    #[error(
        "BNODE() gives other nodes each time; write [] in the template, or make an IRI with IRI()"
    )]
    FreshBlankNode,
    #[error("the graph {0} is not a data graph of a source in `from`")]
    OtherGraph(NamedNode),
}

/// What stands at one position of the template.
enum Slot {
    Constant(Term),
    /// By its column.
    Variable(usize),
    /// A blank node, by the order of first appearance.
    Node(usize),
}

pub struct Construction<'a> {
    engine: Engine<'a>,
    /// Selects the template's variables.
    select: Query,
    expansion: Expansion,
    template: Vec<[Slot; 3]>,
    node_count: usize,
}

/// How the solutions fared.
#[derive(Default)]
pub struct Constructed {
    pub solutions: u64,
    /// Those that gave no triple.
    pub fruitless: u64,
    /// Triples that were left out for a literal as subject, or a predicate that is no IRI.
    pub ill_formed: u64,
}

impl<'a> Construction<'a> {
    pub fn prepare(engine: Engine<'a>, text: &str) -> Result<Self, ConstructionError> {
        let parsed = engine.with_dialect(|dialect| {
            let query_base = Some(engine.base.as_str());
            Dialect {
                query_base,
                ..dialect
            }
            .parse(text)
        });
        let parsed = parsed.map_err(QueryError::from)?;

        let Query::Construct {
            template,
            dataset,
            mut pattern,
            base_iri,
        } = parsed.query
        else {
            return Err(ConstructionError::OtherForm);
        };
        check_features(&mut pattern)?;

        let mut slots = Slots::default();
        let template = template
            .into_iter()
            .map(|triple| slots.of(triple))
            .collect();
        Ok(Self {
            engine,
            select: Query::Select {
                dataset,
                pattern: project(pattern, slots.variables),
                base_iri,
            },
            expansion: parsed.expansion,
            template,
            node_count: slots.nodes.len(),
        })
    }

    /// Calls `keep` with each triple, some perhaps several times. The template's blank nodes become IRIs in `namespace`.
    pub fn run(
        &self,
        graphs: &[NamedNode],
        namespace: &str,
        control: &Control,
        mut keep: impl FnMut([&Term; 3]) -> Result<(), QueryError>,
    ) -> Result<Constructed, ConstructionError> {
        let query = self.confined_to(graphs, control)?;
        let mut counts = Constructed::default();

        Prepared::new(self.engine, query).for_each(control, |row| {
            let nodes: Vec<Term> = (0..self.node_count)
                .map(|number| mint(namespace, number, row))
                .collect();

            let mut has_triple = false;
            for slots in &self.template {
                match slots.each_ref().map(|slot| slot.value(row, &nodes)) {
                    [Some(subject), Some(predicate), Some(object)]
                        if !subject.is_literal() && predicate.is_named_node() =>
                    {
                        keep([subject, predicate, object])?;
                        has_triple = true;
                    }
                    [Some(_), Some(_), Some(_)] => counts.ill_formed += 1,
                    _ => {}
                }
            }

            counts.solutions += 1;
            counts.fruitless += u64::from(!has_triple);
            Ok(())
        })?;
        Ok(counts)
    }

    fn confined_to(
        &self,
        graphs: &[NamedNode],
        control: &Control,
    ) -> Result<Query, ConstructionError> {
        let mut query = self.select.clone();
        let mut named = graphs_named(&mut query).into_iter();
        if let Some(other) = named.find(|graph| !graphs.contains(graph)) {
            return Err(ConstructionError::OtherGraph(other));
        }

        let readable = QueryDataset {
            default: graphs.to_vec(),
            named: Some(graphs.to_vec()),
        };
        self.expansion
            .rewrite(&mut query, Some(&readable), self.engine, control)?;

        let (dataset, _) = walk::query_parts(&mut query);
        dataset.get_or_insert(readable);
        Ok(query)
    }
}

fn check_features(query: &mut GraphPattern) -> Result<(), ConstructionError> {
    let mut outcome = Ok(());
    walk::each_pattern(query, &mut |pattern| {
        if matches!(pattern, GraphPattern::Service { .. }) {
            outcome = Err(ConstructionError::Service);
        }

        for expression in walk::expressions(pattern) {
            walk::each_operand(expression, &mut |operand| {
                if matches!(operand, Expression::FunctionCall(Function::BNode, _)) {
                    outcome = Err(ConstructionError::FreshBlankNode);
                }
            });
        }
    });
    outcome
}

/// The same values give the same node in every release.
fn mint(namespace: &str, number: usize, row: &[Option<Term>]) -> Term {
    let mut digest = Md5::new();
    digest.update(number.to_string());
    for value in row {
        digest.update("\n");
        digest.update(value.as_ref().map(Term::to_string).unwrap_or_default());
    }

    let key = hex::encode(digest.finalize());
    NamedNode::new_unchecked(format!("{namespace}{key}")).into()
}

impl Slot {
    fn value<'t>(&'t self, row: &'t [Option<Term>], nodes: &'t [Term]) -> Option<&'t Term> {
        match self {
            Self::Constant(term) => Some(term),
            Self::Variable(column) => row[*column].as_ref(),
            Self::Node(number) => Some(&nodes[*number]),
        }
    }
}

/// Numbers the variables and the blank nodes of a template.
#[derive(Default)]
struct Slots {
    variables: Vec<Variable>,
    nodes: Vec<BlankNode>,
}

impl Slots {
    fn of(&mut self, triple: TriplePattern) -> [Slot; 3] {
        [triple.subject, triple.predicate.into(), triple.object].map(|term| match term {
            TermPattern::NamedNode(iri) => Slot::Constant(iri.into()),
            TermPattern::Literal(literal) => Slot::Constant(literal.into()),
            TermPattern::Variable(name) => Slot::Variable(number_in(&mut self.variables, name)),
            TermPattern::BlankNode(node) => Slot::Node(number_in(&mut self.nodes, node)),
        })
    }
}

fn number_in<T: PartialEq>(known: &mut Vec<T>, item: T) -> usize {
    let found = known.iter().position(|other| *other == item);
    found.unwrap_or_else(|| {
        known.push(item);
        known.len() - 1
    })
}
