//! Sorted rows of four numbers, in a file of [blocks](super::block). Every index but the dictionary is such a table.
//!
//! The directory has, for each block, its first row, how many earlier rows repeat the first three columns of the row
//! before them, and its offset. In a table of quads, the repeats turn the size of any range into its number of
//! distinct triples.

use super::block::{self, Block, MAX_WIDTH, ROWS_PER_BLOCK};
use super::file::{CheckedFile, FileWriter, u64_at};
use super::numbering::Numbering;
use super::{IndexError, Result, TermId};
use std::cmp::Ordering;
use std::ops::Range;
use std::path::Path;

pub type Row = [u64; 4];

const KIND: &str = "rows";
const ROWS: u64 = ROWS_PER_BLOCK as u64;
const ENTRY_BYTES: u64 = 48;
const REPEATS_AT: usize = 32;
const OFFSET_AT: usize = 40;

/// Which end of the rows that start with a prefix is sought.
#[derive(Clone, Copy)]
pub enum Bound {
    Lower,
    Upper,
}

impl Bound {
    /// Whether a row that compares so with the prefix lies before the bound.
    #[inline]
    fn is_after(self, row: Ordering) -> bool {
        match self {
            Self::Lower => row.is_lt(),
            Self::Upper => row.is_le(),
        }
    }
}

pub struct Table {
    file: CheckedFile,
    numbering: Numbering,
}

impl Table {
    pub fn open(folder: &Path, name: &str) -> Result<Self> {
        Self::open_numbered(folder, name, Numbering::default())
    }

    /// For a base's table of terms, which is then read in the numbering that it shares with a delta.
    pub fn open_numbered(folder: &Path, name: &str, numbering: Numbering) -> Result<Self> {
        let file = CheckedFile::open(folder.join(name), KIND)?;
        file.expect_directory(file.items.div_ceil(ROWS), ENTRY_BYTES)?;
        Ok(Self { file, numbering })
    }

    /// The same table, read in another numbering.
    pub fn reopen(&self, numbering: Numbering) -> Result<Self> {
        let file = CheckedFile::open(self.file.path().to_owned(), KIND)?;
        Ok(Self { file, numbering })
    }

    pub fn verify(&self) -> Result<()> {
        self.file.verify()
    }

    pub fn damaged(&self, cause: &'static str) -> IndexError {
        self.file.damaged(cause)
    }

    #[inline]
    pub fn count(&self) -> u64 {
        self.file.items
    }

    pub fn cursor(&self) -> TableCursor<'_> {
        TableCursor {
            table: self,
            number: u64::MAX,
            block: Block::default(),
            last_found: 0,
        }
    }

    /// It ends after an error.
    pub fn rows(&self, mut rows: Range<u64>) -> impl Iterator<Item = Result<Row>> {
        let mut cursor = self.cursor();
        std::iter::from_fn(move || Some(cursor.row(rows.next()?).inspect_err(|_| rows = 0..0)))
    }

    pub fn all_rows(&self) -> impl Iterator<Item = Result<Row>> {
        self.rows(0..self.count())
    }

    /// How many rows before `row` have the first three columns of the row before them.
    pub fn repeats_before(&self, row: u64) -> Result<u64> {
        if row >= self.count() {
            let end = self.entries(self.count().div_ceil(ROWS), 1)?;
            return Ok(u64_at(end, REPEATS_AT));
        }

        let entries = self.entries(row / ROWS, 2)?;
        let mut repeats = u64_at(entries, REPEATS_AT);
        if repeats == u64_at(entries, ENTRY_BYTES as usize + REPEATS_AT) {
            return Ok(repeats);
        }

        let block_start = row / ROWS * ROWS;
        let mut previous = None;
        for row in self.rows(block_start.saturating_sub(1)..row) {
            let [triple @ .., _] = row?;
            repeats = repeats.saturating_add(u64::from(previous == Some(triple)));
            previous = Some(triple);
        }
        Ok(repeats)
    }

    /// For each pair, the last block that starts below it, or the first block.
    ///
    /// A search mostly waits for memory. These take their steps in turns, and then touch their blocks, so that they
    /// wait together.
    pub fn blocks_before(&self, pairs: &[[TermId; 2]]) -> Result<Vec<u64>> {
        let joined = |[high, low]: [TermId; 2]| u128::from(high.0) << 64 | u128::from(low.0);
        let mut blocks = vec![0; pairs.len()];
        let mut length = self.count().div_ceil(ROWS);

        while length > 1 {
            let half = length / 2;
            for (block, &pair) in blocks.iter_mut().zip(pairs) {
                let entry = self.entries(*block + half, 1)?;
                let first = [0, 8].map(|at| self.numbering.of_base(u64_at(entry, at)));
                *block = std::hint::select_unpredictable(
                    joined(first) < joined(pair),
                    *block + half,
                    *block,
                );
            }
            length -= half;
        }

        for &block in blocks.iter().filter(|_| length > 0) {
            let bytes = self.block_bytes(block)?;
            std::hint::black_box(
                [bytes.first(), bytes.get(bytes.len() / 2), bytes.last()]
                    .map(Option::<&u8>::copied),
            );
        }
        Ok(blocks)
    }

    #[inline]
    fn block_bytes(&self, number: u64) -> Result<&[u8]> {
        let entries = self.entries(number, 2)?;
        let start = u64_at(entries, OFFSET_AT);
        let end = u64_at(entries, ENTRY_BYTES as usize + OFFSET_AT);
        self.file.read(start, end)
    }

    #[inline]
    fn entries(&self, first: u64, count: u64) -> Result<&[u8]> {
        let at = self.file.directory + first * ENTRY_BYTES;
        self.file.read(at, at + count * ENTRY_BYTES)
    }

    #[inline]
    fn rows_in(&self, block: u64) -> usize {
        (self.count() - block * ROWS).min(ROWS) as usize
    }
}

/// Reads and finds rows, fastest when each is a little after the one before: searches in order make a merge join.
#[derive(Clone)]
pub struct TableCursor<'a> {
    table: &'a Table,
    number: u64,
    block: Block<'a>,
    /// Where in the block the last search ended.
    last_found: usize,
}

impl TableCursor<'_> {
    /// Loads the block of a row, and returns the row's index in it.
    #[inline(always)]
    fn go_to(&mut self, row: u64) -> Result<usize> {
        if row / ROWS != self.number {
            self.load(row / ROWS)?;
        }
        Ok((row % ROWS) as usize)
    }

    /// Has the next search start from a block.
    pub fn start_at(&mut self, block: u64) -> Result<()> {
        if block * ROWS < self.table.count() {
            self.go_to(block * ROWS)?;
        }
        Ok(())
    }

    fn load(&mut self, number: u64) -> Result<()> {
        let table = self.table;
        if number >= table.count().div_ceil(ROWS) {
            return Err(table.damaged("a row number is out of range"));
        }

        let block = Block::parse(table.block_bytes(number)?, table.rows_in(number));
        self.block = block.ok_or_else(|| table.damaged("a block is malformed"))?;
        self.number = number;
        self.last_found = 0;
        Ok(())
    }

    #[inline(always)]
    fn value(&self, column: usize, index: usize) -> u64 {
        let stored = self.block.get(column, index);
        self.table.numbering.of_base(stored).0
    }

    #[inline(always)]
    pub fn get(&mut self, row: u64, column: usize) -> Result<u64> {
        let index = self.go_to(row)?;
        Ok(self.value(column, index))
    }

    #[inline]
    pub fn row(&mut self, row: u64) -> Result<Row> {
        let index = self.go_to(row)?;
        Ok([
            self.value(0, index),
            self.value(1, index),
            self.value(2, index),
            self.value(3, index),
        ])
    }

    /// How many rows, from this one on, are in its block.
    #[inline]
    pub fn left_in_block(row: u64) -> u64 {
        ROWS - row % ROWS
    }

    /// Decodes one column of rows that are in one block, from `first` on. `store` puts a value in a slot.
    #[inline]
    pub fn unpack<T>(
        &mut self,
        first: u64,
        column: usize,
        slots: &mut [T],
        store: impl Fn(&mut T, u64),
    ) -> Result<()> {
        let index = self.go_to(first)?;
        let numbering = self.table.numbering;
        self.block.unpack(column, index, slots, |slot, value| {
            store(slot, numbering.of_base(value).0);
        });
        Ok(())
    }

    /// Appends one column of any rows.
    #[inline]
    pub fn read_column(
        &mut self,
        mut rows: Range<u64>,
        column: usize,
        out: &mut Vec<TermId>,
    ) -> Result<()> {
        if rows.end > self.table.count() {
            return Err(self.table.damaged("a row number is out of range"));
        }

        while !rows.is_empty() {
            let length = Self::left_in_block(rows.start).min(rows.end - rows.start);
            let filled = out.len();
            out.resize(filled + length as usize, TermId::default());

            let store = |slot: &mut TermId, value| *slot = TermId(value);
            self.unpack(rows.start, column, &mut out[filled..], store)?;
            rows.start += length;
        }
        Ok(())
    }

    /// False if none of `rows` has the first three columns of the row before it. It reads only the directory.
    #[inline]
    pub fn may_repeat(&self, rows: Range<u64>) -> Result<bool> {
        let repeats_at = |block| Ok(u64_at(self.table.entries(block, 1)?, REPEATS_AT));
        Ok(repeats_at(rows.start / ROWS)? != repeats_at(rows.end.div_ceil(ROWS))?)
    }

    /// How many of `rows` have `value` in a column.
    #[inline]
    pub fn count(&mut self, mut rows: Range<u64>, column: usize, value: u64) -> Result<u64> {
        let numbering = self.table.numbering;
        let is_value = |stored| numbering.of_base(stored).0 == value;

        let mut count = 0;
        while !rows.is_empty() {
            let index = self.go_to(rows.start)?;
            let length = Self::left_in_block(rows.start).min(rows.end - rows.start);
            count +=
                self.block
                    .count(column, index..index + length as usize, is_value) as u64;
            rows.start += length;
        }
        Ok(count)
    }

    /// How many rows the table has.
    pub fn rows(&self) -> u64 {
        self.table.count()
    }

    /// The rows that start with `prefix`.
    pub fn range(&mut self, prefix: &[u64]) -> Result<Range<u64>> {
        let start = self.search(0, prefix, Bound::Lower)?;
        Ok(start..self.search(0, prefix, Bound::Upper)?.max(start))
    }

    /// Finds one end of the rows that have `prefix` from `column` on. The table must be sorted by those columns.
    #[inline]
    pub fn search<T: Copy + Into<u64>>(
        &mut self,
        column: usize,
        prefix: &[T],
        bound: Bound,
    ) -> Result<u64> {
        let table = self.table;
        if table.count() == 0 {
            return Ok(0);
        }

        let is_before = |cursor: &Self, index: usize| {
            let value = |at: usize| cursor.value(column + at, index);
            bound.is_after(compare(prefix, value))
        };

        let mut unknown = match self.just_after_last(|index| is_before(self, index)) {
            Some(near) => near,
            None => {
                let block = self.find_block(|block| {
                    let entry = table.entries(block, 1)?;
                    let value =
                        |at: usize| table.numbering.of_base(u64_at(entry, (column + at) * 8)).0;
                    Ok(bound.is_after(compare(prefix, value)))
                })?;
                self.go_to(block * ROWS)?;
                0..table.rows_in(block)
            }
        };

        // Among the rows that equal the prefix so far, the next column is sorted.
        for (at, &wanted) in prefix.iter().enumerate() {
            let wanted: u64 = wanted.into();
            let value = |stored| table.numbering.of_base(stored).0;
            let is_last = at + 1 == prefix.len();
            if !is_last || matches!(bound, Bound::Lower) {
                unknown.start =
                    self.block
                        .partition_point(column + at, unknown.clone(), |stored| {
                            value(stored) < wanted
                        });
            }
            if !is_last || matches!(bound, Bound::Upper) {
                unknown.end = self
                    .block
                    .partition_point(column + at, unknown.clone(), |stored| {
                        value(stored) <= wanted
                    });
            }
        }

        let found = match bound {
            Bound::Lower => unknown.start,
            Bound::Upper => unknown.end,
        };
        self.last_found = found;
        Ok(self.number * ROWS + found as u64)
    }

    /// The rows of the block among which the bound is, or at whose end, if it is a little after the last one found.
    #[inline]
    fn just_after_last(&self, is_before: impl Fn(usize) -> bool) -> Option<Range<usize>> {
        if self.number == u64::MAX {
            return None;
        }
        let rows = self.table.rows_in(self.number);

        // The row that was found last is most often passed, and the next is the one.
        if self.last_found >= rows || !is_before(self.last_found) {
            let is_same = (1..rows).contains(&self.last_found) && is_before(self.last_found - 1);
            return is_same.then_some(self.last_found..self.last_found);
        }

        let mut start = self.last_found + 1;
        for step in [0, 16] {
            let end = start + step;
            if end >= rows {
                return None;
            }
            if !is_before(end) {
                return Some(start..end);
            }
            start = end + 1;
        }
        None
    }

    /// The last block that starts before the bound, or the first if none does.
    #[inline]
    fn find_block(&self, starts_before: impl Fn(u64) -> Result<bool>) -> Result<u64> {
        let mut low = 0;
        let mut high = self.table.count().div_ceil(ROWS);

        if self.number < high {
            if starts_before(self.number)? {
                low = self.number;
                for step in [1, 2, 8, 64, 512] {
                    if low + step >= high || !starts_before(low + step)? {
                        high = high.min(low + step);
                        break;
                    }
                    low += step;
                }
            } else {
                high = self.number;
            }
        }

        while high - low > 1 {
            let middle = low.midpoint(high);
            if starts_before(middle)? {
                low = middle;
            } else {
                high = middle;
            }
        }
        Ok(low)
    }
}

/// How a row, whose values `value` gives, compares with a prefix.
#[inline(always)]
pub fn compare<T: Copy + Into<u64>>(prefix: &[T], value: impl Fn(usize) -> u64) -> Ordering {
    for (at, &wanted) in prefix.iter().enumerate() {
        let order = value(at).cmp(&wanted.into());
        if order.is_ne() {
            return order;
        }
    }
    Ordering::Equal
}

pub struct TableWriter {
    file: FileWriter,
    columns: Box<[[u64; ROWS_PER_BLOCK]; 4]>,
    previous: Row,
    count: u64,
    repeats: u64,
}

impl TableWriter {
    pub fn create(folder: &Path, name: &str) -> Result<Self> {
        Ok(Self {
            file: FileWriter::create(folder, name, KIND)?,
            columns: Box::new([[0; ROWS_PER_BLOCK]; 4]),
            previous: [u64::MAX; 4],
            count: 0,
            repeats: 0,
        })
    }

    /// Writes a whole table.
    pub fn write(folder: &Path, name: &str, rows: impl Iterator<Item = Result<Row>>) -> Result<()> {
        let mut writer = Self::create(folder, name)?;
        for row in rows {
            writer.add(row?)?;
        }
        writer.finish()
    }

    /// Adds a row that is not below the one before. A repeated row is dropped.
    #[inline(always)]
    pub fn add(&mut self, row @ [a, b, c, d]: Row) -> Result<()> {
        let is_repeat = (a == self.previous[0]) & (b == self.previous[1]) & (c == self.previous[2]);
        if is_repeat & (d == self.previous[3]) {
            return Ok(());
        }

        if (a | b | c | d) >> MAX_WIDTH != 0 {
            return Err(self
                .file
                .damaged("it is made from a number that is out of range"));
        }

        let index = (self.count % ROWS) as usize;
        if index == 0 {
            self.file.start_block(&[a, b, c, d, self.repeats])?;
        }
        for (column, value) in self.columns.iter_mut().zip(row) {
            column[index] = value;
        }

        self.previous = row;
        self.repeats += u64::from(is_repeat);
        self.count += 1;

        if index + 1 == ROWS_PER_BLOCK {
            self.write_block(ROWS_PER_BLOCK);
        }
        Ok(())
    }

    #[inline(never)]
    fn write_block(&mut self, rows: usize) {
        let columns = self.columns.each_ref().map(|column| &column[..rows]);
        block::encode(columns, self.file.block());
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.count.is_multiple_of(ROWS) {
            self.write_block((self.count % ROWS) as usize);
        }
        self.file.finish(&[0, 0, 0, 0, self.repeats], self.count)
    }
}
