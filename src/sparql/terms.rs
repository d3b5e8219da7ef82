//! The numbers that stand for terms while a query runs.
//!
//! | Range | Holds |
//! |---|---|
//! | Below [`FIRST_UNSTORED`] | The store's terms |
//! | Two numbers | `false` and `true` |
//! | From [`FIRST_LISTED`] | Places in a [`TermList`]: the thread's own, or that of the rows that hold the number |
//! | From [`FIRST_INTEGER`] | Integers in their canonical form, with the value inside the number |
//! | [`UNBOUND`] | No term |
//!
//! Equal numbers are the same term. Different numbers may be too, in two cases. A list may hold a term twice, so whoever
//! compares listed terms interns them in a [`TermPool`] first. And a computed term is looked up in the store only where
//! it can meet the store's terms, which the planner decides for each variable.

use crate::store::TermId;
use crate::store::term::Datatype;
use hashbrown::HashTable;
use std::hash::BuildHasher;

pub const FIRST_UNSTORED: TermId = TermId(1 << 60);
pub const FALSE: TermId = FIRST_UNSTORED;
pub const TRUE: TermId = TermId(FALSE.0 + 1);
/// It equals no term's number.
pub const ABSENT: TermId = TermId(FALSE.0 + 2);
const FIRST_LISTED: u64 = 1 << 61;
const FIRST_INTEGER: u64 = 1 << 63;
/// The value of a variable that has none, and of an expression that fails.
pub const UNBOUND: TermId = TermId::MAX;

const INTEGER_BITS: u32 = 62;
const INTEGER_BIAS: i64 = 1 << (INTEGER_BITS - 1);

#[inline]
pub fn is_stored(id: TermId) -> bool {
    id < FIRST_UNSTORED
}

#[inline]
pub fn is_listed(id: TermId) -> bool {
    (FIRST_LISTED..FIRST_INTEGER).contains(&id.0)
}

/// Without a branch for each number.
#[inline]
pub fn any_listed(ids: &[TermId]) -> bool {
    let all_bits = ids.iter().fold(0, |bits, id| bits | id.0);
    all_bits >= FIRST_LISTED && ids.iter().any(|&id| is_listed(id))
}

#[inline]
pub fn boolean_id(value: bool) -> TermId {
    TermId(FALSE.0 + u64::from(value))
}

/// `None` if it does not fit.
#[inline]
pub fn integer_id(value: i64) -> Option<TermId> {
    let fits = (-INTEGER_BIAS..INTEGER_BIAS).contains(&value);
    fits.then(|| TermId(FIRST_INTEGER + (value + INTEGER_BIAS) as u64))
}

/// The integer that has the low bits of a count or of a hash.
#[inline]
pub fn count_id(count: u64) -> TermId {
    TermId(FIRST_INTEGER + INTEGER_BIAS as u64 + count % INTEGER_BIAS as u64)
}

#[inline]
pub fn integer_of(id: TermId) -> Option<i64> {
    let biased = id.0.wrapping_sub(FIRST_INTEGER);
    (biased >> INTEGER_BITS == 0).then(|| biased as i64 - INTEGER_BIAS)
}

/// The number of a term that needs no list.
#[inline]
pub fn inline_id(stored: &[u8]) -> Option<TermId> {
    let (text, ending) = stored.strip_prefix(b"\"")?.split_last_chunk()?;
    match text {
        b"true" if *ending == Datatype::Boolean.ending() => Some(TRUE),
        b"false" if *ending == Datatype::Boolean.ending() => Some(FALSE),
        b"0" | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]
            if *ending == Datatype::Integer.ending() =>
        {
            integer_id(str::from_utf8(text).ok()?.parse().ok()?)
        }
        _ => None,
    }
}

/// Appends the stored form of a term that [`inline_id`] numbered.
pub fn write_inline(id: TermId, out: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    let (text, datatype) = match integer_of(id) {
        Some(value) => (digits.format(value), Datatype::Integer),
        None if id == TRUE => ("true", Datatype::Boolean),
        None => ("false", Datatype::Boolean),
    };

    out.push(b'"');
    out.extend_from_slice(text.as_bytes());
    out.extend_from_slice(&datatype.ending());
}

/// Stored forms, one after another.
#[derive(Clone, Default)]
pub struct TermList {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl TermList {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes.len() + size_of_val(self.ends.as_slice())
    }

    #[inline]
    pub fn push(&mut self, stored: &[u8]) -> TermId {
        self.push_with(|bytes| bytes.extend_from_slice(stored))
    }

    /// Adds what `write` appends.
    #[inline]
    pub fn push_with(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> TermId {
        write(&mut self.bytes);
        self.ends.push(self.bytes.len());
        TermId(FIRST_LISTED + self.ends.len() as u64 - 1)
    }

    #[inline]
    pub fn get(&self, id: TermId) -> &[u8] {
        self.at((id.0 - FIRST_LISTED) as usize)
    }

    #[inline]
    pub fn at(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[index]]
    }

    pub fn truncate(&mut self, length: usize) {
        self.ends.truncate(length);
        self.bytes.truncate(self.ends.last().copied().unwrap_or(0));
    }

    /// Copies in the terms that `ids` have in another list, and renumbers `ids` to match.
    pub fn adopt(&mut self, ids: &mut [TermId], from: &Self) {
        renumber_listed(ids, |id| self.push(from.get(id)));
    }
}

/// Replaces each listed number. A run of equal ones is asked for once.
#[inline]
pub fn renumber_listed(ids: &mut [TermId], mut renumber: impl FnMut(TermId) -> TermId) {
    if !any_listed(ids) {
        return;
    }

    let mut last = (UNBOUND, UNBOUND);
    for id in ids.iter_mut().filter(|id| is_listed(**id)) {
        if last.0 != *id {
            last = (*id, renumber(*id));
        }
        *id = last.1;
    }
}

/// A list that holds each term once.
#[derive(Default)]
pub struct TermPool {
    list: TermList,
    ids: HashTable<TermId>,
    hasher: foldhash::fast::RandomState,
}

impl TermPool {
    pub fn list(&self) -> &TermList {
        &self.list
    }

    /// With the room that its parts may have grown into.
    pub fn bytes(&self) -> usize {
        let TermList { bytes, ends } = &self.list;
        bytes.capacity() + ends.capacity() * size_of::<usize>() + self.ids.allocation_size()
    }

    /// [`ABSENT`] if it lacks the term.
    pub fn find(&self, stored: &[u8]) -> TermId {
        let is_it = |id: &TermId| self.list.get(*id) == stored;
        let found = self.ids.find(self.hasher.hash_one(stored), is_it);
        found.copied().unwrap_or(ABSENT)
    }

    pub fn intern(&mut self, stored: &[u8]) -> TermId {
        let Self { list, ids, hasher } = self;
        let hash = hasher.hash_one(stored);
        if let Some(id) = ids.find(hash, |id| list.get(*id) == stored) {
            return *id;
        }

        let id = list.push(stored);
        ids.insert_unique(hash, id, |id| hasher.hash_one(list.get(*id)));
        id
    }

    /// As [`TermList::adopt`].
    pub fn adopt(&mut self, ids: &mut [TermId], from: &TermList) {
        renumber_listed(ids, |id| self.intern(from.get(id)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_canonical_integers_that_fit_are_inside_their_numbers() {
        let stored = |text: &str| [b"\"", text.as_bytes(), &Datatype::Integer.ending()].concat();

        for value in [0, 7, -7, INTEGER_BIAS - 1, -INTEGER_BIAS] {
            let id = inline_id(&stored(&value.to_string())).unwrap();
            let mut written = Vec::new();
            write_inline(id, &mut written);

            assert_eq!(integer_of(id), Some(value));
            assert_eq!(written, stored(&value.to_string()));
        }
        for text in ["007", "+7", "-0", "7 ", "", &INTEGER_BIAS.to_string()] {
            assert_eq!(inline_id(&stored(text)), None, "{text}");
        }
        assert_eq!(integer_of(UNBOUND), None);
    }
}
