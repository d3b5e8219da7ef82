//! Sets of variables.

use smallvec::SmallVec;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// A variable's number. A subquery's own variables have numbers of their own.
pub type Slot = usize;

const WORD_BITS: usize = u64::BITS as usize;

/// One bit for each slot. The last word is never zero, so equal sets have equal words.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slots(SmallVec<[u64; 2]>);

impl Slots {
    pub fn new() -> Self {
        Self::default()
    }

    #[inline]
    fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    fn of_words(count: usize, word: impl Fn(usize) -> u64) -> Self {
        let count = (0..count)
            .rfind(|&index| word(index) != 0)
            .map_or(0, |last| last + 1);
        Self((0..count).map(word).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    pub fn contains(&self, slot: Slot) -> bool {
        self.word(slot / WORD_BITS) >> (slot % WORD_BITS) & 1 == 1
    }

    pub fn insert(&mut self, slot: Slot) {
        let index = slot / WORD_BITS;
        if self.0.len() <= index {
            self.0.resize(index + 1, 0);
        }
        self.0[index] |= 1 << (slot % WORD_BITS);
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0
            .iter()
            .enumerate()
            .all(|(index, word)| word & !other.word(index) == 0)
    }

    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a & b == 0)
    }

    /// The one slot, if it has just one.
    pub fn only(&self) -> Option<Slot> {
        self.iter().next().filter(|_| self.len() == 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = Slot> {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            let rests = rests.take_while(|&rest| rest != 0);
            rests.map(move |rest| index * WORD_BITS + rest.trailing_zeros() as usize)
        })
    }

    pub fn to_vec(&self) -> Vec<Slot> {
        self.iter().collect()
    }

    pub fn union_of<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::new();
        sets.into_iter().for_each(|set| all |= set);
        all
    }
}

impl Extend<Slot> for Slots {
    fn extend<I: IntoIterator<Item = Slot>>(&mut self, slots: I) {
        slots.into_iter().for_each(|slot| self.insert(slot));
    }
}

impl FromIterator<Slot> for Slots {
    fn from_iter<I: IntoIterator<Item = Slot>>(slots: I) -> Self {
        let mut set = Self::new();
        set.extend(slots);
        set
    }
}

impl From<&[Slot]> for Slots {
    fn from(slots: &[Slot]) -> Self {
        slots.iter().copied().collect()
    }
}

impl From<Slot> for Slots {
    fn from(slot: Slot) -> Self {
        Self::from_iter([slot])
    }
}

impl BitAnd for &Slots {
    type Output = Slots;

    fn bitand(self, other: Self) -> Slots {
        Slots::of_words(self.0.len(), |index| self.word(index) & other.word(index))
    }
}

impl BitOr for &Slots {
    type Output = Slots;

    fn bitor(self, other: Self) -> Slots {
        let mut all = self.clone();
        all |= other;
        all
    }
}

impl BitOrAssign<&Self> for Slots {
    fn bitor_assign(&mut self, other: &Self) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(word, more)| *word |= more);
    }
}

impl Sub for &Slots {
    type Output = Slots;

    fn sub(self, other: Self) -> Slots {
        Slots::of_words(self.0.len(), |index| self.word(index) & !other.word(index))
    }
}
