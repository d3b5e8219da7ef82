//! Merges sorted files of terms.
//!
//! Most of the time goes into comparing terms. So of many files, a second thread merges the larger share, and what it
//! gives takes part here as one file.

use super::dictionary::{TermFile, TermFileReader};
use super::merge::requeue;
use super::{Result, ScratchTable};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

/// Fewer files are not worth a thread.
const MANY_FILES: usize = if cfg!(test) { 3 } else { 8 };
/// The thread that also writes keeps one file in so many.
const KEPT_SHARE: usize = 5;
const BATCH_BYTES: usize = if cfg!(test) { 256 } else { 512 << 10 };
const WAITING_BATCHES: usize = 8;

/// One file of terms, each of which has a slot in a table.
pub struct TermStream<'a> {
    reader: TermFileReader<'a>,
    count: u64,
    next: u64,
    first_slot: u64,
    /// Whether it has only the terms whose slots are marked.
    is_filtered: bool,
}

impl<'a> TermStream<'a> {
    pub fn new(file: &'a TermFile, first_slot: u64, is_filtered: bool) -> Self {
        Self {
            reader: file.reader(),
            count: file.count(),
            next: 0,
            first_slot,
            is_filtered,
        }
    }
}

/// Merged terms on their way between the threads.
#[derive(Default)]
struct Batch {
    bytes: Vec<u8>,
    /// Each term's slot, and where it ends.
    terms: Vec<(u64, usize)>,
}

enum Stream<'a> {
    File(Box<TermStream<'a>>),
    Merged {
        batches: Receiver<Result<Batch>>,
        batch: Batch,
        /// How many of the batch's terms have been reached.
        reached: usize,
    },
}

impl Stream<'_> {
    /// Reads its next term. False at the end.
    #[inline]
    fn advance(&mut self, is_marked: impl Fn(u64) -> bool) -> Result<bool> {
        match self {
            Self::File(file) => {
                while file.next < file.count {
                    file.next += 1;
                    if !file.is_filtered || is_marked(file.first_slot + file.next - 1) {
                        file.reader.stored(file.next - 1)?;
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Self::Merged {
                batches,
                batch,
                reached,
            } => {
                while *reached == batch.terms.len() {
                    let Ok(next) = batches.recv() else {
                        return Ok(false);
                    };
                    *batch = next?;
                    *reached = 0;
                }
                *reached += 1;
                Ok(true)
            }
        }
    }

    /// The term that was read last, and its slot.
    #[inline]
    fn current(&self) -> (&[u8], u64) {
        match self {
            Self::File(file) => (file.reader.current(), file.first_slot + file.next - 1),
            Self::Merged { batch, reached, .. } => {
                let (slot, end) = batch.terms[reached - 1];
                let start = reached
                    .checked_sub(2)
                    .map_or(0, |before| batch.terms[before].1);
                (&batch.bytes[start..end], slot)
            }
        }
    }
}

struct Queue<'a> {
    streams: Vec<Stream<'a>>,
    /// Those that have not ended, by their terms.
    order: Vec<usize>,
}

impl<'a> Queue<'a> {
    fn new(mut streams: Vec<Stream<'a>>, is_marked: impl Fn(u64) -> bool) -> Result<Self> {
        let mut order = Vec::new();
        for (index, stream) in streams.iter_mut().enumerate() {
            if stream.advance(&is_marked)? {
                order.push(index);
            }
        }

        order.sort_by_key(|&index| streams[index].current().0);
        Ok(Self { streams, order })
    }

    #[inline]
    fn least(&self) -> Option<(&[u8], u64)> {
        Some(self.streams[*self.order.first()?].current())
    }

    /// Passes the least term.
    #[inline]
    fn advance(&mut self, is_marked: impl Fn(u64) -> bool) -> Result<()> {
        let Self { streams, order } = self;
        if streams[order[0]].advance(is_marked)? {
            requeue(order, |&a, &b| {
                streams[a].current().0 <= streams[b].current().0
            });
        } else {
            order.remove(0);
        }
        Ok(())
    }
}

fn of_files(files: Vec<TermStream<'_>>) -> Vec<Stream<'_>> {
    files
        .into_iter()
        .map(|file| Stream::File(file.into()))
        .collect()
}

/// It ends early if nobody takes the batches any more.
fn merge_into_batches(
    files: Vec<TermStream<'_>>,
    batches: &SyncSender<Result<Batch>>,
) -> Result<()> {
    let mut queue = Queue::new(of_files(files), |_| true)?;
    while queue.least().is_some() {
        let mut batch = Batch::default();
        while let Some((term, slot)) = queue.least().filter(|_| batch.bytes.len() < BATCH_BYTES) {
            batch.bytes.extend_from_slice(term);
            batch.terms.push((slot, batch.bytes.len()));
            queue.advance(|_| true)?;
        }

        if batches.send(Ok(batch)).is_err() {
            break;
        }
    }
    Ok(())
}

/// Calls `number` with the terms in order, once for each file that has one, and puts its results in their slots.
pub fn merge_files(
    mut files: Vec<TermStream<'_>>,
    table: &mut ScratchTable,
    mut number: impl FnMut(&[u8]) -> Result<u64>,
) -> Result<()> {
    let is_shared = files.len() >= MANY_FILES && rayon::current_num_threads() > 1;
    let kept = if is_shared {
        files.len() / KEPT_SHARE
    } else {
        files.len()
    };
    let given: Vec<_> = files.extract_if(kept.., |file| !file.is_filtered).collect();

    std::thread::scope(|scope| {
        let mut streams = of_files(files);
        if !given.is_empty() {
            let (sender, batches) = sync_channel(WAITING_BATCHES);
            scope.spawn(move || {
                merge_into_batches(given, &sender)
                    .or_else(|error| sender.send(Err(error)))
                    .is_ok()
            });
            streams.push(Stream::Merged {
                batches,
                batch: Batch::default(),
                reached: 0,
            });
        }

        let mut queue = Queue::new(streams, |slot| table.get(slot) != 0)?;
        while let Some((term, slot)) = queue.least() {
            table.set(slot, number(term)?);
            queue.advance(|slot| table.get(slot) != 0)?;
        }
        Ok(())
    })
}
