use super::{Chunk, IndexError, Result, Segment, merge};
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
}

impl Builder {
    /// The segment will be `folder`. A quarter of `memory` is left for reading the input.
    pub fn new(folder: &Path, memory: usize) -> Self {
        let for_chunks = memory / 4 * 3;
        let threads = rayon::current_num_threads().min(for_chunks / MIN_CHUNK_BYTES).max(1);
        let chunk_bytes = (for_chunks / threads).min(MAX_CHUNK_BYTES);
        Self { folder: folder.to_owned(), threads, chunk_bytes, parts: AtomicUsize::new(0) }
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
        if chunk.count() == 0 { Ok(()) } else { chunk.write(&self.new_part()) }
    }

    fn new_part(&self) -> PathBuf {
        self.part(self.parts.fetch_add(1, Relaxed))
    }

    fn part(&self, number: usize) -> PathBuf {
        self.folder.with_extension(format!("part{number}"))
    }

    pub fn finish(self) -> Result<Segment> {
        if self.parts.load(Relaxed) == 0 {
            Chunk::default().write(&self.new_part())?;
        }
        let mut first = 0;
        while self.parts.load(Relaxed) - first > 1 {
            let end = self.parts.load(Relaxed).min(first + MAX_FAN_IN);
            let parts: Vec<_> = (first..end).map(|number| self.part(number)).collect();
            let segments = parts.iter().map(|part| Segment::open(part)).collect::<Result<Vec<_>>>()?;
            merge(&segments, &self.new_part())?;
            parts.iter().try_for_each(|part| fs::remove_dir_all(part).map_err(IndexError::io(part)))?;
            first = end;
        }
        fs::rename(self.part(first), &self.folder).map_err(IndexError::io(&self.folder))?;
        Segment::open(&self.folder)
    }
}
