//! Brings statistics up to date with a few added and removed triples, exactly.
//!
//! Each removed triple is taken out of the counts with the classes that its ends had, and each added one is put in with
//! the classes that they have now. Where a node's classes change, all its triples count as both removed and added. The
//! other triples of the graph are stable. A count of distinct things changes only if no stable triple accounts for the
//! thing too, and the store is asked about that.

mod ends;
#[cfg(test)]
mod tests;
mod triples;

use super::largest::MOST_IN_FULL;
use super::profiles::{namespace_of, prefix_of};
use super::{IN_DATASET, NamespaceLinks, Result, SavedStatistics, Statistics};
use crate::registry::BaseIri;
use crate::release::metadata::DescribedTerms;
use crate::release::metadata::statistics_graph::describe_terms_by;
use crate::store::term::View;
use crate::store::{OBJECT, PREDICATE, Part, Quad, SUBJECT, Segment, TermId};
use hashbrown::HashMap;
use oxrdf::vocab::rdfs;
use std::collections::BTreeMap;
use triples::{ChangedTriples, Time};

/// A part, the store's numbers of its terms, and some of its quads.
pub type SomeQuads<'a> = (&'a Part, &'a [Option<TermId>], &'a [Quad]);

/// What happens to one graph of a store. It has the removed quads, and lacks the added ones.
pub struct GraphChange<'a> {
    pub store: &'a Segment,
    pub graph: TermId,
    pub base: &'a BaseIri,
    pub added: SomeQuads<'a>,
    pub removed: SomeQuads<'a>,
}

/// Adds to a count. `None` if it would fall below zero, which shows that the counts were not those of the graph.
fn shift(count: &mut u64, by: i64) -> Option<()> {
    *count = count.checked_add_signed(by)?;
    Some(())
}

impl SavedStatistics {
    /// `None` if they do not fit the graph, or have grown so that some would be left out.
    pub fn updated(self, change: &GraphChange<'_>) -> Result<Option<(Statistics, DescribedTerms)>> {
        let Some(mut statistics) = self.numbered_by(&change.store.terms)? else {
            return Ok(None);
        };
        let mut triples = ChangedTriples::of(change)?;

        let totals = Totals::of(&mut triples)?;
        let by_subject = ends::count(&mut triples, SUBJECT)?;
        let by_object = ends::count(&mut triples, OBJECT)?;
        let links = count_links(change, &triples)?;

        let mut apply = || {
            totals.apply(&mut statistics)?;
            by_subject.apply(&triples, &mut statistics)?;
            by_object.apply(&triples, &mut statistics)?;
            for ((predicate, from, to), by) in &links {
                let counts = statistics.predicates.entry(*predicate).or_default();
                shift(
                    counts.links.entry((from.clone(), to.clone())).or_default(),
                    *by,
                )?;
            }
            statistics.settle(change.graph)
        };
        if apply().is_none() {
            return Ok(None);
        }

        let label = triples.find(rdfs::LABEL)?;
        let labels_of = |id| label.map_or(Ok(Vec::new()), |label| triples.objects_now(id, label));
        let terms = describe_terms_by(&statistics, |id| triples.term(id), labels_of)?;
        Ok(Some((statistics, terms)))
    }
}

/// How the counts of the whole graph change.
#[derive(Default)]
struct Totals {
    triples: i64,
    entities: i64,
    subjects: i64,
    objects: i64,
    literals: i64,
    classes: BTreeMap<TermId, i64>,
}

impl Totals {
    fn of(triples: &mut ChangedTriples<'_>) -> Result<Self> {
        let mut totals = Self::default();
        for (triple, time) in triples.all() {
            totals.triples += time.sign();
            if Some(triple[PREDICATE]) == triples.rdf_type {
                *totals.classes.entry(triple[OBJECT]).or_default() += time.sign();
            }
        }

        for position in [SUBJECT, OBJECT] {
            let mut terms =
                Vec::from_iter(triples.all().map(|(triple, time)| (triple[position], time)));
            terms.sort_unstable();
            terms.dedup();

            for times in terms.chunk_by(|a, b| a.0 == b.0) {
                let term = times[0].0;
                if position == SUBJECT {
                    let [before, now] = triples.classes_of(term)?;
                    totals.entities += i64::from(!now.is_empty()) - i64::from(!before.is_empty());
                }

                if let &[(_, time)] = times
                    && !triples.has_stable(position, term)?
                {
                    *match position {
                        SUBJECT => &mut totals.subjects,
                        _ if triples.is_literal(term) => &mut totals.literals,
                        _ => &mut totals.objects,
                    } += time.sign();
                }
            }
        }
        Ok(totals)
    }

    fn apply(&self, statistics: &mut Statistics) -> Option<()> {
        shift(&mut statistics.triples, self.triples)?;
        shift(&mut statistics.entities, self.entities)?;
        shift(&mut statistics.subjects, self.subjects)?;
        shift(&mut statistics.objects, self.objects)?;
        shift(&mut statistics.literals, self.literals)?;

        for (&class, &by) in &self.classes {
            shift(statistics.classes.entry(class).or_default(), by)?;
        }
        Some(())
    }
}

/// By predicate and the namespaces of both ends, how the number of links changes.
fn count_links(
    change: &GraphChange<'_>,
    triples: &ChangedTriples<'_>,
) -> Result<BTreeMap<(TermId, String, String), i64>> {
    let in_dataset = triples.find(IN_DATASET)?;
    let mut links = BTreeMap::new();

    for (time, (segment, numbers, quads)) in
        [(Time::Before, change.removed), (Time::Now, change.added)]
    {
        // By each IRI's position, its namespace's index in `names`.
        let iris = segment.terms.starting_with(b"<")?;
        let mut names: Vec<String> = Vec::new();
        let mut namespaces = Vec::new();
        let mut reader = segment.terms.reader();
        for id in iris.start.0..iris.end.0 {
            let name = match reader.view(TermId(id))? {
                View::Iri(iri) => prefix_of(iri, change.base.as_str()).map(namespace_of),
                _ => None,
            };
            if let Some(name) = name.filter(|&name| names.last().is_none_or(|last| last != name)) {
                names.push(name.to_owned());
            }
            namespaces.push(name.map(|_| names.len() - 1));
        }

        let namespace = |id: TermId| *namespaces.get(id.0.checked_sub(iris.start.0)? as usize)?;
        let mut counts = HashMap::<_, i64>::new();
        for quad in quads {
            if let Some(ends) = namespace(quad[SUBJECT]).zip(namespace(quad[OBJECT])) {
                *counts.entry((quad[PREDICATE], ends)).or_default() += time.sign();
            }
        }

        for ((predicate, (from, to)), by) in counts {
            let predicate = triples::number_of(numbers, predicate);
            if names[from] != names[to] && Some(predicate) != in_dataset {
                let key = (predicate, names[from].clone(), names[to].clone());
                *links.entry(key).or_default() += by;
            }
        }
    }
    Ok(links)
}

impl Statistics {
    /// Drops what has fallen to zero, and works out what follows from the rest. `None` if there is too much to describe.
    fn settle(&mut self, graph: TermId) -> Option<()> {
        self.classes.retain(|_, members| *members > 0);
        self.predicates
            .retain(|_, counts| counts.subjects.resources.triples > 0);

        let mut totals = BTreeMap::<_, u64>::new();
        let mut singles = 0;
        let mut pairs = 0;
        let mut links = 0;
        for counts in self.predicates.values_mut() {
            for end in [&mut counts.subjects, &mut counts.objects] {
                end.by_class.retain(|_, count| count.triples > 0);
                end.by_classes.retain(|_, count| count.triples > 0);
                singles += end.by_class.len();
            }
            pairs += counts.subjects.by_classes.len();

            counts.links.retain(|_, count| *count > 0);
            links += counts.links.len();
            for (ends, count) in &counts.links {
                *totals.entry(ends.clone()).or_default() += count;
            }
        }

        let link = |((from, to), count)| NamespaceLinks { from, to, count };
        self.links = totals.into_iter().map(link).collect();
        self.class_count = self.classes.len() as u64;
        self.predicate_count = self.predicates.len() as u64;
        self.graphs = vec![(graph, self.triples)];

        let sizes = [
            self.classes.len(),
            self.predicates.len(),
            singles,
            pairs,
            links,
        ];
        let fits = sizes.iter().all(|&size| size <= MOST_IN_FULL);
        (fits && self.triples > 0).then_some(())
    }
}
