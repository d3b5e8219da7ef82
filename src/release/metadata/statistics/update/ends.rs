//! How the counts of one end of each predicate change.
//!
//! The triples that share a predicate and this end, the near one, are a group. A group counts once among the distinct
//! things at that end, and once for each class that its far ends have.

use super::shift;
use super::triples::{ChangedTriples, ClassSet, Time, is_new};
use crate::release::metadata::statistics::{Count, Result, Statistics};
use crate::store::{Cursor, GRAPH, OBJECT, Order, PREDICATE, SUBJECT, TermId};
use hashbrown::HashMap;
use std::ops::Range;

/// After so many rows of a group, a class that has not turned up is looked for among its own members, if they are fewer.
const SAMPLED_ROWS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct NearEnd {
    predicate: TermId,
    is_literal: bool,
    classes: ClassSet,
}

pub struct EndChanges {
    position: usize,
    /// By the classes of the far end.
    triples: HashMap<(NearEnd, ClassSet), i64>,
    /// Of all groups, and of those that have a class at a far end.
    groups: HashMap<(NearEnd, Option<TermId>), i64>,
}

/// `position` is that of the near end.
pub fn count(triples: &mut ChangedTriples<'_>, position: usize) -> Result<EndChanges> {
    let (order, far_position) = match position {
        SUBJECT => (Order::Psog, OBJECT),
        _ => (Order::Posg, SUBJECT),
    };
    let mut stable = StableTriples {
        cursor: triples.store.sorted(order).cursor(),
        far_position,
    };
    let mut changes = EndChanges {
        position,
        triples: HashMap::new(),
        groups: HashMap::new(),
    };

    let keyed = triples.all().map(|(triple, time)| {
        (
            [triple[PREDICATE], triple[position]],
            triple[far_position],
            time,
        )
    });
    let mut keyed = Vec::from_iter(keyed);
    keyed.sort_unstable();

    let mut far_classes = [Vec::new(), Vec::new()];
    let mut missing = Vec::new();
    for group in keyed.chunk_by(|a, b| a.0 == b.0) {
        let key @ [predicate, near] = group[0].0;
        let is_literal = triples.is_literal(near);
        let near_ends = triples.classes_of(near)?.map(|classes| NearEnd {
            predicate,
            is_literal,
            classes,
        });

        let mut is_there = [false; 2];
        far_classes.iter_mut().for_each(Vec::clear);
        for &(_, far, time) in group {
            let at = time as usize;
            let far_set = triples.classes_of(far)?[at];
            *changes.triples.entry((near_ends[at], far_set)).or_default() += time.sign();

            is_there[at] = true;
            for class in triples.members(far_set) {
                if !near_ends[at].classes.is_empty() && !far_classes[at].contains(class) {
                    far_classes[at].push(*class);
                }
            }
        }

        // A node that is new, or whose classes change, has no stable triples. Else what both times have cancels.
        let mut has_stable = false;
        if !is_new(near) && near_ends[0] == near_ends[1] {
            let [before, now] = &far_classes;
            missing.clear();
            missing.extend(before.iter().filter(|class| !now.contains(class)));
            missing.extend(now.iter().filter(|class| !before.contains(class)));

            // The search leaves those classes that no stable triple has either, and only they count.
            has_stable = is_there == [true; 2];
            if !has_stable || !missing.is_empty() {
                has_stable |= stable.search(triples, key, &mut missing)?;
            }
            for classes in &mut far_classes {
                classes.retain(|class| missing.contains(class));
            }
        }

        for time in Time::BOTH {
            let at = time as usize;
            let whole_group = (is_there[at] && !has_stable).then_some(None);
            for class in far_classes[at].iter().copied().map(Some).chain(whole_group) {
                *changes.groups.entry((near_ends[at], class)).or_default() += time.sign();
            }
        }
    }
    Ok(changes)
}

/// Looks through the groups of the store.
struct StableTriples<'a> {
    cursor: Cursor<'a>,
    far_position: usize,
}

impl StableTriples<'_> {
    /// Whether a group has a stable triple. It also takes out of `missing` the classes that the far end of one has.
    fn search(
        &mut self,
        triples: &mut ChangedTriples<'_>,
        group: [TermId; 2],
        missing: &mut Vec<TermId>,
    ) -> Result<bool> {
        let rows = self.cursor.range(&group)?;
        let mut has_stable = false;
        let mut absent = Vec::new();

        for (visited, row) in spread_over(rows.clone()).enumerate() {
            if visited == SAMPLED_ROWS {
                for class in std::mem::take(missing) {
                    match self.search_members(triples, group, class, rows.end - rows.start)? {
                        Some(true) => has_stable = true,
                        Some(false) => absent.push(class),
                        None => missing.push(class),
                    }
                }
            }

            let quad @ [triple @ .., _] = self.cursor.quad(row)?;
            if quad[GRAPH] == triples.graph && triples.is_stable(triple) {
                has_stable = true;
                if !missing.is_empty() {
                    let [classes, _] = triples.classes_of(quad[self.far_position])?;
                    missing.retain(|class| !triples.members(classes).contains(class));
                }
            }

            if has_stable && missing.is_empty() {
                break;
            }
        }

        missing.extend(absent);
        Ok(has_stable)
    }

    /// Whether a stable triple of a group leads to a member of a class. `None` if that has `most` members or more.
    fn search_members(
        &mut self,
        triples: &ChangedTriples<'_>,
        [predicate, near]: [TermId; 2],
        class: TermId,
        most: u64,
    ) -> Result<Option<bool>> {
        let typings = [None, triples.rdf_type, Some(class), Some(triples.graph)];
        if triples.store.locate(typings)?.count() >= most {
            return Ok(None);
        }

        for typing in triples.store.matching(typings)? {
            let far = typing?[SUBJECT];
            for row in self.cursor.range(&[predicate, near, far, triples.graph])? {
                let [triple @ .., _] = self.cursor.quad(row)?;
                if triples.is_stable(triple) {
                    return Ok(Some(true));
                }
            }
        }
        Ok(Some(false))
    }
}

/// Each row once, in an order in which the first few are spread evenly. Like things lie together in a group.
fn spread_over(rows: Range<u64>) -> impl Iterator<Item = u64> {
    let length = rows.end - rows.start;
    let bits = length.next_power_of_two().ilog2();

    let offsets =
        (0..1_u64 << bits).map(move |number| number.reverse_bits().unbounded_shr(u64::BITS - bits));
    offsets
        .filter(move |&offset| offset < length)
        .map(move |offset| rows.start + offset)
}

impl EndChanges {
    pub fn apply(&self, triples: &ChangedTriples<'_>, statistics: &mut Statistics) -> Option<()> {
        let mut changes = Vec::new();
        for (&(near, far_set), &by) in &self.triples {
            let far_classes = triples.members(far_set).iter().copied().map(Some);
            changes.extend(far_classes.chain([None]).map(|far| (near, far, [by, 0])));
        }
        for (&(near, far), &by) in &self.groups {
            changes.push((near, far, [0, by]));
        }

        // What is added comes first, so that no count is below zero on the way.
        changes.sort_by_key(|&(.., [triples, distinct])| triples + distinct < 0);

        for (near, far, [by_triples, by_distinct]) in changes {
            let counts = statistics.predicates.entry(near.predicate).or_default();
            let end = match self.position {
                SUBJECT => &mut counts.subjects,
                _ => &mut counts.objects,
            };
            let add_to = |count: &mut Count| {
                shift(&mut count.triples, by_triples)?;
                shift(&mut count.distinct, by_distinct)
            };

            match far {
                Some(_) => {}
                None if near.is_literal => add_to(&mut end.literals)?,
                None => add_to(&mut end.resources)?,
            }
            for &class in triples.members(near.classes) {
                add_to(match far {
                    Some(far) => end.by_classes.entry((class, far)).or_default(),
                    None => end.by_class.entry(class).or_default(),
                })?;
            }
        }
        Some(())
    }
}
