//! Two formats of Virtuoso's that are no standard's: RDF/JSON, and a table for Excel.

use crate::sparql::{Control, Form, Prepared, QueryError};
use maud::html;
use oxrdf::Term;
use oxrdf::vocab::xsd;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::Write;

/// About what one triple of RDF/JSON takes in memory, beside its texts.
const BYTES_PER_TRIPLE: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LegacyFormat {
    RdfJson,
    /// A table in HTML, which is what Virtuoso sends under Excel's media type.
    Excel,
}

impl LegacyFormat {
    pub fn media_type(self) -> &'static str {
        match self {
            Self::RdfJson => "application/rdf+json",
            Self::Excel => "application/vnd.ms-excel; charset=utf-8",
        }
    }

    pub fn suits(self, form: Form) -> bool {
        self == Self::Excel || form == Form::Graph
    }

    /// Returns the number of rows or triples. `memory` is the query's limit.
    pub fn write(
        self,
        query: &Prepared<'_>,
        out: impl Write,
        control: &Control,
        memory: usize,
    ) -> Result<u64, QueryError> {
        match self {
            Self::RdfJson => write_rdf_json(query, out, control, memory),
            Self::Excel => write_excel(query, out, control),
        }
    }
}

/// A subject may be a key only once, so all triples are gathered first.
fn write_rdf_json(
    query: &Prepared<'_>,
    mut out: impl Write,
    control: &Control,
    limit: usize,
) -> Result<u64, QueryError> {
    let mut subjects: BTreeMap<String, BTreeMap<String, Vec<Term>>> = BTreeMap::new();
    let mut count = 0;
    let mut bytes = 0;

    query.for_each(control, |row| {
        let [Some(subject), Some(predicate), Some(object)] = row else {
            return Ok(());
        };
        let [subject, predicate] = [subject, predicate].map(text_of);

        count += 1;
        bytes += BYTES_PER_TRIPLE + subject.len() + predicate.len() + text_of(object).len();
        if bytes > limit {
            return Err(QueryError::Memory { limit });
        }

        let objects = subjects
            .entry(subject)
            .or_default()
            .entry(predicate)
            .or_default();
        objects.push(object.clone());
        Ok(())
    })?;

    write!(out, "{{")?;
    for (number, (subject, predicates)) in subjects.into_iter().enumerate() {
        let described = predicates.into_iter().map(|(predicate, objects)| {
            (
                predicate,
                objects.iter().map(json_object).collect::<Value>(),
            )
        });
        let comma = if number > 0 { "," } else { "" };
        write!(
            out,
            "{comma}\n{}: {}",
            Value::from(subject),
            described.collect::<Value>()
        )?;
    }
    writeln!(out, "\n}}")?;
    Ok(count)
}

fn json_object(term: &Term) -> Value {
    let value = text_of(term);
    match term {
        Term::NamedNode(_) => json!({ "type": "uri", "value": value }),
        Term::BlankNode(_) => json!({ "type": "bnode", "value": value }),
        Term::Literal(literal) => match literal.language() {
            Some(language) => json!({ "type": "literal", "value": value, "lang": language }),
            None if literal.datatype() == xsd::STRING => {
                json!({ "type": "literal", "value": value })
            }
            None => {
                json!({ "type": "literal", "value": value, "datatype": literal.datatype().as_str() })
            }
        },
    }
}

fn write_excel(
    query: &Prepared<'_>,
    mut out: impl Write,
    control: &Control,
) -> Result<u64, QueryError> {
    writeln!(
        out,
        "<meta charset=\"utf-8\">\n<table class=\"sparql\" border=\"1\">"
    )?;
    let is_boolean = query.form() == Form::Boolean;
    if !is_boolean {
        let header =
            html! { tr { @for variable in query.variables() { th { (variable.as_str()) } } } };
        writeln!(out, "{}", header.into_string())?;
    }

    let mut count = 0;
    query.for_each(control, |row| {
        count += 1;
        if !is_boolean {
            let cells = html! { tr { @for term in row { td { @if let Some(term) = term { (cell(term)) } } } } };
            writeln!(out, "{}", cells.into_string())?;
        }
        Ok(())
    })?;

    if is_boolean {
        writeln!(out, "<tr><td>{}</td></tr>", count > 0)?;
    }
    writeln!(out, "</table>")?;
    Ok(count)
}

/// This format is only ever opened in a spreadsheet, so what that would run always gets an apostrophe.
fn cell(term: &Term) -> String {
    let text = text_of(term);
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);

    if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number {
        format!("'{text}")
    } else {
        text
    }
}

fn text_of(term: &Term) -> String {
    match term {
        Term::NamedNode(iri) => iri.as_str().to_owned(),
        Term::BlankNode(node) => node.to_string(),
        Term::Literal(literal) => literal.value().to_owned(),
    }
}
