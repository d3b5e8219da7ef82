//! All quads of a segment in one order, with their rows numbered through base and delta.
//!
//! With a delta, the order is a sequence of [pieces](super::pieces), each a run of rows of the base or of the added
//! quads.

use super::pieces::PieceCursor;
use super::table::Table;
use super::{Cursor, Order, Result, Scan, TermId};
use std::ops::Range;

pub struct Permutation {
    base: Table,
    delta: Option<Spliced>,
    /// The position in a quad of each column.
    pub(super) positions: [usize; 4],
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
        Cursor::new(self)
    }

    pub fn scan(&self, rows: Range<u64>) -> Scan<'_> {
        Scan::new(self.cursor(), rows)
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
