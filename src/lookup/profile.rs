//! A release's classes and predicates, read from its statistics graph.

use super::{Result, find, text};
use crate::release::Release;
use crate::store::{OBJECT, SUBJECT, Segment, TermId};
use oxrdf::vocab::rdf;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// IRIs with their counts, the largest first.
pub type Counts = Vec<(String, u64)>;

/// How many triples of a predicate lead from members of one class to members of another.
pub struct ClassLink {
    pub from: String,
    pub predicate: String,
    pub to: String,
    pub triples: u64,
}

/// Whether this is the class that everything in a namespace has.
pub fn is_catch_all(class: &str) -> bool {
    class.ends_with("_vocabulary:Resource")
}

pub struct Profile {
    segment: Segment,
    base: String,
}

impl Profile {
    pub fn of(release: &Release) -> Result<Self> {
        Ok(Self {
            segment: release.metadata()?,
            base: release.report()?.base.as_str().to_owned(),
        })
    }

    pub fn classes(&self) -> Result<Counts> {
        self.counts("Type-Count", "class", "entities")
    }

    pub fn predicates(&self) -> Result<Counts> {
        self.counts("Property-Count", "property", "triples")
    }

    /// The largest first, and without what only repeats another link under a catch-all class.
    pub fn links(&self) -> Result<Vec<ClassLink>> {
        let mut links = Vec::new();
        for node in self.results("Type-Property-Type-Count")? {
            let from = self.value(Some(node), "subjectsTarget")?;
            let to = self.value(Some(node), "objectsTarget")?;
            links.push(ClassLink {
                from: self.text(from, "class")?,
                predicate: self.text(Some(node), "linkPredicate")?,
                to: self.text(to, "class")?,
                triples: self.text(from, "entities")?.parse().unwrap_or_default(),
            });
        }

        links.retain(|link| {
            link.predicate != rdf::TYPE.as_str() && !link.predicate.ends_with("void#inDataset")
        });
        drop_catch_all_repeats(&mut links);

        links.sort_by(|a, b| {
            let names = (&a.predicate, &a.from, &a.to).cmp(&(&b.predicate, &b.from, &b.to));
            b.triples.cmp(&a.triples).then(names)
        });
        Ok(links)
    }

    /// `what` and `measure` are the VoID terms that give each result's IRI and its count.
    fn counts(&self, kind: &str, what: &str, measure: &str) -> Result<Counts> {
        let mut counts = Counts::new();
        for node in self.results(kind)? {
            let iri = self.text(Some(node), what)?;
            let count = self.text(Some(node), measure)?.parse().unwrap_or_default();
            counts.push((iri, count));
        }

        counts.sort_by(|(a, a_count), (b, b_count)| b_count.cmp(a_count).then(a.cmp(b)));
        Ok(counts)
    }

    /// The nodes that hold one kind of statistic, such as `Type-Count`.
    fn results(&self, kind: &str) -> Result<Vec<TermId>> {
        let class = find(
            &self.segment,
            &format!("{}bio2rdf.dataset_vocabulary:Dataset-{kind}", self.base),
        )?;
        let (Some(rdf_type), Some(class)) = (find(&self.segment, rdf::TYPE.as_str())?, class)
        else {
            return Ok(Vec::new());
        };

        self.segment
            .matching([None, Some(rdf_type), Some(class), None])?
            .map(|quad| Ok(quad?[SUBJECT]))
            .collect()
    }

    fn value(&self, node: Option<TermId>, void_term: &str) -> Result<Option<TermId>> {
        let predicate = find(
            &self.segment,
            &format!("http://rdfs.org/ns/void#{void_term}"),
        )?;
        if node.is_none() || predicate.is_none() {
            return Ok(None);
        }

        Ok(self
            .segment
            .matching([node, predicate, None, None])?
            .next()
            .transpose()?
            .map(|quad| quad[OBJECT]))
    }

    fn text(&self, node: Option<TermId>, void_term: &str) -> Result<String> {
        self.value(node, void_term)?
            .map_or(Ok(String::new()), |value| text(&self.segment, value))
    }
}

/// Drops each link with a catch-all class at one end, if the same link has a more specific class there.
fn drop_catch_all_repeats(links: &mut Vec<ClassLink>) {
    let predicate_and_end = |link: &ClassLink| (link.predicate.clone(), link.to.clone());
    let predicate_and_start = |link: &ClassLink| (link.predicate.clone(), link.from.clone());

    let mut has_specific_start = BTreeSet::new();
    let mut has_specific_end = BTreeSet::new();
    for link in links.iter() {
        if !is_catch_all(&link.from) {
            has_specific_start.insert(predicate_and_end(link));
        }
        if !is_catch_all(&link.to) {
            has_specific_end.insert(predicate_and_start(link));
        }
    }

    links.retain(|link| {
        let repeats_start =
            is_catch_all(&link.from) && has_specific_start.contains(&predicate_and_end(link));
        let repeats_end =
            is_catch_all(&link.to) && has_specific_end.contains(&predicate_and_start(link));
        !repeats_start && !repeats_end
    });
}

/// The IRIs whose counts differ, with the count before and after, the largest change first.
pub fn changes(before: Counts, after: Counts) -> Vec<(String, u64, u64)> {
    let mut both: BTreeMap<_, _> = before
        .into_iter()
        .map(|(iri, count)| (iri, (count, 0)))
        .collect();
    for (iri, count) in after {
        both.entry(iri).or_default().1 = count;
    }

    let mut changes: Vec<_> = both
        .into_iter()
        .map(|(iri, (old, new))| (iri, old, new))
        .filter(|(_, old, new)| old != new)
        .collect();
    changes.sort_by_key(|(_, old, new)| Reverse(old.abs_diff(*new)));
    changes
}
