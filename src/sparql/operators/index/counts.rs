//! Counts, groups and distinct values of one triple pattern, read from the sizes of the index's ranges.

use super::reader::{Access, Columns, RowReader};
use crate::sparql::algebra::Slot;
use crate::sparql::batch::{BATCH_ROWS, Batch, Sink};
use crate::sparql::context::Flow;
use crate::sparql::operators::combine::with_input;
use crate::sparql::operators::{Demand, Operator};
use crate::sparql::terms::{UNBOUND, count_id};
use crate::sparql::worker::Worker;
use crate::store::TermId;
use std::ops::Range;

/// How many rows are counted between two looks at the limits.
const STRIDE: u64 = 1 << 20;
/// A key with so many rows is searched for its end. Shorter ones are read, more at a time while they go on.
const LONG_RUN: u64 = if cfg!(test) { 4 } else { 128 };
const READ_ROWS: u64 = BATCH_ROWS as u64 / 2;
const KEYS_PER_PART: f64 = 4.0 * BATCH_ROWS as f64;

pub enum CountedBy {
    /// The range of the constants: as a whole, or by the next column if there is a key. The pattern looks in all graphs
    /// or in one, and has no variable twice.
    Prefix(Access),
    /// Each graph, as the key.
    Graph,
    OneGraph(TermId),
}

/// For one row of input.
pub struct Counts {
    pub by: CountedBy,
    pub key: Option<Slot>,
    /// The slots that get the count.
    pub counts: Vec<Slot>,
    pub estimated_keys: f64,
}

impl Counts {
    fn part_count(&self) -> usize {
        match self.by {
            CountedBy::Prefix(_) => (self.estimated_keys / KEYS_PER_PART).ceil().max(1.0) as usize,
            _ => 1,
        }
    }

    fn batch(&self, input: &Batch, counted: &[(TermId, u64)]) -> Batch {
        let mut batch = Batch::new(counted.len());
        if let Some(slot) = self.key {
            batch.set(slot, counted.iter().map(|(key, _)| *key).collect());
        }
        for &slot in &self.counts {
            batch.set(
                slot,
                counted.iter().map(|(_, count)| count_id(*count)).collect(),
            );
        }
        with_input(input, batch)
    }

    fn by_key(
        &self,
        worker: &Worker<'_>,
        access: &Access,
        part: usize,
        mut send: impl FnMut(&[(TermId, u64)]) -> Flow,
    ) -> Flow {
        let column = access.prefix.len();
        let mut reader = RowReader::new(worker.context.segment, access, [column]);
        let all = reader.cursor.range(&access.prefix)?;

        let part_rows = (all.end - all.start).div_ceil(self.part_count() as u64);
        let mut boundary = |part: usize| match all.start + part as u64 * part_rows {
            row if part == 0 || row >= all.end => Ok(row.min(all.end)),
            row => run_at(&mut reader, row - 1).map(|run| run.end),
        };
        let mut rows = boundary(part)?..boundary(part + 1)?;

        let mut counted = Vec::new();
        let mut columns = Columns::default();
        let mut read_rows = LONG_RUN;
        let mut prefix_and_key = [access.prefix.as_slice(), &[UNBOUND]].concat();

        while !rows.is_empty() {
            worker.step(READ_ROWS as usize)?;
            let key = reader.cursor.key_part(rows.start, column)?;
            let is_long = rows.end - rows.start > LONG_RUN
                && reader.cursor.key_part(rows.start + LONG_RUN, column)? == key;

            let end = if is_long {
                prefix_and_key[column] = key;
                let end = reader.cursor.first_above(&prefix_and_key)?;
                let count = count(worker, &mut reader, rows.start..end)?;
                read_rows = LONG_RUN;
                counted.extend((count > 0).then_some((key, count)));
                end
            } else {
                let end = match rows.start + read_rows {
                    row if row < rows.end => run_at(&mut reader, row)?.start.max(rows.start + 1),
                    _ => rows.end,
                };
                read_rows = READ_ROWS.min(4 * read_rows);
                columns[column].clear();
                reader.read(rows.start..end, &mut columns)?;
                counted.extend(
                    columns[column]
                        .chunk_by(|a, b| a == b)
                        .map(|run| (run[0], run.len() as u64)),
                );
                end
            };

            rows.start = end.max(rows.start + 1);
            if counted.len() >= BATCH_ROWS / 2 {
                send(&std::mem::take(&mut counted))?;
            }
        }
        send(&counted)
    }
}

/// The rows that have the same key as this one.
fn run_at(reader: &mut RowReader<'_, '_>, row: u64) -> Flow<Range<u64>> {
    let prefix = &reader.access.prefix;
    let key = reader.cursor.key_part(row, prefix.len())?;
    Ok(reader.cursor.range(&[prefix.as_slice(), &[key]].concat())?)
}

fn count(worker: &Worker<'_>, reader: &mut RowReader<'_, '_>, rows: Range<u64>) -> Flow<u64> {
    let Access { order, graphs, .. } = reader.access;
    if graphs.merges() {
        return Ok(worker.context.segment.sorted(*order).triples_in(rows)?);
    }
    let Some(graph) = graphs.only() else {
        return Ok(rows.end.saturating_sub(rows.start));
    };

    let mut count = 0;
    for start in rows.clone().step_by(STRIDE as usize) {
        let end = rows.end.min(start + STRIDE);
        worker.step((end - start) as usize / 16)?;
        count += reader.cursor.count_in_graph(start..end, graph)?;
    }
    Ok(count)
}

impl<'q> Operator<'q> for Counts {
    fn require(&mut self, demand: Demand) -> Demand {
        demand
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        (0..self.part_count()).try_for_each(|part| self.run_part(worker, input.clone(), part, out))
    }

    fn parts(&self) -> usize {
        self.part_count()
    }

    fn run_part(&self, worker: &Worker<'q>, input: Batch, part: usize, out: &mut Sink<'_>) -> Flow {
        let segment = worker.context.segment;
        let mut send = |counted: &[(TermId, u64)]| out(self.batch(&input, counted));

        match &self.by {
            CountedBy::Graph => segment.graphs()?.chunks(BATCH_ROWS).try_for_each(send),
            CountedBy::OneGraph(graph) => send(&[(*graph, segment.count_in(*graph)?)]),
            CountedBy::Prefix(access) if self.key.is_some() => {
                self.by_key(worker, access, part, send)
            }
            CountedBy::Prefix(access) => {
                let mut reader = RowReader::new(segment, access, []);
                let rows = reader.cursor.range(&access.prefix)?;
                send(&[(UNBOUND, count(worker, &mut reader, rows)?)])
            }
        }
    }
}
