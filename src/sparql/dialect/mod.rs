//! Query text to algebra: SPARQL 1.1, and the habits of Virtuoso that Bio2RDF queries rely on.
//!
//! The text is split into tokens, checked against the limits, rewritten as standard SPARQL and parsed once.
//! What depends on scope is then rewritten in the algebra.

mod balance;
mod depth;
mod diagnosis;
mod edits;
mod error;
mod graph_names;
mod lexer;
mod limits;
mod prefixes;
mod prologue;
mod repeatable;
mod rewrite;
mod select;
mod star;
#[cfg(test)]
mod tests;
mod text_search;
mod token;
pub(super) mod walk;

use oxrdf::NamedNode;
use spargebra::{Query, SparqlParser};

use edits::Edits;
pub use error::DialectError;
use prologue::Prologue;
pub(super) use repeatable::is_repeatable;
pub(super) use text_search::{is_contains, is_search};

/// The custom function that both forms of `bif:contains` become. Its arguments are the text and the text expression.
pub const CONTAINS_FUNCTION: &str = "bif:contains";

/// The keywords and built-in functions' names of a query, in upper case and in their order.
pub(super) fn words(text: &str) -> Vec<String> {
    let tokens = lexer::tokenize(text).unwrap_or_default();
    tokens
        .iter()
        .filter(|token| token.kind == token::TokenKind::Word)
        .map(|word| word.text.to_ascii_uppercase())
        .collect()
}

/// How query text is read.
pub struct Dialect<'a> {
    /// Standard SPARQL only. The limits still apply.
    pub strict: bool,
    /// The base of the data's IRIs, such as `http://bio2rdf.org/`.
    pub base: &'a str,
    /// What relative IRIs in the query are resolved against.
    pub query_base: Option<&'a str>,
    /// The namespace IRI of a registry prefix, which may end in `_vocabulary` or `_resource`.
    pub prefix: &'a dyn Fn(&str) -> Option<String>,
    /// Whether the store holds this IRI.
    pub has_iri: &'a dyn Fn(&str) -> bool,
    pub max_bytes: usize,
    /// How deep brackets of any kind may nest. More than 256 counts as 256.
    pub max_nesting: usize,
}

impl Dialect<'_> {
    /// Parses a query. For untrusted text, call this and evaluate the result on a stack of 256 MiB.
    pub fn parse(&self, text: &str) -> Result<Query, DialectError> {
        self.read(text, !self.strict)
    }

    /// As [`Self::parse`], without what the dialect adds to the algebra. It is not for evaluation.
    pub(super) fn parse_as_written(&self, text: &str) -> Result<Query, DialectError> {
        self.read(text, false)
    }

    fn read(&self, text: &str, rewrites_algebra: bool) -> Result<Query, DialectError> {
        if text.len() > self.max_bytes {
            return Err(DialectError::TooLarge {
                bytes: text.len(),
                limit: self.max_bytes,
            });
        }

        let mut tokens = lexer::tokenize(text)?;
        let prologue = Prologue::read(text, &tokens, self.strict)?;
        limits::check(text, &tokens, self.max_nesting)?;

        if !self.strict {
            let mut edits = Edits::default();
            select::standardize(&tokens, &mut edits);
            prologue.replace_pragmas(&tokens, &mut edits);
            tokens = edits.apply(tokens);
        }

        let parser = self.parser(text, &tokens)?;
        let standard_text = token::join(&tokens, " ");
        let Ok(mut query) = parser.clone().parse_query(&standard_text) else {
            return Err(diagnosis::explain(text, &tokens, &parser));
        };

        if rewrites_algebra {
            rewrite::rewrite(self, &mut query).map_err(|misuse| misuse.locate(text, &tokens))?;
        }

        let (_, pattern) = walk::query_parts(&mut query);
        star::order_columns(pattern, &tokens);
        balance::pattern(pattern);
        depth::check(pattern)?;
        Ok(query)
    }

    /// The graph that `iri` names: today's for a name from Release 3, 4 or 5, otherwise itself.
    pub fn graph_name(&self, iri: NamedNode) -> NamedNode {
        self.renamed_graph(&iri).unwrap_or(iri)
    }

    fn parser(&self, text: &str, tokens: &[token::Token]) -> Result<SparqlParser, DialectError> {
        let mut parser = SparqlParser::new();
        if let Some(base) = self.query_base {
            parser = parser
                .with_base_iri(base)
                .map_err(|cause| DialectError::bad_iri(base, cause))?;
        }

        for (prefix, namespace) in prefixes::undeclared(self, text, tokens)? {
            parser = parser
                .with_prefix(prefix, &namespace)
                .map_err(|cause| DialectError::bad_iri(&namespace, cause))?;
        }
        Ok(parser)
    }
}
