//! A release's classes and predicates, read from its statistics graph.

use super::Result;
use crate::release::Release;
use oxrdf::vocab::rdf;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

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
    /// By node and VoID term, the IRI or lexical form of a value.
    values: HashMap<(String, String), String>,
    /// The nodes that hold each kind of statistic, such as `Type-Count`.
    results: HashMap<String, Vec<String>>,
}

impl Profile {
    pub fn of(release: &Release) -> Result<Self> {
        let mut profile = Self {
            values: HashMap::new(),
            results: HashMap::new(),
        };

        release.each_statistic(|node, predicate, value| {
            if let Some(void_term) = predicate.strip_prefix("http://rdfs.org/ns/void#") {
                let key = (node.to_owned(), void_term.to_owned());
                profile.values.entry(key).or_insert_with(|| value.into());
            } else if predicate == rdf::TYPE.as_str()
                && let Some((_, kind)) = value.split_once("bio2rdf.dataset_vocabulary:Dataset-")
            {
                let nodes = profile.results.entry(kind.to_owned()).or_default();
                nodes.push(node.to_owned());
            }
        })?;
        Ok(profile)
    }

    pub fn classes(&self) -> Counts {
        self.counts("Type-Count", "class", "entities")
    }

    pub fn predicates(&self) -> Counts {
        self.counts("Property-Count", "property", "triples")
    }

    /// The largest first, and without what only repeats another link under a catch-all class.
    pub fn links(&self) -> Vec<ClassLink> {
        let mut links = Vec::new();
        for node in self.results("Type-Property-Type-Count") {
            let from = self.value(node, "subjectsTarget");
            let to = self.value(node, "objectsTarget");
            links.push(ClassLink {
                from: self.value(&from, "class"),
                predicate: self.value(node, "linkPredicate"),
                to: self.value(&to, "class"),
                triples: self.value(&from, "entities").parse().unwrap_or_default(),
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
        links
    }

    /// `what` and `measure` are the VoID terms that give each result's IRI and its count.
    fn counts(&self, kind: &str, what: &str, measure: &str) -> Counts {
        let mut counts = Counts::new();
        for node in self.results(kind) {
            let iri = self.value(node, what);
            let count = self.value(node, measure).parse().unwrap_or_default();
            counts.push((iri, count));
        }

        counts.sort_by(|(a, a_count), (b, b_count)| b_count.cmp(a_count).then(a.cmp(b)));
        counts
    }

    fn results(&self, kind: &str) -> &[String] {
        self.results.get(kind).map_or(&[], Vec::as_slice)
    }

    /// Empty if the node has none.
    fn value(&self, node: &str, void_term: &str) -> String {
        let key = (node.to_owned(), void_term.to_owned());
        self.values.get(&key).cloned().unwrap_or_default()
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
