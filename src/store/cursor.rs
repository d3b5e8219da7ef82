//! Reads and finds the rows of an order, through base and delta.
//!
//! A cursor remembers its [piece](super::pieces), so a row or a search inside that costs what it does without a delta.

use super::pieces::{Piece, PieceCursor};
use super::table::{Bound, TableCursor};
use super::{GRAPH_COLUMN, Permutation, Quad, Result, TermId};
use std::ops::Range;

/// So few rows are cheaper to look at, one by one, than to search for or to decode by column.
pub(super) const FEW_ROWS: u64 = 3;
/// A piece with fewer rows is not decoded or counted by itself, but with those around it.
const SHORT_PIECE: u64 = if cfg!(test) { 8 } else { 128 };
/// So many rows of short pieces are read at once.
const SPLICED_ROWS: u64 = 4 * SHORT_PIECE;
/// So many are counted at once.
const COUNTED_ROWS: u64 = 128 * SHORT_PIECE;

#[derive(Clone)]
struct DeltaCursor<'a> {
    added: TableCursor<'a>,
    pieces: PieceCursor<'a>,
    /// Of the base and of the added quads, for a scan through short pieces.
    decoded: [DecodedRows; 2],
    splice: Splice,
}

/// The pieces of the rows whose columns are being read, found once for all the columns.
#[derive(Clone, Default)]
struct Splice {
    rows: Range<u64>,
    /// Whether each is of the added quads, and its rows in its table.
    runs: Vec<(bool, Range<u64>)>,
    /// From the first run to the last, in the base and in the added quads.
    spans: [Range<u64>; 2],
    may_repeat: bool,
    columns: [Vec<TermId>; 2],
}

/// A run of one table's rows.
#[derive(Clone, Default)]
struct DecodedRows {
    first: u64,
    quads: Vec<Quad>,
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
    pub(super) fn new(permutation: &'a Permutation) -> Self {
        let delta = permutation.delta().map(|delta| DeltaCursor {
            added: delta.added.cursor(),
            pieces: PieceCursor::new(&delta.pieces),
            decoded: Default::default(),
            splice: Splice::default(),
        });
        let piece = match delta {
            Some(_) => Piece::default(),
            None => Piece::whole(permutation.count()),
        };

        Self {
            permutation,
            base: permutation.base().cursor(),
            delta,
            piece,
        }
    }

    #[inline]
    pub(super) fn positions(&self) -> [usize; 4] {
        self.permutation.positions
    }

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

    /// Has the next search start from a block of the base.
    pub(super) fn start_at(&mut self, block: u64) -> Result<()> {
        self.base.start_at(block)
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
            let mut end = rows.end;
            if self.starts_in_short_piece(&rows)? {
                end = end.min(rows.start + COUNTED_ROWS);
                if let Some(in_graph) = self.count_by_tables(rows.start..end, graph)? {
                    count += in_graph;
                    rows.start = end;
                    continue;
                }
            } else if self.delta.is_some() {
                end = end.min(self.piece.end.max(rows.start + SHORT_PIECE));
            }

            while rows.start < end {
                let (table, first, length) = self.next_run(&(rows.start..end))?;
                count += table.count(first..first + length, GRAPH_COLUMN, graph.0)?;
                rows.start += length;
            }
        }
        Ok(count)
    }

    /// Counts without looking at the pieces between the ends. That serves if the base's rows there are all in the graph
    /// or all outside it, since it then does not matter which of them are removed.
    fn count_by_tables(&mut self, rows: Range<u64>, graph: TermId) -> Result<Option<u64>> {
        self.go_to(rows.start)?;
        let [base_start, added_start] = self.piece.table_rows_at(rows.start);
        self.go_to(rows.end - 1)?;
        let [base_end, added_end] = self.piece.table_rows_at(rows.end);

        let length = rows.end - rows.start;
        let in_base = base_end.saturating_sub(base_start);
        let Some(delta) = self.delta.as_mut().filter(|_| in_base <= 4 * length) else {
            return Ok(None);
        };

        let added = delta
            .added
            .count(added_start..added_end, GRAPH_COLUMN, graph.0)?;
        let kept = length.saturating_sub(added_end.saturating_sub(added_start));
        Ok(
            match self
                .base
                .count(base_start..base_end, GRAPH_COLUMN, graph.0)?
            {
                0 => Some(added),
                all if all == in_base => Some(added + kept),
                _ => None,
            },
        )
    }

    /// Whether many rows start near the end of a piece.
    #[inline]
    fn starts_in_short_piece(&mut self, rows: &Range<u64>) -> Result<bool> {
        if self.delta.is_none() || rows.end - rows.start < SHORT_PIECE {
            return Ok(false);
        }
        self.go_to(rows.start)?;
        Ok(self.piece.end - rows.start < SHORT_PIECE)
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

        if self.starts_in_short_piece(rows)? {
            return self.read_pieces(rows, quads);
        }

        let positions = self.permutation.positions;
        let (table, first, length) = self.next_run(rows)?;
        decode(table, positions, first..first + length, quads)?;
        rows.start += length;
        Ok(())
    }

    /// Decodes each table a block at a time, and copies the pieces out of those.
    fn read_pieces(&mut self, rows: &mut Range<u64>, quads: &mut Vec<Quad>) -> Result<()> {
        let permutation = self.permutation;
        let end = rows.end.min(rows.start + SPLICED_ROWS);
        quads.clear();

        while let Some(delta) = self.delta.as_mut().filter(|_| rows.start < end) {
            if !self.piece.holds(rows.start) {
                self.piece = delta.pieces.holding(rows.start)?;
            }
            let first = self.piece.table_row(rows.start);
            let decoded = &mut delta.decoded[usize::from(self.piece.is_added)];

            if first.wrapping_sub(decoded.first) >= decoded.quads.len() as u64 {
                let table = if self.piece.is_added {
                    &mut delta.added
                } else {
                    &mut self.base
                };
                let length = TableCursor::left_in_block(first).min(rows.end - rows.start);
                let length = length.min(table.rows().saturating_sub(first)).max(1);
                decoded.first = first;
                decode(
                    table,
                    permutation.positions,
                    first..first + length,
                    &mut decoded.quads,
                )?;
            }

            let available = &decoded.quads[(first - decoded.first) as usize..];
            let length = available
                .len()
                .min((self.piece.end.min(end) - rows.start) as usize);
            quads.extend_from_slice(&available[..length]);
            rows.start += length as u64;
        }
        Ok(())
    }

    /// Appends one column of the keys of `rows`.
    #[inline]
    pub fn read_column(
        &mut self,
        rows: Range<u64>,
        column: usize,
        out: &mut Vec<TermId>,
    ) -> Result<()> {
        match rows.end.saturating_sub(rows.start) {
            0 => Ok(()),
            1..=FEW_ROWS => rows.into_iter().try_for_each(|row| {
                out.push(self.key_part(row, column)?);
                Ok(())
            }),
            _ => match self.in_one_table(&rows)? {
                Some((table, rows)) => table.read_column(rows, column, out),
                None => self.splice_column(rows, column, out),
            },
        }
    }

    /// False if no two of `rows` are of one triple.
    #[inline]
    pub fn may_repeat(&mut self, rows: Range<u64>) -> Result<bool> {
        if rows.end.saturating_sub(rows.start) < 2 {
            return Ok(false);
        }
        if let Some((table, rows)) = self.in_one_table(&rows)? {
            return table.may_repeat(rows);
        }

        self.find_pieces(rows)?;
        Ok(self
            .delta
            .as_ref()
            .is_some_and(|delta| delta.splice.may_repeat))
    }

    /// The table that has all of `rows`, if one does, and their numbers there.
    #[inline]
    fn in_one_table(
        &mut self,
        rows: &Range<u64>,
    ) -> Result<Option<(&mut TableCursor<'a>, Range<u64>)>> {
        if self
            .delta
            .as_ref()
            .is_some_and(|delta| delta.splice.rows == *rows)
        {
            return Ok(None);
        }

        self.go_to(rows.start)?;
        if rows.end > self.piece.end {
            return Ok(None);
        }
        let (table, first) = self.go_to(rows.start)?;
        Ok(Some((table, first..first + (rows.end - rows.start))))
    }

    fn find_pieces(&mut self, rows: Range<u64>) -> Result<()> {
        let Some(DeltaCursor {
            added,
            pieces,
            splice,
            ..
        }) = &mut self.delta
        else {
            return Err(self
                .permutation
                .base()
                .damaged("a row number is out of range"));
        };
        if splice.rows == rows {
            return Ok(());
        }

        let first = pieces.holding(rows.start)?;
        let mut piece = first;
        splice.rows = 0..0;
        splice.runs.clear();
        loop {
            let run = piece.table_row(piece.start.max(rows.start))
                ..piece.table_row(piece.end.min(rows.end));
            splice.runs.push((piece.is_added, run));
            if piece.end >= rows.end {
                break;
            }
            piece = pieces.holding(piece.end)?;
        }

        let starts = first.table_rows_at(rows.start);
        let ends = piece.table_rows_at(rows.end);
        splice.spans = [starts[0]..ends[0], starts[1]..ends[1]];

        // The pieces count repeats only up to the start of the last, so its table answers for the rest.
        let last_table = if piece.is_added { added } else { &self.base };
        let last_run = piece.table_row(piece.start)..piece.table_row(rows.end);
        splice.may_repeat = piece.repeats != first.repeats || last_table.may_repeat(last_run)?;

        splice.rows = rows;
        self.piece = piece;
        Ok(())
    }

    /// Decodes the span of each table at once, and copies the pieces out of those.
    fn splice_column(
        &mut self,
        rows: Range<u64>,
        column: usize,
        out: &mut Vec<TermId>,
    ) -> Result<()> {
        let length = rows.end - rows.start;
        self.find_pieces(rows)?;
        let Some(DeltaCursor { added, splice, .. }) = &mut self.delta else {
            return Ok(());
        };
        let mut tables = [&mut self.base, added];

        let has_long_pieces = splice.runs.len() as u64 * SHORT_PIECE <= length;
        let spans_a_removal =
            splice.spans[0].end.saturating_sub(splice.spans[0].start) > 4 * length;
        if has_long_pieces || spans_a_removal {
            return splice.runs.iter().try_for_each(|(is_added, run)| {
                tables[usize::from(*is_added)].read_column(run.clone(), column, out)
            });
        }

        for ((table, span), decoded) in tables
            .iter_mut()
            .zip(&splice.spans)
            .zip(&mut splice.columns)
        {
            decoded.clear();
            table.read_column(span.clone(), column, decoded)?;
        }
        for (is_added, run) in &splice.runs {
            let side = usize::from(*is_added);
            let offset = |row: u64| row.wrapping_sub(splice.spans[side].start) as usize;
            let values = splice.columns[side].get(offset(run.start)..offset(run.end));
            let disorder = || {
                self.permutation
                    .base()
                    .damaged("its delta's pieces are out of order")
            };
            out.extend_from_slice(values.ok_or_else(disorder)?);
        }
        Ok(())
    }

    /// The rows whose key starts with `prefix`.
    #[inline]
    pub fn range(&mut self, prefix: &[TermId]) -> Result<Range<u64>> {
        let start = self.first_not_below(prefix)?;

        for end in start..start + FEW_ROWS {
            if end >= self.permutation.count() || !self.starts_with(end, prefix)? {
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
        Ok(row.min(self.permutation.count()))
    }
}

/// Replaces `quads` with rows that are in one block.
#[inline]
fn decode(
    table: &mut TableCursor<'_>,
    positions: [usize; 4],
    rows: Range<u64>,
    quads: &mut Vec<Quad>,
) -> Result<()> {
    quads.resize((rows.end - rows.start) as usize, Quad::default());
    for (column, position) in positions.into_iter().enumerate() {
        let store = |quad: &mut Quad, value| quad[position % 4] = TermId(value);
        if let Err(error) = table.unpack(rows.start, column, quads, store) {
            quads.clear();
            return Err(error);
        }
    }
    Ok(())
}
