//! Writes a [file of terms](super::file).

use super::file::{BLOCKS_PER_GROUP, KIND, TERMS_PER_BLOCK};
use super::symbols::Symbols;
use crate::store::Result;
use crate::store::file::FileWriter;
use fsst::Compressor;
use std::path::Path;

/// A group's symbols are trained on its first blocks, up to this many bytes.
const MAX_SAMPLE_BYTES: usize = 4 << 20;
/// A smaller group is not worth the training, or the room of its symbols.
const MIN_COMPRESSED_BYTES: usize = if cfg!(test) { 1 << 10 } else { 32 << 10 };

/// A file that is merged and deleted soon is quicker left uncompressed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    Temporary,
    Lasting,
}

pub struct TermFileWriter {
    file: FileWriter,
    lifetime: Lifetime,
    previous: Vec<u8>,
    count: u64,
    /// Front-coded blocks that are not written yet, and where each of them ends.
    waiting: Vec<u8>,
    ends: Vec<usize>,
    written_blocks: u64,
    compressor: Option<Compressor>,
}

impl TermFileWriter {
    pub fn create(folder: &Path, name: &str, lifetime: Lifetime) -> Result<Self> {
        Ok(Self {
            file: FileWriter::create(folder, name, KIND)?,
            lifetime,
            previous: Vec::new(),
            count: 0,
            waiting: Vec::new(),
            ends: Vec::new(),
            written_blocks: 0,
            compressor: None,
        })
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// Adds a term that is not below the one before, and returns its position. A repeat gets the same.
    #[inline]
    pub fn add(&mut self, stored: &[u8]) -> Result<u64> {
        let shared = shared_length(&self.previous, stored);
        if self.count > 0 && shared == stored.len() && shared == self.previous.len() {
            return Ok(self.count - 1);
        }

        let starts_block = self.count.is_multiple_of(TERMS_PER_BLOCK);
        let kept = if starts_block { 0 } else { shared };
        put_length(kept, &mut self.waiting);
        put_length(stored.len() - kept, &mut self.waiting);
        self.waiting.extend_from_slice(&stored[kept..]);

        self.previous.truncate(shared);
        self.previous.extend_from_slice(&stored[shared..]);
        self.count += 1;

        if self.count.is_multiple_of(TERMS_PER_BLOCK) {
            self.ends.push(self.waiting.len());
            let ends_group = self
                .count
                .is_multiple_of(TERMS_PER_BLOCK * BLOCKS_PER_GROUP);
            if ends_group || self.waiting.len() >= MAX_SAMPLE_BYTES {
                self.write_waiting()?;
            }
        }
        Ok(self.count - 1)
    }

    fn write_waiting(&mut self) -> Result<()> {
        let starts = std::iter::once(&0).chain(&self.ends);
        let blocks: Vec<&[u8]> = starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.waiting[start..end])
            .collect();

        for &block in &blocks {
            self.file.start_block(&[])?;
            let out = self.file.block();

            if self.written_blocks.is_multiple_of(BLOCKS_PER_GROUP) {
                let is_worth_it = self.lifetime == Lifetime::Lasting
                    && self.waiting.len() >= MIN_COMPRESSED_BYTES;
                self.compressor = is_worth_it
                    .then(|| Compressor::train(&blocks))
                    .filter(|compressor| compressor.n_symbols() > 0);
                Symbols::write(self.compressor.as_ref(), out);
            }

            match &self.compressor {
                Some(compressor) => out.extend_from_slice(&compressor.compress(block)),
                None => out.extend_from_slice(block),
            }
            self.written_blocks += 1;
        }

        self.waiting.clear();
        self.ends.clear();
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.count.is_multiple_of(TERMS_PER_BLOCK) {
            self.ends.push(self.waiting.len());
        }
        self.write_waiting()?;
        self.file.finish(&[], self.count)
    }
}

#[inline]
fn put_length(mut length: usize, out: &mut Vec<u8>) {
    while length >= 0x80 {
        out.push(length as u8 | 0x80);
        length >>= 7;
    }
    out.push(length as u8);
}

#[inline]
fn shared_length(a: &[u8], b: &[u8]) -> usize {
    let words = std::iter::zip(a.as_chunks::<8>().0, b.as_chunks::<8>().0);
    let in_words = 8 * words.take_while(|(a, b)| a == b).count();

    let bytes = std::iter::zip(&a[in_words..], &b[in_words..]);
    in_words + bytes.take_while(|(a, b)| a == b).count()
}
