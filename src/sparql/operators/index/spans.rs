//! Finds the rows of many keys at once: a merge join that skips what lies between the keys.
//!
//! Where the keys lie close in the index, their stretch of the key column is decoded and walked beside them. Where they
//! lie far apart, the keys are halved, until each stretch is either dense or holds a key or two that are searched for.

use super::reader::{Columns, RowReader};
use crate::sparql::batch::Index;
use crate::sparql::context::Flow;
use crate::store::{Cursor, TermId};
use std::ops::Range;

/// Decoding and passing so many rows costs about as much as one search.
pub const ROWS_PER_SEARCH: u64 = if cfg!(test) { 3 } else { 80 };
const SEARCHED_KEYS: usize = 2;
/// Matches that are no further apart are read together with the rows between them.
const SHORT_GAP: u64 = if cfg!(test) { 2 } else { 24 };

pub struct SpanFinder<'c, 'q> {
    cursor: &'c mut Cursor<'q>,
    /// The pattern's constants, and a place for the key.
    key: [TermId; 3],
    column: usize,
    window: Vec<TermId>,
    /// For each key, its rows.
    pub spans: Vec<Range<u64>>,
    pub searches: u64,
    pub merged_rows: u64,
}

impl<'c, 'q> SpanFinder<'c, 'q> {
    /// `keys` ascend strictly, and are values of the column after `prefix`.
    pub fn find(cursor: &'c mut Cursor<'q>, prefix: &[TermId], keys: &[TermId]) -> Flow<Self> {
        let mut finder = Self {
            cursor,
            key: Default::default(),
            column: prefix.len(),
            window: Vec::new(),
            spans: Vec::with_capacity(keys.len()),
            searches: 0,
            merged_rows: 0,
        };
        finder.key[..prefix.len()].copy_from_slice(prefix);

        if keys.len() <= SEARCHED_KEYS {
            finder.search_each(keys)?;
        } else {
            let start = finder.first_row_from(keys[0])?;
            let end = finder.first_row_from(keys[keys.len() - 1].next())?;
            finder.find_within(keys, start..end.max(start))?;
        }
        Ok(finder)
    }

    fn first_row_from(&mut self, key: TermId) -> Flow<u64> {
        self.key[self.column] = key;
        self.searches += 1;
        Ok(self.cursor.first_not_below(&self.key[..=self.column])?)
    }

    fn search_each(&mut self, keys: &[TermId]) -> Flow {
        for &key in keys {
            self.key[self.column] = key;
            self.searches += 1;
            self.spans
                .push(self.cursor.range(&self.key[..=self.column])?);
        }
        Ok(())
    }

    fn find_within(&mut self, keys: &[TermId], rows: Range<u64>) -> Flow {
        let searches_worth = (rows.end - rows.start) / ROWS_PER_SEARCH;
        if searches_worth < keys.len() as u64 {
            return self.merge(keys, rows);
        }
        // So few keys are unlikely to have a dense stretch among them.
        if keys.len() <= 16 * SEARCHED_KEYS {
            return self.search_each(keys);
        }

        let (lower, upper) = keys.split_at(keys.len() / 2);
        let middle = self.first_row_from(upper[0])?.clamp(rows.start, rows.end);
        self.find_within(lower, rows.start..middle)?;
        self.find_within(upper, middle..rows.end)
    }

    fn merge(&mut self, keys: &[TermId], rows: Range<u64>) -> Flow {
        self.merged_rows += rows.end - rows.start;
        self.window.clear();
        self.cursor
            .read_column(rows.clone(), self.column, &mut self.window)?;
        self.window.push(TermId::MAX);

        let window = self.window.as_slice();
        let mut at = 0;
        self.spans.extend(keys.iter().map(|&key| {
            while window[at] < key {
                at += 1;
            }
            let start = at;
            while window[at] == key {
                at += 1;
            }
            rows.start + start as u64..rows.start + at as u64
        }));
        Ok(())
    }
}

/// Reads the rows of ascending spans. Returns the places that each has in `columns`, without the rows that do not count.
pub fn read_spans(
    reader: &mut RowReader<'_, '_>,
    spans: &[Range<u64>],
    columns: &mut Columns,
) -> Flow<Vec<Range<Index>>> {
    let mut places = Vec::with_capacity(spans.len());
    let mut filled = 0;
    let mut rest = spans;

    while !rest.is_empty() {
        let mut rows = 0..0;
        let mut together = 0;
        for span in rest {
            if rows.is_empty() {
                rows = span.clone();
            } else if !span.is_empty() {
                if span.start.wrapping_sub(rows.end) > SHORT_GAP {
                    break;
                }
                rows.end = span.end;
            }
            together += 1;
        }

        let length = rows.end - rows.start;
        let offset = |row: u64| row.saturating_sub(rows.start).min(length) as Index;
        let some = rest.split_off(..together).unwrap_or_default().iter();
        match reader.read(rows.clone(), columns)? {
            None => {
                places.extend(
                    some.map(|span| filled + offset(span.start)..filled + offset(span.end)),
                );
                filled += length as Index;
            }
            Some(kept) => {
                let kept_before = ranks(&kept, length as usize);
                let place = |row: u64| filled + kept_before[offset(row) as usize];
                places.extend(some.map(|span| place(span.start)..place(span.end)));
                filled += kept.len() as Index;
            }
        }
    }
    Ok(places)
}

/// For each place up to and with `length`, how many of `kept` are before it.
fn ranks(kept: &[Index], length: usize) -> Vec<Index> {
    let mut ranks = vec![0; length + 1];
    kept.iter().for_each(|&place| ranks[place as usize + 1] = 1);

    let mut sum = 0;
    for rank in &mut ranks {
        sum += *rank;
        *rank = sum;
    }
    ranks
}
