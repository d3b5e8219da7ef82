//! From the pattern builder's rows to SPARQL. What a user typed reaches the query only as a checked term.

use super::literals::ids;
use super::{Facts, LookupError, Result};
use crate::store::TermId;
use oxrdf::{Literal, NamedNode, Term, Variable};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Deserialize)]
pub struct Pattern {
    /// Subject, predicate and object. An empty cell matches anything.
    rows: Vec<[String; 3]>,
    /// A variable, or all of them if this is empty, whose text must hold `contains`.
    #[serde(default)]
    filtered: String,
    #[serde(default)]
    contains: String,
}

#[derive(Default, Serialize)]
pub struct Built {
    /// Empty if no row is filled in.
    query: String,
    count: String,
    /// For each row that is filled in, the query that counts its own matches.
    row_counts: Vec<Option<String>>,
    variables: Vec<String>,
}

/// Writes terms as briefly as SPARQL allows, and remembers the prefixes that this takes.
pub(super) struct Spelling<'a> {
    facts: &'a Facts<'a>,
    prefixes: BTreeMap<String, String>,
}

impl<'a> Spelling<'a> {
    pub fn new(facts: &'a Facts<'a>) -> Self {
        Self {
            facts,
            prefixes: BTreeMap::new(),
        }
    }

    pub fn iri(&mut self, iri: &str) -> String {
        let is_plain = |name: &str| {
            name.chars()
                .all(|letter| letter.is_ascii_alphanumeric() || "_-.".contains(letter))
                && name.starts_with(|letter: char| letter.is_ascii_alphanumeric())
                && !name.ends_with('.')
        };
        match self.facts.split(iri) {
            Some((prefix, local))
                if is_plain(prefix)
                    && prefix.as_bytes()[0].is_ascii_alphabetic()
                    && is_plain(local) =>
            {
                let namespace = &iri[..iri.len() - local.len()];
                let is_free = self
                    .prefixes
                    .entry(prefix.to_owned())
                    .or_insert_with(|| namespace.to_owned())
                    == namespace;
                if is_free {
                    format!("{prefix}:{local}")
                } else {
                    format!("<{iri}>")
                }
            }
            _ => format!("<{iri}>"),
        }
    }

    fn term(&mut self, term: &Term) -> String {
        match term {
            Term::NamedNode(iri) => self.iri(iri.as_str()),
            Term::Literal(literal)
                if literal.language().is_none()
                    && literal.datatype() != oxrdf::vocab::xsd::STRING =>
            {
                format!(
                    "{}^^{}",
                    Literal::from(literal.value()),
                    self.iri(literal.datatype().as_str())
                )
            }
            other => other.to_string(),
        }
    }

    /// The declarations of the prefixes so far.
    pub fn prologue(&self) -> String {
        self.prefixes
            .iter()
            .map(|(prefix, namespace)| format!("PREFIX {prefix}: <{namespace}>\n"))
            .collect()
    }
}

impl Facts<'_> {
    pub fn build(&self, pattern: &Pattern) -> Result<Built> {
        let (mut spelling, mut built, mut lines) =
            (Spelling::new(self), Built::default(), Vec::new());
        for (at, row) in pattern.rows.iter().enumerate() {
            self.control.check()?;
            let cells = row.each_ref().map(|cell| cell.trim());
            if cells.iter().all(|cell| cell.is_empty()) {
                lines.push(None);
                continue;
            }
            let (predicate, mut line) = (self.identify(cells[1])?, String::from(" "));
            for (cell, position) in cells.into_iter().zip(["subject", "predicate", "object"]) {
                let refuse = |cause: &str| {
                    LookupError::BadQuestion(format!("Row {}, {position}: {cause}", at + 1))
                };
                let written = if cell.is_empty() || cell.starts_with('?') {
                    let name = cell.get(1..).map_or_else(
                        || fresh(pattern, format!("{position}{}", at + 1)),
                        str::to_owned,
                    );
                    let variable = Variable::new(name)
                        .map_err(|_| refuse("after ? come letters, digits or _"))?
                        .to_string();
                    built
                        .variables
                        .extend((!built.variables.contains(&variable)).then(|| variable.clone()));
                    variable
                } else {
                    match self.value(cell, predicate)? {
                        Term::Literal(_) if position != "object" => {
                            return Err(refuse(
                                "choose a value from the list, or write an identifier or a ?variable",
                            ));
                        }
                        Term::BlankNode(_) => {
                            return Err(refuse("a blank node cannot be named in a query"));
                        }
                        term => spelling.term(&term),
                    }
                };
                line.extend([" ", &written]);
            }
            lines.push(Some(line + " .\n"));
        }
        let (prologue, mut body) = (
            spelling.prologue(),
            lines.iter().flatten().cloned().collect::<String>(),
        );
        let counter = fresh(pattern, "matches".into());
        let count =
            |body: &str| format!("{prologue}SELECT (COUNT(*) AS ?{counter}) WHERE {{\n{body}}}");
        built.row_counts = lines
            .iter()
            .map(|line| line.as_deref().map(count))
            .collect();
        if !body.is_empty() {
            body += &filter(pattern, &built.variables);
            (built.query, built.count) = (
                format!("{prologue}SELECT * WHERE {{\n{body}}}"),
                count(&body),
            );
        }
        Ok(built)
    }

    /// An identifier is a resource. Other text, and any in quotes, is the literal that the store has for it.
    fn value(&self, text: &str, predicate: Option<TermId>) -> Result<Term> {
        let mut reader = self.segment.terms.reader();
        let quoted = text
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        if quoted.is_none() {
            if let Some(known) = self.identify(text)? {
                return Ok(reader.term(known)?);
            }
            let name = self
                .workspace
                .registry
                .normalize(text)
                .ok()
                .filter(|name| name.prefix.is_known());
            let bracketed = text
                .strip_prefix('<')
                .and_then(|rest| rest.strip_suffix('>'));
            let iri = bracketed
                .map(str::to_owned)
                .or(name.map(|name| name.iri(self.base)));
            if let Some(iri) = iri
                .or(text.contains("://").then(|| text.to_owned()))
                .and_then(|iri| NamedNode::new(iri).ok())
            {
                return Ok(iri.into());
            }
        }
        let text = quoted.unwrap_or(text);
        for literal in self
            .literals_starting(text)?
            .iter()
            .flat_map(|spelling| ids(&spelling.exact))
        {
            if !self
                .segment
                .locate([None, predicate, Some(literal), None])?
                .1
                .is_empty()
            {
                return Ok(reader.term(literal)?);
            }
        }
        Ok(Literal::from(text).into())
    }
}

/// A variable's name that no cell has.
fn fresh(pattern: &Pattern, mut name: String) -> String {
    while pattern
        .rows
        .iter()
        .flatten()
        .any(|cell| cell.trim().strip_prefix('?') == Some(&name))
    {
        name.push('_');
    }
    name
}

fn filter(pattern: &Pattern, variables: &[String]) -> String {
    let chosen = variables.iter().filter(|variable| {
        !variables.contains(&pattern.filtered) || **variable == pattern.filtered
    });
    let text = Literal::from(pattern.contains.to_lowercase());
    let tests: Vec<_> = chosen
        .map(|variable| format!("CONTAINS(LCASE(STR({variable})), {text})"))
        .collect();
    if pattern.contains.is_empty() || tests.is_empty() {
        String::new()
    } else {
        format!("  FILTER({})\n", tests.join("\n    || "))
    }
}
