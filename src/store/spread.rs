//! A merge of many parts in steps, of which the longest is spread over processes.
//!
//! The dictionaries are merged first, and their new numbers are saved. Each process then merges one range of the keys
//! of both orders. The last step puts the ranges end to end.

use super::dictionary::{Lifetime, TermFileWriter};
use super::file::{CheckedFile, FileWriter};
use super::links::link;
use super::merge::{InputNumbers, Kept, KeyStream, MergeInput, merge_quads, merge_terms};
use super::segment::TERMS;
use super::table::{Row, Table, TableWriter};
use super::{Cursor, IndexError, Order, Part, Permutation, Result, derive};
use rayon::prelude::*;
use std::ops::Range;
use std::path::{Path, PathBuf};

const NUMBERS: &str = "numbers";
const NUMBERS_KIND: &str = "nums";
const BLOCK_BYTES: usize = 1 << 20;

/// One of several equal parts of a run of things.
#[derive(Clone, Copy)]
pub struct Fraction {
    /// From zero.
    pub index: u64,
    pub count: u64,
}

impl Fraction {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Its things, of so many in all.
    pub fn of(self, things: u64) -> Range<u64> {
        let start =
            |index: u64| (u128::from(things) * u128::from(index) / u128::from(self.count)) as u64;
        start(self.index)..start(self.index + 1)
    }
}

fn open_parts(folders: &[PathBuf]) -> Result<Vec<Part>> {
    folders.iter().map(|folder| Part::open(folder)).collect()
}

fn create(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(IndexError::io(folder))
}

/// Writes the merged dictionary, and the number there of each term of each part, into a new folder.
pub fn merge_dictionaries(parts: &[PathBuf], folder: &Path, memory: usize) -> Result<()> {
    create(folder)?;
    let parts = open_parts(parts)?;
    let inputs = Vec::from_iter(parts.iter().map(MergeInput::of_part));

    let mut terms = TermFileWriter::create(folder, TERMS, Lifetime::Lasting)?;
    let renumbering = merge_terms(&inputs, Kept::All, folder, memory, |stored| {
        terms.add(stored)
    })?;
    terms.finish()?;

    let mut numbers = FileWriter::create(folder, NUMBERS, NUMBERS_KIND)?;
    for block in renumbering.bytes().chunks(BLOCK_BYTES) {
        numbers.start_block(&[])?;
        numbers.block().extend_from_slice(block);
    }
    numbers.finish(&[], parts.iter().map(|part| part.terms.count()).sum())
}

/// Writes one range of each order into a new folder. `dictionary` is the folder of [`merge_dictionaries`].
pub fn merge_range(
    parts: &[PathBuf],
    dictionary: &Path,
    range: Fraction,
    folder: &Path,
) -> Result<()> {
    create(folder)?;
    let parts = open_parts(parts)?;
    let saved = CheckedFile::open(dictionary.join(NUMBERS), NUMBERS_KIND)?;
    if saved.items != parts.iter().map(|part| part.terms.count()).sum::<u64>() {
        return Err(saved.damaged("it belongs to other shards"));
    }
    let table = saved.blocks()?;

    Order::ALL.into_par_iter().try_for_each(|order| {
        let mut inputs = Vec::new();
        let mut start = 0;
        for part in &parts {
            let permutation = &part.orders[order as usize];
            inputs.push(Renumbered {
                order,
                permutation,
                cursor: permutation.cursor(),
                numbers: InputNumbers::saved(table, start, &part.terms),
            });
            start += part.terms.count();
        }

        let [low, high] = bounds(&mut inputs, range)?;
        let mut streams = Vec::new();
        for mut input in inputs {
            let rows = input.rows_below(low)?..input.rows_below(high)?;
            streams.push(KeyStream::new(
                input.permutation.scan(rows),
                input.numbers,
                None,
            ));
        }
        merge_quads(streams, order, folder)
    })
}

/// One order of a part, read in the merged dictionary's numbers.
struct Renumbered<'a> {
    order: Order,
    permutation: &'a Permutation,
    cursor: Cursor<'a>,
    numbers: InputNumbers<'a>,
}

impl Renumbered<'_> {
    fn key(&mut self, row: u64) -> Result<Row> {
        self.numbers.row(self.order.key(self.cursor.quad(row)?))
    }

    fn rows_below(&mut self, key: Row) -> Result<u64> {
        let mut unknown = 0..self.permutation.count();
        while !unknown.is_empty() {
            let middle = unknown.start.midpoint(unknown.end);
            if self.key(middle)? < key {
                unknown.start = middle + 1;
            } else {
                unknown.end = middle;
            }
        }
        Ok(unknown.start)
    }
}

/// The first key of a range, and that of the next. Every process takes the same sample of the keys, so they agree.
fn bounds(inputs: &mut [Renumbered<'_>], range: Fraction) -> Result<[Row; 2]> {
    const SAMPLES_PER_RANGE: u64 = 64;

    let rows: u64 = inputs.iter().map(|input| input.permutation.count()).sum();
    let stride = (rows / range.count / SAMPLES_PER_RANGE).max(1);

    let mut sample = Vec::new();
    let mut random = fastrand::Rng::with_seed(rows);
    for input in inputs {
        let count = input.permutation.count();
        for start in (0..count).step_by(stride as usize) {
            sample.push(input.key(random.u64(start..count.min(start + stride)))?);
        }
    }
    sample.sort_unstable();

    let own = range.of(sample.len() as u64);
    Ok([own.start, own.end].map(|at| match at {
        0 => [0; 4],
        _ => sample.get(at as usize).copied().unwrap_or([u64::MAX; 4]),
    }))
}

/// Writes the segment into a new folder, from the folders of the steps before. The ranges are in order.
pub fn join_ranges(
    dictionary: &Path,
    ranges: &[PathBuf],
    folder: &Path,
    memory: usize,
) -> Result<()> {
    create(folder)?;
    link(&dictionary.join(TERMS), &folder.join(TERMS))?;

    Order::ALL.into_par_iter().try_for_each(|order| {
        let mut writer = TableWriter::create(folder, order.name())?;
        for range in ranges {
            let rows = Permutation::as_stored(Table::open(range, order.name())?);
            let mut scan = rows.scan_all();
            while let keys @ [_, ..] = scan.next_block()? {
                keys.iter()
                    .try_for_each(|key| writer.add(key.map(u64::from)))?;
            }
        }
        writer.finish()
    })?;
    derive::derive(folder, memory)
}
