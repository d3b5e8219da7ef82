//! Counts read off a segment in a few passes.
//!
//! Each resource is first given a profile: its set of classes and its namespace. Resources share few profiles, so
//! the passes count by profile, and only the totals are spread over the classes.
//!
//! Combinations of classes can outnumber the triples by far. So each step has a limit, and past it the counting
//! starts again with fewer classes. Whatever is stated is exact, and what is left out is named in a notice.

mod largest;
mod pass;
mod profiles;
mod saved;
mod update;

pub use saved::SavedStatistics;
pub use update::GraphChange;

use crate::registry::BaseIri;
use crate::store::{IndexError, OBJECT, Order, SUBJECT, ScratchTable, Segment, TermId};
use hashbrown::HashSet;
use largest::Largest;
use oxrdf::NamedNodeRef;
use oxrdf::vocab::rdf;
use pass::{CountingPass, OTHER_PREDICATES};
use profiles::Profiles;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

const IN_DATASET: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://rdfs.org/ns/void#inDataset");

type Result<T> = std::result::Result<T, IndexError>;

/// Counts of the union of a segment's graphs, as a set of triples.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Statistics {
    pub triples: u64,
    /// Subjects that have a class.
    pub entities: u64,
    pub subjects: u64,
    /// Objects that are not literals.
    pub objects: u64,
    pub literals: u64,
    pub class_count: u64,
    pub predicate_count: u64,
    pub graph_count: u64,
    /// Of very many classes, predicates or graphs, these three have only the largest.
    #[serde(with = "saved::as_pairs")]
    pub classes: BTreeMap<TermId, u64>,
    #[serde(with = "saved::as_pairs")]
    pub predicates: BTreeMap<TermId, PredicateCounts>,
    pub graphs: Vec<(TermId, u64)>,
    links: Vec<NamespaceLinks>,
    omissions: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub struct Count {
    pub triples: u64,
    pub distinct: u64,
}

/// One end of a predicate's triples.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct End {
    pub resources: Count,
    pub literals: Count,
    #[serde(with = "saved::as_pairs")]
    pub by_class: BTreeMap<TermId, Count>,
    /// By the class at this end and the class at the other.
    #[serde(with = "saved::as_pairs")]
    pub by_classes: BTreeMap<(TermId, TermId), Count>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct PredicateCounts {
    pub subjects: End,
    pub objects: End,
    /// Triples from one namespace to another.
    #[serde(with = "saved::as_pairs")]
    pub links: BTreeMap<(String, String), u64>,
}

/// How many triples lead from one namespace to another.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct NamespaceLinks {
    pub from: String,
    pub to: String,
    pub count: u64,
}

impl Statistics {
    pub fn of(segment: &Segment, base: &BaseIri, scratch: &Path) -> Result<Self> {
        let first_resource = segment.terms.starting_with(b"\"")?.end;
        let mut statistics = Self {
            literals: first_resource.0,
            subjects: segment.subjects.count_firsts(first_resource)?,
            objects: segment.objects.count_firsts(first_resource)?,
            ..Self::default()
        };

        statistics.count_graphs(segment)?;
        let all_classes = statistics.count_classes(segment, scratch)?;
        let predicates = statistics.choose_predicates(segment)?;
        let all_namespaces =
            profiles::namespaces(segment, base)?.ranked("namespaces", &mut statistics.omissions);

        // With no class and no namespace there are only two profiles, which pass no limit.
        let mut classes = all_classes.as_slice();
        let mut namespaces = all_namespaces.as_slice();
        loop {
            if let Some(profiles) = Profiles::new(segment, classes, namespaces, scratch)?
                && statistics.count_predicates(segment, &profiles, predicates.as_ref())?
            {
                break;
            }
            if classes.is_empty() {
                namespaces = &namespaces[..namespaces.len() / 4];
            }
            classes = &classes[..classes.len() / 4];
        }

        if classes.len() < all_classes.len() {
            let omission = format!(
                "the predicates of all but the {} largest classes",
                classes.len()
            );
            statistics.omissions.push(omission);
        }
        if namespaces.len() < all_namespaces.len() {
            let omission = format!(
                "the links of all but the {} largest namespaces",
                namespaces.len()
            );
            statistics.omissions.push(omission);
        }
        statistics.keep_largest_combinations();
        Ok(statistics)
    }

    /// The links between each pair of namespaces, over all predicates.
    pub fn links(&self) -> Vec<NamespaceLinks> {
        self.links.clone()
    }

    /// For the report, if anything was left out.
    pub fn notice(&self) -> Option<String> {
        (!self.omissions.is_empty())
            .then(|| format!("the statistics leave out {}", self.omissions.join("; ")))
    }

    fn count_graphs(&mut self, segment: &Segment) -> Result<()> {
        let graphs: Largest<_> = segment
            .graphs()?
            .into_iter()
            .map(|graph| (graph, graph.1))
            .collect();
        self.graph_count = graphs.total;
        self.graphs = graphs
            .chosen("graphs", &mut self.omissions)
            .into_iter()
            .collect();
        Ok(())
    }

    /// Returns the classes to describe, the largest first.
    fn count_classes(&mut self, segment: &Segment, scratch: &Path) -> Result<Vec<TermId>> {
        let Some(rdf_type) = segment.terms.find(rdf::TYPE.into())? else {
            return Ok(Vec::new());
        };
        // One bit for each term.
        let mut has_class = ScratchTable::new(scratch, segment.terms.count().div_ceil(64))?;
        let mut classes = Largest::new();

        // The statements come sorted by class.
        let mut current: Option<(TermId, u64)> = None;
        let mut previous = None;
        for quad in segment.matching([None, Some(rdf_type), None, None])? {
            let [subject, _, class, _] = quad?;
            if previous == Some((subject, class)) {
                continue;
            }
            previous = Some((subject, class));

            if let Some(done) = current.take_if(|(current, _)| *current != class) {
                classes.offer(done, done.1);
            }
            current.get_or_insert((class, 0)).1 += 1;

            let word = has_class.get(subject.0 / 64);
            let bit = 1 << (subject.0 % 64);
            self.entities += u64::from(word & bit == 0);
            has_class.set(subject.0 / 64, word | bit);
        }
        if let Some(last) = current {
            classes.offer(last, last.1);
        }

        self.class_count = classes.total;
        let ranked = classes.ranked("classes", &mut self.omissions);
        self.classes = ranked.iter().copied().collect();
        Ok(ranked.into_iter().map(|(class, _)| class).collect())
    }

    /// The predicates to describe, unless that is all of them.
    fn choose_predicates(&mut self, segment: &Segment) -> Result<Option<HashSet<TermId>>> {
        let posg = segment.sorted(Order::Posg);
        let mut cursor = posg.cursor();
        let mut predicates = Largest::new();

        let mut row = 0;
        while row < posg.count() {
            let predicate = cursor.key_part(row, 0)?;
            let end = cursor.first_above(&[predicate])?.max(row + 1);
            predicates.offer(predicate, end - row);
            row = end;
        }

        self.predicate_count = predicates.total;
        let chosen = predicates.ranked("predicates", &mut self.omissions);
        if chosen.len() as u64 == self.predicate_count {
            return Ok(None);
        }

        // Its triples are no links, so it must be told from the others.
        let in_dataset = segment.terms.find(IN_DATASET.into())?;
        Ok(Some(chosen.into_iter().chain(in_dataset).collect()))
    }

    /// False, with nothing changed, if a limit was passed.
    fn count_predicates(
        &mut self,
        segment: &Segment,
        profiles: &Profiles<'_>,
        chosen: Option<&HashSet<TermId>>,
    ) -> Result<bool> {
        let (by_subject, by_object) = rayon::join(
            || CountingPass::run::<SUBJECT, OBJECT>(segment, profiles, chosen),
            || CountingPass::run::<OBJECT, SUBJECT>(segment, profiles, chosen),
        );
        let (Some(by_subject), Some(by_object)) = (by_subject?, by_object?) else {
            return Ok(false);
        };

        let mut predicates = BTreeMap::new();
        let fits = by_subject.spread(profiles, &mut predicates, |counts| &mut counts.subjects)
            && by_object.spread(profiles, &mut predicates, |counts| &mut counts.objects);
        if !fits {
            return Ok(false);
        }

        self.predicates = predicates;
        self.triples = by_subject.triples();
        self.count_links(
            &by_subject,
            profiles,
            segment.terms.find(IN_DATASET.into())?,
        );
        Ok(true)
    }

    fn count_links(
        &mut self,
        by_subject: &CountingPass,
        profiles: &Profiles<'_>,
        in_dataset: Option<TermId>,
    ) {
        let mut by_predicate = BTreeMap::<_, u64>::new();
        let mut totals = BTreeMap::<_, u64>::new();
        for (&(predicate, subject, object), count) in &by_subject.pairs {
            if let (Some(from), Some(to)) =
                (profiles.namespace(subject), profiles.namespace(object))
                && from != to
                && Some(predicate) != in_dataset
            {
                *totals.entry((from, to)).or_default() += count.triples;
                if predicate != OTHER_PREDICATES {
                    *by_predicate.entry((predicate, from, to)).or_default() += count.triples;
                }
            }
        }

        let largest: Largest<_> = by_predicate
            .into_iter()
            .map(|link| (link, link.1))
            .collect();
        let what = "combinations of a predicate with two namespaces";
        for ((predicate, from, to), count) in largest.chosen(what, &mut self.omissions) {
            self.predicates
                .entry(predicate)
                .or_default()
                .links
                .insert((from.into(), to.into()), count);
        }

        let largest: Largest<_> = totals.into_iter().map(|link| (link, link.1)).collect();
        for ((from, to), count) in largest.chosen("pairs of linked namespaces", &mut self.omissions)
        {
            self.links.push(NamespaceLinks {
                from: from.into(),
                to: to.into(),
                count,
            });
        }
    }

    fn keep_largest_combinations(&mut self) {
        let mut singles = Largest::new();
        let mut pairs = Largest::new();
        for (&predicate, counts) in &self.predicates {
            for (&class, count) in &counts.subjects.by_class {
                singles.offer((predicate, SUBJECT, class), count.triples);
            }
            for (&class, count) in &counts.objects.by_class {
                singles.offer((predicate, OBJECT, class), count.triples);
            }
            for (&classes, count) in &counts.subjects.by_classes {
                pairs.offer((predicate, classes), count.triples);
            }
        }

        let singles = singles.chosen(
            "combinations of a predicate with one class",
            &mut self.omissions,
        );
        let pairs = pairs.chosen(
            "combinations of a predicate with two classes",
            &mut self.omissions,
        );

        for (&predicate, counts) in &mut self.predicates {
            let PredicateCounts {
                subjects, objects, ..
            } = counts;
            subjects
                .by_class
                .retain(|&class, _| singles.contains(&(predicate, SUBJECT, class)));
            objects
                .by_class
                .retain(|&class, _| singles.contains(&(predicate, OBJECT, class)));
            subjects
                .by_classes
                .retain(|&classes, _| pairs.contains(&(predicate, classes)));
            objects
                .by_classes
                .retain(|&(to, from), _| pairs.contains(&(predicate, (from, to))));
        }
    }
}
