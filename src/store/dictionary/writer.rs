//! Writes a [file of terms](super::file).

use super::file::{BLOCKS_PER_GROUP, KIND, TERMS_PER_BLOCK};
use super::symbols::Symbols;
use crate::store::Result;
use crate::store::file::FileWriter;
use fsst::Compressor;
use rayon::prelude::*;
use std::path::Path;

/// A group's symbols are trained on its first blocks, up to this many bytes.
const MAX_SAMPLE_BYTES: usize = 4 << 20;
/// A smaller group is not worth the training, or the room of its symbols.
const MIN_COMPRESSED_BYTES: usize = if cfg!(any(test, fuzzing)) {
    1 << 10
} else {
    32 << 10
};
const BLOCKS_PER_TASK: usize = 256;
/// A term that adds more bytes than this to the one before has a tail, and that starts after half as many.
const MAX_ADDED_BYTES: usize = 96;

/// A file that is merged and deleted soon is quicker left uncompressed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    Temporary,
    Lasting,
}

/// Texts, one after another.
#[derive(Default)]
struct Texts {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Texts {
    /// Ends the text that has been appended to `bytes`.
    fn end(&mut self) {
        self.ends.push(self.bytes.len());
    }

    fn all(&self) -> Vec<&[u8]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.bytes[start..end])
            .collect()
    }

    fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }
}

pub struct TermFileWriter {
    file: FileWriter,
    lifetime: Lifetime,
    previous: Vec<u8>,
    /// Of that term, without its tail.
    previous_head: usize,
    count: u64,
    /// The blocks that are not written yet: their first terms, the front-coded text of the others, and their tails.
    firsts: Texts,
    waiting: Texts,
    tails: Texts,
    /// For each of those blocks, how many of the tails are its own or earlier.
    tail_counts: Vec<usize>,
    written_blocks: u64,
    compressor: Option<Compressor>,
}

impl TermFileWriter {
    pub fn create(folder: &Path, name: &str, lifetime: Lifetime) -> Result<Self> {
        Ok(Self {
            file: FileWriter::create(folder, name, KIND)?,
            lifetime,
            previous: Vec::new(),
            previous_head: 0,
            count: 0,
            firsts: Texts::default(),
            waiting: Texts::default(),
            tails: Texts::default(),
            tail_counts: Vec::new(),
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
        let kept = if starts_block {
            0
        } else {
            shared.min(self.previous_head)
        };
        let has_tail = stored.len() - kept > MAX_ADDED_BYTES;
        let head = if has_tail {
            kept + MAX_ADDED_BYTES / 2
        } else {
            stored.len()
        };

        let text = if starts_block {
            &mut self.firsts.bytes
        } else {
            put_length(kept, &mut self.waiting.bytes);
            &mut self.waiting.bytes
        };
        put_length(2 * (head - kept) + usize::from(has_tail), text);
        text.extend_from_slice(&stored[kept..head]);
        if has_tail {
            self.tails.bytes.extend_from_slice(&stored[head..]);
            self.tails.end();
        }

        self.previous.truncate(shared);
        self.previous.extend_from_slice(&stored[shared..]);
        self.previous_head = head;
        self.count += 1;

        if self.count.is_multiple_of(TERMS_PER_BLOCK) {
            self.end_block();
            let ends_group = self
                .count
                .is_multiple_of(TERMS_PER_BLOCK * BLOCKS_PER_GROUP);
            if ends_group || self.waiting_bytes() >= MAX_SAMPLE_BYTES {
                self.write_waiting()?;
            }
        }
        Ok(self.count - 1)
    }

    fn end_block(&mut self) {
        self.firsts.end();
        self.waiting.end();
        self.tail_counts.push(self.tails.ends.len());
    }

    fn waiting_bytes(&self) -> usize {
        self.waiting.bytes.len() + self.tails.bytes.len()
    }

    /// The blocks that wait are all of one group.
    fn write_waiting(&mut self) -> Result<()> {
        let firsts = self.firsts.all();
        let blocks = self.waiting.all();
        let tails = self.tails.all();

        let starts_group = self.written_blocks.is_multiple_of(BLOCKS_PER_GROUP);
        if starts_group {
            let is_worth_it =
                self.lifetime == Lifetime::Lasting && self.waiting_bytes() >= MIN_COMPRESSED_BYTES;
            self.compressor =
                is_worth_it.then(|| Compressor::train(&[&blocks[..], &tails].concat()));
        }

        let compressor = self.compressor.as_ref();
        let tail_counts = &self.tail_counts;
        let encode = |number: usize, out: &mut Vec<u8>| {
            let first_tail = number
                .checked_sub(1)
                .map_or(0, |before| tail_counts[before]);
            let own_tails = &tails[first_tail..tail_counts[number]];

            out.extend_from_slice(firsts[number]);
            for &text in std::iter::once(&blocks[number]).chain(own_tails) {
                let compressed = compressor.map(|compressor| compressor.compress(text));
                let codes = compressed.as_deref().unwrap_or(text);
                put_length(codes.len(), out);
                out.extend_from_slice(codes);
            }
        };

        // One thread writes the merged dictionary, so the others help with the compressing.
        let numbers = (0..blocks.len()).into_par_iter();
        let per_task = if compressor.is_some() {
            BLOCKS_PER_TASK
        } else {
            blocks.len()
        };
        let encoded: Vec<Texts> = numbers
            .fold_chunks(per_task.max(1), Texts::default, |mut texts, number| {
                encode(number, &mut texts.bytes);
                texts.end();
                texts
            })
            .collect();

        for (number, block) in encoded.iter().flat_map(Texts::all).enumerate() {
            self.file.start_block(&[])?;
            if starts_group && number == 0 {
                Symbols::write(compressor, self.file.block());
            }
            self.file.block().extend_from_slice(block);
        }

        self.written_blocks += blocks.len() as u64;
        self.firsts.clear();
        self.waiting.clear();
        self.tails.clear();
        self.tail_counts.clear();
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.count.is_multiple_of(TERMS_PER_BLOCK) {
            self.end_block();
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
