//! Sorted terms in blocks, each term stored as what it adds to the start of the one before.

use super::file::{CheckedFile, FileWriter, u64_at};
use super::term::{self, View};
use super::{IndexError, Result, TermId};
use oxrdf::{Term, TermRef};
use std::ops::Range;
use std::path::Path;

pub const TERMS_PER_BLOCK: u64 = 16;
const FILE_NAME: &str = "terms";
const KIND: &str = "term";

/// The terms of a segment: literals first, then IRIs, then blank nodes.
pub struct Dictionary(CheckedFile);

impl Dictionary {
    pub(super) fn open(folder: &Path) -> Result<Self> {
        let file = CheckedFile::open(folder.join(FILE_NAME), KIND)?;
        file.expect_directory(file.items.div_ceil(TERMS_PER_BLOCK), 8)?;
        Ok(Self(file))
    }

    pub(super) fn verify(&self) -> Result<()> {
        self.0.verify()
    }

    pub fn count(&self) -> u64 {
        self.0.items
    }

    pub fn reader(&self) -> TermReader<'_> {
        TermReader {
            dictionary: self,
            next: 0,
            rest: &[],
            term: Vec::new(),
            length: 0,
        }
    }

    /// The number of a term, if the segment has it.
    pub fn find(&self, term: TermRef<'_>) -> Result<Option<TermId>> {
        let mut stored = Vec::with_capacity(96);
        term::encode(term, &mut stored);
        self.find_stored(&stored)
    }

    pub fn find_stored(&self, stored: &[u8]) -> Result<Option<TermId>> {
        let (id, exact) = self.search(stored)?;
        Ok(exact.then_some(id))
    }

    /// The terms whose stored form starts with `prefix`: `"` for all literals, `<` for all IRIs.
    pub fn starting_with(&self, prefix: &[u8]) -> Result<Range<TermId>> {
        Ok(self.search(prefix)?.0..self.search(&[prefix, &[0xff]].concat())?.0)
    }

    /// The first term that is not below `stored`, and whether it is equal.
    fn search(&self, stored: &[u8]) -> Result<(TermId, bool)> {
        let mut low = 0;
        let mut high = self.count().div_ceil(TERMS_PER_BLOCK);
        while high - low > 1 {
            let middle = low.midpoint(high);
            let (_, first) = entry(&mut self.block(middle)?).ok_or_else(|| self.malformed())?;
            if first <= stored {
                low = middle
            } else {
                high = middle
            }
        }
        let mut reader = self.reader();
        let end = self.count().min((low + 1) * TERMS_PER_BLOCK);
        for id in (low * TERMS_PER_BLOCK..end).map(TermId) {
            let order = reader.stored(id)?.cmp(stored);
            if order.is_ge() {
                return Ok((id, order.is_eq()));
            }
        }
        Ok((TermId(end), false))
    }

    #[inline]
    fn block(&self, number: u64) -> Result<&[u8]> {
        let at = self.0.directory + number * 8;
        let offsets = self.0.read(at, at + 16)?;
        self.0.read(u64_at(offsets, 0), u64_at(offsets, 8))
    }

    fn malformed(&self) -> IndexError {
        self.0.damaged("a term is malformed")
    }
}

/// Decodes terms, fastest in ascending order.
pub struct TermReader<'a> {
    dictionary: &'a Dictionary,
    /// The term that `rest` starts with. The one before it is `term[..length]`.
    next: u64,
    rest: &'a [u8],
    term: Vec<u8>,
    length: usize,
}

impl TermReader<'_> {
    /// The stored form of a term.
    #[inline]
    pub fn stored(&mut self, TermId(id): TermId) -> Result<&[u8]> {
        if id >= self.dictionary.count() {
            return Err(self.dictionary.0.damaged("a term number is out of range"));
        }
        let block = id / TERMS_PER_BLOCK;
        if self.next == 0 || self.next > id + 1 || (self.next - 1) / TERMS_PER_BLOCK != block {
            self.rest = self.dictionary.block(block)?;
            self.next = block * TERMS_PER_BLOCK;
            self.length = 0;
        }
        while self.next <= id {
            if self.advance().is_none() {
                self.next = 0;
                return Err(self.dictionary.malformed());
            }
        }
        Ok(self.current())
    }

    #[inline]
    fn advance(&mut self) -> Option<()> {
        const WORD: usize = 32;
        let before = self.rest;
        let (shared, added) = entry(&mut self.rest).filter(|(shared, _)| *shared <= self.length)?;
        self.length = shared + added.len();
        if self.term.len() < self.length + WORD {
            self.term.resize(self.length + 4 * WORD, 0);
        }
        // A copy of fixed size is a few instructions, where one of any size is a call.
        match before[before.len() - self.rest.len() - added.len()..].first_chunk::<WORD>() {
            Some(word) if added.len() <= WORD => {
                self.term[shared..shared + WORD].copy_from_slice(word)
            }
            _ => self.term[shared..self.length].copy_from_slice(added),
        }
        self.next += 1;
        Some(())
    }

    /// The term that was read last.
    #[inline]
    pub fn current(&self) -> &[u8] {
        &self.term[..self.length]
    }

    #[inline]
    pub fn view(&mut self, id: TermId) -> Result<View<'_>> {
        let dictionary = self.dictionary;
        View::of(self.stored(id)?).ok_or_else(|| dictionary.malformed())
    }

    pub fn term(&mut self, id: TermId) -> Result<Term> {
        Ok(self.view(id)?.into_term())
    }
}

/// Takes one entry: how many bytes it shares with the term before, and the bytes that follow those.
#[inline]
fn entry<'a>(bytes: &mut &'a [u8]) -> Option<(usize, &'a [u8])> {
    let shared = take_length(bytes)?;
    let length = take_length(bytes)?;
    Some((shared, bytes.split_off(..length)?))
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
fn put_length(mut length: usize, out: &mut Vec<u8>) {
    while length >= 0x80 {
        out.push(length as u8 | 0x80);
        length >>= 7;
    }
    out.push(length as u8);
}

fn shared_length(a: &[u8], b: &[u8]) -> usize {
    let words = std::iter::zip(a.as_chunks::<8>().0, b.as_chunks::<8>().0)
        .take_while(|(a, b)| a == b)
        .count()
        * 8;
    words
        + std::iter::zip(&a[words..], &b[words..])
            .take_while(|(a, b)| a == b)
            .count()
}

pub struct DictionaryWriter {
    file: FileWriter,
    previous: Vec<u8>,
    count: u64,
}

impl DictionaryWriter {
    pub fn create(folder: &Path) -> Result<Self> {
        Ok(Self {
            file: FileWriter::create(folder, FILE_NAME, KIND)?,
            previous: Vec::new(),
            count: 0,
        })
    }

    /// Numbers a term that is not below the one before. A repeat gets the same number.
    #[inline]
    pub fn add(&mut self, stored: &[u8]) -> Result<TermId> {
        let shared = shared_length(&self.previous, stored);
        if self.count > 0 && shared == stored.len() && shared == self.previous.len() {
            return Ok(TermId(self.count - 1));
        }
        let mut kept = shared;
        if self.count.is_multiple_of(TERMS_PER_BLOCK) {
            self.file.start_block(&[])?;
            kept = 0;
        }
        let block = self.file.block();
        put_length(kept, block);
        put_length(stored.len() - kept, block);
        block.extend_from_slice(&stored[kept..]);
        self.previous.truncate(shared);
        self.previous.extend_from_slice(&stored[shared..]);
        self.count += 1;
        Ok(TermId(self.count - 1))
    }

    pub fn finish(self) -> Result<()> {
        self.file.finish(&[], self.count)
    }
}
