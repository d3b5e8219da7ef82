//! Rows, as operators pass them to each other: a column of term numbers for each variable.

mod encoded;
mod joined;
mod packed;
mod tuples;

pub use encoded::{Decoded, Encoded};
pub use joined::Joined;
pub use packed::Packed;
pub use tuples::TupleSet;

use super::algebra::{Slot, Slots};
use super::context::Flow;
use super::terms::UNBOUND;
use crate::store::TermId;
use std::borrow::Cow;
use std::ops::Range;

/// The most rows that an operator puts in a batch. Tests have few rows, and must cross batches too.
pub const BATCH_ROWS: usize = if cfg!(test) { 16 } else { 4096 };

/// A row's place in a batch, or a value's in a list.
pub type Index = u32;

/// Takes batches from an operator.
pub type Sink<'s> = dyn FnMut(Batch) -> Flow + 's;

/// A variable without a column is unbound in every row, or no longer needed.
#[derive(Clone, Default)]
pub struct Batch {
    rows: usize,
    columns: Vec<(Slot, Vec<TermId>)>,
}

impl Batch {
    /// Rows that bind nothing.
    pub fn new(rows: usize) -> Self {
        Self {
            rows,
            columns: Vec::new(),
        }
    }

    pub fn from_columns(
        rows: usize,
        columns: impl IntoIterator<Item = (Slot, Vec<TermId>)>,
    ) -> Self {
        Self {
            rows,
            columns: columns.into_iter().collect(),
        }
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn bytes(&self) -> usize {
        self.rows * self.columns.len() * size_of::<TermId>()
    }

    pub fn columns(&self) -> impl Iterator<Item = (Slot, &[TermId])> {
        self.columns
            .iter()
            .map(|(slot, ids)| (*slot, ids.as_slice()))
    }

    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut [TermId]> {
        self.columns.iter_mut().map(|(_, ids)| ids.as_mut_slice())
    }

    #[inline]
    pub fn get(&self, slot: Slot) -> Option<&[TermId]> {
        self.columns()
            .find(|(own, _)| *own == slot)
            .map(|(_, ids)| ids)
    }

    /// A variable's column, which is made up if the batch lacks it.
    pub fn column(&self, slot: Slot) -> Cow<'_, [TermId]> {
        self.get(slot)
            .map_or_else(|| vec![UNBOUND; self.rows].into(), Cow::from)
    }

    pub fn take(&mut self, slot: Slot) -> Option<Vec<TermId>> {
        let place = self.columns.iter().position(|(own, _)| *own == slot)?;
        Some(self.columns.remove(place).1)
    }

    pub fn set(&mut self, slot: Slot, ids: Vec<TermId>) {
        debug_assert_eq!(ids.len(), self.rows);
        self.take(slot);
        self.columns.push((slot, ids));
    }

    /// As [`set`](Self::set), but a row keeps its old value where the new one is unbound.
    pub fn overlay(&mut self, slot: Slot, mut ids: Vec<TermId>) {
        for (new, old) in ids.iter_mut().zip(self.take(slot).unwrap_or_default()) {
            if *new == UNBOUND {
                *new = old;
            }
        }
        self.set(slot, ids);
    }

    /// Drops the other columns.
    #[must_use]
    pub fn project(mut self, slots: &Slots) -> Self {
        self.columns.retain(|(slot, _)| slots.contains(*slot));
        self
    }

    /// Its columns among `slots`.
    pub fn copy_of(&self, slots: &Slots) -> Self {
        let wanted = self.columns().filter(|(slot, _)| slots.contains(*slot));
        Self::from_columns(self.rows, wanted.map(|(slot, ids)| (slot, ids.to_vec())))
    }

    /// With each row's place in `slot`. Those numbers are no terms, and are only carried along.
    #[must_use]
    pub fn with_numbers(mut self, slot: Slot) -> Self {
        self.set(slot, (0..self.rows as u64).map(TermId).collect());
        self
    }

    /// The rows at `picks`, with the columns among `slots`.
    pub fn gather(&self, picks: &[Index], slots: &Slots) -> Self {
        let wanted = self.columns().filter(|(slot, _)| slots.contains(*slot));
        Self::from_columns(
            picks.len(),
            wanted.map(|(slot, ids)| (slot, gather(ids, picks))),
        )
    }

    /// The rows at `picks`, which ascend.
    #[must_use]
    pub fn keep(mut self, picks: &[Index]) -> Self {
        if picks.len() < self.rows {
            self.rows = picks.len();
            for (_, ids) in &mut self.columns {
                *ids = gather(ids, picks);
            }
        }
        self
    }

    pub fn slice(&self, rows: Range<usize>) -> Self {
        let columns = self
            .columns()
            .map(|(slot, ids)| (slot, ids[rows.clone()].to_vec()));
        Self::from_columns(rows.len(), columns)
    }
}

#[inline]
pub fn gather<T: Copy>(values: &[T], picks: &[Index]) -> Vec<T> {
    picks.iter().map(|&pick| values[pick as usize]).collect()
}

/// The places of the items that pass, found without a branch for each.
#[inline]
pub fn places_where(passes: impl ExactSizeIterator<Item = bool>) -> Vec<Index> {
    let mut places = vec![0; passes.len()];
    let mut count = 0;
    for (place, passes) in passes.enumerate() {
        places[count] = place as Index;
        count += usize::from(passes);
    }

    places.truncate(count);
    places
}
