//! Reads a range of an order from front to back.

use super::cursor::FEW_ROWS;
use super::table::compare;
use super::{Cursor, Quad, Result, TermId};
use std::ops::Range;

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

impl<'a> Scan<'a> {
    pub(super) fn new(cursor: Cursor<'a>, rows: Range<u64>) -> Self {
        Self {
            cursor,
            rows,
            quads: Vec::new(),
            at: 0,
            batch: u64::MAX,
        }
    }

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
        let positions = self.cursor.positions();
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
