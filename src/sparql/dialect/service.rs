//! Keeps each SERVICE block as it was written, for the endpoint that is to read it.
//!
//! The parser never sees the block, so it may hold what only that endpoint understands. In its place stands
//! `{ ?a a 0 . ?b a 0 . FILTER <marker>("prologue", "block") }`, which has the block's variables in scope.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use oxiri::Iri;
use oxrdf::{Literal, Variable};
use spargebra::algebra::{Expression, GraphPattern};

use super::edits::Edits;
use super::limits::MAX_COPIED_BYTES;
use super::prefixes::MAX_NAMESPACE_BYTES;
use super::scope::Scope;
use super::token::{Token, TokenKind, is_at};
use super::{Dialect, DialectError, marker, walk};
use crate::sparql::patterns::in_scope;

/// Virtuoso knows these by itself, and reserves them.
const RESERVED_PREFIXES: [&str; 2] = ["bif", "sql"];

const TOO_MUCH_TEXT: DialectError = DialectError::TooComplex {
    reason: "PREFIX and BASE expand to too much text",
};

/// What is sent to another endpoint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ServiceText {
    /// The BASE and the PREFIX declarations that the block needs, one to a line.
    pub prologue: String,
    /// With its braces.
    pub block: String,
    /// Those in scope in the block, in the order of their first appearance.
    pub variables: Vec<Variable>,
}

/// The text that the `inner` of a SERVICE carries. Every SERVICE that [`Dialect::parse`] gives has one.
pub fn service_text(inner: &GraphPattern) -> Option<ServiceText> {
    let GraphPattern::Filter { expr, inner } = inner else {
        return None;
    };
    let [Expression::Literal(prologue), Expression::Literal(block)] =
        marker::arguments(expr, marker::SERVICE_TEXT)?
    else {
        return None;
    };

    Some(ServiceText {
        prologue: prologue.value().to_owned(),
        block: block.value().to_owned(),
        variables: in_scope(inner),
    })
}

/// The tokens of each outermost block, with its braces.
pub(super) fn blocks(tokens: &[Token]) -> Vec<Range<usize>> {
    let mut blocks = Vec::new();
    let mut at = 0;

    while at < tokens.len() {
        let brace = at + 2 + usize::from(is_at(tokens, at + 1, "SILENT"));
        if tokens[at].is("SERVICE") && is_at(tokens, brace, "{") {
            at = tokens[brace].after;
            blocks.push(brace..at);
        } else {
            at += 1;
        }
    }
    blocks
}

/// Replaces each block with the pattern that carries its text. `prologue` are the tokens before the query's form.
pub(super) fn set_aside<'a>(
    dialect: &Dialect,
    text: &str,
    tokens: &[Token<'a>],
    prologue: &[Token],
    edits: &mut Edits<'a>,
) -> Result<(), DialectError> {
    let blocks = blocks(tokens);
    if blocks.is_empty() {
        return Ok(());
    }

    let declarations = Declarations::read(dialect, prologue)?;
    let mut copied = 0;
    for block in blocks {
        let needed = declarations.needed_by(&tokens[block.clone()]);
        copied += needed.len();
        if copied > MAX_COPIED_BYTES {
            return Err(TOO_MUCH_TEXT);
        }

        let written = &text[tokens[block.start].offset..=tokens[block.end - 1].offset];
        let scope = Scope::of_group(tokens, block.start);
        let triples: String = scope
            .names
            .iter()
            .map(|name| format!("?{name} a 0 . "))
            .collect();
        let carrier = format!(
            "{{ {triples} FILTER <{}>({}, {}) }}",
            marker::SERVICE_TEXT,
            Literal::from(needed),
            Literal::from(written)
        );
        edits.replace(tokens, block, carrier);
    }
    Ok(())
}

/// The parser also finds a keyword that is run together with its neighbour, as in `SERVICESILENT`.
pub(super) fn check_all_have_text(query: &mut GraphPattern) -> Result<(), DialectError> {
    let mut lacks_text = false;
    walk::each_pattern(query, &mut |pattern| {
        if let GraphPattern::Service { inner, .. } = pattern {
            lacks_text |= service_text(inner).is_none();
        }
    });

    if lacks_text {
        return Err(DialectError::TooComplex {
            reason: "SERVICE is run together with another word; put spaces around it",
        });
    }
    Ok(())
}

/// A prologue with its IRIs made absolute, since Virtuoso takes one BASE only, and only before every PREFIX.
struct Declarations<'d> {
    dialect: &'d Dialect<'d>,
    base: Option<Iri<String>>,
    is_base_written: bool,
    namespaces: HashMap<&'d str, String>,
}

impl<'d> Declarations<'d> {
    fn read(dialect: &'d Dialect<'d>, prologue: &'d [Token]) -> Result<Self, DialectError> {
        let mut declarations = Self {
            dialect,
            base: dialect
                .query_base
                .and_then(|base| Iri::parse(base.to_owned()).ok()),
            is_base_written: false,
            namespaces: HashMap::new(),
        };

        for at in 0..prologue.len() {
            match &prologue[at..] {
                [keyword, iri, ..] if keyword.is("BASE") => {
                    declarations.base = Iri::parse(declarations.absolute(iri)?).ok();
                    declarations.is_base_written = true;
                }
                [keyword, prefix, iri, ..] if keyword.is("PREFIX") => {
                    let namespace = declarations.absolute(iri)?;
                    declarations.namespaces.insert(prefix_of(prefix), namespace);
                }
                _ => {}
            }
        }
        Ok(declarations)
    }

    /// What is no IRI stays as it is, for the parser to refuse.
    fn absolute(&self, iri: &Token) -> Result<String, DialectError> {
        let written = iri.text.trim_matches(['<', '>']);
        let resolved = self
            .base
            .as_ref()
            .and_then(|base| base.resolve(written).ok());

        let absolute = resolved.map_or_else(|| written.to_owned(), Iri::into_inner);
        if absolute.len() > MAX_NAMESPACE_BYTES {
            return Err(TOO_MUCH_TEXT);
        }
        Ok(absolute)
    }

    /// A prefix that is neither declared nor implied here may be one that the endpoint implies.
    fn needed_by(&self, block: &[Token]) -> String {
        let mut prologue = String::new();
        if let Some(base) = &self.base
            && (self.is_base_written || block.iter().any(needs_base))
        {
            prologue.push_str(&format!("BASE <{base}>\n"));
        }

        let names = block
            .iter()
            .filter(|token| token.kind == TokenKind::PrefixedName);
        for prefix in names.map(prefix_of).collect::<BTreeSet<_>>() {
            let namespace = match self.namespaces.get(prefix) {
                Some(declared) => Some(declared.clone()),
                None if RESERVED_PREFIXES.contains(&prefix) => None,
                None => self.dialect.namespace(prefix),
            };
            if let Some(namespace) = namespace {
                prologue.push_str(&format!("PREFIX {prefix}: <{namespace}>\n"));
            }
        }
        prologue
    }
}

fn prefix_of<'t>(name: &'t Token) -> &'t str {
    name.text.split(':').next().unwrap_or_default()
}

fn needs_base(token: &Token) -> bool {
    let is_relative = || Iri::parse(token.text.trim_matches(['<', '>'])).is_err();
    token.is_any(&["IRI", "URI"]) || (token.kind == TokenKind::Iri && is_relative())
}
