//! Merging sorted dictionaries renumbers terms in order, so each order stays sorted and merges in one pass.

use super::dictionary::{GapCursor, Lifetime, TermFileWriter};
use super::file::u64_at;
use super::segment::TERMS;
use super::table::{Row, TableWriter};
use super::term_merge::{TermStream, merge_files};
use super::{
    Dictionary, GRAPH, IndexError, Order, Part, Permutation, Result, Scan, ScratchTable, Segment,
    TermId,
};
use hashbrown::HashSet;
use std::path::Path;

/// Calls its argument with terms.
pub type TermSource<'a> = dyn Fn(&mut dyn FnMut(TermId) -> Result<()>) -> Result<()> + Sync + 'a;

/// What is left of an input that loses some of its graphs.
#[derive(Clone, Copy)]
pub struct Remainder<'a> {
    pub dropped_graphs: &'a HashSet<TermId>,
    /// At least the terms of the other graphs' quads.
    pub terms: &'a TermSource<'a>,
}

#[derive(Clone, Copy)]
pub struct MergeInput<'a> {
    pub terms: &'a Dictionary,
    pub orders: &'a [Permutation; 2],
    pub remainder: Option<Remainder<'a>>,
}

impl<'a> MergeInput<'a> {
    pub fn of_part(part: &'a Part) -> Self {
        Self {
            terms: &part.terms,
            orders: &part.orders,
            remainder: None,
        }
    }

    pub fn of_segment(segment: &'a Segment) -> Self {
        Self {
            terms: &segment.terms,
            orders: &segment.orders,
            remainder: None,
        }
    }
}

/// Writes the union of the inputs as a [`Part`] in a new folder.
pub fn merge(
    inputs: &[MergeInput<'_>],
    folder: &Path,
    lifetime: Lifetime,
    memory: usize,
) -> Result<Renumbering> {
    std::fs::create_dir_all(folder).map_err(IndexError::io(folder))?;

    let mut writer = TermFileWriter::create(folder, TERMS, lifetime)?;
    let renumbering = merge_terms(inputs, Kept::All, folder, memory, |stored| {
        writer.add(stored)
    })?;
    writer.finish()?;

    let merge_order = |order: Order| {
        let streams = inputs.iter().enumerate().map(|(index, input)| {
            let scan = input.orders[order as usize].scan_all();
            let dropped_graphs = input.remainder.map(|remainder| remainder.dropped_graphs);
            KeyStream::new(scan, renumbering.of(index, input.terms), dropped_graphs)
        });
        merge_quads(streams.collect(), order, folder)
    };
    let (psog, posg) = rayon::join(|| merge_order(Order::Psog), || merge_order(Order::Posg));
    psog.and(posg)?;
    Ok(renumbering)
}

/// The new number of each term of each input.
pub struct Renumbering {
    table: ScratchTable,
    /// For each input, where the terms of its base start in the table, and where those of its delta do.
    starts: Vec<[u64; 2]>,
}

impl Renumbering {
    /// Looks up the terms of the input at this index.
    pub fn of<'a>(&'a self, index: usize, terms: &'a Dictionary) -> InputNumbers<'a> {
        InputNumbers {
            table: self.table.bytes(),
            slots: Slots::new(self.starts[index], terms),
        }
    }

    /// The numbers of all inputs, one after another, in eight bytes each.
    pub fn bytes(&self) -> &[u8] {
        self.table.bytes()
    }

    /// Replaces each number. They ascend within each file of terms.
    pub fn revise(&mut self, mut revised: impl FnMut(u64) -> Result<u64>) -> Result<()> {
        for slot in 0..self.table.length() {
            let number = revised(self.table.get(slot))?;
            self.table.set(slot, number);
        }
        Ok(())
    }
}

/// Where one input's terms are in the table of a [`Renumbering`].
struct Slots<'a> {
    starts: [u64; 2],
    terms: &'a Dictionary,
    gaps: Option<GapCursor<'a>>,
}

impl<'a> Slots<'a> {
    fn new(starts: [u64; 2], terms: &'a Dictionary) -> Self {
        let gaps = terms.added();
        Self {
            starts,
            terms,
            gaps: gaps.map(|added| GapCursor::new(added, terms.numbering())),
        }
    }

    #[inline(always)]
    fn of(&mut self, id: TermId) -> Result<u64> {
        let [base, added] = self.starts;
        let Some(gaps) = &mut self.gaps else {
            return Ok(base + id.0);
        };

        match self.terms.base_position(id) {
            Some(position) => Ok(base + position),
            None => Ok(added + gaps.position(id)?),
        }
    }
}

pub struct InputNumbers<'a> {
    table: &'a [u8],
    slots: Slots<'a>,
}

impl<'a> InputNumbers<'a> {
    /// For an input without a delta, whose numbers are in the [`bytes`](Renumbering::bytes) of a merge from `start` on.
    pub fn saved(table: &'a [u8], start: u64, terms: &'a Dictionary) -> Self {
        Self {
            table,
            slots: Slots::new([start, 0], terms),
        }
    }

    #[inline(always)]
    pub fn get(&mut self, id: TermId) -> Result<u64> {
        let slot = self.slots.of(id)? as usize;
        Ok(u64_at(self.table, slot.saturating_mul(8)))
    }

    #[inline(always)]
    pub fn row(&mut self, key: [TermId; 4]) -> Result<Row> {
        let [a, b, c, d] = key;
        Ok([self.get(a)?, self.get(b)?, self.get(c)?, self.get(d)?])
    }
}

/// Which terms of an input with a [`Remainder`] are merged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kept {
    All,
    /// Not those of its base, which then have no new numbers.
    AddedOnly,
}

/// Calls `number` with the inputs' terms in order, once for each input that has one.
pub fn merge_terms(
    inputs: &[MergeInput<'_>],
    kept: Kept,
    scratch: &Path,
    memory: usize,
    number: impl FnMut(&[u8]) -> Result<u64>,
) -> Result<Renumbering> {
    let mut streams = Vec::new();
    let mut starts = Vec::new();
    let mut slots = 0;
    for input in inputs {
        let is_filtered = input.remainder.is_some();
        let base = Some(input.terms.base()).filter(|_| !is_filtered || kept == Kept::All);
        let added = input.terms.added().map(|added| &added.terms);

        starts.push([base, added].map(|file| {
            let first_slot = slots;
            if let Some(file) = file {
                slots += file.count();
                streams.push(TermStream::new(file, first_slot, is_filtered));
            }
            first_slot
        }));
    }

    let mut table = ScratchTable::within(memory / 4, scratch, slots)?;
    for (input, &starts) in inputs.iter().zip(&starts) {
        let Some(remainder) = input.remainder else {
            continue;
        };
        let mut slots = Slots::new(starts, input.terms);
        (remainder.terms)(&mut |id| {
            if kept == Kept::All || input.terms.base_position(id).is_none() {
                table.set(slots.of(id)?, 1);
            }
            Ok(())
        })?;
    }

    merge_files(streams, &mut table, number)?;
    Ok(Renumbering { table, starts })
}

/// Moves the first entry of an otherwise sorted queue to its place. Inputs come in runs, so it often stays.
#[inline]
pub(super) fn requeue<T: Copy>(queue: &mut [T], not_above: impl Fn(&T, &T) -> bool) {
    if let [first, second, rest @ ..] = &*queue
        && !not_above(first, second)
    {
        let moved = *first;
        let index = 1 + rest.partition_point(|other| !not_above(first, other));
        queue.copy_within(1..=index, 0);
        queue[index] = moved;
    }
}

/// One input's keys, renumbered a block at a time.
pub struct KeyStream<'a> {
    scan: Scan<'a>,
    numbers: InputNumbers<'a>,
    dropped_graphs: Option<&'a HashSet<TermId>>,
    keys: Vec<Row>,
    at: usize,
}

impl<'a> KeyStream<'a> {
    pub fn new(
        scan: Scan<'a>,
        numbers: InputNumbers<'a>,
        dropped_graphs: Option<&'a HashSet<TermId>>,
    ) -> Self {
        Self {
            scan,
            numbers,
            dropped_graphs,
            keys: Vec::new(),
            at: 0,
        }
    }

    /// False at the end.
    fn refill(&mut self, order: Order) -> Result<bool> {
        self.keys.clear();
        self.at = 0;

        while self.keys.is_empty() {
            let quads = self.scan.next_block()?;
            if quads.is_empty() {
                return Ok(false);
            }

            for run in quads.chunk_by(|a, b| a[GRAPH] == b[GRAPH]) {
                let graph = &run[0][GRAPH];
                if self.dropped_graphs.is_some_and(|all| all.contains(graph)) {
                    continue;
                }
                for &quad in run {
                    self.keys.push(self.numbers.row(order.key(quad))?);
                }
            }
        }
        Ok(true)
    }
}

#[inline]
fn not_above(a: &Row, b: &Row) -> bool {
    let halves = |key: &Row| [0, 2].map(|at| u128::from(key[at]) << 64 | u128::from(key[at + 1]));
    let [a_high, a_low] = halves(a);
    let [b_high, b_low] = halves(b);
    (a_high < b_high) | ((a_high == b_high) & (a_low <= b_low))
}

pub fn merge_quads(inputs: Vec<KeyStream<'_>>, order: Order, folder: &Path) -> Result<()> {
    let mut streams = Vec::new();
    for mut stream in inputs {
        if stream.refill(order)? {
            streams.push(stream);
        }
    }

    let mut heads: Vec<_> = streams.iter().map(|stream| stream.keys[0]).collect();
    let mut queue: Vec<_> = (0..streams.len()).collect();
    queue.sort_by_key(|&index| heads[index]);

    let mut writer = TableWriter::create(folder, order.name())?;
    while let Some(&first) = queue.first() {
        let limit = queue.get(1).map_or([u64::MAX; 4], |&second| heads[second]);
        let stream = &mut streams[first];
        while let Some(key) = stream.keys.get(stream.at)
            && not_above(key, &limit)
        {
            writer.add(*key)?;
            stream.at += 1;
        }

        if stream.at < stream.keys.len() || stream.refill(order)? {
            heads[first] = stream.keys[stream.at];
            requeue(&mut queue, |&a, &b| not_above(&heads[a], &heads[b]));
        } else {
            queue.remove(0);
        }
    }
    writer.finish()
}
