//! What comes before the query form: declarations and Virtuoso's `DEFINE` pragmas.

use std::ops::Range;

use oxrdf::NamedNode;

use super::clauses::where_clause;
use super::edits::Edits;
use super::error::{DialectError, Unsupported, quoted};
use super::older_forms::INSTEAD_OF_EXCLUDING;
use super::token::{Token, TokenKind, is_at};
use crate::sparql::Inference;

const UPDATES: [&str; 10] = [
    "INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH",
];

#[derive(Default)]
pub(super) struct Prologue<'a> {
    /// The tokens of each `DEFINE`.
    pragmas: Vec<Range<usize>>,
    /// The dataset clauses that pragmas stand for.
    graphs: Vec<(&'static str, Token<'a>)>,
    /// The index of SELECT, CONSTRUCT, DESCRIBE or ASK.
    pub form: usize,
    /// What pragmas ask for.
    pub inference: Inference,
}

impl<'a> Prologue<'a> {
    /// Fails on an update.
    pub fn read(text: &str, tokens: &[Token<'a>], strict: bool) -> Result<Self, DialectError> {
        let mut prologue = Self::default();
        loop {
            let at = prologue.form;
            prologue.form = match &tokens[at..] {
                [keyword, _, _, ..] if keyword.is("PREFIX") => at + 3,
                [keyword, _, ..] if keyword.is("BASE") => at + 2,
                [keyword, ..] if keyword.is("DEFINE") && strict => {
                    return Err(DialectError::syntax(
                        text,
                        keyword.offset,
                        "DEFINE is not standard SPARQL",
                    ));
                }
                [keyword, ..] if keyword.is("DEFINE") => prologue.read_pragma(text, tokens, at)?,
                [keyword, ..] if keyword.is_any(&UPDATES) => return Err(DialectError::Update),
                _ => return Ok(prologue),
            };
        }
    }

    /// Returns the index after `DEFINE name value, value…`.
    fn read_pragma(
        &mut self,
        text: &str,
        tokens: &[Token<'a>],
        start: usize,
    ) -> Result<usize, DialectError> {
        let malformed = || {
            DialectError::syntax(
                text,
                tokens[start].offset,
                "DEFINE needs a name and a value",
            )
        };
        let name = tokens
            .get(start + 1)
            .filter(|name| name.kind == TokenKind::PrefixedName)
            .ok_or_else(malformed)?;

        let is_value = |value: &&Token| {
            value.is_name() || matches!(value.kind, TokenKind::String | TokenKind::Number)
        };

        let mut at = start + 2;
        loop {
            let value = tokens.get(at).filter(is_value).ok_or_else(malformed)?;
            if name.is("input:default-graph-uri") {
                self.graphs.push(("FROM", as_name(text, value)?));
            } else if name.is("input:named-graph-uri") {
                self.graphs.push(("FROM NAMED", as_name(text, value)?));
            } else if name.is_any(&["input:default-graph-exclude", "input:named-graph-exclude"]) {
                let construct = format!("DEFINE {}", name.text);
                return Err(Unsupported::at(name, construct, INSTEAD_OF_EXCLUDING).in_text(text));
            } else if name.is("input:inference") {
                // The value names one of Virtuoso's rule sets. Here the rules are the loaded data's.
                self.inference.rdfs = true;
            } else if name.is("input:same-as") {
                let answer = value.text.trim_matches(['"', '\'']);
                self.inference.same_as = !answer.eq_ignore_ascii_case("no");
            }

            if !is_at(tokens, at + 1, ",") {
                self.pragmas.push(start..at + 1);
                return Ok(at + 1);
            }
            at += 2;
        }
    }

    /// Drops every pragma, and puts FROM or FROM NAMED in place of those that name a graph.
    pub fn replace_pragmas(&self, tokens: &[Token<'a>], edits: &mut Edits<'a>) {
        for pragma in &self.pragmas {
            edits.remove(pragma.clone());
        }
        if self.graphs.is_empty() {
            return;
        }

        let has_template =
            is_at(tokens, self.form, "CONSTRUCT") && is_at(tokens, self.form + 1, "{");
        let list_start = if has_template {
            tokens[self.form + 1].after
        } else {
            tokens.len().min(self.form + 1)
        };
        let at = where_clause(tokens, list_start);

        for (clause, graph) in &self.graphs {
            edits.insert_text(at, clause, graph);
            edits.insert(at, graph.clone());
        }
    }
}

/// A pragma may give its IRI as a string.
fn as_name<'a>(text: &str, value: &Token<'a>) -> Result<Token<'a>, DialectError> {
    if value.is_name() {
        return Ok(value.clone());
    }

    let unquoted = value.text.trim_matches(['"', '\'']);
    let iri = NamedNode::new(unquoted).map_err(|_| {
        DialectError::syntax(
            text,
            value.offset,
            format!("{} is not an IRI", quoted(&value.text)),
        )
    })?;

    Ok(Token {
        kind: TokenKind::Iri,
        text: iri.to_string().into(),
        ..value.clone()
    })
}
