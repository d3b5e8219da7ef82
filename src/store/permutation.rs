//! All quads of a segment in one order, with their rows numbered through base and delta.
//!
//! With a delta, the order is a sequence of [pieces](super::pieces), each a run of rows of the base or of the added
//! quads. A cursor remembers its piece, so a row or a search inside it costs what it does without a delta.

use super::pieces::{Piece, PieceCursor};
use super::table::{Bound, Table, TableCursor, compare};
use super::{GRAPH_COLUMN, Order, Quad, Result, TermId};
use std::ops::Range;

/// So few rows are cheaper to look at, one by one, than to search for or to decode by column.
const FEW_ROWS: u64 = 3;

pub struct Permutation {
    base: Table,
    delta: Option<Spliced>,
    /// The position in a quad of each column.
    positions: [usize; 4],
    count: u64,
}

/// What a delta has for one order.
pub(super) struct Spliced {
    pub added: Table,
    pub pieces: Table,
}

impl Permutation {
    pub(super) fn new(order: Order, base: Table) -> Self {
        Self {
            positions: order.positions(),
            ..Self::as_stored(base)
        }
    }

    /// For a table whose rows are not quads. They are read with their columns in place.
    pub(super) fn as_stored(base: Table) -> Self {
        Self {
            count: base.count(),
            base,
            delta: None,
            positions: [0, 1, 2, 3],
        }
    }

    pub(super) fn with_delta(self, delta: Spliced) -> Result<Self> {
        let end = PieceCursor::new(&delta.pieces).end()?;
        if end.base_row != self.base.count() || end.added_row != delta.added.count() {
            return Err(delta.pieces.damaged("it belongs to another index"));
        }

        Ok(Self {
            count: end.start,
            delta: Some(delta),
            ..self
        })
    }

    pub(super) fn base(&self) -> &Table {
        &self.base
    }

    pub(super) fn delta(&self) -> Option<&Spliced> {
        self.delta.as_ref()
    }

    pub(super) fn verify(&self) -> Result<()> {
        if let Some(delta) = &self.delta {
            delta.added.verify()?;
            delta.pieces.verify()?;
        }
        self.base.verify()
    }

    #[inline]
    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn cursor(&self) -> Cursor<'_> {
        let delta = self.delta.as_ref().map(|delta| DeltaCursor {
            added: delta.added.cursor(),
            pieces: PieceCursor::new(&delta.pieces),
        });
        let piece = match delta {
            Some(_) => Piece::default(),
            None => Piece::whole(self.count),
        };

        Cursor {
            permutation: self,
            base: self.base.cursor(),
            delta,
            piece,
        }
    }

    pub fn scan(&self, rows: Range<u64>) -> Scan<'_> {
        Scan {
            cursor: self.cursor(),
            rows,
            quads: Vec::new(),
            at: 0,
            batch: u64::MAX,
        }
    }

    pub fn scan_all(&self) -> Scan<'_> {
        self.scan(0..self.count)
    }

    /// The rows whose key starts with `prefix`.
    pub fn range(&self, prefix: &[TermId]) -> Result<Range<u64>> {
        self.cursor().range(prefix)
    }

    /// How many distinct triples a range holds.
    pub fn triples_in(&self, rows: Range<u64>) -> Result<u64> {
        let length = rows.end.saturating_sub(rows.start);
        if length < 2 {
            return Ok(length);
        }

        let through_first = self.repeats_through(rows.start)?;
        let through_last = self.repeats_through(rows.end - 1)?;
        Ok(length.saturating_sub(through_last.saturating_sub(through_first)))
    }

    /// How many rows, up to and with this one, repeat the triple of the row before them.
    fn repeats_through(&self, row: u64) -> Result<u64> {
        let Some(delta) = &self.delta else {
            return self.base.repeats_before(row + 1);
        };

        let piece = PieceCursor::new(&delta.pieces).holding(row)?;
        let table = if piece.is_added {
            &delta.added
        } else {
            &self.base
        };

        let through_first = table.repeats_before(piece.table_row(piece.start) + 1)?;
        let through_row = table.repeats_before(piece.table_row(row) + 1)?;
        let within = through_row.saturating_sub(through_first);
        Ok(piece.repeats.saturating_add(within))
    }
}

#[derive(Clone)]
struct DeltaCursor<'a> {
    added: TableCursor<'a>,
    pieces: PieceCursor<'a>,
}

/// Reads and finds rows, fastest when each is near the one before.
#[derive(Clone)]
pub struct Cursor<'a> {
    permutation: &'a Permutation,
    base: TableCursor<'a>,
    delta: Option<DeltaCursor<'a>>,
    piece: Piece,
}

impl<'a> Cursor<'a> {
    /// The table that has a row, and the row's number there.
    #[inline(always)]
    fn go_to(&mut self, row: u64) -> Result<(&mut TableCursor<'a>, u64)> {
        let Some(delta) = &mut self.delta else {
            return Ok((&mut self.base, row));
        };
        if !self.piece.holds(row) {
            self.piece = delta.pieces.holding(row)?;
        }

        let table = if self.piece.is_added {
            &mut delta.added
        } else {
            &mut self.base
        };
        Ok((table, self.piece.table_row(row)))
    }

    /// As [`go_to`](Self::go_to) for the first of `rows`, with how many of them are in its block and its piece.
    #[inline]
    fn next_run(&mut self, rows: &Range<u64>) -> Result<(&mut TableCursor<'a>, u64, u64)> {
        self.go_to(rows.start)?;
        let in_piece = rows.end.min(self.piece.end).saturating_sub(rows.start);

        let (table, first) = self.go_to(rows.start)?;
        let length = in_piece.clamp(1, TableCursor::left_in_block(first));
        Ok((table, first, length))
    }

    /// The term in one column of a row's key.
    #[inline]
    pub fn key_part(&mut self, row: u64, column: usize) -> Result<TermId> {
        let (table, row) = self.go_to(row)?;
        table.get(row, column).map(TermId)
    }

    #[inline]
    pub fn quad(&mut self, row: u64) -> Result<Quad> {
        let positions = self.permutation.positions;
        let (table, row) = self.go_to(row)?;

        let mut quad = Quad::default();
        for (position, value) in positions.into_iter().zip(table.row(row)?) {
            quad[position % 4] = TermId(value);
        }
        Ok(quad)
    }

    /// How many of `rows` are in a graph.
    #[inline]
    pub fn count_in_graph(&mut self, mut rows: Range<u64>, graph: TermId) -> Result<u64> {
        let mut count = 0;
        while !rows.is_empty() {
            let (table, first, length) = self.next_run(&rows)?;
            count += table.count(first, length, GRAPH_COLUMN, graph.0)?;
            rows.start += length;
        }
        Ok(count)
    }

    /// Replaces `quads` with the first of `rows`, at most a block of them, and takes those off the range.
    #[inline]
    pub fn read(&mut self, rows: &mut Range<u64>, quads: &mut Vec<Quad>) -> Result<()> {
        if rows.end.saturating_sub(rows.start) <= FEW_ROWS {
            quads.clear();
            for row in rows {
                quads.push(self.quad(row)?);
            }
            return Ok(());
        }

        let positions = self.permutation.positions;
        let (table, first, length) = self.next_run(rows)?;
        quads.resize(length as usize, Quad::default());
        for (column, position) in positions.into_iter().enumerate() {
            table.unpack(first, column, quads, |quad, value| {
                quad[position % 4] = TermId(value);
            })?;
        }

        rows.start += length;
        Ok(())
    }

    /// The rows whose key starts with `prefix`.
    #[inline]
    pub fn range(&mut self, prefix: &[TermId]) -> Result<Range<u64>> {
        let start = self.first_not_below(prefix)?;

        for end in start..start + FEW_ROWS {
            if end >= self.permutation.count || !self.starts_with(end, prefix)? {
                return Ok(start..end);
            }
        }
        Ok(start..self.first_above(prefix)?.max(start))
    }

    #[inline]
    fn starts_with(&mut self, row: u64, prefix: &[TermId]) -> Result<bool> {
        let (table, row) = self.go_to(row)?;

        // Neighbours differ in their last columns first.
        for (column, term) in prefix.iter().enumerate().rev() {
            if table.get(row, column)? != term.0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The first row whose key starts with `prefix` or with something greater.
    #[inline]
    pub fn first_not_below(&mut self, prefix: &[TermId]) -> Result<u64> {
        self.search(prefix, Bound::Lower)
    }

    /// The first row whose key starts with something greater than `prefix`.
    #[inline]
    pub fn first_above(&mut self, prefix: &[TermId]) -> Result<u64> {
        self.search(prefix, Bound::Upper)
    }

    /// A bound between two rows of one piece is settled by that piece's table alone.
    #[inline]
    fn search(&mut self, prefix: &[TermId], bound: Bound) -> Result<u64> {
        let Some(delta) = &mut self.delta else {
            return self.base.search(0, prefix, bound);
        };

        let mut added_row = None;
        if self.piece.is_added {
            let found = *added_row.insert(delta.added.search(0, prefix, bound)?);
            if let Some(row) = self.piece.row_inside(found) {
                return Ok(row);
            }
        }

        let base_row = self.base.search(0, prefix, bound)?;
        if !self.piece.is_last_before(base_row) {
            self.piece = delta.pieces.last_before(base_row)?;
        }
        if !self.piece.is_added
            && let Some(row) = self.piece.row_inside(base_row)
        {
            return Ok(row);
        }

        let added_row = match added_row {
            Some(row) => row,
            None => delta.added.search(0, prefix, bound)?,
        };
        let row = self.piece.kept_before(base_row) + added_row;
        Ok(row.min(self.permutation.count))
    }
}

/// The quads of a range of rows. It ends after an error.
pub struct Scan<'a> {
    cursor: Cursor<'a>,
    /// Those that are not decoded yet.
    rows: Range<u64>,
    quads: Vec<Quad>,
    at: usize,
    /// How many rows are decoded next. It is small after a jump, and grows while the scan goes straight on.
    batch: u64,
}

impl Scan<'_> {
    /// The next quads, up to a block of them; none at the end.
    #[inline]
    pub fn next_block(&mut self) -> Result<&[Quad]> {
        let start = self.at_next_quad()?;
        self.at = self.quads.len();
        Ok(&self.quads[start..])
    }

    /// The next quad, which stays the next.
    #[inline]
    pub fn peek(&mut self) -> Result<Option<&Quad>> {
        let at = self.at_next_quad()?;
        Ok(self.quads.get(at))
    }

    /// Passes the quad that [`peek`](Self::peek) gave.
    #[inline]
    pub fn advance(&mut self) {
        self.at += 1;
    }

    /// Passes the quads whose keys are below `prefix`.
    #[inline]
    pub fn skip_to(&mut self, prefix: &[TermId]) -> Result<()> {
        let positions = self.cursor.permutation.positions;
        let is_below = |quad: &Quad| compare(prefix, |at| quad[positions[at % 4] % 4].0).is_lt();

        if self.quads.get(self.at).is_some_and(|quad| !is_below(quad)) {
            return Ok(());
        }
        if self.quads.last().is_some_and(|quad| !is_below(quad)) {
            self.at += self.quads[self.at..].partition_point(is_below);
            return Ok(());
        }

        let row = self.cursor.first_not_below(prefix)?;
        if row > self.rows.start || self.quads.is_empty() {
            self.rows.start = row.max(self.rows.start).min(self.rows.end);
            self.batch = FEW_ROWS;
        }
        self.at = self.quads.len();
        Ok(())
    }

    #[inline]
    fn at_next_quad(&mut self) -> Result<usize> {
        if self.at >= self.quads.len() {
            self.refill()?;
        }
        Ok(self.at)
    }

    fn refill(&mut self) -> Result<()> {
        let end = self.rows.start.saturating_add(self.batch);
        let mut batch = self.rows.start..self.rows.end.min(end);
        self.batch = self.batch.saturating_mul(4);
        self.at = 0;

        let read = self.cursor.read(&mut batch, &mut self.quads);
        self.rows.start = batch.start;
        if read.is_err() {
            self.rows = 0..0;
            self.quads.clear();
        }
        read
    }
}

impl Iterator for Scan<'_> {
    type Item = Result<Quad>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let quad = self.peek().map(Option::<&Quad>::copied).transpose()?;
        self.at = (self.at + 1).min(self.quads.len());
        Some(quad)
    }
}
