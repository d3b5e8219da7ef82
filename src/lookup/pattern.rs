//! From the pattern builder's rows to SPARQL. What a user typed reaches the query only as a checked term.
//!
//! Each row becomes a triple pattern. An empty cell gets a variable of its own, named after its position and row:
//! `["hgnc:5", "?p", ""]` in row 1 becomes `hgnc:5 ?p ?object1 .`

use super::{Lookup, LookupError, Result};
use crate::store::TermId;
use oxrdf::{Literal, NamedNode, Term, Variable};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Deserialize)]
pub struct BuilderPattern {
    /// Subject, predicate and object. An empty cell matches anything.
    rows: Vec<[String; 3]>,
    /// For each row, whether its object stands for its descendants too.
    #[serde(default)]
    descendants: Vec<bool>,
    /// A variable, or all of them if this is empty, whose text must hold `contains`.
    #[serde(default)]
    filtered: String,
    #[serde(default)]
    contains: String,
}

#[derive(Default, Serialize)]
pub struct BuiltQuery {
    /// Empty if no row is filled in.
    query: String,
    count: String,
    /// For each row that is filled in, the query that counts its own matches.
    row_counts: Vec<Option<String>>,
    variables: Vec<String>,
}

/// Writes terms as briefly as SPARQL allows, and remembers the prefixes that this takes.
pub(super) struct TermWriter<'a> {
    lookup: &'a Lookup<'a>,
    prefixes: BTreeMap<String, String>,
}

impl<'a> TermWriter<'a> {
    pub fn new(lookup: &'a Lookup<'a>) -> Self {
        Self {
            lookup,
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
        let Some((prefix, local)) = self.lookup.prefix_and_local(iri) else {
            return format!("<{iri}>");
        };
        let is_prefix = is_plain(prefix) && prefix.as_bytes()[0].is_ascii_alphabetic();
        if !is_prefix || !is_plain(local) {
            return format!("<{iri}>");
        }

        // The prefix may be taken by another namespace.
        let namespace = &iri[..iri.len() - local.len()];
        let declared = self
            .prefixes
            .entry(prefix.to_owned())
            .or_insert_with(|| namespace.to_owned());
        if declared == namespace {
            format!("{prefix}:{local}")
        } else {
            format!("<{iri}>")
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

impl Lookup<'_> {
    pub fn build(&self, pattern: &BuilderPattern) -> Result<BuiltQuery> {
        let mut writer = TermWriter::new(self);
        let mut built = BuiltQuery::default();
        let mut lines = Vec::new();
        for index in 0..pattern.rows.len() {
            self.control.check()?;
            lines.push(self.triple_pattern(pattern, index, &mut writer, &mut built.variables)?);
        }

        let prologue = writer.prologue();
        let counter = unused_variable(pattern, "matches".into());
        let count =
            |body: &str| format!("{prologue}SELECT (COUNT(*) AS ?{counter}) WHERE {{\n{body}}}");
        built.row_counts = lines
            .iter()
            .map(|line| line.as_deref().map(count))
            .collect();

        let mut body: String = lines.into_iter().flatten().collect();
        if !body.is_empty() {
            body += &filter(pattern, &built.variables);
            built.query = format!("{prologue}SELECT * WHERE {{\n{body}}}");
            built.count = count(&body);
        }
        Ok(built)
    }

    /// One row as a line of SPARQL, unless it is empty. Its new variables are added to `variables`.
    fn triple_pattern(
        &self,
        pattern: &BuilderPattern,
        index: usize,
        writer: &mut TermWriter<'_>,
        variables: &mut Vec<String>,
    ) -> Result<Option<String>> {
        let cells = pattern.rows[index].each_ref().map(|cell| cell.trim());
        if cells.iter().all(|cell| cell.is_empty()) {
            return Ok(None);
        }

        let number = index + 1;
        let predicate = self.identify(cells[1])?;
        let mut line = String::from(" ");
        for (cell, position) in cells.into_iter().zip(["subject", "predicate", "object"]) {
            let refuse = |cause: &str| {
                LookupError::BadQuestion(format!("Row {number}, {position}: {cause}"))
            };

            if cell.is_empty() || cell.starts_with('?') {
                let name = match cell.strip_prefix('?') {
                    Some(name) => name.to_owned(),
                    None => unused_variable(pattern, format!("{position}{number}")),
                };
                let variable = Variable::new(name)
                    .map_err(|_| refuse("after ? come letters, digits or _"))?
                    .to_string();

                line.extend([" ", &variable]);
                if !variables.contains(&variable) {
                    variables.push(variable);
                }
                continue;
            }

            match self.value(cell, predicate)? {
                Term::Literal(_) if position != "object" => {
                    return Err(refuse(
                        "choose a value from the list, or write an identifier or a ?variable",
                    ));
                }
                Term::BlankNode(_) => {
                    return Err(refuse("a blank node cannot be named in a query"));
                }
                Term::NamedNode(iri)
                    if position == "object" && pattern.descendants.get(index) == Some(&true) =>
                {
                    let variable =
                        format!("?{}", unused_variable(pattern, format!("term{number}")));
                    let upwards = self.upward_path(iri.as_str(), writer)?;

                    line = format!(
                        "  {variable} {upwards} {} .\n{line} {variable}",
                        writer.iri(iri.as_str())
                    );
                    variables.push(variable);
                }
                term => line.extend([" ", &writer.term(&term)]),
            }
        }
        Ok(Some(line + " .\n"))
    }

    /// A property path from a term's descendants to the term, by what its source declares, or else by `rdfs:subClassOf`.
    fn upward_path(&self, iri: &str, writer: &mut TermWriter<'_>) -> Result<String> {
        let mut steps = Vec::new();
        if let Some(term) = self.find(iri)? {
            for (predicate, is_inverse) in self.biology()?.parent_predicates(term)? {
                let mark = if is_inverse { "^" } else { "" };
                steps.push(format!("{mark}{}", writer.iri(&self.text(predicate)?)));
            }
        }

        if steps.is_empty() {
            steps.push(writer.iri(oxrdf::vocab::rdfs::SUB_CLASS_OF.as_str()));
        }
        Ok(format!("({})*", steps.join("|")))
    }

    /// The IRI that a text spells, whether or not the store has it.
    fn written_iri(&self, text: &str) -> Option<NamedNode> {
        if let Some(iri) = text
            .strip_prefix('<')
            .and_then(|rest| rest.strip_suffix('>'))
        {
            return NamedNode::new(iri).ok();
        }

        match self.workspace.registry.normalize(text) {
            Ok(name) if name.prefix.is_known() => NamedNode::new(name.iri(self.base)).ok(),
            _ if text.contains("://") => NamedNode::new(text).ok(),
            _ => None,
        }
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
            if let Some(iri) = self.written_iri(text) {
                return Ok(iri.into());
            }
        }

        let text = quoted.unwrap_or(text);
        for spelling in self.literals_starting(text)? {
            for literal in self.segment.terms.ids(spelling.exact) {
                let literal = literal?;
                if self.has_match([None, predicate, Some(literal), None])? {
                    return Ok(reader.term(literal)?);
                }
            }
        }

        Ok(Literal::from(text).into())
    }
}

/// A variable's name that no cell has.
fn unused_variable(pattern: &BuilderPattern, mut name: String) -> String {
    let is_taken = |name: &str| {
        let mut cells = pattern.rows.iter().flatten();
        cells.any(|cell| cell.trim().strip_prefix('?') == Some(name))
    };

    while is_taken(&name) {
        name.push('_');
    }
    name
}

fn filter(pattern: &BuilderPattern, variables: &[String]) -> String {
    let names_a_variable = variables.contains(&pattern.filtered);
    let chosen = variables
        .iter()
        .filter(|variable| !names_a_variable || **variable == pattern.filtered);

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
