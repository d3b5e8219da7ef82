//! All quads of a segment in one order.
//!
//! The directory has, for each block, its first key, how many earlier rows repeat the triple of the row before
//! them, and its offset. The repeats turn the size of any range into its number of distinct triples.

use super::block::{self, Block, ROWS_PER_BLOCK};
use super::file::{CheckedFile, FileWriter, u64_at};
use super::{Order, Quad, Result, TermId};
use std::cmp::Ordering;
use std::ops::Range;
use std::path::Path;

const ROWS: u64 = ROWS_PER_BLOCK as u64;
const ENTRY_BYTES: u64 = 48;
const REPEATS_AT: usize = 32;
const OFFSET_AT: usize = 40;

pub struct Permutation {
    file: CheckedFile,
    order: Order,
}

impl Permutation {
    pub(super) fn open(folder: &Path, order: Order) -> Result<Self> {
        let file = CheckedFile::open(folder.join(order.name()), order.name())?;
        file.expect_directory(file.items.div_ceil(ROWS), ENTRY_BYTES)?;
        Ok(Self { file, order })
    }

    pub(super) fn file(&self) -> &CheckedFile {
        &self.file
    }

    pub fn order(&self) -> Order {
        self.order
    }

    pub fn count(&self) -> u64 {
        self.file.items
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor {
            permutation: self,
            number: u64::MAX,
            block: Block::default(),
        }
    }

    pub fn scan(&self, rows: Range<u64>) -> Scan<'_> {
        Scan {
            cursor: self.cursor(),
            rows,
            quads: Vec::new(),
            at: 0,
        }
    }

    /// The rows whose key starts with `prefix`.
    pub fn range(&self, prefix: &[TermId]) -> Result<Range<u64>> {
        self.cursor().range(prefix)
    }

    /// How many distinct triples a range holds, in an order with the graph last. The range must not split a triple.
    pub fn triples_in(&self, rows: Range<u64>) -> Result<u64> {
        if rows.end - rows.start.min(rows.end) < 2 {
            return Ok(rows.count() as u64);
        }
        let repeats = self
            .repeats_before(rows.end)?
            .saturating_sub(self.repeats_before(rows.start)?);
        Ok((rows.end - rows.start).saturating_sub(repeats))
    }

    fn repeats_before(&self, row: u64) -> Result<u64> {
        if row >= self.count() {
            return Ok(u64_at(
                self.entries(self.count().div_ceil(ROWS), 1)?,
                REPEATS_AT,
            ));
        }
        let entries = self.entries(row / ROWS, 2)?;
        let mut repeats = u64_at(entries, REPEATS_AT);
        if repeats != u64_at(entries, ENTRY_BYTES as usize + REPEATS_AT) {
            let mut previous = None;
            for quad in self.scan((row / ROWS * ROWS).saturating_sub(1)..row) {
                let [subject, predicate, object, _] = quad?;
                repeats += u64::from(previous.replace([subject, predicate, object]) == previous);
            }
        }
        Ok(repeats)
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

/// Reads and finds rows, fastest when each is near the one before: probes in order make a merge join.
#[derive(Clone)]
pub struct Cursor<'a> {
    permutation: &'a Permutation,
    number: u64,
    block: Block<'a>,
}

impl Cursor<'_> {
    #[inline]
    fn load(&mut self, number: u64) -> Result<()> {
        if number != self.number {
            let Self { permutation, .. } = *self;
            let entries = permutation.entries(number, 2)?;
            let start = u64_at(entries, OFFSET_AT);
            let end = u64_at(entries, ENTRY_BYTES as usize + OFFSET_AT);
            self.block = Block::parse(
                permutation.file.read(start, end)?,
                permutation.rows_in(number),
            )
            .ok_or_else(|| permutation.file.damaged("a block is malformed"))?;
            self.number = number;
        }
        Ok(())
    }

    /// The term in one column of a row's key.
    #[inline]
    pub fn key_part(&mut self, row: u64, column: usize) -> Result<TermId> {
        self.load(row / ROWS)?;
        Ok(TermId(self.block.get(column, (row % ROWS) as usize)))
    }

    #[inline]
    pub fn quad(&mut self, row: u64) -> Result<Quad> {
        self.load(row / ROWS)?;
        let mut quad = Quad::default();
        for (column, position) in self.permutation.order.positions().into_iter().enumerate() {
            quad[position] = TermId(self.block.get(column, (row % ROWS) as usize));
        }
        Ok(quad)
    }

    /// How many of `rows` are in a graph, in an order with the graph last.
    #[inline]
    pub fn count_in_graph(&mut self, mut rows: Range<u64>, graph: TermId) -> Result<u64> {
        let mut count = 0;
        while !rows.is_empty() {
            self.load(rows.start / ROWS)?;
            let first = rows.start % ROWS;
            let length = (rows.end - rows.start).min(ROWS - first);
            count += self
                .block
                .count(3, first as usize..(first + length) as usize, graph.0)
                as u64;
            rows.start += length;
        }
        Ok(count)
    }

    /// Replaces `quads` with the first of `rows`, up to the end of their block, and takes those off the range.
    #[inline]
    pub fn read(&mut self, rows: &mut Range<u64>, quads: &mut Vec<Quad>) -> Result<()> {
        if rows.is_empty() {
            quads.clear();
            return Ok(());
        }
        self.load(rows.start / ROWS)?;
        let first = rows.start % ROWS;
        let count = (rows.end - rows.start).min(ROWS - first);
        quads.resize(count as usize, Quad::default());
        for (column, position) in self.permutation.order.positions().into_iter().enumerate() {
            self.block.unpack(
                column,
                first as usize,
                quads.iter_mut().map(|quad| &mut quad[position].0),
            );
        }
        rows.start += count;
        Ok(())
    }

    /// The rows whose key starts with `prefix`.
    #[inline]
    pub fn range(&mut self, prefix: &[TermId]) -> Result<Range<u64>> {
        let start = self.first_not_below(prefix)?;
        // Most ranges are a row or two, which are cheaper to look at than to search for.
        for end in start..start + 3 {
            if end >= self.permutation.count() {
                return Ok(start..end);
            }
            self.load(end / ROWS)?;
            if self.compare((end % ROWS) as usize, prefix).is_ne() {
                return Ok(start..end);
            }
        }
        Ok(start..self.first_above(prefix)?.max(start))
    }

    /// The first row whose key starts with `prefix` or with something greater.
    #[inline]
    pub fn first_not_below(&mut self, prefix: &[TermId]) -> Result<u64> {
        self.partition(prefix, Ordering::is_lt)
    }

    /// The first row whose key starts with something greater than `prefix`.
    #[inline]
    pub fn first_above(&mut self, prefix: &[TermId]) -> Result<u64> {
        self.partition(prefix, Ordering::is_le)
    }

    #[inline]
    fn compare(&self, row: usize, prefix: &[TermId]) -> Ordering {
        compare(prefix, |column| self.block.get(column, row))
    }

    /// The first row for which `before` is false.
    #[inline]
    fn partition(&mut self, prefix: &[TermId], before: impl Fn(Ordering) -> bool) -> Result<u64> {
        let permutation = self.permutation;
        let blocks = permutation.count().div_ceil(ROWS);
        if blocks == 0 {
            return Ok(0);
        }
        let starts_before = |block: u64| {
            let entry = permutation.entries(block, 1)?;
            Ok(before(compare(prefix, |column| u64_at(entry, column * 8))))
        };
        let mut low = 0;
        let mut high = blocks;
        if self.number < blocks {
            if starts_before(self.number)? {
                low = self.number;
                for step in [1, 2, 16] {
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
                low = middle
            } else {
                high = middle
            }
        }
        self.load(low)?;
        let mut row = 0;
        let mut end = permutation.rows_in(low);
        while row < end {
            let middle = row.midpoint(end);
            if before(self.compare(middle, prefix)) {
                row = middle + 1
            } else {
                end = middle
            }
        }
        Ok(low * ROWS + row as u64)
    }
}

#[inline]
fn compare(prefix: &[TermId], key_part: impl Fn(usize) -> u64) -> Ordering {
    let mut orders = prefix
        .iter()
        .enumerate()
        .map(|(column, term)| key_part(column).cmp(&term.0));
    orders
        .find(|order| order.is_ne())
        .unwrap_or(Ordering::Equal)
}

/// The quads of a range of rows. It ends after an error.
pub struct Scan<'a> {
    cursor: Cursor<'a>,
    rows: Range<u64>,
    quads: Vec<Quad>,
    at: usize,
}

impl Scan<'_> {
    /// The next quads, up to a block of them; none at the end.
    #[inline]
    pub fn next_block(&mut self) -> Result<&[Quad]> {
        if self.at == self.quads.len() {
            self.refill()?;
        }
        Ok(&self.quads[std::mem::replace(&mut self.at, self.quads.len())..])
    }

    fn refill(&mut self) -> Result<()> {
        self.at = 0;
        self.cursor
            .read(&mut self.rows, &mut self.quads)
            .inspect_err(|_| {
                self.rows = 0..0;
                self.quads.clear();
            })
    }
}

impl Iterator for Scan<'_> {
    type Item = Result<Quad>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.at == self.quads.len()
            && let Err(error) = self.refill()
        {
            return Some(Err(error));
        }
        let quad = *self.quads.get(self.at)?;
        self.at += 1;
        Some(Ok(quad))
    }
}

pub struct PermutationWriter {
    file: FileWriter,
    columns: Box<[[u64; ROWS_PER_BLOCK]; 4]>,
    previous: [u64; 4],
    count: u64,
    repeats: u64,
}

impl PermutationWriter {
    pub fn create(folder: &Path, order: Order) -> Result<Self> {
        let file = FileWriter::create(folder, order.name(), order.name())?;
        Ok(Self {
            file,
            columns: Box::new([[0; ROWS_PER_BLOCK]; 4]),
            previous: [u64::MAX; 4],
            count: 0,
            repeats: 0,
        })
    }

    /// Adds a key that is not below the one before. A repeated key is dropped.
    #[inline(always)]
    pub fn add(&mut self, key @ [a, b, c, d]: [u64; 4]) -> Result<()> {
        let same_triple =
            (a == self.previous[0]) & (b == self.previous[1]) & (c == self.previous[2]);
        if same_triple & (d == self.previous[3]) {
            return Ok(());
        }
        let row = (self.count % ROWS) as usize;
        if row == 0 {
            self.file.start_block(&[a, b, c, d, self.repeats])?;
        }
        for (column, value) in self.columns.iter_mut().zip(key) {
            column[row] = value;
        }
        self.previous = key;
        self.repeats += u64::from(same_triple);
        self.count += 1;
        if row + 1 == ROWS_PER_BLOCK {
            self.write_block(ROWS_PER_BLOCK);
        }
        Ok(())
    }

    #[inline(never)]
    fn write_block(&mut self, rows: usize) {
        block::encode(
            self.columns.each_ref().map(|column| &column[..rows]),
            self.file.block(),
        );
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.count.is_multiple_of(ROWS) {
            self.write_block((self.count % ROWS) as usize);
        }
        self.file.finish(&[0, 0, 0, 0, self.repeats], self.count)
    }
}
