//! How a term is shown: its label, its short identifier, and where it leads.

use super::summary::PredicateRole;
use super::{Lookup, Result};
use crate::registry::{SourceName, decode_identifier, standard_vocabulary};
use crate::store::term::View;
use crate::store::{GRAPH, OBJECT, Order, TermId};
use oxrdf::Term;
use oxrdf::vocab::rdf;
use serde::Serialize;
use url::form_urlencoded::byte_serialize;

pub(super) const STANDARD_PREFIXES: [&str; 14] = [
    "rdf", "rdfs", "owl", "xsd", "dct", "void", "skos", "foaf", "dcat", "pav", "prov", "cito",
    "faldo", "sio",
];

/// Where a term leads. Only this file makes one, so that no text from the data becomes an address unchecked.
#[derive(Clone, Debug, Serialize)]
pub struct Link {
    address: String,
    /// Whether the address is relative to the server's root.
    own: bool,
}

impl Link {
    /// `None` unless the scheme is one that a browser only fetches.
    pub fn outside(url: &str) -> Option<Self> {
        let (scheme, _) = url.split_once("://")?;
        let is_plain = ["http", "https", "ftp"]
            .iter()
            .any(|plain| scheme.eq_ignore_ascii_case(plain));
        is_plain.then(|| Self {
            address: url.to_owned(),
            own: false,
        })
    }

    pub fn href(&self, root: &str) -> String {
        if self.own {
            format!("{root}{}", self.address)
        } else {
            self.address.clone()
        }
    }

    pub fn is_own(&self) -> bool {
        self.own
    }
}

/// A term for a reader.
#[derive(Clone, Default, Serialize)]
pub struct DisplayTerm {
    /// A literal's text, or a resource's label, or else its identifier.
    pub text: String,
    /// A resource's identifier, as short as it can be written.
    pub id: Option<String>,
    /// A literal's language, unless it is English.
    pub language: Option<String>,
    pub link: Option<Link>,
}

impl Lookup<'_> {
    pub fn display(&self, term: TermId) -> Result<DisplayTerm> {
        self.control.check()?;
        match self.segment.terms.reader().view(term)? {
            View::Iri(iri) => self.resource(iri, Some(term)),
            View::Blank(label) => self.resource(&format!("_:{label}"), Some(term)),
            View::Tagged(text, language) => Ok(literal(&text, Some(language))),
            other => Ok(literal(other.text(), None)),
        }
    }

    /// For a term that the store need not have.
    pub fn display_term(&self, term: &Term) -> Result<DisplayTerm> {
        match term {
            Term::NamedNode(iri) => self.display_iri(iri.as_str()),
            Term::BlankNode(node) => self.display_iri(&node.to_string()),
            Term::Literal(value) => Ok(literal(value.value(), value.language())),
        }
    }

    /// For an IRI or a `_:label` that the store need not have.
    pub fn display_iri(&self, iri: &str) -> Result<DisplayTerm> {
        self.resource(iri, self.find(iri)?)
    }

    /// A class or predicate, which is known by its term where it has no label.
    pub fn vocabulary_term(&self, iri: &str) -> Result<DisplayTerm> {
        let mut node = self.display_iri(iri)?;
        let term = iri
            .rsplit([':', '/', '#'])
            .next()
            .filter(|term| !term.is_empty());
        let has_no_label = node.id.as_ref() == Some(&node.text);
        if has_no_label && let Some(term) = term {
            node.text = decode_identifier(term).into_owned();
        }
        Ok(node)
    }

    /// `term` is its number, if the store has it.
    fn resource(&self, iri: &str, term: Option<TermId>) -> Result<DisplayTerm> {
        let id = self.curie(iri);
        let Some(term) = term else {
            let link = Link::outside(iri).filter(|_| !iri.starts_with(self.base));
            return Ok(DisplayTerm {
                text: id.clone(),
                id: Some(id),
                language: None,
                link,
            });
        };

        // Only a foreign IRI that is neither described nor abbreviated leads away from this server.
        let is_described = self.is_described(term)?;
        let outside = Link::outside(iri).filter(|_| !is_described && id == iri);
        let text = if is_described {
            self.label(term, iri)?
        } else {
            None
        };
        let link = Some(outside.unwrap_or_else(|| self.page_of(iri)));
        Ok(DisplayTerm {
            text: text.unwrap_or_else(|| id.clone()),
            id: Some(id),
            language: None,
            link,
        })
    }

    /// `/<ns>:<id>`, unless a browser would change that path or it would be another route's.
    pub fn page_of(&self, iri: &str) -> Link {
        let survives = |name: &&str| {
            let is_qualified = name
                .split('/')
                .next()
                .is_some_and(|first| first.contains(':'));
            let dotted = name.to_ascii_lowercase().replace("%2e", ".");
            let has_dot_segment = dotted.split('/').any(|part| matches!(part, "." | ".."));
            is_qualified && !name.contains(['?', '#', '\\']) && !has_dot_segment
        };

        let address = match iri.strip_prefix(self.base).filter(survives) {
            Some(name) => name.to_owned(),
            None => format!(
                "entity?iri={}",
                byte_serialize(iri.as_bytes()).collect::<String>()
            ),
        };
        Link { address, own: true }
    }

    /// The prefix and the local part, if the IRI is under the base or in a standard vocabulary.
    pub(super) fn prefix_and_local<'t>(&self, iri: &'t str) -> Option<(&'t str, &'t str)> {
        let standard = |prefix: &&'static str| {
            Some((*prefix, iri.strip_prefix(standard_vocabulary(prefix)?)?))
        };
        iri.strip_prefix(self.base)
            .and_then(|name| name.split_once(':'))
            .or_else(|| STANDARD_PREFIXES.iter().find_map(standard))
    }

    /// The CURIE, such as `hgnc:5`, or the whole IRI if it has no known prefix.
    pub fn curie(&self, iri: &str) -> String {
        self.prefix_and_local(iri).map_or_else(
            || iri.to_owned(),
            |(prefix, local)| format!("{prefix}:{}", decode_identifier(local)),
        )
    }

    /// What a prefix stands for, if it is a standard one or is in use in the store.
    pub(super) fn namespace(&self, prefix: &str) -> Option<String> {
        let own = || {
            self.summary
                .namespaces
                .contains(prefix)
                .then(|| format!("{}{prefix}:", self.base))
        };
        standard_vocabulary(prefix).map(str::to_owned).or_else(own)
    }

    /// Whether a predicate is one that every entity has, whatever its source.
    pub fn is_routine(&self, predicate: &str) -> bool {
        matches!(
            PredicateRole::of(predicate, self.base),
            PredicateRole::Title | PredicateRole::Identifier | PredicateRole::Routine
        ) || predicate == rdf::TYPE.as_str()
    }

    /// Whether a source is the one that describes the records of this IRI's namespace.
    pub(super) fn owns(&self, source: &SourceName, iri: &str) -> bool {
        let Some(published) = self.store.manifest.sources.get(source) else {
            return false;
        };
        let Some((prefix, _)) = self.prefix_and_local(iri) else {
            return false;
        };
        published.namespaces.iter().any(|own| own == prefix)
    }

    /// By the best predicate that gives one, and without the `[identifier]` that Bio2RDF appends.
    pub(super) fn label(&self, term: TermId, iri: &str) -> Result<Option<String>> {
        for &predicate in &self.summary.titles {
            if let Some(label) = self.best_label(term, iri, predicate)? {
                let bare = label.strip_suffix(&format!(" [{}]", self.curie(iri)));
                return Ok(Some(bare.unwrap_or(&label).to_owned()));
            }
        }
        self.first_name(term)
    }

    /// Of several, the one that its own source gives, and then the one in English.
    fn best_label(&self, term: TermId, iri: &str, predicate: TermId) -> Result<Option<String>> {
        const COMPARED: usize = 32;
        let mut reader = self.segment.terms.reader();
        let quads = self
            .segment
            .matching([Some(term), Some(predicate), None, None])?;

        let mut labels = Vec::new();
        for quad in quads.take(COMPARED) {
            let quad = quad?;
            let view = reader.view(quad[OBJECT])?;
            if matches!(view, View::Iri(_) | View::Blank(_)) || view.text().trim().is_empty() {
                continue;
            }

            let graph = self.summary.graphs.get(&quad[GRAPH]);
            let is_own = graph.is_some_and(|graph| self.owns(&graph.source, iri));
            let is_foreign =
                matches!(view, View::Tagged(_, language) if !language.starts_with("en"));
            labels.push(((!is_own, is_foreign), view.text().to_owned()));
        }

        let best = labels.into_iter().min_by_key(|(rank, _)| *rank);
        Ok(best.map(|(_, label)| label))
    }

    /// For what has no label, such as a disease that only an annotation names.
    fn first_name(&self, term: TermId) -> Result<Option<String>> {
        const PREDICATES: usize = 64;
        let psog = self.segment.sorted(Order::Psog);
        let mut reader = self.segment.terms.reader();

        for (predicate, rows) in self.predicates_of(term, PREDICATES)? {
            let known = self.summary.predicates.get(&predicate);
            if !known.is_some_and(|known| known.iri.ends_with("name")) {
                continue;
            }

            let object = psog.cursor().quad(rows.start)?[OBJECT];
            if let View::String(name) | View::Tagged(name, _) = reader.view(object)? {
                return Ok(Some(name.into_owned()).filter(|name| !name.trim().is_empty()));
            }
        }
        Ok(None)
    }
}

fn literal(text: &str, language: Option<&str>) -> DisplayTerm {
    let link = Link::outside(text).filter(|_| !text.contains(char::is_whitespace));
    let language = language
        .filter(|language| *language != "en")
        .map(str::to_owned);
    DisplayTerm {
        text: text.to_owned(),
        id: None,
        language,
        link,
    }
}
