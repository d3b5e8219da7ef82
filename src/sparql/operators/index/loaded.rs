//! All of a pattern's rows in memory, for keys that come in no order and would each cost a search.

use super::reader::{Columns, RowReader};
use crate::sparql::batch::{BATCH_ROWS, Index};
use crate::sparql::context::{Flow, Reservation};
use crate::sparql::worker::Worker;
use crate::store::TermId;
use std::ops::Range;

/// The keys are sorted, so their high bits serve as a hash that keeps neighbours together.
pub struct Loaded<'q> {
    pub columns: Columns,
    key_column: usize,
    lowest: u64,
    shift: u32,
    /// The first row of each bucket, and the number of rows.
    starts: Vec<Index>,
    _memory: Reservation<'q>,
}

impl<'q> Loaded<'q> {
    /// `None` if the memory cannot be spared. The reader must read the key's column.
    pub fn new(
        worker: &Worker<'q>,
        mut reader: RowReader<'_, 'q>,
        width: usize,
    ) -> Flow<Option<Self>> {
        let key_column = reader.access.prefix.len();
        let mut rows = reader.cursor.range(&reader.access.prefix)?;
        let length = (rows.end - rows.start) as usize;

        let bytes = length * (width * size_of::<TermId>() + 2 * size_of::<Index>());
        let mut memory = worker.context.reservation();
        if length >= Index::MAX as usize
            || !worker.context.can_spare(bytes)
            || memory.grow(bytes).is_err()
        {
            return Ok(None);
        }

        let mut columns = Columns::default();
        while !rows.is_empty() {
            worker.step(BATCH_ROWS)?;
            let end = reader.aligned(rows.start + BATCH_ROWS as u64, rows.end)?;
            reader.read(rows.start..end, &mut columns)?;
            for ids in columns.iter_mut().filter(|ids| !ids.is_empty()) {
                ids.reserve_exact(length - ids.len());
            }
            rows.start = end;
        }

        let keys = &columns[key_column];
        let lowest = keys.iter().min().map_or(0, |key| key.0);
        let spread = keys.iter().max().map_or(0, |key| key.0) - lowest;
        let shift = (spread / (2 * keys.len() as u64).max(1))
            .checked_ilog2()
            .map_or(0, |bits| bits + 1);

        let mut starts = vec![0; (spread >> shift) as usize + 2];
        keys.iter()
            .for_each(|key| starts[((key.0 - lowest) >> shift) as usize + 1] += 1);
        let mut sum = 0;
        for start in &mut starts {
            sum += *start;
            *start = sum;
        }

        Ok(Some(Self {
            columns,
            key_column,
            lowest,
            shift,
            starts,
            _memory: memory,
        }))
    }

    /// The rows of each key. All buckets are found before any is searched, so that the cache misses overlap.
    pub fn find(&self, keys: &[TermId]) -> Vec<Range<Index>> {
        let bucket_of = |key: &TermId| {
            let bucket = (key.0.wrapping_sub(self.lowest) >> self.shift) as usize;
            match self.starts.get(bucket..).and_then(<[Index]>::first_chunk) {
                Some(&[start, end]) => start..end,
                None => 0..0,
            }
        };
        let mut spans: Vec<_> = keys.iter().map(bucket_of).collect();

        if self.shift > 0 {
            for (span, key) in spans.iter_mut().zip(keys) {
                *span = equal_range(&self.columns[self.key_column], span.clone(), *key);
            }
        }
        spans
    }
}

/// The part of a sorted span that has a value.
#[inline]
pub fn equal_range(ids: &[TermId], span: Range<Index>, value: TermId) -> Range<Index> {
    let within = &ids[span.start as usize..span.end as usize];
    let below = within.partition_point(|&id| id < value);
    let equal = within[below..].partition_point(|&id| id == value);
    span.start + below as Index..span.start + (below + equal) as Index
}
