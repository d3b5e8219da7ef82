//! A few hundred rows, column by column, bit-packed so that any one value is read without decoding the rest.
//!
//! A column holds each value's distance above a line, `base + slope * row`. Sorted columns follow such a line closely,
//! and the others get a flat one. When it takes less room, a column holds its distinct values once, as a palette, and an
//! index into those for each row.
//!
//! The packed columns come first. Their four descriptions come last, which keeps every eight-byte load inside the block.

use super::file::{u32_at, u64_at};
use std::ops::Range;

/// Tests have few rows, and must cross blocks too.
pub const ROWS_PER_BLOCK: usize = if cfg!(test) { 128 } else { 512 };
/// What one unaligned load can deliver.
pub const MAX_WIDTH: u8 = 56;
const MAX_VALUE: u64 = (1 << MAX_WIDTH) - 1;

/// The line's base (8 bytes) and slope (4), the bits of a value (1), and the palette's length (1).
const DESCRIPTION_BYTES: usize = 14;
const SLOPE_FRACTION_BITS: u32 = 8;
const MAX_PALETTE: usize = 128;
/// A palette seldom makes a column of so few bits smaller.
const NARROW_WIDTH: u8 = 6;

pub fn width_of(value: u64) -> u8 {
    (u64::BITS - value.leading_zeros()) as u8
}

pub fn packed_bytes(count: usize, width: u8) -> usize {
    (count * usize::from(width)).div_ceil(8)
}

/// The value at `index`, of those that are packed from byte `start` on.
#[inline]
pub fn packed_value(bytes: &[u8], start: usize, width: u8, index: usize) -> u64 {
    let bit = index * usize::from(width);
    (u64_at(bytes, start + bit / 8) >> (bit % 8)) & ((1 << width) - 1)
}

#[derive(Clone, Copy, Default)]
struct Line {
    /// It wraps around if the line starts below zero.
    base: u64,
    slope: u32,
}

impl Line {
    #[inline]
    fn at(self, row: usize) -> u64 {
        let rise = (u64::from(self.slope) * row as u64) >> SLOPE_FRACTION_BITS;
        self.base.wrapping_add(rise)
    }

    /// The highest line of this slope that no value is below, and the bits that the distances from it take.
    fn below(values: &[u64], slope: u32) -> (Self, u8) {
        let through_zero = Self { base: 0, slope };
        let mut lowest = i64::MAX;
        let mut highest = i64::MIN;
        for (row, &value) in values.iter().enumerate() {
            let distance = value as i64 - through_zero.at(row) as i64;
            lowest = lowest.min(distance);
            highest = highest.max(distance);
        }

        let base = lowest as u64;
        (Self { base, slope }, width_of(highest.abs_diff(lowest)))
    }

    /// The slope from the first value to the last, if it rises and is not too steep to store.
    fn slope_through(values: &[u64]) -> Option<u32> {
        let rise = values.last()?.checked_sub(*values.first()?)?;
        let slope = (rise << SLOPE_FRACTION_BITS).checked_div(values.len() as u64 - 1)?;
        u32::try_from(slope).ok().filter(|&slope| slope > 0)
    }
}

/// Appends a block of four columns of equal length.
pub fn encode(columns: [&[u64]; 4], out: &mut Vec<u8>) {
    let descriptions = columns.map(|values| encode_column(values, out));

    for (line, width, palette_length) in descriptions {
        out.extend_from_slice(&line.base.to_le_bytes());
        out.extend_from_slice(&line.slope.to_le_bytes());
        out.extend_from_slice(&[width, palette_length]);
    }
}

/// Returns the column's line, the bits of a value, and the length of its palette.
fn encode_column(values: &[u64], out: &mut Vec<u8>) -> (Line, u8, u8) {
    let first = values[0];
    if values.iter().fold(0, |bits, value| bits | (value ^ first)) == 0 {
        let line = Line {
            base: first,
            slope: 0,
        };
        return (line, 0, 0);
    }

    let (flat, flat_width) = Line::below(values, 0);
    let (line, width) = Line::slope_through(values)
        .map(|slope| Line::below(values, slope))
        .filter(|&(_, width)| width < flat_width)
        .unwrap_or((flat, flat_width));

    if width > NARROW_WIDTH
        && let Some(palette) = Palette::of(values)
    {
        let index_width = width_of(palette.length as u64 - 1);
        let bytes =
            packed_bytes(palette.length, flat_width) + packed_bytes(values.len(), index_width);
        if bytes < packed_bytes(values.len(), width) {
            pack(&palette.values[..palette.length], flat, flat_width, out);
            let indexes = &palette.indexes[..values.len()];
            pack(indexes, Line::default(), index_width, out);
            return (flat, flat_width, palette.length as u8);
        }
    }

    pack(values, line, width, out);
    (line, width, 0)
}

struct Palette {
    values: [u64; MAX_PALETTE],
    length: usize,
    indexes: [u8; ROWS_PER_BLOCK],
}

impl Palette {
    /// `None` if there are too many distinct values.
    fn of(values: &[u64]) -> Option<Self> {
        const SLOTS: usize = 2048;
        const FREE: u8 = u8::MAX;
        const FIBONACCI: u64 = 0x9e37_79b9_7f4a_7c15;

        let mut palette = Self {
            values: [0; MAX_PALETTE],
            length: 0,
            indexes: [0; ROWS_PER_BLOCK],
        };
        let mut slots = [FREE; SLOTS];

        for (&value, index) in values.iter().zip(&mut palette.indexes) {
            let mut slot = (value.wrapping_mul(FIBONACCI) >> (64 - SLOTS.ilog2())) as usize;
            while slots[slot] != FREE && palette.values[usize::from(slots[slot])] != value {
                slot = (slot + 1) % SLOTS;
            }

            if slots[slot] == FREE {
                *palette.values.get_mut(palette.length)? = value;
                slots[slot] = palette.length as u8;
                palette.length += 1;
            }
            *index = slots[slot];
        }
        Some(palette)
    }
}

fn pack<T: Copy + Into<u64>>(values: &[T], line: Line, width: u8, out: &mut Vec<u8>) {
    if width == 0 {
        return;
    }
    let start = out.len();
    let length = packed_bytes(values.len(), width);
    out.resize(start + length + 8, 0);

    let mut at = start;
    let mut pending = 0;
    let mut bits = 0;
    for (row, &value) in values.iter().enumerate() {
        pending |= value.into().wrapping_sub(line.at(row)) << bits;
        bits += usize::from(width);
        out[at..at + 8].copy_from_slice(&u64::to_le_bytes(pending));

        at += bits / 8;
        pending >>= bits & !7;
        bits %= 8;
    }
    out.truncate(start + length);
}

#[derive(Clone, Copy, Default)]
struct Packed {
    start: u16,
    width: u8,
}

impl Packed {
    #[inline]
    fn get(self, bytes: &[u8], index: usize) -> u64 {
        packed_value(bytes, self.start.into(), self.width, index)
    }

    /// Gives each of `items` the next value, from the one at `first` on.
    #[inline(always)]
    fn each<T>(
        self,
        bytes: &[u8],
        first: usize,
        items: impl Iterator<Item = T>,
        mut visit: impl FnMut(T, u64),
    ) {
        let Some(last_word) = bytes.len().checked_sub(8) else {
            return;
        };
        let width = usize::from(self.width);
        let mask = (1 << width) - 1;
        let mut bit = usize::from(self.start) * 8 + first * width;

        for item in items {
            // The bound is never reached, and spares the load its test.
            let at = last_word.min(bit / 8);
            let word = u64::from_le_bytes(bytes[at..at + 8].try_into().unwrap_or_default());
            visit(item, (word >> (bit % 8)) & mask);
            bit += width;
        }
    }
}

#[derive(Clone, Copy, Default)]
struct PackedColumn {
    line: Line,
    values: Packed,
    /// Present when `values` is a palette.
    indexes: Option<Packed>,
}

impl PackedColumn {
    #[inline(always)]
    fn value(self, bytes: &[u8], index: usize) -> u64 {
        let distance = self.values.get(bytes, index);
        self.line.at(index).wrapping_add(distance) & MAX_VALUE
    }

    #[inline]
    fn constant(self) -> Option<u64> {
        let is_constant = self.values.width == 0 && self.line.slope == 0;
        is_constant.then_some(self.line.base & MAX_VALUE)
    }
}

/// A binary search with no branch that depends on the data.
#[inline(always)]
fn partition_point(rows: Range<usize>, passes: impl Fn(usize) -> bool) -> usize {
    let mut first = rows.start;
    let mut length = rows.len();
    while length > 1 {
        let half = length / 2;
        first = std::hint::select_unpredictable(passes(first + half), first + half, first);
        length -= half;
    }
    first + usize::from(length == 1 && passes(first))
}

#[derive(Clone, Copy, Default)]
pub struct Block<'a> {
    bytes: &'a [u8],
    columns: [PackedColumn; 4],
}

impl<'a> Block<'a> {
    /// `None` if the bytes are not a block of that many rows.
    #[inline]
    pub fn parse(bytes: &'a [u8], rows: usize) -> Option<Self> {
        let (packed, descriptions) = bytes.split_last_chunk::<{ 4 * DESCRIPTION_BYTES }>()?;
        let (descriptions, _) = descriptions.as_chunks::<DESCRIPTION_BYTES>();

        let mut used = 0;
        let mut take = |count: usize, width: u8| {
            let start = used as u16;
            used += packed_bytes(count, width);
            Packed { start, width }
        };

        let mut columns = [PackedColumn::default(); 4];
        for (column, description @ &[.., width, palette]) in columns.iter_mut().zip(descriptions) {
            if width > MAX_WIDTH {
                return None;
            }

            column.line = Line {
                base: u64_at(description, 0),
                slope: u32_at(description, 8),
            };
            if palette == 0 {
                column.values = take(rows, width);
            } else {
                column.values = take(palette.into(), width);
                column.indexes = Some(take(rows, width_of(u64::from(palette) - 1)));
            }
        }
        (used == packed.len()).then_some(Self { bytes, columns })
    }

    #[inline(always)]
    pub fn get(&self, column: usize, row: usize) -> u64 {
        let column = &self.columns[column];
        match column.indexes {
            None if column.values.width == 0 => column.line.at(row) & MAX_VALUE,
            None => column.value(self.bytes, row),
            Some(indexes) => column.value(self.bytes, indexes.get(self.bytes, row) as usize),
        }
    }

    /// The first of `rows` whose value fails a test, given that those which pass come first.
    #[inline]
    pub fn partition_point(
        &self,
        column: usize,
        rows: Range<usize>,
        passes: impl Fn(u64) -> bool,
    ) -> usize {
        let column = self.columns[column];
        match (column.constant(), column.indexes) {
            (Some(value), _) if passes(value) => rows.end,
            (Some(_), _) => rows.start,
            (None, None) => partition_point(rows, |row| passes(column.value(self.bytes, row))),
            (None, Some(indexes)) => partition_point(rows, |row| {
                passes(column.value(self.bytes, indexes.get(self.bytes, row) as usize))
            }),
        }
    }

    /// How many of `rows` have a value that passes a test. A column of one value is not read.
    #[inline]
    pub fn count(&self, column: usize, rows: Range<usize>, passes: impl Fn(u64) -> bool) -> usize {
        match self.columns[column].constant() {
            Some(value) => usize::from(passes(value)) * rows.len(),
            None => rows.filter(|&row| passes(self.get(column, row))).count(),
        }
    }

    /// Decodes one column from row `first` on, and has `store` put each value in the next of `slots`.
    #[inline]
    pub fn unpack<T>(
        &self,
        column: usize,
        first: usize,
        slots: &mut [T],
        store: impl Fn(&mut T, u64),
    ) {
        let column = self.columns[column];
        let bytes = self.bytes;
        let rows = slots.iter_mut().zip(first..);

        match (column.constant(), column.indexes) {
            (Some(value), _) => rows.for_each(|(slot, _)| store(slot, value)),
            (None, None) if column.values.width == 0 => {
                rows.for_each(|(slot, row)| store(slot, column.line.at(row) & MAX_VALUE));
            }
            (None, None) => column
                .values
                .each(bytes, first, rows, |(slot, row), distance| {
                    store(slot, column.line.at(row).wrapping_add(distance) & MAX_VALUE);
                }),
            (None, Some(indexes)) => indexes.each(bytes, first, rows, |(slot, _), index| {
                store(slot, column.value(bytes, index as usize));
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_of_every_width_come_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for width in 0..=MAX_WIDTH {
            for rows in [1, 7, ROWS_PER_BLOCK] {
                let mut wide = || {
                    (0..rows)
                        .map(|_| random.u64(..1 << width))
                        .collect::<Vec<_>>()
                };
                let first = wide();
                let second = wide();
                let few = (0..rows).map(|row| first[row % 5]).collect::<Vec<_>>();
                let mut rising = second;
                rising.sort_unstable();
                let columns = [&first[..], &few, &vec![1 << 40; rows], &rising];
                let mut bytes = Vec::new();
                encode(columns, &mut bytes);
                let block = Block::parse(&bytes, rows).unwrap();
                for (column, values) in columns.iter().enumerate() {
                    assert_eq!(
                        (0..rows)
                            .map(|row| block.get(column, row))
                            .collect::<Vec<_>>(),
                        *values
                    );
                }
            }
        }
    }

    #[test]
    fn evenly_spaced_values_take_no_bits() {
        let values: Vec<u64> = (0..ROWS_PER_BLOCK as u64).map(|row| 9 + 3 * row).collect();
        let mut bytes = Vec::new();
        encode([&values; 4], &mut bytes);

        assert_eq!(bytes.len(), 4 * DESCRIPTION_BYTES);
        assert_eq!(Block::parse(&bytes, values.len()).unwrap().get(2, 100), 309);
    }
}
