//! Builds a segment within a memory budget, by writing chunks and merging them.

use super::dictionary::Lifetime;
use super::merge::{MergeInput, merge};
use super::{Chunk, IndexError, Part, Result, Segment, derive};
use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// While one thread sorts its last chunk the others wait, so a large budget is not all used.
const MAX_CHUNK_BYTES: usize = 384 << 20;
/// A thread is not worth starting for less.
const MIN_CHUNK_BYTES: usize = 8 << 20;
/// How many segments are merged at once. Each costs three mappings, of which a process may have about 65,000.
const MAX_FAN_IN: usize = if cfg!(test) { 4 } else { 512 };

/// Builds a segment of any size from chunks, which several threads fill.
pub struct Builder {
    folder: PathBuf,
    memory: usize,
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
            memory,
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
            chunk.write_part(&self.new_part())
        }
    }

    /// Adds the quads of a finished part or segment, which is left as it is.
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
        self.merge_parts(Lifetime::Lasting)?;
        derive::derive(&self.folder, self.memory / 2)?;
        Segment::open(&self.folder)
    }

    /// Writes no more than another builder needs to include.
    pub fn finish_part(self, lifetime: Lifetime) -> Result<Part> {
        self.merge_parts(lifetime)?;
        Part::open(&self.folder)
    }

    fn merge_parts(&self, lifetime: Lifetime) -> Result<()> {
        if lifetime == Lifetime::Temporary
            && self.parts.load(Relaxed) == 1
            && self.included.is_empty()
        {
            return fs::rename(self.part(0), &self.folder).map_err(IndexError::io(&self.folder));
        }

        let own = (0..self.parts.load(Relaxed)).map(|number| self.part(number));
        let mut queue: VecDeque<_> = self.included.iter().cloned().chain(own).collect();

        while queue.len() > MAX_FAN_IN {
            let merged = self.new_part();
            let parts = Vec::from_iter(queue.drain(..MAX_FAN_IN));
            self.merge_into(&parts, &merged, Lifetime::Temporary)?;
            queue.push_back(merged);
        }
        self.merge_into(queue.make_contiguous(), &self.folder, lifetime)
    }

    /// Merges parts, and deletes those that this builder wrote.
    fn merge_into(&self, folders: &[PathBuf], merged: &Path, lifetime: Lifetime) -> Result<()> {
        let parts = folders.iter().map(|folder| Part::open(folder));
        let parts = parts.collect::<Result<Vec<_>>>()?;
        let inputs = Vec::from_iter(parts.iter().map(MergeInput::of_part));
        merge(&inputs, merged, lifetime, self.memory)?;

        // NFS cannot remove a folder whose files are still mapped.
        drop(inputs);
        drop(parts);
        for folder in folders {
            if !self.included.contains(folder) {
                fs::remove_dir_all(folder).map_err(IndexError::io(folder))?;
            }
        }
        Ok(())
    }
}
