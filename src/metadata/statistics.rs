//! Counts read off a segment in a few passes.
//!
//! Each resource is first given a profile: its set of classes and its namespace. Resources share few profiles, so
//! the passes count by profile, and only the totals are spread over the classes.

use crate::index::{IndexError, OBJECT, Order, PREDICATE, SUBJECT, ScratchTable, Segment, TermId};
use crate::model::BaseIri;
use hashbrown::HashMap;
use oxrdf::NamedNodeRef;
use oxrdf::vocab::rdf;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Result<T> = std::result::Result<T, IndexError>;

/// Counts of the union of a segment's graphs, as a set of triples.
#[derive(Debug, Default)]
pub struct Statistics {
    pub triples: u64,
    /// Subjects that have a class.
    pub entities: u64,
    pub subjects: u64,
    /// Objects that are not literals.
    pub objects: u64,
    pub literals: u64,
    pub classes: BTreeMap<TermId, u64>,
    pub predicates: BTreeMap<TermId, PredicateCounts>,
    pub graphs: Vec<(TermId, u64)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Count {
    pub triples: u64,
    pub distinct: u64,
}

/// One end of a predicate's triples.
#[derive(Debug, Default)]
pub struct End {
    pub resources: Count,
    pub literals: Count,
    pub by_class: BTreeMap<TermId, Count>,
    /// By the class at this end and the class at the other.
    pub by_classes: BTreeMap<(TermId, TermId), Count>,
}

#[derive(Debug, Default)]
pub struct PredicateCounts {
    pub subjects: End,
    pub objects: End,
    /// Triples from one namespace to another.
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
        let mut statistics = Self { graphs: segment.graphs()?, ..Self::default() };
        let profiles = Profiles::new(segment, base, scratch, &mut statistics)?;
        let (by_subject, by_object) = rayon::join(
            || Pass::run::<SUBJECT, OBJECT>(segment, &profiles),
            || Pass::run::<OBJECT, SUBJECT>(segment, &profiles),
        );
        let (by_subject, by_object) = (by_subject?, by_object?);
        by_subject.spread(&profiles, &mut statistics, |counts| &mut counts.subjects);
        by_object.spread(&profiles, &mut statistics, |counts| &mut counts.objects);
        let in_dataset = segment.terms.find(NamedNodeRef::new_unchecked("http://rdfs.org/ns/void#inDataset").into())?;
        for (&(predicate, subject, object), count) in &by_subject.pairs {
            statistics.triples += count.triples;
            if let (Some(from), Some(to)) = (profiles.namespace(subject), profiles.namespace(object))
                && from != to
                && Some(predicate) != in_dataset
            {
                let links = &mut statistics.predicates.entry(predicate).or_default().links;
                *links.entry((from.to_owned(), to.to_owned())).or_default() += count.triples;
            }
        }
        statistics.subjects = by_subject.runs;
        statistics.literals = profiles.first_resource.0;
        statistics.objects = distinct_objects(segment, profiles.first_resource)?;
        Ok(statistics)
    }

    /// The links between each pair of namespaces, over all predicates.
    pub fn links(&self) -> Vec<NamespaceLinks> {
        let mut totals = BTreeMap::<_, u64>::new();
        for (pair, count) in self.predicates.values().flat_map(|counts| &counts.links) {
            *totals.entry(pair.clone()).or_default() += count;
        }
        totals.into_iter().map(|((from, to), count)| NamespaceLinks { from, to, count }).collect()
    }
}

fn distinct_objects(segment: &Segment, first: TermId) -> Result<u64> {
    let ospg = segment.sorted(Order::Ospg);
    let (mut cursor, mut count) = (ospg.cursor(), 0);
    let mut row = cursor.first_not_below(&[first])?;
    while row < ospg.count() {
        let object = cursor.key_part(row, 0)?;
        row = cursor.first_above(&[object])?.max(row + 1);
        count += 1;
    }
    Ok(count)
}

/// A namespace's number plus one in the upper half, and a class set's number in the lower.
type Profile = u64;
const LITERAL: Profile = u64::MAX;

struct Profiles {
    first_resource: TermId,
    table: ScratchTable,
    /// Set zero is empty; any other is an earlier set and one more class.
    sets: Vec<(u32, TermId)>,
    namespaces: Vec<String>,
}

impl Profiles {
    fn new(segment: &Segment, base: &BaseIri, scratch: &Path, statistics: &mut Statistics) -> Result<Self> {
        let first_resource = segment.terms.starting_with(b"\"")?.end;
        let table = ScratchTable::new(scratch, segment.terms.count() - first_resource.0)?;
        let mut profiles = Self { first_resource, table, sets: vec![Default::default()], namespaces: Vec::new() };
        profiles.mark_namespaces(segment, base)?;
        let Some(a) = segment.terms.find(rdf::TYPE.into())? else { return Ok(profiles) };
        let (mut extended, mut previous) = (HashMap::new(), None);
        for quad in segment.matching([None, Some(a), None, None])? {
            let [subject, _, class, _] = quad?;
            if previous.replace((subject, class)) == Some((subject, class)) {
                continue;
            }
            let (profile, sets) = (profiles.of(subject), &mut profiles.sets);
            let set = *extended.entry((profile as u32, class)).or_insert_with(|| {
                sets.push((profile as u32, class));
                sets.len() as u64 - 1
            });
            profiles.table.set(subject.0.wrapping_sub(first_resource.0), profile >> 32 << 32 | set);
            statistics.entities += u64::from(profile as u32 == 0);
            *statistics.classes.entry(class).or_default() += 1;
        }
        Ok(profiles)
    }

    /// A namespace's members are neighbours in the dictionary.
    fn mark_namespaces(&mut self, segment: &Segment, base: &BaseIri) -> Result<()> {
        let (mut rest, mut reader) =
            (segment.terms.starting_with(format!("<{}", base.as_str()).as_bytes())?, segment.terms.reader());
        while !rest.is_empty() {
            let view = reader.view(rest.start)?;
            let name = view.text().strip_prefix(base.as_str()).and_then(|name| name.split_once(':'));
            let Some((prefix, _)) = name.filter(|(prefix, _)| !prefix.is_empty() && !prefix.contains('/')) else {
                rest.start = rest.start.next();
                continue;
            };
            let end = segment
                .terms
                .starting_with(format!("<{}{prefix}:", base.as_str()).as_bytes())?
                .end
                .max(rest.start.next());
            let root = ["_vocabulary", "_resource"].iter().find_map(|suffix| prefix.strip_suffix(suffix));
            self.namespaces.push(root.unwrap_or(prefix).to_owned());
            for id in rest.start.0..end.0 {
                self.table.set(id.wrapping_sub(self.first_resource.0), (self.namespaces.len() as u64) << 32);
            }
            rest.start = end;
        }
        Ok(())
    }

    #[inline]
    fn of(&self, term: TermId) -> Profile {
        term.0.checked_sub(self.first_resource.0).map_or(LITERAL, |index| self.table.get(index))
    }

    fn namespace(&self, profile: Profile) -> Option<&str> {
        self.namespaces.get(((profile >> 32) as usize).checked_sub(1)?).map(String::as_str)
    }

    fn classes(&self, profile: Profile) -> impl Iterator<Item = TermId> {
        let set = |number: u32| self.sets.get(number as usize).filter(|_| number > 0);
        std::iter::successors(set(profile as u32), move |(earlier, _)| set(*earlier)).map(|(_, class)| *class)
    }
}

/// A scan in which the triples that share a predicate and one end, the near one, are neighbours: a group.
#[derive(Default)]
struct Pass {
    /// By predicate, near and far profile: the triples, and the groups that have no other far profile.
    pairs: HashMap<(TermId, Profile, Profile), Count>,
    /// The groups with several far profiles.
    mixed: HashMap<(TermId, Profile, Vec<Profile>), u64>,
    /// How often the near end changed.
    runs: u64,
}

impl Pass {
    fn run<const NEAR: usize, const FAR: usize>(segment: &Segment, profiles: &Profiles) -> Result<Self> {
        let mut scan = segment.sorted(if NEAR == SUBJECT { Order::Spog } else { Order::Posg }).scan(0..segment.count());
        let (mut pass, mut previous, mut group) = (Self::default(), [TermId::MAX; 4], Vec::<(Profile, u64)>::new());
        while let quads @ [_, ..] = scan.next_block()? {
            for quad in quads {
                if quad[NEAR] != previous[NEAR] || quad[PREDICATE] != previous[PREDICATE] {
                    pass.close(previous[PREDICATE], profiles.of(previous[NEAR]), &mut group);
                    pass.runs += u64::from(quad[NEAR] != previous[NEAR]);
                } else if quad[FAR] == previous[FAR] {
                    continue;
                }
                let far = profiles.of(quad[FAR]);
                match group.iter_mut().rev().find(|(profile, _)| *profile == far) {
                    Some((_, triples)) => *triples += 1,
                    None => group.push((far, 1)),
                }
                previous = *quad;
            }
        }
        pass.close(previous[PREDICATE], profiles.of(previous[NEAR]), &mut group);
        Ok(pass)
    }

    #[inline]
    fn close(&mut self, predicate: TermId, near: Profile, group: &mut Vec<(Profile, u64)>) {
        for &(far, triples) in group.iter() {
            let count = self.pairs.entry((predicate, near, far)).or_default();
            count.triples += triples;
            count.distinct += u64::from(group.len() == 1);
        }
        if group.len() > 1 {
            group.sort_unstable();
            *self.mixed.entry((predicate, near, group.iter().map(|(far, _)| *far).collect())).or_default() += 1;
        }
        group.clear();
    }

    fn spread(&self, profiles: &Profiles, statistics: &mut Statistics, end_of: fn(&mut PredicateCounts) -> &mut End) {
        let mut add = |predicate, near, far: &[Profile], count: Count| {
            let end = end_of(statistics.predicates.entry(predicate).or_default());
            let add_to = |total: &mut Count| {
                total.triples += count.triples;
                total.distinct += count.distinct;
            };
            add_to(if near == LITERAL { &mut end.literals } else { &mut end.resources });
            let far_classes: BTreeSet<_> = far.iter().flat_map(|&far| profiles.classes(far)).collect();
            for class in profiles.classes(near) {
                add_to(end.by_class.entry(class).or_default());
                far_classes.iter().for_each(|&far| add_to(end.by_classes.entry((class, far)).or_default()));
            }
        };
        self.pairs.iter().for_each(|(&(predicate, near, far), &count)| add(predicate, near, &[far], count));
        self.mixed.iter().for_each(|((predicate, near, far), &distinct)| {
            add(*predicate, *near, far, Count { triples: 0, distinct })
        });
    }
}
