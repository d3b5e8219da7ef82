//! DISTINCT.
//!
//! A row is passed on when it is first seen. Once the set of those outgrows its share of the memory, it takes no more.
//! Rows that it lacks are then sorted on disk, which brings repeats together, and follow at the end.

use super::combine::with_input;
use super::sort::spill_note;
use super::{Demand, Node, Operator};
use crate::sparql::algebra::{Slot, Slots};
use crate::sparql::batch::{Batch, Encoded, Index, Packed, Sink, TupleSet};
use crate::sparql::context::{Flow, Reservation};
use crate::sparql::parallel;
use crate::sparql::spill::{Records, RowBuilder, Sorter, put_number, put_term};
use crate::sparql::terms::is_stored;
use crate::sparql::worker::Worker;
use crate::store::Dictionary;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const PAGE_WORDS: usize = if cfg!(test) { 1 } else { 128 };
const PAGE_BITS: usize = PAGE_WORDS * 64;
/// So few values are not worth the list of a bitmap's pages.
const HASHED_VALUES: usize = if cfg!(test) { 4 } else { 512 };

/// A bit for each term of the store's base, in pages that are made when they are first needed.
#[derive(Default)]
struct Bitmap {
    pages: Vec<Option<Box<[u64; PAGE_WORDS]>>>,
    pages_made: usize,
}

impl Bitmap {
    fn bytes(&self) -> usize {
        size_of_val(self.pages.as_slice()) + self.pages_made * PAGE_WORDS * size_of::<u64>()
    }

    /// Whether it is new.
    #[inline]
    fn insert(&mut self, position: usize) -> bool {
        let page = position / PAGE_BITS;
        if self.pages.len() <= page {
            self.pages.resize(page + 1, None);
        }
        let words = self.pages[page].get_or_insert_with(|| {
            self.pages_made += 1;
            Box::new([0; PAGE_WORDS])
        });

        let word = &mut words[position % PAGE_BITS / 64];
        let bit = 1 << (position % 64);
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    fn contains(&self, position: usize) -> bool {
        let words = self
            .pages
            .get(position / PAGE_BITS)
            .and_then(Option::as_ref);
        words.is_some_and(|words| words[position % PAGE_BITS / 64] >> (position % 64) & 1 == 1)
    }
}

#[inline]
fn bit_of(terms: &Dictionary, id: crate::store::TermId) -> Option<usize> {
    let position = terms
        .base_position(id)
        .filter(|&position| is_stored(id) && position < terms.count())?;
    Some(position as usize)
}

/// Lets each tuple of some columns through once.
pub struct Deduplicator<'w, 'q> {
    worker: &'w Worker<'q>,
    slots: &'w [Slot],
    tuples: TupleSet,
    /// For a single column of many values. It has all of `tuples` that it can have.
    bitmap: Option<Bitmap>,
    /// The rows that came after the sets were full, each with its number.
    overflow: Option<Sorter<'w, 'q>>,
    overflowed: u64,
    share: usize,
    memory: Reservation<'q>,
}

impl<'w, 'q> Deduplicator<'w, 'q> {
    /// `sharers` of them divide one operator's memory.
    pub fn new(worker: &'w Worker<'q>, slots: &'w [Slot], sharers: usize) -> Self {
        Self {
            worker,
            slots,
            tuples: TupleSet::new(slots),
            bitmap: None,
            overflow: None,
            overflowed: 0,
            share: worker.context.memory_share() / sharers,
            memory: worker.context.reservation(),
        }
    }

    /// The distinct rows of one batch, which any thread can find.
    pub fn prepare(worker: &Worker<'_>, batch: &Batch, slots: &[Slot]) -> Packed {
        let (_, first_rows) = Encoded::tuples(batch, slots);
        Packed::new(worker, batch.gather(&first_rows, &slots.into()))
    }

    pub fn has_spilled(&self) -> bool {
        self.overflow.is_some()
    }

    /// The rows that are known to be new.
    pub fn add(&mut self, mut rows: Packed) -> Flow<Packed> {
        if self.overflow.is_some() {
            self.set_aside(&rows)?;
            return Ok(Packed::default());
        }

        let new = self.insert(&rows);
        rows.batch = rows.batch.keep(&new);

        // A hash table may double with its next row.
        let bytes = self.tuples.bytes() + self.bitmap.as_ref().map_or(0, Bitmap::bytes);
        if bytes > self.share / 2 {
            self.overflow = Some(Sorter::new(self.worker, self.share / 2));
        }
        self.memory.resize(bytes)?;
        Ok(rows)
    }

    fn insert(&mut self, rows: &Packed) -> Vec<Index> {
        let terms = &self.worker.context.segment.terms;
        if self.bitmap.is_none()
            && self.slots.len() == 1
            && self.tuples.len() + rows.batch.rows() > HASHED_VALUES
        {
            let bitmap = self.bitmap.insert(Bitmap::default());
            for position in (0..self.tuples.len())
                .filter_map(|number| bit_of(terms, self.tuples.get(number)[0]))
            {
                bitmap.insert(position);
            }
        }

        let mut new = Vec::with_capacity(rows.batch.rows());
        let Some(bitmap) = &mut self.bitmap else {
            self.tuples
                .insert(rows, |row, _, is_new| new.extend(is_new.then_some(row)));
            return new;
        };

        let mut others = Vec::new();
        for (row, &id) in (0..).zip(rows.batch.column(self.slots[0]).iter()) {
            match bit_of(terms, id) {
                Some(position) if bitmap.insert(position) => new.push(row),
                Some(_) => {}
                None => others.push(row),
            }
        }

        if !others.is_empty() {
            let mut rest = rows.clone();
            rest.batch = rest.batch.keep(&others);
            self.tuples.insert(&rest, |row, _, is_new| {
                new.extend(is_new.then(|| others[row as usize]))
            });
            new.sort_unstable();
        }
        new
    }

    fn set_aside(&mut self, rows: &Packed) -> Flow {
        let terms = &self.worker.context.segment.terms;
        let columns: Vec<_> = self
            .slots
            .iter()
            .map(|&slot| rows.batch.column(slot))
            .collect();
        let mut records = Records::default();

        for row in self
            .tuples
            .missing(rows)
            .into_iter()
            .map(|row| row as usize)
        {
            let is_in = |bitmap: &Bitmap| {
                bit_of(terms, columns[0][row]).is_some_and(|bit| bitmap.contains(bit))
            };
            if !self.bitmap.as_ref().is_some_and(is_in) {
                let write_row = |out: &mut Vec<u8>| {
                    columns
                        .iter()
                        .for_each(|ids| put_term(ids[row], &rows.terms, out))
                };
                records.push(write_row, |out| put_number(self.overflowed, out));
                self.overflowed += 1;
            }
        }
        self.overflow
            .as_mut()
            .map_or(Ok(()), |sorter| sorter.add(&records))
    }

    /// Passes on the new rows among those that were set aside: as they came, or in any order.
    pub fn finish(self, keeps_order: bool, out: &mut Sink<'_>) -> Flow {
        let Self {
            worker,
            slots,
            overflow,
            share,
            ..
        } = self;
        drop((self.tuples, self.bitmap, self.memory));
        let Some(by_row) = overflow else {
            return Ok(());
        };

        let mut rows = RowBuilder::new(slots);
        let mut by_number = Sorter::new(worker, share / 2);
        let mut last: Option<Vec<u8>> = None;

        by_row.finish(&mut |row, number| {
            if last.as_deref() == Some(row) {
                return Ok(());
            }
            row.clone_into(last.get_or_insert_default());

            match keeps_order {
                true => by_number.add_one(number, row),
                false => rows.push_and_send(worker, row, out),
            }
        })?;

        by_number.finish(&mut |_, row| rows.push_and_send(worker, row, out))?;
        rows.take().send(worker, out)
    }
}

/// For one row of input.
pub struct Distinct<'q> {
    columns: Vec<Slot>,
    /// Whether its rows come sorted by ORDER BY.
    is_sorted: bool,
    inner: Node<'q>,
    has_spilled: AtomicBool,
}

impl<'q> Distinct<'q> {
    pub fn new(columns: &Slots, is_sorted: bool, inner: Node<'q>) -> Self {
        Self {
            columns: columns.to_vec(),
            is_sorted,
            inner,
            has_spilled: AtomicBool::new(false),
        }
    }
}

impl<'q> Operator<'q> for Distinct<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        let inner = self.inner.require(Demand {
            slots: self.columns.as_slice().into(),
            as_set: true,
            order: demand.order.or(self.columns.first().copied()),
        });
        inner.and(&demand.slots, None)
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let mut seen = Deduplicator::new(worker, &self.columns, 1);
        let mut pass_on = |batch| out(with_input(&input, batch));

        let map = |worker: &Worker<'q>, batch: Batch| {
            Ok(Deduplicator::prepare(worker, &batch, &self.columns))
        };
        parallel::map_reduce(worker, &self.inner, &input, &map, &mut |rows| {
            seen.add(rows)?.send(worker, &mut pass_on)
        })?;

        self.has_spilled.fetch_or(seen.has_spilled(), Relaxed);
        seen.finish(self.is_sorted, &mut pass_on)
    }

    fn method(&self) -> String {
        spill_note(&self.has_spilled)
    }

    fn children(&self) -> Vec<&Node<'q>> {
        vec![&self.inner]
    }
}
