//! Keeps the largest of a run of things, in bounded memory.

use indicatif::HumanCount;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// Up to this many things of one kind are all described.
pub const MOST_IN_FULL: usize = 10_000;
/// Of more than that, nobody reads the long tail, and each costs several KB.
const KEPT: usize = 1_000;

/// Of two things of one size, the lesser key counts as larger, so the choice is the same in every run.
pub struct Largest<K> {
    smallest_first: BinaryHeap<(Reverse<u64>, K)>,
    /// How many things were offered.
    pub total: u64,
}

impl<K: Ord> Largest<K> {
    pub fn new() -> Self {
        Self {
            smallest_first: BinaryHeap::new(),
            total: 0,
        }
    }

    pub fn offer(&mut self, key: K, size: u64) {
        self.total += 1;
        self.smallest_first.push((Reverse(size), key));
        if self.smallest_first.len() > MOST_IN_FULL {
            self.smallest_first.pop();
        }
    }

    /// The keys to describe, the largest first. If they are not all, `omissions` is told.
    pub fn ranked(self, what: &str, omissions: &mut Vec<String>) -> Vec<K> {
        let mut ranked = self.smallest_first.into_sorted_vec();
        if self.total > MOST_IN_FULL as u64 {
            ranked.truncate(KEPT);
            omissions.push(format!(
                "all but the {} largest of {} {what}",
                HumanCount(KEPT as u64),
                HumanCount(self.total)
            ));
        }
        ranked.into_iter().map(|(_, key)| key).collect()
    }

    /// As [`ranked`](Self::ranked), in the keys' own order.
    pub fn chosen(self, what: &str, omissions: &mut Vec<String>) -> BTreeSet<K> {
        self.ranked(what, omissions).into_iter().collect()
    }
}

impl<K: Ord> FromIterator<(K, u64)> for Largest<K> {
    fn from_iter<I: IntoIterator<Item = (K, u64)>>(things: I) -> Self {
        let mut largest = Self::new();
        for (key, size) in things {
            largest.offer(key, size);
        }
        largest
    }
}
