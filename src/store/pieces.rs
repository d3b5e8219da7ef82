//! How a delta's quads and a base's make one order.
//!
//! The order is a sequence of pieces, each a run of rows of the base or of the added quads. A quad that was removed is
//! a row of the base that no piece holds. Each piece is a row of a table, and a last row closes them:
//!
//! | Column      | Holds |
//! |-------------|-------|
//! | `start`     | The piece's first row in the whole order |
//! | `base_row`  | Its first row in the base. For added quads, the end of the last piece of the base |
//! | `added_row` | How many added quads come before it. A piece is of added quads if the next has more |
//! | `repeats`   | How many rows, up to and with its first, repeat the triple of the row before them |
//!
//! A base `a b c d`, without `c` and with `bb`, is `0 0 0`, `2 2 0`, `3 3 1` and the closing `4 4 1`.

use super::Result;
use super::table::{Bound, Row, Table, TableCursor, TableWriter};
use std::ops::Range;

const START: usize = 0;
const BASE_ROW: usize = 1;
const DECODED_PIECES: u64 = 64;

#[derive(Clone, Copy, Default)]
pub struct Piece {
    pub start: u64,
    pub end: u64,
    pub is_added: bool,
    pub base_row: u64,
    pub added_row: u64,
    pub repeats: u64,
    next_base_row: u64,
}

impl Piece {
    /// The one piece of a base without a delta.
    pub fn whole(count: u64) -> Self {
        Self {
            end: count,
            ..Self::default()
        }
    }

    #[inline]
    fn between([start, base_row, added_row, repeats]: Row, next: Row) -> Self {
        let [end, next_base_row, next_added_row, _] = next;
        Self {
            start,
            end: end.max(start),
            is_added: next_added_row > added_row,
            base_row,
            added_row,
            repeats,
            next_base_row,
        }
    }

    #[inline]
    pub fn holds(&self, row: u64) -> bool {
        (self.start..self.end).contains(&row)
    }

    #[inline]
    fn first_table_row(&self) -> u64 {
        if self.is_added {
            self.added_row
        } else {
            self.base_row
        }
    }

    /// Where one of its rows is in its table.
    #[inline]
    pub fn table_row(&self, row: u64) -> u64 {
        self.first_table_row() + (row - self.start)
    }

    /// The row in the whole order of a row of its table, if it holds that and the one before.
    #[inline]
    pub fn row_inside(&self, table_row: u64) -> Option<u64> {
        let offset = table_row.checked_sub(self.first_table_row())?;
        let row = self.start + offset;
        (offset > 0 && row < self.end).then_some(row)
    }

    /// Whether [`PieceCursor::last_before`] would give this piece.
    #[inline]
    pub fn is_last_before(&self, base_row: u64) -> bool {
        (self.base_row..self.next_base_row).contains(&base_row)
    }

    /// How many rows of the base before `base_row` are kept, given that this is the last piece before it.
    #[inline]
    pub fn kept_before(&self, base_row: u64) -> u64 {
        let own = base_row.saturating_sub(self.base_row);
        self.start.saturating_sub(self.added_row) + own.min(self.base_length())
    }

    /// How many rows of the base, and how many added ones, come before one of its rows or before its end.
    #[inline]
    pub fn table_rows_at(&self, row: u64) -> [u64; 2] {
        let offset = row - self.start;
        if self.is_added {
            [self.base_row, self.added_row + offset]
        } else {
            [self.base_row + offset, self.added_row]
        }
    }

    fn base_length(&self) -> u64 {
        if self.is_added {
            0
        } else {
            self.end - self.start
        }
    }
}

/// Finds pieces. While each is near the one before, it decodes them a run at a time.
#[derive(Clone)]
pub struct PieceCursor<'a> {
    table: &'a Table,
    cursor: TableCursor<'a>,
    /// The number of the piece that was last searched for in the table.
    last_searched: Option<u64>,
    decoded: Vec<Row>,
    /// Which of those was found last.
    at: usize,
}

impl<'a> PieceCursor<'a> {
    pub fn new(table: &'a Table) -> Self {
        Self {
            table,
            cursor: table.cursor(),
            last_searched: None,
            decoded: Vec::new(),
            at: 0,
        }
    }

    fn piece(&mut self, number: u64) -> Result<Piece> {
        let row = self.cursor.row(number)?;
        let next = if number + 1 < self.table.count() {
            self.cursor.row(number + 1)?
        } else {
            row
        };
        Ok(Piece::between(row, next))
    }

    /// The closing row, as a piece of no length.
    pub fn end(&mut self) -> Result<Piece> {
        self.piece(self.table.count().saturating_sub(1))
    }

    #[inline]
    pub fn holding(&mut self, row: u64) -> Result<Piece> {
        let piece = self.last_up_to(START, row)?;
        if piece.holds(row) {
            Ok(piece)
        } else {
            Err(self.table.damaged("a row number is out of range"))
        }
    }

    /// The last piece whose `base_row` is not past this one. It is empty if the base starts with removed rows.
    #[inline]
    pub fn last_before(&mut self, base_row: u64) -> Result<Piece> {
        self.last_up_to(BASE_ROW, base_row)
    }

    #[inline(always)]
    fn last_up_to(&mut self, column: usize, value: u64) -> Result<Piece> {
        let decoded = self.decoded.as_slice();
        let is_among =
            matches!(decoded, [first, .., last] if (first[column]..last[column]).contains(&value));
        if !is_among {
            return self.search(column, value);
        }

        // The ends bound both walks.
        let mut at = self.at;
        while decoded[at][column] > value {
            at -= 1;
        }
        while decoded[at + 1][column] <= value {
            at += 1;
        }

        self.at = at;
        Ok(Piece::between(decoded[at], decoded[at + 1]))
    }

    fn search(&mut self, column: usize, value: u64) -> Result<Piece> {
        let after = self.cursor.search(column, &[value], Bound::Upper)?;
        let Some(number) = after.checked_sub(1) else {
            return Ok(Piece::default());
        };

        let last = self.last_searched.replace(number);
        if last.is_some_and(|last| (1..=2 * DECODED_PIECES).contains(&number.wrapping_sub(last))) {
            self.decode_from(number)?;
        }
        self.piece(number)
    }

    fn decode_from(&mut self, first: u64) -> Result<()> {
        let left = self.table.count() - first;
        let count = DECODED_PIECES
            .min(left)
            .min(TableCursor::left_in_block(first));

        self.decoded.resize(count as usize, Row::default());
        self.at = 0;
        for column in 0..4 {
            let store = |row: &mut Row, value| row[column] = value;
            self.cursor
                .unpack(first, column, &mut self.decoded, store)?;
        }
        Ok(())
    }

    /// The runs of the base's rows that were removed, in order.
    pub fn removed(mut self) -> impl Iterator<Item = Result<Range<u64>>> {
        let mut kept_until = 0;
        (0..self.table.count()).map(move |number| {
            let piece = self.piece(number)?;
            let removed = kept_until..piece.base_row;
            kept_until = piece.base_row + piece.base_length();
            Ok(removed)
        })
    }
}

/// Writes the pieces of one order, from its changes in that order.
pub struct PieceWriter<'a> {
    out: TableWriter,
    base: (&'a Table, TableCursor<'a>),
    added: (&'a Table, TableCursor<'a>),
    /// The first row of the base that is neither written nor removed.
    next_base_row: u64,
    /// The added quads that wait for their piece to end.
    waiting: Range<u64>,
    /// What the pieces so far come to.
    rows: u64,
    base_end: u64,
    repeats: u64,
    last_row: Option<Row>,
}

impl<'a> PieceWriter<'a> {
    pub fn new(out: TableWriter, base: &'a Table, added: &'a Table) -> Self {
        Self {
            out,
            base: (base, base.cursor()),
            added: (added, added.cursor()),
            next_base_row: 0,
            waiting: 0..0,
            rows: 0,
            base_end: 0,
            repeats: 0,
            last_row: None,
        }
    }

    /// Places the next of the added quads.
    pub fn add(&mut self, key: Row) -> Result<()> {
        self.keep_base_below(key)?;
        self.waiting.end += 1;
        Ok(())
    }

    /// Leaves out a quad that the base has.
    pub fn remove(&mut self, key: Row) -> Result<()> {
        self.keep_base_below(key)?;
        self.next_base_row += 1;
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        let base_count = self.base.0.count();
        self.keep_base_until(base_count)?;
        self.write_waiting()?;

        let closing = [self.rows, base_count, self.waiting.end, self.repeats];
        self.out.add(closing)?;
        self.out.finish()
    }

    fn keep_base_below(&mut self, key: Row) -> Result<()> {
        let end = self.base.1.search(0, &key, Bound::Lower)?;
        self.keep_base_until(end)
    }

    fn keep_base_until(&mut self, end: u64) -> Result<()> {
        if end <= self.next_base_row {
            return Ok(());
        }
        self.write_waiting()?;

        self.write_piece(false, self.next_base_row..end)?;
        self.next_base_row = end;
        self.base_end = end;
        Ok(())
    }

    fn write_waiting(&mut self) -> Result<()> {
        if !self.waiting.is_empty() {
            self.write_piece(true, self.waiting.clone())?;
            self.waiting.start = self.waiting.end;
        }
        Ok(())
    }

    fn write_piece(&mut self, is_added: bool, rows: Range<u64>) -> Result<()> {
        let ((table, cursor), base_row) = if is_added {
            (&mut self.added, self.base_end)
        } else {
            (&mut self.base, rows.start)
        };

        let first = cursor.row(rows.start)?;
        let is_repeat = self.last_row.is_some_and(|last| last[..3] == first[..3]);
        self.repeats += u64::from(is_repeat);
        let piece = [self.rows, base_row, self.waiting.start, self.repeats];
        self.out.add(piece)?;

        if rows.end - rows.start > 1 {
            let through_first = table.repeats_before(rows.start + 1)?;
            let through_last = table.repeats_before(rows.end)?;
            self.repeats += through_last.saturating_sub(through_first);
        }
        self.last_row = Some(cursor.row(rows.end - 1)?);
        self.rows += rows.end - rows.start;
        Ok(())
    }
}
