//! Sorts more records than fit in memory, for ORDER BY, DISTINCT and GROUP BY.
//!
//! A record is a key and a value, both bytes. Records are sorted a chunk at a time, since one sort cannot be stopped.
//! When the chunks outgrow the operator's share of the memory, they are merged into a file. At the end, files and
//! chunks are merged together. Records with equal keys stay in the order in which they came.
//!
//! The files have no names, so the system removes them however the program ends.

mod codec;
mod file;
mod records;

pub use codec::{RowBuilder, put_bytes, put_number, put_term, take_bytes, take_number};
pub use records::Records;

use super::context::{Flow, Reservation};
use super::worker::Worker;
use file::{RunReader, RunWriter};
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

const CHUNK_RECORDS: usize = if cfg!(test) { 40 } else { 1 << 18 };
/// So many are merged into one, since a server's connections need file descriptors too.
const MOST_FILES: usize = if cfg!(test) { 5 } else { 48 };
const STEPS_PER_RECORD: usize = 8;

pub type Visit<'v> = dyn FnMut(&[u8], &[u8]) -> Flow + 'v;

pub struct Sorter<'w, 'q> {
    worker: &'w Worker<'q>,
    /// The oldest records first: in files, in sorted chunks, and not sorted yet.
    files: Vec<RunReader<'q>>,
    chunks: Vec<Records>,
    open: Records,
    chunk_bytes: usize,
    /// What it holds before it spills.
    share: usize,
    memory: Reservation<'q>,
}

impl<'w, 'q> Sorter<'w, 'q> {
    pub fn new(worker: &'w Worker<'q>, share: usize) -> Self {
        Self {
            worker,
            files: Vec::new(),
            chunks: Vec::new(),
            open: Records::default(),
            chunk_bytes: 0,
            share,
            memory: worker.context.reservation(),
        }
    }

    pub fn has_spilled(&self) -> bool {
        !self.files.is_empty()
    }

    pub fn add(&mut self, records: &Records) -> Flow {
        self.open.append(records);
        self.settle()
    }

    pub fn add_one(&mut self, key: &[u8], value: &[u8]) -> Flow {
        self.open.push_copy(key, value);
        self.settle()
    }

    #[inline]
    fn settle(&mut self) -> Flow {
        if self.open.len() >= CHUNK_RECORDS {
            self.close_chunk()?;
        }

        let bytes = self.chunk_bytes + self.open.bytes();
        if bytes > self.share {
            return self.spill();
        }
        self.memory.resize(bytes)
    }

    fn close_chunk(&mut self) -> Flow {
        let mut chunk = std::mem::take(&mut self.open);
        self.worker.step(STEPS_PER_RECORD * chunk.len())?;
        chunk.sort();
        chunk.shrink_to_fit();

        self.chunk_bytes += chunk.bytes();
        self.chunks.push(chunk);
        Ok(())
    }

    /// Moves what is in memory to a file.
    fn spill(&mut self) -> Flow {
        self.close_chunk()?;
        let merged_files = if self.files.len() < MOST_FILES {
            0
        } else {
            self.files.len()
        };
        let files = self
            .files
            .drain(..merged_files)
            .map(|file| Run::File(Box::new(file)));
        let runs = files
            .chain(self.chunks.drain(..).map(Run::of_chunk))
            .collect();

        let mut file = RunWriter::create(self.worker.context)?;
        merge(self.worker, runs, &mut |key, value| file.write(key, value))?;
        self.files.push(file.finish()?);

        self.chunk_bytes = 0;
        self.memory.resize(0)
    }

    /// Visits each record's key and value, in order.
    pub fn finish(mut self, visit: &mut Visit<'_>) -> Flow {
        self.close_chunk()?;
        let files = self.files.drain(..).map(|file| Run::File(Box::new(file)));
        let chunks = self.chunks.drain(..).map(Run::of_chunk);
        merge(self.worker, files.chain(chunks).collect(), visit)
    }
}

/// Sorted records that are being read.
enum Run<'q> {
    /// With how many of them have been reached.
    Chunk(Box<Records>, usize),
    File(Box<RunReader<'q>>),
}

impl Run<'_> {
    fn of_chunk(chunk: Records) -> Self {
        Self::Chunk(Box::new(chunk), 0)
    }

    /// Moves to the next record. False at the end.
    #[inline]
    fn advance(&mut self) -> Flow<bool> {
        match self {
            Self::Chunk(records, reached) => {
                *reached += 1;
                Ok(*reached <= records.len())
            }
            Self::File(file) => file.advance(),
        }
    }

    #[inline]
    fn current(&self) -> (&[u8], &[u8]) {
        match self {
            Self::Chunk(records, reached) => records.get(reached - 1),
            Self::File(file) => file.current(),
        }
    }
}

/// The greatest is the one whose record comes next.
struct Head<'q> {
    run: Run<'q>,
    age: usize,
}

impl Ord for Head<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (other.run.current().0, other.age).cmp(&(self.run.current().0, self.age))
    }
}

impl PartialOrd for Head<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Head<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.age == other.age
    }
}

impl Eq for Head<'_> {}

fn merge(worker: &Worker<'_>, runs: Vec<Run<'_>>, visit: &mut Visit<'_>) -> Flow {
    let mut heads = BinaryHeap::new();
    for (age, mut run) in runs.into_iter().enumerate() {
        if run.advance()? {
            heads.push(Head { run, age });
        }
    }

    while let Some(mut head) = heads.peek_mut() {
        worker.step(STEPS_PER_RECORD)?;
        let (key, value) = head.run.current();
        visit(key, value)?;

        if !head.run.advance()? {
            PeekMut::pop(head);
        }
    }
    Ok(())
}
