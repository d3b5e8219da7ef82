//! Quads gathered in memory, until they are written as a segment.

use super::dictionary::{Lifetime, TermFileWriter};
use super::segment::TERMS;
use super::table::TableWriter;
use super::{IndexError, OBJECT, Order, PREDICATE, Result, SUBJECT, derive, term};
use hashbrown::HashTable;
use oxrdf::TermRef;
use std::hash::BuildHasher;
use std::path::Path;

/// A term's number within one chunk, counted from zero in order of arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalId(u32);

impl LocalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub struct Chunk {
    terms: Terms,
    /// Half of each term's hash, so that growing never reads the terms, and its number.
    table: HashTable<(u32, u32)>,
    hasher: foldhash::fast::RandomState,
    quads: Vec<[u32; 4]>,
    buffer: Vec<u8>,
}

#[derive(Default)]
struct Terms {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Terms {
    #[inline]
    fn get(&self, id: u32) -> &[u8] {
        let start = id
            .checked_sub(1)
            .map_or(0, |before| self.ends[before as usize]);
        &self.bytes[start..self.ends[id as usize]]
    }
}

/// Grows by a quarter, where doubling would overshoot the budget.
#[inline]
fn make_room<T>(vector: &mut Vec<T>, more: usize) {
    if vector.capacity() - vector.len() < more {
        vector.reserve_exact(more + vector.len() / 4 + 1024);
    }
}

impl Chunk {
    /// Numbers a term given in its stored form.
    #[inline]
    pub fn intern(&mut self, stored: &[u8]) -> LocalId {
        let spread = |half: u32| u64::from(half) << 32 | u64::from(half);
        let half = self.hasher.hash_one(stored) as u32;
        let terms = &self.terms;
        if let Some(&(_, id)) = self.table.find(spread(half), |&(other, id)| {
            other == half && terms.get(id) == stored
        }) {
            return LocalId(id);
        }

        let id = self.append(stored);
        self.table
            .insert_unique(spread(half), (half, id.0), |&(half, _)| spread(half));
        id
    }

    /// As [`intern`](Self::intern), but quicker, for a term that is most likely new. It may then have two numbers,
    /// which become one when the chunk is written.
    #[inline]
    pub fn append(&mut self, stored: &[u8]) -> LocalId {
        let terms = &mut self.terms;
        make_room(&mut terms.bytes, stored.len());
        make_room(&mut terms.ends, 1);
        terms.bytes.extend_from_slice(stored);
        terms.ends.push(terms.bytes.len());
        LocalId(terms.ends.len() as u32 - 1)
    }

    pub fn intern_term(&mut self, term: TermRef<'_>) -> LocalId {
        let mut buffer = std::mem::take(&mut self.buffer);
        buffer.clear();
        term::encode(term, &mut buffer);
        let id = self.intern(&buffer);
        self.buffer = buffer;
        id
    }

    #[inline]
    pub fn stored(&self, id: LocalId) -> &[u8] {
        self.terms.get(id.0)
    }

    #[inline]
    pub fn add(&mut self, quad: [LocalId; 4]) {
        make_room(&mut self.quads, 1);
        self.quads.push(quad.map(|id| id.0));
    }

    #[inline]
    pub fn quad(&self, index: usize) -> [LocalId; 4] {
        self.quads[index].map(LocalId)
    }

    /// How many quads were added, repeats included.
    #[inline]
    pub fn count(&self) -> usize {
        self.quads.len()
    }

    /// Forgets the quads after the first `count`.
    pub fn truncate(&mut self, count: usize) {
        self.quads.truncate(count);
    }

    /// The most heap that this chunk needs, from now until it has been written.
    #[inline]
    pub fn peak_bytes(&self) -> usize {
        let terms = self.terms.ends.len();
        let quads = self.quads.len();
        let while_numbering = self.terms.bytes.capacity() + terms * 52 + self.quads.capacity() * 16;
        let while_sorting = (self.quads.capacity() + quads) * 16 + terms * 4;
        while_numbering.max(while_sorting)
    }

    /// Writes a segment into a new folder, with its terms uncompressed.
    pub fn write(self, folder: &Path) -> Result<()> {
        let memory = self.peak_bytes();
        self.write_part(folder)?;
        derive::derive(folder, memory)
    }

    /// Writes only what a merge reads: the terms, and the two orders.
    pub(super) fn write_part(self, folder: &Path) -> Result<()> {
        let Self {
            terms,
            table,
            mut quads,
            ..
        } = self;
        drop(table);
        std::fs::create_dir_all(folder).map_err(IndexError::io(folder))?;
        let term_count = write_terms(terms, &mut quads, folder)?;

        let write = |order: Order, quads: &[[u32; 4]]| {
            let rows = quads.iter().map(|quad| Ok(order.key(*quad).map(u64::from)));
            TableWriter::write(folder, order.name(), rows)
        };

        let mut by_subject = Vec::new();
        sort_by_position(&quads, SUBJECT, term_count, &mut by_subject);
        for same_subject in by_subject.chunk_by_mut(|a, b| a[SUBJECT] == b[SUBJECT]) {
            same_subject.sort_unstable_by_key(|quad| {
                quad.iter().fold(0, |key, &id| key << 32 | u128::from(id))
            });
        }
        by_subject.dedup();

        // Each order comes of stable sorts of the quads in subject order.
        sort_by_position(&by_subject, PREDICATE, term_count, &mut quads);
        write(Order::Psog, &quads)?;

        sort_by_position(&by_subject, OBJECT, term_count, &mut quads);
        let mut by_predicate = by_subject;
        sort_by_position(&quads, PREDICATE, term_count, &mut by_predicate);
        write(Order::Posg, &by_predicate)
    }
}

/// Writes the terms that some quad uses, renumbers the quads to match, and returns how many terms there are.
fn write_terms(terms: Terms, quads: &mut [[u32; 4]], folder: &Path) -> Result<usize> {
    let mut ranks = vec![0; terms.ends.len()];
    quads
        .as_flattened()
        .iter()
        .for_each(|&id| ranks[id as usize] = 1);

    let mut sorted = Vec::with_capacity(ranks.len());
    sorted.extend(
        (0..)
            .zip(&ranks)
            .filter(|(_, used)| **used == 1)
            .map(|(id, _)| (0, id)),
    );
    sort_terms(&terms, &mut sorted);

    let mut writer = TermFileWriter::create(folder, TERMS, Lifetime::Temporary)?;
    for &(_, id) in &sorted {
        ranks[id as usize] = writer.add(terms.get(id))? as u32;
    }
    writer.finish()?;

    quads
        .as_flattened_mut()
        .iter_mut()
        .for_each(|id| *id = ranks[*id as usize]);
    Ok(sorted.len())
}

/// Sorts eight bytes at a time, since IRIs share long beginnings that comparisons would read again and again.
fn sort_terms(terms: &Terms, entries: &mut [(u64, u32)]) {
    let mut pending = vec![(entries, 0)];
    while let Some((entries, depth)) = pending.pop() {
        let rest = |id: u32| terms.get(id).get(depth..).unwrap_or_default();
        for (key, id) in entries.iter_mut() {
            let rest = rest(*id);
            *key = u64::from_be_bytes(match rest.first_chunk() {
                Some(word) => *word,
                None => std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0)),
            });
        }

        // Stable, so that the next round reads the terms in the order in which they lie in memory.
        entries.sort_by_key(|entry| entry.0);
        for ties in entries.chunk_by_mut(|a, b| a.0 == b.0) {
            if ties.len() > 8 && ties[0].0 != 0 {
                pending.push((ties, depth + 8));
            } else if ties.len() > 1 {
                ties.sort_unstable_by_key(|entry| rest(entry.1));
            }
        }
    }
}

/// A stable counting sort.
fn sort_by_position(
    quads: &[[u32; 4]],
    position: usize,
    term_count: usize,
    sorted: &mut Vec<[u32; 4]>,
) {
    let mut starts = vec![0_u32; term_count];
    quads
        .iter()
        .for_each(|quad| starts[quad[position] as usize] += 1);
    starts
        .iter_mut()
        .fold(0, |before, start| before + std::mem::replace(start, before));

    if sorted.len() < quads.len() {
        *sorted = vec![[0; 4]; quads.len()];
    }
    sorted.truncate(quads.len());

    for quad in quads {
        let start = &mut starts[quad[position] as usize];
        sorted[*start as usize] = *quad;
        *start += 1;
    }
}
