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
use oxrdfio::RdfSerializer;
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
use std::io::Write;

/// A table's columns are as wide as this many of its first rows need.
const MEASURED_ROWS: usize = 1000;

pub fn write(
    query: &Prepared<'_>,
    format: OutputFormat,
    mut out: impl Write,
    control: &Control,
) -> Result<u64> {
    let form = query.form();
    let variables = query.variables();
    let mut count = 0;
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
    let mut each = |write: &mut dyn FnMut(&[Option<View<'_>>]) -> Result<()>| {
        query.each_row(control, &mut |row| {
            count += 1;
            write(row)
        })
    };
    match format {
        _ if form == Form::Boolean => {
            each(&mut |_| Ok(()))?;
            match format {
                OutputFormat::Results(format) | OutputFormat::Guarded(format) => {
                    QueryResultsSerializer::from_format(format)
                        .serialize_boolean_to_writer(&mut out, count > 0)?;
                }
                _ => write!(out, "{}", count > 0)?,
            }
            writeln!(out)?;
        }
        OutputFormat::Results(format) => {
            let mut serializer = QueryResultsSerializer::from_format(format)
                .serialize_solutions_to_writer(out, variables.clone())?;
            each(&mut |row| {
                if format == QueryResultsFormat::Xml {
                    row.iter()
                        .flatten()
                        .try_for_each(|view| xml::check_characters(view.as_term(), "json"))?;
                }
                let bound = variables
                    .iter()
                    .zip(row)
                    .filter_map(|(name, view)| Some((name, view.as_ref()?.as_term())));
                Ok(serializer.serialize(bound)?)
            })?;
            serializer.finish()?;
        }
        OutputFormat::Guarded(format) => {
            let mut serializer = QueryResultsSerializer::from_format(format)
                .serialize_solutions_to_writer(out, variables.clone())?;
            each(&mut |row| {
                let terms: Vec<_> = row.iter().map(|view| view.as_ref().map(guarded)).collect();
                let bound = variables
                    .iter()
                    .zip(&terms)
                    .filter_map(|(name, term)| Some((name, term.as_ref()?)));
                Ok(serializer.serialize(bound)?)
            })?;
            serializer.finish()?;
        }
        OutputFormat::Rdf(format) => {
            let mut writer = RdfWriter::new(RdfSerializer::from_format(format), out);
            each(&mut |row| {
                triple(row).map_or(Ok(()), |triple| {
                    writer.write(triple.in_graph(GraphNameRef::DefaultGraph))
                })
            })?;
            writer.finish()?;
        }
        OutputFormat::Table => {
            let header: Vec<_> = variables
                .iter()
                .map(|variable| variable.as_str().to_owned())
                .collect();
            let mut first_rows = Vec::new();
            let mut widths = None::<Vec<usize>>;
            each(&mut |row| {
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
        }
    }
    Ok(count)
}

/// A signed number is no formula, and stays a number.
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
