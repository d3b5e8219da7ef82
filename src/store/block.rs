//! Up to 256 keys, column by column, bit-packed so that any one value is read without decoding the rest.
//!
//! A column holds each value's distance from its smallest. When that takes less room, it holds its distinct
//! values once, as a palette, and an index into those for each row. The descriptions of the four columns come
//! last, which also keeps every eight-byte load inside the block.

use super::file::u64_at;

pub const ROWS_PER_BLOCK: usize = 256;

/// Smallest value (8 bytes), bits per value, palette length.
const DESCRIPTION_BYTES: usize = 10;
/// What one unaligned load can deliver.
const MAX_WIDTH: u8 = 56;
const MAX_PALETTE: usize = 128;

fn width_of(value: u64) -> u8 {
    (u64::BITS - value.leading_zeros()) as u8
}

fn packed_bytes(count: usize, width: u8) -> usize {
    (count * usize::from(width)).div_ceil(8)
}

/// Appends a block of four columns of equal length.
pub fn encode(columns: [&[u64]; 4], out: &mut Vec<u8>) {
    let descriptions = columns.map(|values| {
        let (base, top) = values.iter().fold((u64::MAX, 0), |(low, high), &value| {
            (low.min(value), high.max(value))
        });
        let width = width_of(top - base);
        let mut palette = Palette {
            values: [0; MAX_PALETTE],
            length: 0,
            indexes: [0; ROWS_PER_BLOCK],
        };
        let length = if width > 8 && palette.fill(values) {
            palette.length
        } else {
            0
        };
        let index_width = width_of(length.saturating_sub(1) as u64);
        let with_palette = packed_bytes(length, width) + packed_bytes(values.len(), index_width);
        if length > 0 && with_palette < packed_bytes(values.len(), width) {
            pack(&palette.values[..length], base, width, out);
            pack(&palette.indexes[..values.len()], 0, index_width, out);
            (base, width, length as u8)
        } else {
            pack(values, base, width, out);
            (base, width, 0)
        }
    });
    for (base, width, palette_length) in descriptions {
        out.extend_from_slice(&base.to_le_bytes());
        out.extend_from_slice(&[width, palette_length]);
    }
}

struct Palette {
    values: [u64; MAX_PALETTE],
    length: usize,
    indexes: [u8; ROWS_PER_BLOCK],
}

impl Palette {
    /// False if there are too many distinct values.
    fn fill(&mut self, values: &[u64]) -> bool {
        const SLOTS: usize = 2048;
        const FREE: u8 = u8::MAX;
        let mut slots = [FREE; SLOTS];
        for (&value, index) in values.iter().zip(&mut self.indexes) {
            let mut slot =
                (value.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2())) as usize;
            while slots[slot] != FREE && self.values[usize::from(slots[slot])] != value {
                slot = (slot + 1) % SLOTS;
            }
            if slots[slot] == FREE {
                if self.length == MAX_PALETTE {
                    return false;
                }
                self.values[self.length] = value;
                slots[slot] = self.length as u8;
                self.length += 1;
            }
            *index = slots[slot];
        }
        true
    }
}

fn pack<T: Copy + Into<u64>>(values: &[T], base: u64, width: u8, out: &mut Vec<u8>) {
    if width == 0 {
        return;
    }
    let start = out.len();
    let length = packed_bytes(values.len(), width);
    out.resize(start + length + 8, 0);
    let mut at = start;
    let mut pending = 0;
    let mut bits = 0;
    for &value in values {
        pending |= (value.into() - base) << bits;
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
    start_bit: u32,
    width: u8,
}

impl Packed {
    #[inline]
    fn get(self, bytes: &[u8], index: usize) -> u64 {
        let bit = self.start_bit as usize + index * usize::from(self.width);
        (u64_at(bytes, bit / 8) >> (bit % 8)) & ((1 << self.width) - 1)
    }
}

#[derive(Clone, Copy, Default)]
struct PackedColumn {
    base: u64,
    values: Packed,
    /// Present when `values` is a palette.
    indexes: Option<Packed>,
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
        let mut columns = [PackedColumn::default(); 4];
        let mut used = 0;
        let mut take = |count: usize, width: u8| {
            let start_bit = used as u32 * 8;
            used += packed_bytes(count, width);
            Packed { start_bit, width }
        };
        for (column, description) in columns
            .iter_mut()
            .zip(descriptions.as_chunks::<DESCRIPTION_BYTES>().0)
        {
            let base = u64_at(description, 0);
            let width = description[8];
            let palette = description[9];
            if width > MAX_WIDTH || width_of(base) > MAX_WIDTH {
                return None;
            }
            let values = take(if palette == 0 { rows } else { palette.into() }, width);
            let indexes = (palette > 0).then(|| take(rows, width_of(u64::from(palette) - 1)));
            *column = PackedColumn {
                base,
                values,
                indexes,
            };
        }
        (used == packed.len()).then_some(Self { bytes, columns })
    }

    #[inline]
    pub fn get(&self, column: usize, row: usize) -> u64 {
        let PackedColumn {
            base,
            values,
            indexes,
        } = self.columns[column];
        base + values.get(
            self.bytes,
            indexes.map_or(row, |indexes| indexes.get(self.bytes, row) as usize),
        )
    }

    /// How many of `rows` have `value` in a column. A column of one value is not read.
    #[inline]
    pub fn count(&self, column: usize, rows: std::ops::Range<usize>, value: u64) -> usize {
        match self.columns[column] {
            PackedColumn {
                base,
                values: Packed { width: 0, .. },
                ..
            } => usize::from(base == value) * rows.len(),
            _ => rows.filter(|&row| self.get(column, row) == value).count(),
        }
    }

    /// Decodes one column from row `first` on, into as many slots as there are.
    #[inline]
    pub fn unpack<'s>(
        &self,
        column: usize,
        first: usize,
        slots: impl Iterator<Item = &'s mut u64>,
    ) {
        let PackedColumn {
            base,
            values,
            indexes,
        } = self.columns[column];
        let bytes = self.bytes;
        let rows = slots.zip(first..);
        match indexes {
            _ if values.width == 0 => rows.for_each(|(slot, _)| *slot = base),
            None => rows.for_each(|(slot, row)| *slot = base + values.get(bytes, row)),
            Some(at) => rows.for_each(|(slot, row)| {
                *slot = base + values.get(bytes, at.get(bytes, row) as usize)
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
                let columns = [&first[..], &few, &vec![1 << 40; rows], &second];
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
}
