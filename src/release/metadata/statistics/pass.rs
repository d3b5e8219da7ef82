//! A scan in which the triples that share a predicate and one end, the near one, are neighbours: a group.

use super::profiles::{LITERAL, Profile, Profiles};
use super::{Count, End, PredicateCounts, Result};
use crate::store::{Order, PREDICATE, SUBJECT, Segment, TermId};
use hashbrown::{HashMap, HashSet};
use std::collections::{BTreeMap, BTreeSet};

/// Stands for all the predicates that are not described.
pub const OTHER_PREDICATES: TermId = TermId::MAX;

const MAX_PROFILE_PAIRS: usize = 500_000;
/// In the keys of all mixed groups together.
const MAX_MIXED_PROFILES: usize = 4_000_000;
const MAX_CLASS_COMBINATIONS: usize = 200_000;
/// Spreading may take this many additions, and one more for each triple.
const FREE_ADDITIONS: u64 = 5_000_000;

/// The triples of one group, by far profile.
#[derive(Default)]
struct TripleGroup {
    triples: Vec<(Profile, u64)>,
    /// The positions of those beyond the first few, which are searched.
    positions: HashMap<Profile, usize>,
}

impl TripleGroup {
    const SEARCHED: usize = 8;

    #[inline]
    fn add(&mut self, far: Profile) {
        let searched = self
            .triples
            .iter()
            .take(Self::SEARCHED)
            .position(|(profile, _)| *profile == far);
        if let Some(position) = searched.or_else(|| self.positions.get(&far).copied()) {
            self.triples[position].1 += 1;
            return;
        }

        if self.triples.len() >= Self::SEARCHED {
            self.positions.insert(far, self.triples.len());
        }
        self.triples.push((far, 1));
    }

    #[inline]
    fn clear(&mut self) {
        self.triples.clear();
        if !self.positions.is_empty() {
            self.positions = HashMap::new();
        }
    }
}

#[derive(Default)]
pub struct CountingPass {
    /// By predicate, near and far profile: the triples, and the groups that have no other far profile.
    pub pairs: HashMap<(TermId, Profile, Profile), Count>,
    /// The groups with several far profiles.
    mixed: HashMap<(TermId, Profile, Vec<Profile>), u64>,
    mixed_profiles: usize,
}

impl CountingPass {
    /// Tells apart only `predicates`, if there are any. `None` if the profiles meet in too many ways.
    pub fn run<const NEAR: usize, const FAR: usize>(
        segment: &Segment,
        profiles: &Profiles<'_>,
        predicates: Option<&HashSet<TermId>>,
    ) -> Result<Option<Self>> {
        let order = if NEAR == SUBJECT {
            Order::Psog
        } else {
            Order::Posg
        };
        let mut scan = segment.sorted(order).scan_all();
        let described = |predicate: TermId| match predicates {
            Some(predicates) if !predicates.contains(&predicate) => OTHER_PREDICATES,
            _ => predicate,
        };

        let mut pass = Self::default();
        let mut group = TripleGroup::default();
        let mut previous = [TermId::MAX; 4];
        while let quads @ [_, ..] = scan.next_block()? {
            for quad in quads {
                if quad[NEAR] != previous[NEAR] || quad[PREDICATE] != previous[PREDICATE] {
                    pass.close(
                        described(previous[PREDICATE]),
                        profiles.of(previous[NEAR]),
                        &mut group,
                    );
                } else if quad[FAR] == previous[FAR] {
                    continue;
                }
                group.add(profiles.of(quad[FAR]));
                previous = *quad;
            }

            if pass.pairs.len() + group.triples.len() > MAX_PROFILE_PAIRS
                || pass.mixed_profiles > MAX_MIXED_PROFILES
            {
                return Ok(None);
            }
        }
        pass.close(
            described(previous[PREDICATE]),
            profiles.of(previous[NEAR]),
            &mut group,
        );
        Ok(Some(pass))
    }

    #[inline]
    fn close(&mut self, predicate: TermId, near: Profile, group: &mut TripleGroup) {
        let width = group.triples.len();
        for &(far, triples) in &group.triples {
            let count = self.pairs.entry((predicate, near, far)).or_default();
            count.triples += triples;
            count.distinct += u64::from(width == 1);
        }

        if width > 1 && predicate != OTHER_PREDICATES {
            group.triples.sort_unstable();
            let far = group.triples.iter().map(|(far, _)| *far).collect();
            let groups = self.mixed.entry((predicate, near, far)).or_default();
            if *groups == 0 {
                self.mixed_profiles += width;
            }
            *groups += 1;
        }
        group.clear();
    }

    pub fn triples(&self) -> u64 {
        self.pairs.values().map(|count| count.triples).sum()
    }

    /// Each count, with its predicate and its near and far profiles.
    fn counts(&self) -> impl Iterator<Item = (TermId, Profile, &[Profile], Count)> {
        let pairs = self.pairs.iter().map(|((predicate, near, far), count)| {
            (*predicate, *near, std::slice::from_ref(far), *count)
        });
        let mixed = self
            .mixed
            .iter()
            .map(|((predicate, near, far), &distinct)| {
                let count = Count {
                    triples: 0,
                    distinct,
                };
                (*predicate, *near, far.as_slice(), count)
            });
        pairs
            .chain(mixed)
            .filter(|(predicate, ..)| *predicate != OTHER_PREDICATES)
    }

    /// Adds the counts to each class of their profiles. False if that would take too much time or memory.
    pub fn spread(
        &self,
        profiles: &Profiles<'_>,
        predicates: &mut BTreeMap<TermId, PredicateCounts>,
        end_of: fn(&mut PredicateCounts) -> &mut End,
    ) -> bool {
        let additions = self.counts().map(|(_, near, far, _)| {
            let far_classes: u64 = far.iter().map(|&far| profiles.class_count(far)).sum();
            (1 + profiles.class_count(near)) * (1 + far_classes)
        });
        let additions = additions.fold(0, u64::saturating_add);
        if additions > FREE_ADDITIONS + self.triples() {
            return false;
        }

        let mut combinations = 0;
        for (predicate, near, far, count) in self.counts() {
            let end = end_of(predicates.entry(predicate).or_default());
            let add_to = |total: &mut Count| {
                total.triples += count.triples;
                total.distinct += count.distinct;
            };
            add_to(if near == LITERAL {
                &mut end.literals
            } else {
                &mut end.resources
            });

            let far_classes: BTreeSet<_> =
                far.iter().flat_map(|&far| profiles.classes(far)).collect();
            for class in profiles.classes(near) {
                let before = end.by_class.len() + end.by_classes.len();
                add_to(end.by_class.entry(class).or_default());
                for &far in &far_classes {
                    add_to(end.by_classes.entry((class, far)).or_default());
                }

                combinations += end.by_class.len() + end.by_classes.len() - before;
                if combinations > MAX_CLASS_COMBINATIONS {
                    return false;
                }
            }
        }
        true
    }
}
