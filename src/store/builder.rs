//! Builds a segment within a memory budget, by writing chunks and merging them.

use super::{Chunk, IndexError, Result, Segment, merge};
use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// While one thread sorts its last chunk the others wait, so a large budget is not all used.
const MAX_CHUNK_BYTES: usize = 384 << 20;
/// A thread is not worth starting for less.
const MIN_CHUNK_BYTES: usize = 8 << 20;
/// How many segments are merged at once. Each costs five mappings, of which a process may have about 65,000.
const MAX_FAN_IN: usize = if cfg!(test) { 4 } else { 512 };

/// Builds a segment of any size from chunks, which several threads fill.
pub struct Builder {
    folder: PathBuf,
    threads: usize,
    chunk_bytes: usize,
    parts: AtomicUsize,
    included: Vec<PathBuf>,
}

impl Builder {
    /// The segment will be `folder`. A quarter of `memory` is left for reading the input.
    pub fn new(folder: &Path, memory: usize) -> Self {
        let for_chunks = memory / 4 * 3;
        let threads = rayon::current_num_threads()
            .min(for_chunks / MIN_CHUNK_BYTES)
            .max(1);
        let chunk_bytes = (for_chunks / threads).min(MAX_CHUNK_BYTES);
        Self {
            folder: folder.to_owned(),
            threads,
            chunk_bytes,
            parts: AtomicUsize::new(0),
            included: Vec::new(),
        }
    }

    /// How many chunks may be filled at once.
    pub fn threads(&self) -> usize {
        self.threads
    }

    #[inline]
    pub fn is_full(&self, chunk: &Chunk) -> bool {
        chunk.peak_bytes() >= self.chunk_bytes
    }

    pub fn add(&self, chunk: Chunk) -> Result<()> {
        if chunk.count() == 0 {
            Ok(())
        } else {
            chunk.write(&self.new_part())
        }
    }

    /// Adds the quads of a finished segment, which is left as it is.
    pub(crate) fn include(&mut self, segment: PathBuf) {
        self.included.push(segment);
    }

    fn new_part(&self) -> PathBuf {
        self.part(self.parts.fetch_add(1, Relaxed))
    }

    fn part(&self, number: usize) -> PathBuf {
        self.folder.with_extension(format!("part{number}"))
    }

    pub fn finish(self) -> Result<Segment> {
        if self.parts.load(Relaxed) + self.included.len() == 0 {
            Chunk::default().write(&self.new_part())?;
        }
        let own = (0..self.parts.load(Relaxed)).map(|number| self.part(number));
        let mut queue: VecDeque<_> = self.included.iter().cloned().chain(own).collect();
        let is_own = |part: &PathBuf| !self.included.contains(part);
        while queue.len() > 1 || !is_own(&queue[0]) {
            let parts: Vec<_> = queue.drain(..queue.len().min(MAX_FAN_IN)).collect();
            let segments = parts
                .iter()
                .map(|part| Segment::open(part))
                .collect::<Result<Vec<_>>>()?;
            let merged = self.new_part();
            merge(&segments, &merged)?;
            // NFS cannot remove a folder whose files are still mapped.
            drop(segments);
            for part in parts.iter().filter(|part| is_own(part)) {
                fs::remove_dir_all(part).map_err(IndexError::io(part))?;
            }
            queue.push_back(merged);
        }
        fs::rename(&queue[0], &self.folder).map_err(IndexError::io(&self.folder))?;
        Segment::open(&self.folder)
    }
}
