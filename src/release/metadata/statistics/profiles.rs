//! Each resource's profile: its namespace and its set of classes.

use super::Result;
use super::largest::Largest;
use crate::registry::BaseIri;
use crate::store::{ScratchTable, Segment, TermId};
use hashbrown::{HashMap, HashSet};
use oxrdf::vocab::rdf;
use std::path::Path;

const MAX_CLASS_SETS: usize = 500_000;

/// A namespace's number plus one in the upper half, and a class set's number in the lower.
pub type Profile = u64;
pub const LITERAL: Profile = u64::MAX;
const NAMESPACE_SHIFT: u32 = 32;
const NAMESPACE_BITS: Profile = u64::MAX << NAMESPACE_SHIFT;

/// The terms from `start` to before `end`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct NamespaceRange {
    start: u64,
    end: u64,
    name: String,
}

/// A namespace's members are neighbours in the dictionary.
pub fn namespaces(segment: &Segment, base: &BaseIri) -> Result<Largest<NamespaceRange>> {
    let base = base.as_str();
    let mut rest = segment.terms.starting_with(format!("<{base}").as_bytes())?;
    let mut reader = segment.terms.reader();
    let mut namespaces = Largest::new();

    while !rest.is_empty() {
        let view = reader.view(rest.start)?;
        let Some(prefix) = prefix_of(view.text(), base) else {
            rest.start = rest.start.next();
            continue;
        };

        let end = segment
            .terms
            .starting_with(format!("<{base}{prefix}:").as_bytes())?
            .end
            .max(rest.start.next());
        let namespace = NamespaceRange {
            start: rest.start.0,
            end: end.0,
            name: namespace_of(prefix).to_owned(),
        };
        namespaces.offer(namespace, end.0 - rest.start.0);
        rest.start = end;
    }
    Ok(namespaces)
}

pub fn prefix_of<'a>(iri: &'a str, base: &str) -> Option<&'a str> {
    let (prefix, _) = iri.strip_prefix(base)?.split_once(':')?;
    (!prefix.is_empty() && !prefix.contains('/')).then_some(prefix)
}

/// A source's vocabulary and its minted nodes count as its own namespace.
pub fn namespace_of(prefix: &str) -> &str {
    let suffixes = ["_vocabulary", "_resource"];
    let root = suffixes
        .iter()
        .find_map(|suffix| prefix.strip_suffix(suffix));
    root.unwrap_or(prefix)
}

/// An earlier set and one more class.
#[derive(Clone, Copy, Default)]
struct ClassSet {
    earlier: u32,
    class: TermId,
    size: u32,
}

pub struct Profiles<'a> {
    first_resource: TermId,
    table: ScratchTable,
    /// Set zero is empty.
    sets: Vec<ClassSet>,
    namespaces: &'a [NamespaceRange],
}

impl<'a> Profiles<'a> {
    /// Knows only the given classes and namespaces. `None` if the classes come in too many sets.
    pub fn new(
        segment: &Segment,
        classes: &[TermId],
        namespaces: &'a [NamespaceRange],
        scratch: &Path,
    ) -> Result<Option<Self>> {
        let first_resource = segment.terms.starting_with(b"\"")?.end;
        let table = ScratchTable::new(scratch, segment.terms.count() - first_resource.0)?;
        let mut profiles = Self {
            first_resource,
            table,
            sets: vec![ClassSet::default()],
            namespaces,
        };

        for (namespace, number) in namespaces.iter().zip(1_u64..) {
            for id in namespace.start..namespace.end {
                profiles
                    .table
                    .set(id.wrapping_sub(first_resource.0), number << NAMESPACE_SHIFT);
            }
        }

        let Some(rdf_type) = segment.terms.find(rdf::TYPE.into())? else {
            return Ok(Some(profiles));
        };
        let classes: HashSet<TermId> = classes.iter().copied().collect();
        let mut extended = HashMap::new();
        let mut previous = None;
        for quad in segment.matching([None, Some(rdf_type), None, None])? {
            let [subject, _, class, _] = quad?;
            let is_repeat = previous == Some((subject, class));
            previous = Some((subject, class));
            if is_repeat || !classes.contains(&class) {
                continue;
            }

            let profile = profiles.of(subject);
            let set = *extended.entry((profile as u32, class)).or_insert_with(|| {
                let size = profiles.class_count(profile) as u32 + 1;
                profiles.sets.push(ClassSet {
                    earlier: profile as u32,
                    class,
                    size,
                });
                profiles.sets.len() as u64 - 1
            });
            profiles.table.set(
                subject.0.wrapping_sub(first_resource.0),
                (profile & NAMESPACE_BITS) | set,
            );

            if profiles.sets.len() > MAX_CLASS_SETS {
                return Ok(None);
            }
        }
        Ok(Some(profiles))
    }

    #[inline]
    pub fn of(&self, term: TermId) -> Profile {
        term.0
            .checked_sub(self.first_resource.0)
            .map_or(LITERAL, |index| self.table.get(index))
    }

    pub fn namespace(&self, profile: Profile) -> Option<&'a str> {
        let index = ((profile >> NAMESPACE_SHIFT) as usize).checked_sub(1)?;
        Some(&self.namespaces.get(index)?.name)
    }

    pub fn class_count(&self, profile: Profile) -> u64 {
        self.sets
            .get(profile as u32 as usize)
            .map_or(0, |set| set.size.into())
    }

    pub fn classes(&self, profile: Profile) -> impl Iterator<Item = TermId> {
        let set = |number: u32| self.sets.get(number as usize).filter(|_| number > 0);
        std::iter::successors(set(profile as u32), move |last| set(last.earlier))
            .map(|set| set.class)
    }
}
