//! Why a query may have found nothing. A hint is a guess, so it is shown beside an answer and never in it.

use super::{Lookup, Result};
use crate::registry::SourceName;
use crate::sparql::dialect::Dialect;
use crate::store::TermId;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode};
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression, QueryDataset};
use spargebra::term::{NamedNodePattern, TermPattern};

const MOST_HINTS: usize = 5;
/// Of each kind of term in a query, and of the literals that resemble one.
const LOOKED_AT: usize = 50;
/// The Jaro-Winkler similarity above which one name may be meant for another.
const MIN_SIMILARITY: f64 = 0.7;

/// The constants that an answer depends on. Those under OPTIONAL, MINUS and SERVICE cannot make it empty.
#[derive(Default)]
struct Constants<'q> {
    predicates: Vec<&'q NamedNode>,
    classes: Vec<&'q NamedNode>,
    resources: Vec<&'q NamedNode>,
    /// Each with its predicate, if that is known.
    literals: Vec<(Option<&'q NamedNode>, &'q Literal)>,
    has_graph: bool,
    reads_default_graph: bool,
}

impl Lookup<'_> {
    /// For a query whose answer was empty. It needs the stack that queries do.
    pub fn hints(&self, text: &str) -> Result<Vec<String>> {
        let Some(query) = self.parse(text) else {
            return Ok(Vec::new());
        };
        let (Query::Select {
            dataset, pattern, ..
        }
        | Query::Construct {
            dataset, pattern, ..
        }
        | Query::Describe {
            dataset, pattern, ..
        }
        | Query::Ask {
            dataset, pattern, ..
        }) = &query;

        let mut constants = Constants::default();
        constants.add_pattern(pattern, false);
        constants
            .resources
            .extend(dataset.iter().flat_map(|dataset| &dataset.default));

        let mut hints = Vec::from_iter(
            dataset
                .as_ref()
                .and_then(|dataset| dataset_hint(dataset, &constants)),
        );
        for predicate in constants.predicates.iter().take(LOOKED_AT) {
            let known = self
                .summary
                .predicates
                .values()
                .map(|known| known.iri.as_str());
            hints.extend(self.vocabulary_hint("predicate", predicate.as_str(), known.collect()));
        }
        for class in constants.classes.iter().take(LOOKED_AT) {
            let known = self.summary.classes.iter().map(|known| known.iri.as_str());
            hints.extend(self.vocabulary_hint("class", class.as_str(), known.collect()));
        }
        for resource in constants.resources.iter().take(LOOKED_AT) {
            hints.extend(self.resource_hint(resource.as_str())?);
        }
        for &(predicate, literal) in constants.literals.iter().take(LOOKED_AT) {
            hints.extend(self.literal_hint(predicate, literal)?);
        }

        let mut seen = std::collections::HashSet::new();
        hints.retain(|hint| seen.insert(hint.clone()));
        hints.truncate(MOST_HINTS);
        Ok(hints)
    }

    fn parse(&self, text: &str) -> Option<Query> {
        let limits = &self.workspace.settings.query;
        let prefix = |written: &str| {
            let preferred = self.workspace.registry.prefix(written)?;
            let is_in_use = self.summary.namespaces.contains(written);
            Some(format!(
                "{}{}:",
                self.base,
                if is_in_use {
                    written
                } else {
                    preferred.as_str()
                }
            ))
        };

        let dialect = Dialect {
            strict: limits.strict,
            base: self.base,
            query_base: Some(self.base),
            prefix: &prefix,
            has_iri: &|iri| matches!(self.find(iri), Ok(Some(_))),
            max_bytes: limits.max_bytes.0,
            max_nesting: limits.max_nesting,
        };
        dialect.parse(text).ok().map(|parsed| parsed.query)
    }

    fn vocabulary_hint(&self, what: &str, iri: &str, known: Vec<&str>) -> Option<String> {
        if known.contains(&iri) {
            return None;
        }
        if let Some(hint) = self.source_hint(iri) {
            return Some(hint);
        }

        // The name counts most, and the namespace decides between equal names.
        let local = |iri: &str| {
            iri.rsplit([':', '/', '#'])
                .next()
                .unwrap_or_default()
                .to_lowercase()
        };
        let scored = known.into_iter().map(|other| {
            let name = strsim::jaro_winkler(&local(iri), &local(other));
            (
                name,
                name + strsim::normalized_levenshtein(iri, other) / 4.0,
                other,
            )
        });
        let nearest = scored
            .filter(|(name, ..)| *name > MIN_SIMILARITY)
            .max_by(|a, b| a.1.total_cmp(&b.1));

        let nearest = nearest.map(|(.., other)| format!("; the nearest is {}", self.curie(other)));
        Some(format!(
            "no loaded source has the {what} {}{}",
            self.curie(iri),
            nearest.unwrap_or_default()
        ))
    }

    fn resource_hint(&self, iri: &str) -> Result<Option<String>> {
        if let Some(hint) = self.source_hint(iri) {
            return Ok(Some(hint));
        }

        let term = self.find(iri)?;
        if term.map(|term| self.is_described(term)).transpose()? == Some(true) {
            return Ok(None);
        }

        // A provider's IRI may be in the store, but only as what ours is the same as.
        let spellings = self.resources_for(iri)?;
        if let Some(&other) = spellings.iter().find(|&&other| Some(other) != term) {
            let ours = self.curie(&self.text(other)?);
            return Ok(Some(format!(
                "nothing is said of <{iri}>; here it is written {ours}"
            )));
        }
        Ok(term
            .is_none()
            .then(|| format!("no loaded source mentions {}", self.curie(iri))))
    }

    /// If the IRI belongs to a source that could be run, and is not loaded.
    fn source_hint(&self, iri: &str) -> Option<String> {
        let (prefix, _) = iri.strip_prefix(self.base)?.split_once(':')?;
        let root = prefix
            .trim_end_matches("_vocabulary")
            .trim_end_matches("_resource");
        let source: SourceName = root.parse().ok()?;

        let is_missing = !self.store.manifest.sources.contains_key(&source)
            && self.workspace.catalogue.names().contains(&source);
        is_missing
            .then(|| format!("the source {source} is not loaded; `bioquad run {source}` adds it"))
    }

    fn literal_hint(
        &self,
        predicate: Option<&NamedNode>,
        literal: &Literal,
    ) -> Result<Option<String>> {
        let predicate = match predicate {
            Some(iri) => match self.find(iri.as_str())? {
                None => return Ok(None),
                found => found,
            },
            None => None,
        };
        let is_used = |term: TermId| self.has_match([None, predicate, Some(term), None]);

        if let Some(term) = self.segment.terms.find(literal.into())?
            && is_used(term)?
        {
            return Ok(None);
        }

        for spelling in self.literals_starting(literal.value())? {
            for term in self.segment.terms.ids(spelling.exact).take(LOOKED_AT) {
                let term = term?;
                if is_used(term)? {
                    let stored = self.segment.terms.reader().term(term)?;
                    return Ok(Some(format!(
                        "the data has {stored}, which is not the same as {literal}"
                    )));
                }
            }
        }
        Ok(None)
    }
}

fn dataset_hint(dataset: &QueryDataset, constants: &Constants<'_>) -> Option<String> {
    let has_no_named_graph = dataset.named.as_ref().is_some_and(Vec::is_empty);
    if constants.has_graph && has_no_named_graph {
        return Some("with FROM, GRAPH sees only the graphs given by FROM NAMED; write FROM NAMED, or leave FROM out".into());
    }

    (constants.reads_default_graph && dataset.default.is_empty())
        .then(|| "with only FROM NAMED, a pattern outside GRAPH sees nothing; write FROM, or put it in GRAPH".into())
}

impl<'q> Constants<'q> {
    fn add_pattern(&mut self, pattern: &'q GraphPattern, is_in_graph: bool) {
        match pattern {
            GraphPattern::Bgp { patterns } => {
                for triple in patterns {
                    let predicate = match &triple.predicate {
                        NamedNodePattern::NamedNode(iri) => Some(iri),
                        NamedNodePattern::Variable(_) => None,
                    };

                    self.predicates.extend(predicate);
                    self.add_term(&triple.subject, None);
                    self.add_term(&triple.object, predicate);
                    self.reads_default_graph |= !is_in_graph;
                }
            }
            GraphPattern::Path {
                subject,
                path,
                object,
            } => {
                self.add_path(path);
                self.add_term(subject, None);
                self.add_term(object, None);
                self.reads_default_graph |= !is_in_graph;
            }
            GraphPattern::Graph { name, inner } => {
                if let NamedNodePattern::NamedNode(iri) = name {
                    self.resources.push(iri);
                }
                self.has_graph = true;
                self.add_pattern(inner, true);
            }
            GraphPattern::Filter { expr, inner } => {
                self.add_comparisons(expr);
                self.add_pattern(inner, is_in_graph);
            }
            GraphPattern::Join { left, right }
            | GraphPattern::Lateral { left, right }
            | GraphPattern::Union { left, right } => {
                self.add_pattern(left, is_in_graph);
                self.add_pattern(right, is_in_graph);
            }
            GraphPattern::LeftJoin { left: inner, .. }
            | GraphPattern::Minus { left: inner, .. }
            | GraphPattern::Extend { inner, .. }
            | GraphPattern::OrderBy { inner, .. }
            | GraphPattern::Project { inner, .. }
            | GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner }
            | GraphPattern::Slice { inner, .. }
            | GraphPattern::Group { inner, .. } => self.add_pattern(inner, is_in_graph),
            GraphPattern::Values { .. } | GraphPattern::Service { .. } => {}
        }
    }

    fn add_term(&mut self, term: &'q TermPattern, predicate: Option<&'q NamedNode>) {
        match term {
            TermPattern::NamedNode(iri)
                if predicate.is_some_and(|predicate| *predicate == rdf::TYPE) =>
            {
                self.classes.push(iri)
            }
            TermPattern::NamedNode(iri) => self.resources.push(iri),
            TermPattern::Literal(literal) => self.literals.push((predicate, literal)),
            _ => {}
        }
    }

    fn add_path(&mut self, path: &'q PropertyPathExpression) {
        use PropertyPathExpression as Path;
        match path {
            Path::NamedNode(iri) => self.predicates.push(iri),
            Path::Reverse(inner)
            | Path::ZeroOrMore(inner)
            | Path::OneOrMore(inner)
            | Path::ZeroOrOne(inner) => self.add_path(inner),
            Path::Sequence(left, right) | Path::Alternative(left, right) => {
                self.add_path(left);
                self.add_path(right);
            }
            Path::NegatedPropertySet(_) => {}
        }
    }

    /// Text that a variable must equal. Numbers are compared by value, so their spelling does not matter.
    fn add_comparisons(&mut self, expression: &'q Expression) {
        match expression {
            Expression::And(left, right) | Expression::Or(left, right) => {
                self.add_comparisons(left);
                self.add_comparisons(right);
            }
            Expression::Equal(left, right) => {
                if let (Expression::Variable(_), Expression::Literal(text))
                | (Expression::Literal(text), Expression::Variable(_)) = (&**left, &**right)
                    && (text.datatype() == xsd::STRING || text.language().is_some())
                {
                    self.literals.push((None, text));
                }
            }
            _ => {}
        }
    }
}
