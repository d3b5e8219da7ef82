//! Answers as text, written while they are found.

mod format;
mod rdf;
mod xml;

pub use format::OutputFormat;
pub use rdf::RdfWriter;

use super::{Control, Form, Prepared, QueryError, Result};
use crate::display::{write_aligned, write_row};
use crate::store::term::View;
use oxrdf::{GraphNameRef, Literal, NamedOrBlankNodeRef, Term, TermRef, TripleRef};
use oxrdfio::{RdfFormat, RdfSerializer};
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
use std::io::Write;

/// A table's columns are as wide as this many of its first rows need.
const MEASURED_ROWS: usize = 1000;

/// Returns the number of rows or triples.
pub fn write(
    query: &Prepared<'_>,
    format: OutputFormat,
    out: impl Write,
    control: &Control,
) -> Result<u64> {
    let form = query.form();
    if !format.suits(form) {
        let form = if form == Form::Boolean {
            "the answer to ASK"
        } else {
            "the answer to SELECT"
        };
        return Err(QueryError::Format {
            form,
            format: format.name(),
        });
    }

    let answer = AnswerWriter { query, control };
    match format {
        _ if form == Form::Boolean => answer.write_boolean(format, out),
        OutputFormat::Results(format) => answer.write_results(format, out),
        OutputFormat::Guarded(format) => answer.write_guarded(format, out),
        OutputFormat::Rdf(format) => answer.write_rdf(format, out),
        OutputFormat::Table => answer.write_table(out),
    }
}

/// Runs a query into one format. Each way of writing returns the number of rows.
struct AnswerWriter<'a> {
    query: &'a Prepared<'a>,
    control: &'a Control,
}

impl AnswerWriter<'_> {
    fn each_row(&self, mut write: impl FnMut(&[Option<View<'_>>]) -> Result<()>) -> Result<u64> {
        let mut count = 0;
        self.query.each_row(self.control, &mut |row| {
            count += 1;
            write(row)
        })?;
        Ok(count)
    }

    fn write_boolean(&self, format: OutputFormat, mut out: impl Write) -> Result<u64> {
        let count = self.each_row(|_| Ok(()))?;
        let answer = count > 0;

        match format {
            OutputFormat::Results(format) | OutputFormat::Guarded(format) => {
                QueryResultsSerializer::from_format(format)
                    .serialize_boolean_to_writer(&mut out, answer)?;
            }
            _ => write!(out, "{answer}")?,
        }
        writeln!(out)?;
        Ok(count)
    }

    fn write_results(&self, format: QueryResultsFormat, out: impl Write) -> Result<u64> {
        let variables = self.query.variables();
        let mut serializer = QueryResultsSerializer::from_format(format)
            .serialize_solutions_to_writer(out, variables.clone())?;

        let count = self.each_row(|row| {
            if format == QueryResultsFormat::Xml {
                for view in row.iter().flatten() {
                    xml::check_characters(view.as_term(), "json")?;
                }
            }
            let bound = variables
                .iter()
                .zip(row)
                .filter_map(|(name, view)| Some((name, view.as_ref()?.as_term())));
            Ok(serializer.serialize(bound)?)
        })?;

        serializer.finish()?;
        Ok(count)
    }

    fn write_guarded(&self, format: QueryResultsFormat, out: impl Write) -> Result<u64> {
        let variables = self.query.variables();
        let mut serializer = QueryResultsSerializer::from_format(format)
            .serialize_solutions_to_writer(out, variables.clone())?;

        let count = self.each_row(|row| {
            let terms: Vec<_> = row.iter().map(|view| view.as_ref().map(guarded)).collect();
            let bound = variables
                .iter()
                .zip(&terms)
                .filter_map(|(name, term)| Some((name, term.as_ref()?)));
            Ok(serializer.serialize(bound)?)
        })?;

        serializer.finish()?;
        Ok(count)
    }

    fn write_rdf(&self, format: RdfFormat, out: impl Write) -> Result<u64> {
        let mut writer = RdfWriter::new(RdfSerializer::from_format(format), out);

        let count = self.each_row(|row| match triple(row) {
            Some(triple) => writer.write(triple.in_graph(GraphNameRef::DefaultGraph)),
            None => Ok(()),
        })?;

        writer.finish()?;
        Ok(count)
    }

    /// The first rows are held back until the columns' widths are known.
    fn write_table(&self, mut out: impl Write) -> Result<u64> {
        let variables = self.query.variables();
        let header: Vec<_> = variables
            .iter()
            .map(|variable| variable.as_str().to_owned())
            .collect();
        let mut first_rows = Vec::new();
        let mut widths: Option<Vec<usize>> = None;

        let count = self.each_row(|row| {
            let cells: Vec<_> = row
                .iter()
                .map(|view| view.as_ref().map_or_else(String::new, cell))
                .collect();
            if let Some(widths) = &widths {
                return Ok(write_row(&cells, widths, &mut out)?);
            }

            first_rows.push(cells);
            if first_rows.len() == MEASURED_ROWS {
                widths = Some(write_aligned(&header, &first_rows, &mut out)?);
            }
            Ok(())
        })?;

        if widths.is_none() {
            write_aligned(&header, &first_rows, &mut out)?;
        }
        Ok(count)
    }
}

/// Puts an apostrophe before text that a spreadsheet would run. A signed number is no formula, and stays a number.
fn guarded(view: &View<'_>) -> Term {
    let text = view.text();
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula =
        text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']);

    match view {
        View::Iri(_) | View::Blank(_) => view.as_term().into_owned(),
        _ if is_formula && !is_number => Literal::from(format!("'{text}")).into(),
        _ => view.as_term().into_owned(),
    }
}

fn cell(view: &View<'_>) -> String {
    if let View::Blank(label) = view {
        format!("_:{label}")
    } else {
        view.text().to_owned()
    }
}

/// `None` if the row is no valid triple, as with a literal for its subject.
fn triple<'a>(row: &'a [Option<View<'a>>]) -> Option<TripleRef<'a>> {
    let [Some(subject), Some(predicate), Some(object)] = row else {
        return None;
    };
    let subject: NamedOrBlankNodeRef<'_> = match subject.as_term() {
        TermRef::NamedNode(iri) => iri.into(),
        TermRef::BlankNode(node) => node.into(),
        TermRef::Literal(_) => return None,
    };
    let TermRef::NamedNode(predicate) = predicate.as_term() else {
        return None;
    };
    Some(TripleRef::new(subject, predicate, object.as_term()))
}
