//! Queries on what is published.

use super::{Error, ErrorKind, Term};
use crate::home::{Generation, Workspace};
use crate::lookup::StoreSummary;
use crate::sparql::{Control, Inference, OutputFormat, Prepared, QueryError, on_large_stack};
use std::io::Write;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

/// The published data at one moment, which later runs do not change. Threads can share it.
///
/// Queries may use Bio2RDF's dialect, and have the limits under `[query]` in the home's settings.
/// Each runs on a thread of its own, with the stack that deep queries need.
pub struct Store {
    pub(super) store: Arc<Generation>,
    pub(super) workspace: Workspace,
    pub(super) summary: Arc<OnceLock<StoreSummary>>,
    inference: Inference,
}

/// One row of an answer. A triple of CONSTRUCT or DESCRIBE has the variables `s`, `p` and `o`.
#[derive(Clone, Debug)]
pub struct Solution {
    variables: Arc<[String]>,
    terms: Vec<Option<Term>>,
}

impl Solution {
    /// The value of a variable, named without its `?`, if it is bound.
    pub fn get(&self, variable: &str) -> Option<&Term> {
        let (_, term) = self.iter().find(|(name, _)| *name == variable)?;
        term
    }

    /// Each variable with its value, in the order of the columns.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Option<&Term>)> {
        self.variables
            .iter()
            .map(String::as_str)
            .zip(self.terms.iter().map(Option::as_ref))
    }
}

/// How [`Store::write`] writes an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// SPARQL results as CSV.
    Csv,
    /// SPARQL results as TSV.
    Tsv,
    /// SPARQL results as JSON.
    Json,
    /// SPARQL results as XML.
    Xml,
    /// N-Triples, for CONSTRUCT and DESCRIBE.
    NTriples,
    /// Turtle, for CONSTRUCT and DESCRIBE.
    Turtle,
}

impl Store {
    pub(super) fn open(workspace: &Workspace) -> Result<Self, Error> {
        Ok(Self {
            store: Arc::new(Generation::open(&workspace.home).map_err(Error::of)?),
            workspace: workspace.clone(),
            summary: Arc::default(),
            inference: Inference::NONE,
        })
    }

    /// The same data, on which queries also match what follows from it.
    #[must_use]
    pub fn with_inference(&self, inference: Inference) -> Self {
        Self {
            store: Arc::clone(&self.store),
            workspace: self.workspace.clone(),
            summary: Arc::clone(&self.summary),
            inference,
        }
    }

    /// All rows of an answer, in memory.
    pub fn select(&self, sparql: &str) -> Result<Vec<Solution>, Error> {
        let mut solutions = Vec::new();
        self.for_each(sparql, |solution| {
            solutions.push(solution);
            ControlFlow::Continue(())
        })?;
        Ok(solutions)
    }

    /// Whether an ASK is true, or any other query has a row.
    pub fn ask(&self, sparql: &str) -> Result<bool, Error> {
        let mut has_row = false;
        self.for_each(sparql, |_| {
            has_row = true;
            ControlFlow::Break(())
        })?;
        Ok(has_row)
    }

    /// Calls `visit` with each row as it is found, until it breaks off. A true ASK has one empty row.
    pub fn for_each(
        &self,
        sparql: &str,
        mut visit: impl FnMut(Solution) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        self.run(sparql, |query, control| {
            let variables: Arc<[_]> = query
                .variables()
                .into_iter()
                .map(|variable| variable.into_string())
                .collect();

            let visited = query.for_each(control, |row| {
                let terms = row.iter().map(|term| term.as_ref().map(Term::of)).collect();
                let variables = Arc::clone(&variables);
                match visit(Solution { variables, terms }) {
                    ControlFlow::Continue(()) => Ok(()),
                    ControlFlow::Break(()) => Err(QueryError::Cancelled),
                }
            });

            // Only `visit` can cancel, and that is no failure.
            match visited {
                Err(QueryError::Cancelled) => Ok(()),
                other => other,
            }
        })
    }

    /// Streams an answer, and returns its number of rows or triples. After an error the output is incomplete.
    pub fn write(
        &self,
        sparql: &str,
        format: Format,
        out: impl Write + Send,
    ) -> Result<u64, Error> {
        let format = match format {
            Format::Csv => OutputFormat::CSV,
            Format::Tsv => OutputFormat::TSV,
            Format::Json => OutputFormat::JSON,
            Format::Xml => OutputFormat::XML,
            Format::NTriples => OutputFormat::N_TRIPLES,
            Format::Turtle => OutputFormat::TURTLE,
        };

        self.run(sparql, |query, control| {
            let mut out = std::io::BufWriter::new(out);
            let rows = query.write(format, &mut out, control)?;
            out.flush()?;
            Ok(rows)
        })
    }

    fn run<T: Send>(
        &self,
        sparql: &str,
        work: impl FnOnce(&Prepared<'_>, &Control) -> Result<T, QueryError> + Send,
    ) -> Result<T, Error> {
        let engine = self.workspace.engine(&self.store);
        let timeout = self.workspace.settings.query.timeout();

        let joined = on_large_stack(|| {
            let mut query = engine.prepare(sparql)?;
            query.infer(self.inference);
            work(&query, &Control::new(timeout))
        });
        let outcome = joined.map_err(|cause| {
            Error::new(
                ErrorKind::Failed,
                format_args!("no thread for the query: {cause}"),
            )
        })?;
        outcome.map_err(Error::of_query)
    }
}
