//! Query text to algebra: SPARQL 1.1, and the habits of Virtuoso that Bio2RDF queries rely on.
//!
//! The text is split into tokens, checked against the limits, rewritten as standard SPARQL in a few passes, and parsed.
//! What the grammar has no place for passes through the parser under a marker, and is rewritten in the algebra.

mod balance;
mod clauses;
mod depth;
mod diagnosis;
mod draft;
mod edits;
mod error;
mod functions;
mod graph_names;
mod grouping;
mod lexer;
mod like;
mod limits;
mod marker;
mod misuse;
mod names;
mod older_forms;
mod prefixes;
mod prologue;
mod rebinding;
mod repeatable;
mod repetition;
mod rewrite;
mod scalar;
mod scope;
mod select;
mod service;
mod star;
mod subquery_dataset;
#[cfg(test)]
mod tests;
mod text_search;
mod token;
pub(super) mod walk;

use oxrdf::NamedNode;
use spargebra::{Query, SparqlParser};

use super::expansion::Expansion;
pub(super) use depth::check as check_depth;
use draft::Draft;
use edits::Edits;
pub use error::DialectError;
use names::Names;
use prologue::Prologue;
use rebinding::Aliases;
pub(super) use repeatable::{expression_is_repeatable, is_repeatable};
pub use service::service_text;
pub(super) use subquery_dataset::{dissolve_dataset, graphs_named, resolve_subquery_datasets};
pub(super) use text_search::{is_contains, is_search};
use token::Token;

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

/// A query, and what its text asks to be done before it runs.
#[derive(Debug, PartialEq)]
pub struct Parsed {
    pub query: Query,
    pub(super) expansion: Expansion,
}

/// Whether the parser reads SERVICE blocks, or only carries their text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Services {
    Parsed,
    SetAside,
}

/// A query as the parser gave it, with the dialect's markers.
struct Marked<'t> {
    parsed: Parsed,
    names: Names<'t>,
    aliases: Aliases,
}

impl Dialect<'_> {
    /// Parses a query. For untrusted text, call this and evaluate the result on a stack of 256 MiB.
    pub fn parse(&self, text: &str) -> Result<Parsed, DialectError> {
        let tokens = self.tokenize(text)?;
        let has_services = !service::blocks(&tokens).is_empty();
        if self.strict && has_services {
            // Their text must be standard too.
            self.read(text, &tokens, Services::Parsed)?;
        }

        let Marked {
            mut parsed,
            names,
            aliases,
        } = self.read(text, &tokens, Services::SetAside)?;
        let locate = |misuse: misuse::Misuse| misuse.locate(text, &tokens);
        if !self.strict {
            rewrite::rewrite(self, &mut parsed.query).map_err(locate)?;
        }

        let (_, pattern) = walk::query_parts(&mut parsed.query);
        aliases.restore(pattern);
        if !self.strict {
            repetition::make_distinct(pattern);
        }
        if scalar::is_used(&tokens) {
            scalar::hoist(pattern).map_err(locate)?;
        }

        service::check_all_have_text(pattern)?;
        star::order_columns(pattern, &tokens, &names);
        balance::pattern(pattern);
        depth::check(pattern)?;
        Ok(parsed)
    }

    /// As [`Self::parse`], without what the dialect adds to the algebra, and with the patterns of each SERVICE block
    /// if all can be read. It is not for evaluation.
    pub(super) fn parse_as_written(&self, text: &str) -> Result<Query, DialectError> {
        let tokens = self.tokenize(text)?;
        let marked = match self.read(text, &tokens, Services::Parsed) {
            Err(_) if !self.strict && !service::blocks(&tokens).is_empty() => {
                self.read(text, &tokens, Services::SetAside)
            }
            other => other,
        };

        let mut query = marked?.parsed.query;
        let (_, pattern) = walk::query_parts(&mut query);
        balance::pattern(pattern);
        depth::check(pattern)?;
        Ok(query)
    }

    fn tokenize<'a>(&self, text: &'a str) -> Result<Vec<Token<'a>>, DialectError> {
        if text.len() > self.max_bytes {
            return Err(DialectError::TooLarge {
                bytes: text.len(),
                limit: self.max_bytes,
            });
        }
        lexer::tokenize(text)
    }

    /// Rewrites the tokens as standard SPARQL, and parses that.
    fn read<'t>(
        &self,
        text: &'t str,
        tokens: &'t [Token<'t>],
        services: Services,
    ) -> Result<Marked<'t>, DialectError> {
        let prologue = Prologue::read(text, tokens, self.strict)?;
        limits::check(text, tokens, self.max_nesting)?;

        let mut edits = Edits::default();
        prologue.replace_pragmas(tokens, &mut edits);
        if services == Services::SetAside {
            service::set_aside(self, text, tokens, &tokens[..prologue.form], &mut edits)?;
        }

        let mut draft = Draft::new(text, tokens);
        draft.apply(edits)?;

        let mut names = Names::new(tokens);
        let mut aliases = Aliases::default();
        let mut has_subquery_datasets = false;
        if !self.strict {
            has_subquery_datasets = standardize_patterns(&mut draft)?;
            standardize_selects(&mut draft, &mut names, &mut aliases)?;
        }
        draft.edit(|tokens, edits| grouping::keep_aliases_of_keys(tokens, edits, self.strict))?;
        draft.edit(grouping::allow_earlier_aliases)?;

        let parser = self.parser(text, &draft.tokens)?;
        let standard_text = token::join(&draft.tokens, " ");
        let Ok(query) = parser.clone().parse_query(&standard_text) else {
            return Err(diagnosis::explain(text, &draft.tokens, &parser));
        };

        let expansion = Expansion {
            inference: prologue.inference,
            has_subquery_datasets,
        };
        let parsed = Parsed { query, expansion };
        Ok(Marked {
            parsed,
            names,
            aliases,
        })
    }

    /// The graph that `iri` names: today's for a name from Release 3, 4 or 5, otherwise itself.
    pub fn graph_name(&self, iri: NamedNode) -> NamedNode {
        self.renamed_graph(&iri).unwrap_or(iri)
    }

    fn parser(&self, text: &str, tokens: &[Token]) -> Result<SparqlParser, DialectError> {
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

/// Spells Virtuoso's operators, paths and subqueries in the standard's grammar. Returns whether a subquery has a FROM.
fn standardize_patterns(draft: &mut Draft) -> Result<bool, DialectError> {
    draft.try_edit(older_forms::refuse_not_from)?;
    draft.edit(older_forms::bindings)?;
    draft.edit(older_forms::logical_operators)?;
    draft.try_edit(older_forms::count_distinct)?;
    draft.try_edit(older_forms::aggregates)?;
    draft.try_edit(like::mark)?;
    draft.try_edit(repetition::counted_paths)?;
    draft.try_edit(repetition::transitive_options)?;
    draft.try_edit(scalar::mark)?;

    let mut has_datasets = false;
    draft.edit(|tokens, edits| has_datasets = subquery_dataset::mark(tokens, edits))?;
    Ok(has_datasets)
}

/// Each pass takes the lists as the ones before left them.
fn standardize_selects(
    draft: &mut Draft,
    names: &mut Names,
    aliases: &mut Aliases,
) -> Result<(), DialectError> {
    draft.edit(|tokens, edits| select::standardize_lists(tokens, edits, names))?;
    draft.edit(|tokens, edits| grouping::reuse_keys(tokens, edits, names))?;
    draft.edit(|tokens, edits| select::name_repeated_columns(tokens, edits, names))?;
    draft.edit(grouping::supply_keys)?;
    draft.edit(select::order_by_number)?;
    draft.edit(|tokens, edits| rebinding::hide_binds(tokens, edits, names))?;
    draft.edit(|tokens, edits| aliases.hide(tokens, edits, names))
}
