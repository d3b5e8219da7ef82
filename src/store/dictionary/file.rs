//! One file of sorted terms.
//!
//! Terms are front-coded in blocks of 16: each is how many bytes it shares with the one before, how many follow, and
//! those bytes. Of a long term only the first few follow, and the rest is its tail, so that reaching a term costs little
//! however long its neighbours are. The second number is doubled, and odd if there is a tail.
//!
//! A block starts with its first term as it is, which a search reads without decoding: the second number, and the bytes.
//! The front-coded text of the others and then each tail follow, every one compressed with [symbols](super::symbols)
//! and with its length before it. All numbers are in LEB128.
//!
//! Sorted terms change in kind from names to IRIs, so each group of blocks has symbols of its own, before its first
//! block. The directory has the offset of each block, and of the first with its symbols.
//!
//! In a file of format 1, a block is only the front-coded text, with no tails and no symbols.

use super::symbols::{Decoder, Symbols};
use crate::store::file::{CheckedFile, OLDEST_FORMAT, u64_at};
use crate::store::{IndexError, Result};
use std::path::Path;

pub const TERMS_PER_BLOCK: u64 = 16;
/// Tests have few terms, and must cross groups too.
pub(super) const BLOCKS_PER_GROUP: u64 = if cfg!(test) { 16 } else { 4096 };
pub(super) const KIND: &str = "term";
/// What the two numbers before a term's bytes take at most.
const MAX_LENGTHS_BYTES: usize = 10;

pub struct TermFile(CheckedFile);

impl TermFile {
    pub fn open(folder: &Path, name: &str) -> Result<Self> {
        Self::of(CheckedFile::open(folder.join(name), KIND)?)
    }

    /// Opens a file of any format that there has been.
    pub fn open_any(folder: &Path, name: &str) -> Result<Self> {
        Self::of(CheckedFile::open_any(folder.join(name), KIND)?)
    }

    fn of(file: CheckedFile) -> Result<Self> {
        file.expect_directory(file.items.div_ceil(TERMS_PER_BLOCK), 8)?;
        Ok(Self(file))
    }

    pub fn verify(&self) -> Result<()> {
        self.0.verify()
    }

    #[inline]
    pub fn count(&self) -> u64 {
        self.0.items
    }

    pub fn reader(&self) -> TermFileReader<'_> {
        TermFileReader {
            file: self,
            group: None,
            decoder: Decoder::default(),
            tails: &[],
            tail: None,
            tail_decoder: Decoder::default(),
            next: 0,
            at: 0,
            term: Vec::new(),
            head_length: 0,
            length: 0,
        }
    }

    pub fn malformed(&self) -> IndexError {
        self.0.damaged("a term is malformed")
    }

    /// With the symbols, if it is the first of its group.
    #[inline]
    fn whole_block(&self, number: u64) -> Result<&[u8]> {
        let at = self.0.directory + number * 8;
        let offsets = self.0.read(at, at + 16)?;
        self.0.read(u64_at(offsets, 0), u64_at(offsets, 8))
    }

    #[inline]
    fn block(&self, number: u64) -> Result<&[u8]> {
        let bytes = self.whole_block(number)?;
        if self.0.format == OLDEST_FORMAT || !number.is_multiple_of(BLOCKS_PER_GROUP) {
            return Ok(bytes);
        }
        let (_, block) = Symbols::split(bytes).ok_or_else(|| self.malformed())?;
        Ok(block)
    }

    fn group(&self, number: u64) -> Result<Group<'_>> {
        let mut symbols = Symbols::default();
        if self.0.format != OLDEST_FORMAT {
            let first = self.whole_block(number * BLOCKS_PER_GROUP)?;
            (symbols, _) = Symbols::split(first).ok_or_else(|| self.malformed())?;
        }
        Ok(Group { number, symbols })
    }
}

#[derive(Clone, Copy)]
struct Group<'a> {
    number: u64,
    symbols: Symbols<'a>,
}

/// Decodes and finds terms by their positions in the file, fastest in ascending order.
pub struct TermFileReader<'a> {
    file: &'a TermFile,
    group: Option<Group<'a>>,
    decoder: Decoder<'a>,
    /// Those of the terms to come, and that of the term before them if it is not decoded yet.
    tails: &'a [u8],
    tail: Option<&'a [u8]>,
    tail_decoder: Decoder<'a>,
    /// The term that starts `at` in the decoder's text. The one before it is `term[..length]`.
    next: u64,
    at: usize,
    term: Vec<u8>,
    /// Without its tail.
    head_length: usize,
    length: usize,
}

impl<'a> TermFileReader<'a> {
    /// The stored form of a term.
    #[inline]
    pub fn stored(&mut self, position: u64) -> Result<&[u8]> {
        if position >= self.file.count() {
            return Err(self.file.0.damaged("a term number is out of range"));
        }

        let block = position / TERMS_PER_BLOCK;
        let can_go_on =
            (1..=position + 1).contains(&self.next) && (self.next - 1) / TERMS_PER_BLOCK == block;
        if !can_go_on {
            self.load(block)?;
        }

        if self.advance_to(position).is_none() {
            self.next = 0;
            return Err(self.file.malformed());
        }
        Ok(self.current())
    }

    #[inline]
    fn advance_to(&mut self, position: u64) -> Option<()> {
        while self.next <= position {
            self.advance()?;
        }
        self.tail
            .take()
            .map_or(Some(()), |tail| self.append_tail(tail))
    }

    fn append_tail(&mut self, codes: &'a [u8]) -> Option<()> {
        self.tail_decoder.start(self.group?.symbols, codes);
        let (text, length) = self.tail_decoder.text(usize::MAX)?;

        self.term.truncate(self.head_length);
        self.term.extend_from_slice(&text[..length]);
        self.length = self.term.len();
        Some(())
    }

    /// The term that was read last.
    #[inline]
    pub fn current(&self) -> &[u8] {
        &self.term[..self.length]
    }

    fn load(&mut self, block: u64) -> Result<()> {
        let number = block / BLOCKS_PER_GROUP;
        let group = match self.group {
            Some(group) if group.number == number => group,
            _ => *self.group.insert(self.file.group(number)?),
        };

        let bytes = self.file.block(block)?;
        self.next = block * TERMS_PER_BLOCK;
        self.at = 0;
        self.head_length = 0;

        if self.file.0.format == OLDEST_FORMAT {
            self.decoder.start(group.symbols, bytes);
        } else if self.read_first(bytes, group.symbols).is_none() {
            self.next = 0;
            return Err(self.file.malformed());
        }
        Ok(())
    }

    #[inline]
    fn read_first(&mut self, mut block: &'a [u8], symbols: Symbols<'a>) -> Option<()> {
        let (head, has_tail) = take_first(&mut block)?;
        self.decoder.start(symbols, take_codes(&mut block)?);
        self.tail = if has_tail {
            Some(take_codes(&mut block)?)
        } else {
            None
        };
        self.tails = block;

        if self.term.len() < head.len() {
            self.term.resize(head.len() + 4 * Decoder::SLACK, 0);
        }
        self.term[..head.len()].copy_from_slice(head);
        self.head_length = head.len();
        self.length = head.len();
        self.next += 1;
        Some(())
    }

    /// Whether a block's first term is `stored` or below it.
    #[inline]
    fn starts_by(&mut self, block: u64, stored: &[u8]) -> Result<bool> {
        if self.file.0.format != OLDEST_FORMAT
            && let Some((head, has_tail)) = take_first(&mut self.file.block(block)?)
            && !(has_tail && stored.starts_with(head))
        {
            return Ok(head <= stored);
        }
        Ok(self.stored(block * TERMS_PER_BLOCK)? <= stored)
    }

    #[inline]
    fn advance(&mut self) -> Option<()> {
        const WORD: usize = Decoder::SLACK;

        let (buffer, decoded) = self.decoder.text(self.at + MAX_LENGTHS_BYTES)?;
        let mut rest = buffer.get(self.at..decoded)?;
        let shared = take_length(&mut rest).filter(|&shared| shared <= self.head_length)?;
        let mut added = take_length(&mut rest)?;

        self.tail = None;
        if self.file.0.format != OLDEST_FORMAT {
            if added % 2 == 1 {
                self.tail = Some(take_codes(&mut self.tails)?);
            }
            added /= 2;
        }

        let start = decoded - rest.len();
        let end = start + added;
        let (buffer, _) = self
            .decoder
            .text(end)
            .filter(|&(_, length)| length >= end)?;

        self.head_length = shared + added;
        self.length = self.head_length;
        if self.term.len() < self.length + WORD {
            self.term.resize(self.length + 4 * WORD, 0);
        }
        // A copy of fixed size is a few instructions, where one of any size is a call.
        if added <= WORD {
            self.term[shared..shared + WORD].copy_from_slice(buffer.get(start..start + WORD)?);
        } else {
            self.term[shared..self.length].copy_from_slice(&buffer[start..end]);
        }

        self.at = end;
        self.next += 1;
        Some(())
    }

    /// The position of the first term that is not below `stored`, and whether it is equal.
    pub fn search(&mut self, stored: &[u8]) -> Result<(u64, bool)> {
        self.search_blocks(stored, 0, self.file.count().div_ceil(TERMS_PER_BLOCK))
    }

    /// As [`search`](Self::search), where the answer is known to be `start` or later. A near one costs little.
    pub fn search_from(&mut self, stored: &[u8], start: u64) -> Result<(u64, bool)> {
        let mut low = start / TERMS_PER_BLOCK + 1;
        let (position, is_equal) = self.search_terms(stored, start, low * TERMS_PER_BLOCK + 1)?;
        if position <= low * TERMS_PER_BLOCK {
            return Ok((position, is_equal));
        }

        let blocks = self.file.count().div_ceil(TERMS_PER_BLOCK);
        let mut step = 1;
        while low + step < blocks && self.starts_by(low + step, stored)? {
            low += step;
            step *= 2;
        }
        self.search_blocks(stored, low, blocks.min(low + step))
    }

    fn search_blocks(&mut self, stored: &[u8], mut low: u64, mut high: u64) -> Result<(u64, bool)> {
        while high - low > 1 {
            let middle = low.midpoint(high);
            if self.starts_by(middle, stored)? {
                low = middle;
            } else {
                high = middle;
            }
        }
        self.search_terms(stored, low * TERMS_PER_BLOCK, (low + 1) * TERMS_PER_BLOCK)
    }

    fn search_terms(&mut self, stored: &[u8], start: u64, end: u64) -> Result<(u64, bool)> {
        let end = end.min(self.file.count());
        for position in start..end {
            let order = self.stored(position)?.cmp(stored);
            if order.is_ge() {
                return Ok((position, order.is_eq()));
            }
        }
        Ok((end, false))
    }
}

#[inline]
fn take_length(bytes: &mut &[u8]) -> Option<usize> {
    let mut length = 0;
    for shift in [0, 7, 14, 21, 28] {
        let byte = *bytes.split_off_first()?;
        length |= usize::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(length);
        }
    }
    None
}

#[inline]
fn take_codes<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = take_length(bytes)?;
    bytes.split_off(..length)
}

/// Takes the head of a block's first term, and tells whether that has a tail.
#[inline]
fn take_first<'a>(block: &mut &'a [u8]) -> Option<(&'a [u8], bool)> {
    let doubled = take_length(block)?;
    Some((block.split_off(..doubled / 2)?, doubled % 2 == 1))
}
