//! Reads a pattern none of whose variables has a value yet.

use super::reader::{Access, Columns, RowReader};
use crate::sparql::algebra::Slot;
use crate::sparql::batch::{BATCH_ROWS, Batch, Index, Sink};
use crate::sparql::context::Flow;
use crate::sparql::operators::combine::with_input;
use crate::sparql::operators::picks::Picks;
use crate::sparql::operators::{Demand, Operator};
use crate::sparql::worker::Worker;
use crate::store::Order;
use std::ops::Range;

const FEWEST_PARTS: u64 = 8;
const PART_ROWS: Range<u64> = if cfg!(test) { 8..64 } else { 256..32 * 1024 };
/// The first batches are small, since a LIMIT may want no more.
const FIRST_BATCH_ROWS: u64 = if cfg!(test) { 4 } else { 32 };

pub struct Scan {
    access: Access,
    /// The same rows in the other order, if it has them together too.
    alternative: Option<(Access, Vec<Range<u64>>)>,
    ranges: Vec<Range<u64>>,
    /// For each range, how many rows it and those before it have.
    ends: Vec<u64>,
    is_narrowed: bool,
    gained: Vec<(Slot, usize)>,
    demand: Demand,
}

impl Scan {
    pub fn new(
        (access, ranges): (Access, Vec<Range<u64>>),
        alternative: Option<(Access, Vec<Range<u64>>)>,
        is_narrowed: bool,
    ) -> Self {
        Self {
            access,
            alternative,
            ranges,
            ends: Vec::new(),
            is_narrowed,
            gained: Vec::new(),
            demand: Demand::default(),
        }
    }

    fn rows(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    fn part_rows(&self) -> u64 {
        (self.rows() / FEWEST_PARTS).clamp(PART_ROWS.start, PART_ROWS.end)
    }

    /// Reads the triples that start among these of its rows, which are numbered through all its ranges.
    fn read(&self, reader: &mut RowReader<'_, '_>, numbers: Range<u64>) -> Flow<Batch> {
        let mut columns = Columns::default();
        let mut count = 0;
        for &(_, column) in &self.gained {
            columns[column].reserve((numbers.end - numbers.start) as usize);
        }

        let first = self.ends.partition_point(|&end| end <= numbers.start);
        for (range, &end) in self.ranges[first..].iter().zip(&self.ends[first..]) {
            let before = end - (range.end - range.start);
            if before >= numbers.end {
                break;
            }

            let mut row_of = |number: u64| match number.saturating_sub(before) {
                0 => Ok(range.start),
                offset => reader.aligned(range.start + offset, range.end),
            };
            let mut rows = row_of(numbers.start)?..row_of(numbers.end)?;
            if self.is_one_value(reader, &rows)? {
                rows.end = rows.start + 1;
            }
            count += reader.read_counted(rows, &mut columns)?;
        }

        let gained = self
            .gained
            .iter()
            .map(|&(slot, column)| (slot, std::mem::take(&mut columns[column])));
        Ok(Batch::from_columns(count, gained))
    }

    /// Whether the first of these rows says all that is wanted of them.
    fn is_one_value(&self, reader: &mut RowReader<'_, '_>, rows: &Range<u64>) -> Flow<bool> {
        let has_all_rows =
            self.access.graphs.among().is_none() && !self.access.repeats_a_variable();
        if !self.demand.as_set || !has_all_rows || rows.end - rows.start < FIRST_BATCH_ROWS {
            return Ok(false);
        }

        let columns = self
            .gained
            .iter()
            .map(|(_, column)| column + 1)
            .max()
            .unwrap_or(0);
        let mut start_of = |row| {
            reader
                .cursor
                .quad(row)
                .map(|quad| self.access.order.key(quad))
        };
        Ok(start_of(rows.start)?[..columns] == start_of(rows.end - 1)?[..columns])
    }

    fn reader<'q>(&self, worker: &Worker<'q>) -> RowReader<'_, 'q> {
        RowReader::new(
            worker.context.segment,
            &self.access,
            self.gained.iter().map(|(_, column)| *column),
        )
    }

    fn scan(
        &self,
        worker: &Worker<'_>,
        input: &Batch,
        numbers: Range<u64>,
        out: &mut Sink<'_>,
    ) -> Flow {
        let mut reader = self.reader(worker);
        let mut start = numbers.start;
        while start < numbers.end {
            let length = (3 * start).clamp(FIRST_BATCH_ROWS, BATCH_ROWS as u64);
            let end = numbers.end.min(start + length);

            worker.step(length as usize)?;
            out(with_input(input, self.read(&mut reader, start..end)?))?;
            start = end;
        }
        Ok(())
    }
}

impl<'q> Operator<'q> for Scan {
    fn require(&mut self, demand: Demand) -> Demand {
        let is_sorted_by =
            |access: &Access| demand.order.is_some() && access.slots[1] == demand.order;
        if let Some((access, ranges)) = self
            .alternative
            .take()
            .filter(|(access, _)| is_sorted_by(access))
        {
            self.access = access;
            self.ranges = ranges;
        }

        let lengths = self.ranges.iter().map(|rows| rows.end - rows.start);
        self.ends = lengths
            .scan(0, |sum, length| {
                *sum += length;
                Some(*sum)
            })
            .collect();

        self.gained = self.access.columns_of(&demand.slots);
        self.demand = demand.clone();
        Demand {
            slots: &demand.slots - &self.access.slots.into_iter().flatten().collect(),
            ..demand
        }
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let input = input.project(&self.demand.slots);
        if input.rows() == 1 || self.rows() > BATCH_ROWS as u64 {
            return (0..input.rows()).try_for_each(|row| {
                self.scan(worker, &input.slice(row..row + 1), 0..self.rows(), out)
            });
        }

        let found = self.read(&mut self.reader(worker), 0..self.rows())?;
        let mut picks = Picks::new(
            worker,
            &input,
            &self.demand.slots,
            found.columns().collect(),
            None,
        );
        for row in 0..input.rows() {
            picks.push_all(row, 0..found.rows() as Index, out)?;
        }
        picks.send(out)
    }

    fn parts(&self) -> usize {
        self.rows().div_ceil(self.part_rows()).max(1) as usize
    }

    fn run_part(&self, worker: &Worker<'q>, input: Batch, part: usize, out: &mut Sink<'_>) -> Flow {
        let start = part as u64 * self.part_rows();
        let end = self.rows().min(start + self.part_rows());
        self.scan(worker, &input.project(&self.demand.slots), start..end, out)
    }

    fn method(&self) -> String {
        let by = match self.access.order {
            Order::Psog => "subject",
            Order::Posg => "object",
        };
        let kind = if self.is_narrowed { "range" } else { "index" };
        format!("  [{kind} scan by {by}]")
    }
}
