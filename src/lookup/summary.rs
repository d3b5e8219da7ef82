//! The graphs, predicates, classes and namespaces of a store.

use super::biology::Model;
use super::{Result, find, groups, length, text};
use crate::home::Generation;
use crate::registry::SourceName;
use crate::store::{Order, Segment, TermId};
use oxrdf::vocab::rdf;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

/// An import may use each of its terms as a class or a predicate.
const MOST_TERMS: usize = 50_000;

const TITLES: [&str; 4] = [
    "http://purl.org/dc/terms/title",
    "http://www.w3.org/2004/02/skos/core#prefLabel",
    "http://www.w3.org/2000/01/rdf-schema#label",
    "http://schema.org/name",
];

/// What look-ups need to know of a whole store. It is read once for each generation.
pub struct StoreSummary {
    pub(super) graphs: BTreeMap<TermId, SourceGraph>,
    pub(super) predicates: BTreeMap<TermId, Predicate>,
    /// In the order of their numbers.
    pub(super) classes: Vec<Class>,
    /// The prefixes that follow the base in some IRI.
    pub(super) namespaces: BTreeSet<String>,
    /// The predicates that give a thing its name, the best first.
    pub(super) titles: Vec<TermId>,
    pub(super) rdf_type: Option<TermId>,
    /// Made by the first question that needs it.
    pub(super) model: OnceLock<Model>,
}

pub(super) struct SourceGraph {
    pub source: SourceName,
    pub is_data: bool,
}

pub(super) struct Predicate {
    pub iri: String,
    pub quads: u64,
    pub role: PredicateRole,
}

pub(super) struct Class {
    pub id: TermId,
    pub iri: String,
    pub members: u64,
}

/// What a predicate's values mean to a reader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PredicateRole {
    Title,
    /// A symbol, a synonym, or a name of some kind.
    Name,
    Identifier,
    /// Said of everything that a source mentions.
    Routine,
    Other,
}

impl PredicateRole {
    pub fn of(iri: &str, base: &str) -> Self {
        let term = iri
            .rsplit([':', '/', '#'])
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let is_ours = iri
            .strip_prefix(base)
            .is_some_and(|name| name.starts_with("bio2rdf_vocabulary:"));
        let is_name = ["name", "symbol", "synonym", "title", "label"]
            .iter()
            .any(|end| term.ends_with(end));

        match iri {
            _ if TITLES.contains(&iri) => Self::Title,
            "http://purl.org/dc/terms/identifier" => Self::Identifier,
            "http://rdfs.org/ns/void#inDataset" => Self::Routine,
            _ if is_ours && term == "identifier" => Self::Identifier,
            _ if is_ours => Self::Routine,
            _ if is_name => Self::Name,
            _ => Self::Other,
        }
    }
}

impl StoreSummary {
    pub(super) fn of(store: &Generation, base: &str) -> Result<Self> {
        let segment = &store.segment;
        let posg = segment.sorted(Order::Posg);
        let rdf_type = find(segment, rdf::TYPE.as_str())?;

        let mut predicates = BTreeMap::new();
        for (id, rows) in groups(posg, &[], MOST_TERMS)? {
            let iri = text(segment, id)?;
            predicates.insert(
                id,
                Predicate {
                    role: PredicateRole::of(&iri, base),
                    iri,
                    quads: length(&rows),
                },
            );
        }

        let mut classes = Vec::new();
        let iris = segment.terms.starting_with(b"<")?;
        // No term has the greatest number, so a store without `rdf:type` has no classes.
        for (id, rows) in groups(posg, &[rdf_type.unwrap_or(TermId::MAX)], MOST_TERMS)? {
            if iris.contains(&id) {
                classes.push(Class {
                    id,
                    iri: text(segment, id)?,
                    members: posg.triples_in(rows)?,
                });
            }
        }

        let titles = TITLES
            .iter()
            .filter_map(|iri| find(segment, iri).transpose())
            .collect::<Result<_>>()?;
        Ok(Self {
            graphs: graphs(store)?,
            predicates,
            classes,
            namespaces: namespaces(segment, base)?,
            titles,
            rdf_type,
            model: OnceLock::new(),
        })
    }

    pub(super) fn role(&self, predicate: TermId) -> PredicateRole {
        self.predicates
            .get(&predicate)
            .map_or(PredicateRole::Other, |predicate| predicate.role)
    }
}

fn graphs(store: &Generation) -> Result<BTreeMap<TermId, SourceGraph>> {
    let mut graphs = BTreeMap::new();
    for (source, published) in &store.manifest.sources {
        let mut insert = |id, is_data| {
            let source = source.clone();
            graphs.insert(id, SourceGraph { source, is_data });
        };

        let base = &published.base;
        for (name, is_data) in [
            (base.data_graph(source), true),
            (base.provenance_graph(source), false),
            (base.statistics_graph(source), false),
        ] {
            if let Some(id) = find(&store.segment, name.as_str())? {
                insert(id, is_data);
            }
        }

        // An import keeps graphs of its own.
        for id in store.data_graphs(source)? {
            insert(id, true);
        }
    }
    Ok(graphs)
}

/// Reads one IRI of each namespace, and jumps over the others.
fn namespaces(segment: &Segment, base: &str) -> Result<BTreeSet<String>> {
    let mut rest = segment.terms.starting_with(format!("<{base}").as_bytes())?;
    let mut found = BTreeSet::new();
    for _ in 0..MOST_TERMS {
        if rest.is_empty() {
            break;
        }

        let iri = text(segment, rest.start)?;
        rest.start = segment.terms.after(rest.start)?;
        if let Some((prefix, _)) = iri.strip_prefix(base).and_then(|name| name.split_once(':')) {
            let namespace = format!("<{base}{prefix}:");
            let members = segment.terms.starting_with(namespace.as_bytes())?;
            rest.start = rest.start.max(members.end);
            found.insert(prefix.to_owned());
        }
    }
    Ok(found)
}
