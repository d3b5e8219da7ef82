//! From query text to answers.

use super::algebra::{Lowering, Slots};
use super::answer_rows::{AnswerRows, VisitRow};
use super::batch::{Batch, Sink};
use super::context::{Context, Flow, Stop};
use super::dialect::Dialect;
use super::expansion::Expansion;
use super::graph_forms::{Construct, Describe, Emit};
use super::output::{self, OutputFormat};
use super::parallel;
use super::plan::Planner;
use super::worker::Worker;
use super::{Control, Inference, QueryError, QueryLimits, Result, ServiceClient};
use crate::registry::{BaseIri, Registry};
use crate::store::Store;
use crate::store::term::View;
use oxrdf::{NamedNode, NamedNodeRef, Term, Variable};
use spargebra::Query;
use spargebra::algebra::{GraphPattern, QueryDataset};
use std::io::Write;

/// The stack that parsing and evaluation need for the deepest query that the limits let through.
pub const STACK_BYTES: usize = 256 << 20;

/// Runs `work` on a thread with [`STACK_BYTES`] of stack.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, work)?;
        Ok(thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Answers queries on one store. For text from outside, use it on a stack of [`STACK_BYTES`].
#[derive(Clone, Copy)]
pub struct Engine<'a> {
    pub store: &'a Store,
    pub registry: &'a Registry,
    pub base: &'a BaseIri,
    pub limits: &'a QueryLimits,
    pub services: &'a dyn ServiceClient,
}

/// What a query answers with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Solutions,
    Boolean,
    Graph,
}

impl<'a> Engine<'a> {
    /// The namespace that an undeclared prefix stands for, if the registry or the store knows it.
    fn namespace(&self, written: &str) -> Option<String> {
        let base = self.base.as_str();
        let root = ["_vocabulary", "_resource"]
            .iter()
            .find_map(|suffix| written.strip_suffix(suffix));

        // A source's own vocabulary and nodes are spelt as the source is, whatever the registry prefers.
        let is_sources_own = root.is_some_and(|root| self.store.has_source(root));
        if !is_sources_own
            && let Some(preferred) = self.registry.prefix(written)
            && preferred.is_known()
        {
            return Some(format!("{base}{preferred}:"));
        }

        let is_source = self.store.has_source(root.unwrap_or(written));
        is_source.then(|| format!("{base}{written}:"))
    }

    pub(super) fn with_dialect<T>(&self, work: impl FnOnce(Dialect<'_>) -> T) -> T {
        let segment = &self.store.segment;
        let has_iri = |iri: &str| {
            let found = segment.find_used(NamedNodeRef::new_unchecked(iri).into());
            matches!(found, Ok(Some(_)))
        };

        work(Dialect {
            strict: self.limits.strict,
            base: self.base.as_str(),
            query_base: None,
            prefix: &|written| self.namespace(written),
            has_iri: &has_iri,
            max_bytes: self.limits.max_bytes.0,
            max_nesting: self.limits.max_nesting,
        })
    }

    /// Relative IRIs are resolved against the base of the data.
    pub fn prepare(&self, text: &str) -> Result<Prepared<'a>> {
        self.prepare_at(text, Some(self.base.as_str()))
    }

    /// With a base for the query's relative IRIs.
    pub fn prepare_at(&self, text: &str, query_base: Option<&str>) -> Result<Prepared<'a>> {
        let parsed = self.with_dialect(|dialect| {
            Dialect {
                query_base,
                ..dialect
            }
            .parse(text)
        })?;
        Ok(Prepared {
            engine: *self,
            query: parsed.query,
            expansion: parsed.expansion,
        })
    }
}

/// What a query is run for.
enum Purpose<'a, 'v> {
    Rows(&'a mut VisitRow<'v>),
    Plan(&'a mut String),
}

/// A parsed query.
pub struct Prepared<'a> {
    engine: Engine<'a>,
    query: Query,
    expansion: Expansion,
}

impl<'a> Prepared<'a> {
    pub(super) fn new(engine: Engine<'a>, query: Query) -> Self {
        Self {
            engine,
            query,
            expansion: Expansion::default(),
        }
    }

    /// Adds to what the query's own pragmas ask for.
    pub fn infer(&mut self, inference: Inference) {
        self.expansion.inference = self.expansion.inference | inference;
    }

    /// The query that runs in this one's place, if any.
    fn expanded(&self, control: &Control) -> Result<Option<Self>> {
        let query = self.expansion.apply(&self.query, self.engine, control)?;
        Ok(query.map(|query| Self::new(self.engine, query)))
    }

    pub fn form(&self) -> Form {
        match self.query {
            Query::Select { .. } => Form::Solutions,
            Query::Ask { .. } => Form::Boolean,
            Query::Construct { .. } | Query::Describe { .. } => Form::Graph,
        }
    }

    /// Whether the same store always gives the same answer.
    pub fn is_repeatable(&mut self) -> bool {
        super::dialect::is_repeatable(&mut self.query)
    }

    /// Replaces the query's FROM and FROM NAMED, as the protocol's parameters do.
    pub fn set_dataset(&mut self, default: Vec<NamedNode>, named: Vec<NamedNode>) {
        let renamed = |graphs: Vec<NamedNode>| {
            self.engine.with_dialect(|dialect| {
                graphs
                    .into_iter()
                    .map(|graph| dialect.graph_name(graph))
                    .collect()
            })
        };

        let given = QueryDataset {
            default: renamed(default),
            named: Some(renamed(named)),
        };

        let (Query::Select { dataset, .. }
        | Query::Ask { dataset, .. }
        | Query::Construct { dataset, .. }
        | Query::Describe { dataset, .. }) = &mut self.query;
        *dataset = Some(given);
    }

    fn pattern(&self) -> &GraphPattern {
        let (Query::Select { pattern, .. }
        | Query::Ask { pattern, .. }
        | Query::Construct { pattern, .. }
        | Query::Describe { pattern, .. }) = &self.query;
        pattern
    }

    fn projected(&self) -> Vec<Variable> {
        let mut variables = Vec::new();
        self.pattern().on_in_scope_variable(|variable| {
            if !variables.contains(variable) {
                variables.push(variable.clone());
            }
        });
        variables
    }

    /// The names of the columns. Triples have `s`, `p` and `o`, and ASK has none.
    pub fn variables(&self) -> Vec<Variable> {
        match self.form() {
            Form::Solutions => self.projected(),
            Form::Boolean => Vec::new(),
            Form::Graph => ["s", "p", "o"].map(Variable::new_unchecked).into(),
        }
    }

    /// Calls `visit` with each solution or triple, as it is found. ASK gives one empty row for true.
    pub fn for_each(
        &self,
        control: &Control,
        mut visit: impl FnMut(&[Option<Term>]) -> Result<()>,
    ) -> Result<()> {
        self.each_row(control, &mut |row| {
            let terms: Vec<_> = row
                .drain(..)
                .map(|view| view.map(View::into_term))
                .collect();
            visit(&terms)
        })
    }

    /// Streams the answer, and returns how many rows or triples it has. After an error the output is not complete,
    /// and lacks whatever ends its format.
    pub fn write(&self, format: OutputFormat, out: impl Write, control: &Control) -> Result<u64> {
        output::write(self, format, out, control)
    }

    /// Runs the query without decoding its answer, and describes the plan.
    pub fn explain(&self, control: &Control) -> Result<String> {
        if let Some(expanded) = self.expanded(control)? {
            return expanded.explain(control);
        }

        let context = Context::new(self.engine, control, true);
        let mut text = format!("{:>12} {:>12}  plan\n", "estimated", "actual");
        let worker = Worker::new(&context);
        settle(self.evaluate(&worker, Purpose::Plan(&mut text)))?;
        Ok(text)
    }

    pub(super) fn each_row(&self, control: &Control, visit: &mut VisitRow<'_>) -> Result<()> {
        if let Some(expanded) = self.expanded(control)? {
            return expanded.each_row(control, visit);
        }

        let context = Context::new(self.engine, control, false);
        let worker = Worker::new(&context);
        settle(self.evaluate(&worker, Purpose::Rows(visit)))
    }

    fn evaluate<'q>(&self, worker: &Worker<'q>, mut purpose: Purpose<'_, '_>) -> Flow {
        let mut lowering = Lowering::new(worker, self.query.dataset())?;
        let pattern = lowering.pattern(self.pattern())?;
        let columns: Vec<_> = self
            .projected()
            .iter()
            .map(|variable| lowering.slot(variable))
            .collect();

        let mut construct = None;
        let needed = match &self.query {
            Query::Construct { template, .. } => construct
                .insert(Construct::new(worker, template, &mut lowering)?)
                .slots(),
            Query::Ask { .. } => Slots::new(),
            _ => columns.as_slice().into(),
        };

        let planner = Planner {
            worker,
            variables: lowering.variables.into(),
            base: self.query.base_iri().map(|base| base.as_str()),
        };
        let plan = planner.plan(&pattern, needed)?;
        let run = |out: &mut Sink<'_>| parallel::in_order(worker, &plan, Batch::new(1), out);

        if let (Query::Select { .. }, Purpose::Rows(visit)) = (&self.query, &mut purpose) {
            let decode = |worker: &Worker<'q>, batch| AnswerRows::new(worker, batch, &columns);
            let mut write = |rows: AnswerRows| rows.visit(worker, &columns, *visit);
            return parallel::map_reduce(worker, &plan, &Batch::new(1), &decode, &mut write);
        }

        let emit: &mut Emit<'_> = &mut |batch, slots| match &mut purpose {
            Purpose::Rows(visit) => {
                AnswerRows::new(worker, batch, slots)?.visit(worker, slots, *visit)
            }
            Purpose::Plan(_) => Ok(()),
        };
        let flow = match (&self.query, &mut construct) {
            (_, Some(construct)) => run(&mut |batch| construct.instantiate(batch, emit)),
            (Query::Ask { .. }, _) => run(&mut |_| emit(Batch::new(1), &[]).and(Err(Stop::Enough))),
            (Query::Describe { .. }, _) => {
                let mut describe = Describe::new(worker, lowering.graphs);
                run(&mut |batch| describe.describe(&batch, &columns, emit))
            }
            _ => run(&mut |batch| emit(batch, &columns)),
        };

        if let Purpose::Plan(text) = purpose {
            plan.explain(0, text);
        }
        flow
    }
}

/// A query that stopped because it had enough rows has not failed.
fn settle(flow: Flow) -> Result<()> {
    match flow {
        Ok(()) | Err(Stop::Enough) => Ok(()),
        Err(Stop::Abandoned) => Err(QueryError::Cancelled),
        Err(Stop::Failed(error)) => Err(*error),
    }
}
