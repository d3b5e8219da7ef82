//! A hash set of tuples of terms.

use super::{Batch, Index, Packed};
use crate::sparql::algebra::Slot;
use crate::sparql::terms::{TermList, TermPool, renumber_listed};
use crate::store::TermId;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

/// Numbers tuples of one width in the order of their first appearance.
pub struct TupleSet {
    slots: Vec<Slot>,
    /// Tuple after tuple.
    values: Vec<TermId>,
    pool: TermPool,
    numbers: HashTable<usize>,
    hasher: foldhash::fast::RandomState,
}

impl TupleSet {
    pub fn new(slots: &[Slot]) -> Self {
        Self {
            slots: slots.to_vec(),
            values: Vec::new(),
            pool: TermPool::default(),
            numbers: HashTable::new(),
            hasher: Default::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn bytes(&self) -> usize {
        let values = self.values.capacity() * size_of::<TermId>();
        values + self.numbers.allocation_size() + self.pool.bytes()
    }

    /// Where its listed terms are.
    pub fn terms(&self) -> &TermList {
        self.pool.list()
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[TermId] {
        &self.values[number * self.slots.len()..][..self.slots.len()]
    }

    /// Some of the tuples as rows, whose listed terms are in [`terms`](Self::terms).
    pub fn rows(&self, numbers: Range<usize>) -> Batch {
        let column = |place: usize| {
            numbers
                .clone()
                .map(|number| self.get(number)[place])
                .collect()
        };
        let columns = self.slots.iter().enumerate();
        Batch::from_columns(
            numbers.len(),
            columns.map(|(place, &slot)| (slot, column(place))),
        )
    }

    /// Adds the rows' tuples, and tells `visit` each row's place, its tuple's number, and whether that is new.
    #[inline]
    pub fn insert(&mut self, rows: &Packed, mut visit: impl FnMut(Index, usize, bool)) {
        let mut columns = self.columns_of(rows);
        for ids in &mut columns {
            self.pool.adopt(ids, &rows.terms);
        }

        let Self {
            values,
            numbers,
            hasher,
            ..
        } = self;
        let width = columns.len();
        for row in 0..rows.batch.rows() {
            let tuple = || columns.iter().map(|ids| ids[row]);
            let held = |number: &usize| values[number * width..][..width].iter().copied();

            let next = numbers.len();
            let is_it = |number: &usize| held(number).eq(tuple());
            match numbers.entry(hash(hasher, tuple()), is_it, |number| {
                hash(hasher, held(number))
            }) {
                Entry::Occupied(entry) => visit(row as Index, *entry.get(), false),
                Entry::Vacant(entry) => {
                    entry.insert(next);
                    values.extend(tuple());
                    visit(row as Index, next, true);
                }
            }
        }
    }

    /// The places of the rows whose tuples it lacks.
    pub fn missing(&self, rows: &Packed) -> Vec<Index> {
        let mut columns = self.columns_of(rows);
        for ids in &mut columns {
            renumber_listed(ids, |id| self.pool.find(rows.terms.get(id)));
        }

        super::places_where((0..rows.batch.rows()).map(|row| {
            let tuple = || columns.iter().map(|ids| ids[row]);
            let is_it = |number: &usize| self.get(*number).iter().copied().eq(tuple());
            self.numbers
                .find(hash(&self.hasher, tuple()), is_it)
                .is_none()
        }))
    }

    fn columns_of(&self, rows: &Packed) -> Vec<Vec<TermId>> {
        let column = |slot: &Slot| rows.batch.column(*slot).into_owned();
        self.slots.iter().map(column).collect()
    }
}

#[inline]
fn hash(hasher: &impl BuildHasher, tuple: impl Iterator<Item = TermId>) -> u64 {
    let mut state = hasher.build_hasher();
    tuple.for_each(|id| state.write_u64(id.0));
    state.finish()
}
