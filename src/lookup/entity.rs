//! What is said of one resource, and what links to it.

use super::profile::is_catch_all;
use super::summary::PredicateRole;
use super::{DisplayTerm, Link, Lookup, Result, length};
use crate::registry::{SourceName, decode_identifier};
use crate::store::{GRAPH, OBJECT, Order, SUBJECT, TermId};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

const SHOWN_VALUES: usize = 20;
const SHOWN_LINKS: u64 = 8;
/// Beyond so many values of one predicate, the rest are not sorted into their datasets.
const SORTED_VALUES: usize = 5000;
const MOST_PREDICATES: usize = 1000;
pub const PAGE_SIZE: u64 = 100;

/// One predicate's values, by their source and by whether they are routine.
type ValuesBySource = BTreeMap<(Option<SourceName>, bool), Vec<TermId>>;

/// Where a property stands in its section, the top first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum DisplayOrder {
    Title,
    Standard,
    Other,
    CrossReference,
    LongList,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Outgoing,
    Incoming,
}

impl Direction {
    fn order_and_other_end(self) -> (Order, usize) {
        match self {
            Self::Outgoing => (Order::Psog, OBJECT),
            Self::Incoming => (Order::Posg, SUBJECT),
        }
    }
}

/// Some of the terms at the other end of one predicate.
pub struct Property {
    pub iri: String,
    pub predicate: DisplayTerm,
    pub values: Vec<DisplayTerm>,
    /// How many there are in all datasets, if not all are in `values`.
    pub total: Option<u64>,
}

/// What one dataset says.
#[derive(Default)]
pub struct Section {
    pub properties: Vec<Property>,
    /// What it says of everything that it mentions.
    pub routine: Vec<Property>,
}

impl Lookup<'_> {
    /// The resource's own source comes first. Statements in a graph of no source have none.
    pub fn sections(&self, subject: TermId) -> Result<Vec<(Option<SourceName>, Section)>> {
        let psog = self.segment.sorted(Order::Psog);
        let mut sections = BTreeMap::<_, Section>::new();
        let label_ending = format!("[{}]", self.curie(&self.text(subject)?));

        for (predicate, rows) in self.predicates_of(subject, MOST_PREDICATES)? {
            let iri = self.text(predicate)?;
            let values = self.values_by_source(predicate, rows.clone())?;

            for ((source, is_routine), mut objects) in values {
                objects.dedup();
                let is_cut = objects.len() > SHOWN_VALUES || length(&rows) > SORTED_VALUES as u64;
                let property = Property {
                    iri: iri.clone(),
                    predicate: self.vocabulary_term(&iri)?,
                    values: objects
                        .iter()
                        .take(SHOWN_VALUES)
                        .map(|&term| self.display(term))
                        .collect::<Result<_>>()?,
                    total: is_cut.then(|| psog.triples_in(rows.clone())).transpose()?,
                };

                // A label of the form `title [identifier]` only repeats the title.
                let repeats_title = iri == oxrdf::vocab::rdfs::LABEL.as_str()
                    && !is_cut
                    && property
                        .values
                        .iter()
                        .all(|label| label.text.ends_with(&label_ending));
                let section = sections.entry(source).or_default();
                if is_routine || repeats_title {
                    section.routine.push(property);
                } else {
                    section.properties.push(property);
                }
            }
        }

        let iri = self.text(subject)?;
        let mut sections = sections.into_iter().collect::<Vec<_>>();
        sections.sort_by_key(|(source, _)| {
            let is_own = source
                .as_ref()
                .is_some_and(|source| self.owns(source, &iri));
            !is_own
        });

        for (_, section) in &mut sections {
            section.properties.sort_by_cached_key(|property| {
                (
                    self.display_order(property),
                    property.predicate.text.to_lowercase(),
                )
            });
        }
        Ok(sections)
    }

    /// The objects in these rows of PSOG.
    fn values_by_source(&self, predicate: TermId, rows: Range<u64>) -> Result<ValuesBySource> {
        let psog = self.segment.sorted(Order::Psog);
        let is_type = Some(predicate) == self.summary.rdf_type;
        let is_always_routine = matches!(
            self.summary.role(predicate),
            PredicateRole::Identifier | PredicateRole::Routine
        );

        let mut values = ValuesBySource::new();
        for quad in psog.scan(rows).take(SORTED_VALUES) {
            let quad = quad?;
            let object = quad[OBJECT];
            let graph = self.summary.graphs.get(&quad[GRAPH]);
            let source = graph.map(|graph| graph.source.clone());
            let is_routine = is_always_routine || (is_type && is_catch_all(&self.text(object)?));

            values.entry((source, is_routine)).or_default().push(object);
        }
        Ok(values)
    }

    fn display_order(&self, property: &Property) -> DisplayOrder {
        match self.prefix_and_local(&property.iri) {
            Some(("dct", "title")) => DisplayOrder::Title,
            Some(("dct" | "rdf", _)) => DisplayOrder::Standard,
            _ if property.total.is_some() => DisplayOrder::LongList,
            Some((_, term)) if term.starts_with("x-") || term == "sameAs" => {
                DisplayOrder::CrossReference
            }
            _ => DisplayOrder::Other,
        }
    }

    /// The first links to a resource by each predicate, the commonest first.
    pub fn incoming(&self, object: TermId) -> Result<Vec<Property>> {
        let posg = self.segment.sorted(Order::Posg);
        let mut properties = Vec::new();
        let mut cursor = posg.cursor();
        for &predicate in self.summary.predicates.keys() {
            let rows = cursor.range(&[predicate, object])?;
            if !rows.is_empty() {
                properties.push(self.property(
                    predicate,
                    Direction::Incoming,
                    rows,
                    0..SHOWN_LINKS,
                )?);
            }
        }

        properties.sort_by_key(|property| {
            Reverse(property.total.unwrap_or(property.values.len() as u64))
        });
        Ok(properties)
    }

    /// One page of a predicate's values, counted from 1, and the number of pages. A late page costs no more than the first.
    pub fn values(
        &self,
        entity: TermId,
        predicate: TermId,
        direction: Direction,
        page: u64,
    ) -> Result<(Property, u64)> {
        let (order, _) = direction.order_and_other_end();
        let rows = self.segment.sorted(order).range(&[predicate, entity])?;

        let pages = length(&rows).div_ceil(PAGE_SIZE);
        let start = page.saturating_sub(1).saturating_mul(PAGE_SIZE);
        let part = start..start.saturating_add(PAGE_SIZE);
        Ok((self.property(predicate, direction, rows, part)?, pages))
    }

    /// `rows` are all of the predicate's, and `part` those to show, counted from the first of them.
    fn property(
        &self,
        predicate: TermId,
        direction: Direction,
        rows: Range<u64>,
        part: Range<u64>,
    ) -> Result<Property> {
        let (order, other_end) = direction.order_and_other_end();
        let permutation = self.segment.sorted(order);
        let iri = self.text(predicate)?;

        let mut values = Vec::new();
        let mut cursor = permutation.cursor();
        let at = |offset: u64| rows.start.saturating_add(offset).min(rows.end);
        for row in at(part.start)..at(part.end) {
            let term = cursor.quad(row)?[other_end];
            // A triple has a row for each of its graphs.
            if row == rows.start || cursor.quad(row - 1)?[other_end] != term {
                values.push(self.display(term)?);
            }
        }

        let triples = permutation.triples_in(rows)?;
        let total = (triples > values.len() as u64).then_some(triples);
        Ok(Property {
            predicate: self.vocabulary_term(&iri)?,
            iri,
            values,
            total,
        })
    }

    /// The name of the database that gave out the identifier, and the record's page there.
    pub fn provider(&self, iri: &str) -> Option<(String, Link)> {
        let Some(name) = iri.strip_prefix(self.base) else {
            return Some(("its own address".into(), Link::outside(iri)?));
        };
        let (prefix, local) = name.split_once(':')?;

        let namespace = self
            .workspace
            .registry
            .lookup(prefix)
            .filter(|namespace| namespace.prefix() == prefix)?;
        let (before, after) = namespace.provider_page().or(namespace.provider_iri())?;

        let mut id = Vec::new();
        crate::registry::encode_identifier(&decode_identifier(local), &mut id);
        // The identifier may land in the query of the provider's address.
        let id = String::from_utf8_lossy(&id)
            .replace('?', "%3F")
            .replace('&', "%26");
        Some((
            namespace.title().to_owned(),
            Link::outside(&format!("{before}{id}{after}"))?,
        ))
    }

    /// Whether the store says anything of it, so that there is RDF to offer.
    pub fn is_described(&self, subject: TermId) -> Result<bool> {
        self.has_match([Some(subject), None, None, None])
    }
}
