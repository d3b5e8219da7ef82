//! Sorts any number of rows within a memory budget, by writing sorted runs and merging them.

use super::table::{Row, Table, TableWriter};
use super::{IndexError, Result};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::Path;
use tempfile::TempDir;

/// A vector may have twice the room that it uses, and the sort takes as much again.
const BYTES_PER_ROW: usize = 3 * size_of::<Row>();
/// Tests have few rows, and must spill too.
const MIN_ROWS: usize = if cfg!(test) { 50 } else { 1 << 16 };

pub struct Sorter {
    rows: Vec<Row>,
    capacity: usize,
    /// Before the folder, so that they are unmapped when it is deleted.
    runs: Vec<Table>,
    folder: TempDir,
}

impl Sorter {
    /// The runs go in a folder of their own below `scratch`.
    pub fn new(scratch: &Path, memory: usize) -> Result<Self> {
        Ok(Self {
            rows: Vec::new(),
            capacity: (memory / BYTES_PER_ROW).max(MIN_ROWS),
            runs: Vec::new(),
            folder: tempfile::tempdir_in(scratch).map_err(IndexError::io(scratch))?,
        })
    }

    #[inline]
    pub fn add(&mut self, row: Row) -> Result<()> {
        self.rows.push(row);
        if self.rows.len() >= self.capacity {
            self.spill()?;
        }
        Ok(())
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.runs.clear();
    }

    fn spill(&mut self) -> Result<()> {
        self.sort();
        let folder = self.folder.path();
        let name = self.runs.len().to_string();

        TableWriter::write(folder, &name, self.rows.drain(..).map(Ok))?;
        self.runs.push(Table::open(folder, &name)?);
        Ok(())
    }

    /// Rows mostly come in long sorted runs, which the stable sort makes use of.
    fn sort(&mut self) {
        self.rows.sort();
    }

    /// All rows in order. A row that was added twice may come twice.
    pub fn sorted(&mut self) -> Result<Box<dyn Iterator<Item = Result<Row>> + '_>> {
        if self.runs.is_empty() {
            self.sort();
            return Ok(Box::new(self.rows.iter().copied().map(Ok)));
        }

        self.spill()?;
        let runs = self.runs.iter().map(Table::all_rows);
        Ok(Box::new(merged(runs.collect())?))
    }
}

/// The items of sorted inputs, in order.
pub fn merged<T: Ord>(
    mut inputs: Vec<impl Iterator<Item = Result<T>>>,
) -> Result<impl Iterator<Item = Result<T>>> {
    let mut heads = BinaryHeap::new();
    for (number, input) in inputs.iter_mut().enumerate() {
        if let Some(item) = input.next() {
            heads.push(Reverse((item?, number)));
        }
    }

    Ok(std::iter::from_fn(move || {
        let mut head = heads.peek_mut()?;
        let Reverse((item, number)) = &mut *head;

        Some(match inputs[*number].next() {
            Some(Ok(next)) => Ok(std::mem::replace(item, next)),
            Some(Err(error)) => Err(error),
            None => Ok(std::collections::binary_heap::PeekMut::pop(head).0.0),
        })
    }))
}
