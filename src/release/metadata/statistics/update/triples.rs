//! The triples that change in a graph, the classes of their ends, and what the store has besides.

use super::{GraphChange, SomeQuads};
use crate::release::metadata::statistics::Result;
use crate::store::{
    Dictionary, Matcher, OBJECT, Order, PREDICATE, Part, Pattern, SUBJECT, Segment, TermId, matches,
};
use hashbrown::{HashMap, HashSet};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, Term};
use std::collections::BTreeSet;

pub type Triple = [TermId; 3];

/// A term that the store lacks is numbered from here on, by its position among the added quads' terms.
const FIRST_NEW: u64 = 1 << 62;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Time {
    Before,
    Now,
}

impl Time {
    pub const BOTH: [Self; 2] = [Self::Before, Self::Now];

    /// What a triple that is there only at this time does to a count.
    pub fn sign(self) -> i64 {
        match self {
            Self::Before => -1,
            Self::Now => 1,
        }
    }
}

/// The number of a set of classes.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ClassSet(usize);

impl ClassSet {
    pub fn is_empty(self) -> bool {
        self == Self::default()
    }
}

/// The number of a segment's term, given the store's numbers for that segment.
pub fn number_of(numbers: &[Option<TermId>], id: TermId) -> TermId {
    let stored = numbers.get(id.0 as usize).copied().flatten();
    stored.unwrap_or(TermId(FIRST_NEW + id.0))
}

pub fn is_new(id: TermId) -> bool {
    id.0 >= FIRST_NEW
}

pub struct ChangedTriples<'a> {
    pub store: &'a Segment,
    pub graph: TermId,
    pub rdf_type: Option<TermId>,
    arriving: &'a Part,
    /// Among the store's terms, and among the new ones.
    first_resources: [TermId; 2],
    /// Both with the triples of the nodes whose classes change.
    removed: HashSet<Triple>,
    added: Vec<Triple>,
    /// A node's classes before and now.
    classes: HashMap<TermId, [ClassSet; 2]>,
    sets: Vec<Vec<TermId>>,
    set_numbers: HashMap<Vec<TermId>, ClassSet>,
    class_matcher: Matcher<'a>,
    matcher: Matcher<'a>,
}

impl<'a> ChangedTriples<'a> {
    pub fn of(change: &GraphChange<'a>) -> Result<Self> {
        let store = change.store;
        let (arriving, ..) = change.added;
        let numbered = |(_, numbers, quads): SomeQuads<'a>| {
            let triples = quads.iter().map(|&[triple @ .., _]| triple);
            triples.map(|triple| triple.map(|id| number_of(numbers, id)))
        };
        let first_resource = |terms: &Dictionary| terms.starting_with(b"\"").map(|all| all.end);

        let mut triples = Self {
            store,
            graph: change.graph,
            rdf_type: None,
            arriving,
            first_resources: [
                first_resource(&store.terms)?,
                TermId(FIRST_NEW + first_resource(&arriving.terms)?.0),
            ],
            removed: numbered(change.removed).collect(),
            added: numbered(change.added).collect(),
            classes: HashMap::new(),
            sets: vec![Vec::new()],
            set_numbers: HashMap::from([(Vec::new(), ClassSet::default())]),
            class_matcher: Matcher::new(store),
            matcher: Matcher::new(store),
        };
        triples.rdf_type = triples.find(rdf::TYPE)?;
        triples.reclassify()?;
        triples.added.sort_unstable();
        Ok(triples)
    }

    /// Notes the new classes of the nodes that gain or lose one, and takes all their triples as changed.
    fn reclassify(&mut self) -> Result<()> {
        let typings = self
            .all()
            .filter(|(triple, _)| Some(triple[PREDICATE]) == self.rdf_type);
        let mut typings = Vec::from_iter(typings);
        typings.sort_unstable();

        for of_node in typings.chunk_by(|(a, _), (b, _)| a[SUBJECT] == b[SUBJECT]) {
            let node = of_node[0].0[SUBJECT];
            let [before, _] = self.classes_of(node)?;
            let mut now = BTreeSet::from_iter(self.members(before).iter().copied());
            for (triple, time) in of_node {
                match time {
                    Time::Before => now.remove(&triple[OBJECT]),
                    Time::Now => now.insert(triple[OBJECT]),
                };
            }
            let now = self.set_of(now.into_iter().collect());
            self.classes.insert(node, [before, now]);

            for position in [SUBJECT, OBJECT].into_iter().filter(|_| !is_new(node)) {
                let pattern = self.pattern(position, node);
                self.matcher.seek(pattern, Order::Psog)?;
                for quad in matches(&mut self.matcher) {
                    let [triple @ .., _] = quad?;
                    if self.removed.insert(triple) {
                        self.added.push(triple);
                    }
                }
            }
        }
        Ok(())
    }

    fn pattern(&self, position: usize, term: TermId) -> Pattern {
        let mut pattern = [None, None, None, Some(self.graph)];
        pattern[position] = Some(term);
        pattern
    }

    /// Each, with the time at which it is there.
    pub fn all(&self) -> impl Iterator<Item = (Triple, Time)> {
        let removed = self.removed.iter().map(|&triple| (triple, Time::Before));
        removed.chain(self.added.iter().map(|&triple| (triple, Time::Now)))
    }

    /// For a triple of the store's graph.
    pub fn is_stable(&self, triple: Triple) -> bool {
        !self.removed.contains(&triple)
    }

    /// Whether a stable triple has the term at this position.
    pub fn has_stable(&mut self, position: usize, term: TermId) -> Result<bool> {
        if is_new(term) {
            return Ok(false);
        }

        self.matcher
            .seek(self.pattern(position, term), Order::Psog)?;
        for quad in matches(&mut self.matcher) {
            let [triple @ .., _] = quad?;
            if !self.removed.contains(&triple) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn is_literal(&self, id: TermId) -> bool {
        id < self.first_resources[usize::from(is_new(id))]
    }

    /// Before and now.
    pub fn classes_of(&mut self, term: TermId) -> Result<[ClassSet; 2]> {
        if self.is_literal(term) {
            return Ok(Default::default());
        }
        if let Some(&known) = self.classes.get(&term) {
            return Ok(known);
        }
        if is_new(term) || self.rdf_type.is_none() {
            return Ok(Default::default());
        }

        let pattern = [Some(term), self.rdf_type, None, Some(self.graph)];
        self.class_matcher.seek(pattern, Order::Psog)?;
        let classes = matches(&mut self.class_matcher).map(|quad| Ok(quad?[OBJECT]));
        let classes = classes.collect::<Result<_>>()?;

        let set = self.set_of(classes);
        self.classes.insert(term, [set; 2]);
        Ok([set; 2])
    }

    fn set_of(&mut self, classes: Vec<TermId>) -> ClassSet {
        *self
            .set_numbers
            .entry(classes)
            .or_insert_with_key(|classes| {
                self.sets.push(classes.clone());
                ClassSet(self.sets.len() - 1)
            })
    }

    pub fn members(&self, set: ClassSet) -> &[TermId] {
        &self.sets[set.0]
    }

    pub fn find(&self, iri: NamedNodeRef<'_>) -> Result<Option<TermId>> {
        let new = self.arriving.terms.find(iri.into())?;
        let new = new.map(|id| TermId(FIRST_NEW + id.0));
        Ok(self.store.terms.find(iri.into())?.or(new))
    }

    pub fn term(&self, id: TermId) -> Result<Term> {
        match id.0.checked_sub(FIRST_NEW) {
            Some(position) => self.arriving.terms.reader().term(TermId(position)),
            None => self.store.terms.reader().term(id),
        }
    }

    /// What a subject has for a predicate after the change.
    pub fn objects_now(&self, subject: TermId, predicate: TermId) -> Result<Vec<TermId>> {
        let start = self
            .added
            .partition_point(|triple| triple[..2] < [subject, predicate][..]);
        let added = self.added[start..].iter();
        let added = added.take_while(|triple| triple[..2] == [subject, predicate]);
        let mut objects = Vec::from_iter(added.map(|triple| triple[OBJECT]));

        let pattern = [Some(subject), Some(predicate), None, Some(self.graph)];
        for quad in self.store.matching(pattern)? {
            let [triple @ .., _] = quad?;
            if self.is_stable(triple) {
                objects.push(triple[OBJECT]);
            }
        }
        Ok(objects)
    }
}
