//! The parts of a batch, for formats whose records do not end with a line.

use super::{Batch, count_lines};
use std::ops::Range;

/// A part of a batch.
pub enum Span {
    Record(Range<usize>),
    /// Where unknown data stands outside the records, and the name of its element or field.
    Unknown(usize, String),
}

/// Each span of the batch, after the line that it starts on.
pub(super) fn numbered(batch: &Batch<Vec<Span>>) -> impl Iterator<Item = (u64, &Span)> {
    let mut line = batch.first_line;
    let mut counted = 0;
    batch.context.iter().map(move |span| {
        let (Span::Record(Range { start, .. }) | Span::Unknown(start, _)) = span;
        line += count_lines(&batch.text[counted..*start]);
        counted = *start;
        (line, span)
    })
}
