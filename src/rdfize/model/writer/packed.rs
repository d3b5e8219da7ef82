//! Records as bytes, without the standard triples of what they mention, so that any of them can be written later.
//!
//! The bytes are the namespaces' prefixes, the terms, and the records. A record is its triples and then the source's
//! own records among its terms. Each list starts with its length, and numbers are LEB128.

use super::{SpaceId, Writer, WriterState};
use crate::rdfize::{Dataset, Tally};
use crate::store::LocalId;

/// Stands for the next term that no record has used yet. Other terms are numbered from 1.
const NEW_TERM: usize = 0;
/// How many terms the numbers grow by at once.
const GROWTH: usize = 1024;

#[derive(Default)]
pub(super) struct Packer {
    /// By term of the chunk, its number here.
    numbers: Vec<usize>,
    terms: Vec<LocalId>,
    records: Vec<u8>,
}

impl Packer {
    #[inline]
    fn push_term(&mut self, term: LocalId) {
        if self.numbers.len() <= term.index() {
            self.numbers.resize(term.index() + GROWTH, NEW_TERM);
        }
        let number = &mut self.numbers[term.index()];
        push_number(*number, &mut self.records);
        if *number == NEW_TERM {
            self.terms.push(term);
            *number = self.terms.len();
        }
    }
}

#[inline]
fn push_number(mut number: usize, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn push_text(text: &[u8], bytes: &mut Vec<u8>) {
    push_number(text.len(), bytes);
    bytes.extend_from_slice(text);
}

impl WriterState<'_> {
    /// Packs the quads from `start` on.
    pub(super) fn pack_record(&mut self, start: usize) {
        let Some(packer) = &mut self.packer else {
            return;
        };

        push_number(self.chunk.count() - start, &mut packer.records);
        for index in start..self.chunk.count() {
            for &term in &self.chunk.quad(index)[..3] {
                packer.push_term(term);
            }
        }

        push_number(self.mentions.records.len(), &mut packer.records);
        for &record in &self.mentions.records {
            packer.push_term(record);
        }
    }
}

impl<'d> Writer<'d> {
    /// A writer that keeps its counted records for [`into_packed`](Self::into_packed), and leaves its chunk empty.
    pub fn packing(dataset: &'d Dataset<'d>) -> Self {
        let mut writer = Self::new(dataset);
        writer.state().packer = Some(Packer::default());
        writer
    }

    /// The [`iri_hash`] of each IRI in the records that are packed so far.
    pub fn packed_iris(&mut self) -> Vec<u64> {
        let state = self.state();
        let terms = state.packer.iter().flat_map(|packer| &packer.terms);
        terms
            .filter_map(|&term| iri_hash(state.chunk.stored(term)))
            .collect()
    }

    /// As [`finish`](Self::finish), with the packed records for a chunk.
    pub fn into_packed(self) -> (Vec<u8>, Tally, Option<String>) {
        let state = self.0.0.into_inner();
        let packer = state.packer.unwrap_or_default();
        let mut bytes = Vec::new();

        push_number(state.spaces.len(), &mut bytes);
        for space in &state.spaces {
            push_text(space.prefix.as_bytes(), &mut bytes);
        }

        push_number(packer.terms.len(), &mut bytes);
        for &term in &packer.terms {
            // Namespaces are numbered from 1, and 0 means none.
            let space = state.mentions.space(term);
            push_number(space.map_or(0, |space| space.0 as usize + 1), &mut bytes);
            push_text(state.chunk.stored(term), &mut bytes);
        }

        bytes.extend_from_slice(&packer.records);
        (bytes, state.tally, state.version)
    }

    /// Writes the packed records that are `wanted`, without counting them. `None` if the bytes are damaged.
    pub fn unpack(&mut self, bytes: &[u8], wanted: &[bool]) -> Option<()> {
        let state = self.state();
        let mut packed = Unpacker {
            rest: bytes,
            terms: Vec::new(),
            used: 0,
        };

        let mut spaces = vec![None];
        for _ in 0..packed.number()? {
            let prefix = std::str::from_utf8(packed.text()?).ok()?;
            spaces.push(Some(state.space(prefix)?));
        }

        for _ in 0..packed.number()? {
            let term = PackedTerm {
                space: *spaces.get(packed.number()?)?,
                stored: packed.text()?,
                id: None,
            };
            packed.terms.push(term);
        }

        for &is_wanted in wanted {
            if !is_wanted {
                // Its triples, and then its own records.
                packed.skip_terms(3)?;
                packed.skip_terms(1)?;
                continue;
            }

            let start = state.chunk.count();
            for _ in 0..packed.number()? {
                let [subject, predicate, object] = [(); 3].map(|()| packed.intern_term(state));
                state.add(subject?, predicate?, object?);
            }
            for _ in 0..packed.number()? {
                let record = packed.intern_term(state)?;
                state.mentions.records.push(record);
            }
            state.complete_record(start);
        }

        packed.rest.is_empty().then_some(())
    }
}

/// A hash of a stored IRI that ignores the case of its letters, and is the same on every machine. `None` for a literal.
pub fn iri_hash(stored: &[u8]) -> Option<u64> {
    const LOWER_CASE: u64 = u64::from_le_bytes([0x20; 8]);
    const FIBONACCI: u64 = 0x9e37_79b9_7f4a_7c15;

    let (words, rest) = stored.strip_prefix(b"<")?.as_chunks::<8>();
    let mut last = [0; 8];
    last[..rest.len()].copy_from_slice(rest);

    let mut hash = stored.len() as u64;
    for word in words.iter().chain([&last]) {
        let product =
            u128::from(hash ^ (u64::from_le_bytes(*word) | LOWER_CASE)) * u128::from(FIBONACCI);
        hash = (product >> 64) as u64 ^ product as u64;
    }
    Some(hash)
}

/// For each of `count` packed records, whether it has a term that passes a test. `None` if the bytes are damaged.
pub fn records_with(
    bytes: &[u8],
    count: usize,
    passes: impl Fn(&[u8]) -> bool,
) -> Option<Vec<bool>> {
    let mut packed = Unpacker {
        rest: bytes,
        terms: Vec::new(),
        used: 0,
    };
    for _ in 0..packed.number()? {
        packed.text()?;
    }

    let mut passing = Vec::new();
    for _ in 0..packed.number()? {
        packed.number()?;
        passing.push(passes(packed.text()?));
    }

    let mut records = vec![false; count];
    for has_term in &mut records {
        // Its triples, and then its own records.
        for width in [3, 1] {
            for _ in 0..packed.number()?.checked_mul(width)? {
                *has_term |= *passing.get(packed.term_index()?)?;
            }
        }
    }
    Some(records)
}

struct PackedTerm<'a> {
    space: Option<SpaceId>,
    stored: &'a [u8],
    id: Option<LocalId>,
}

struct Unpacker<'a> {
    rest: &'a [u8],
    terms: Vec<PackedTerm<'a>>,
    /// How many terms the records so far have used. The next [`NEW_TERM`] is the one after them.
    used: usize,
}

impl<'a> Unpacker<'a> {
    #[inline]
    fn number(&mut self) -> Option<usize> {
        let mut number = 0;
        for shift in (0..usize::BITS).step_by(7) {
            let byte = *self.rest.split_off_first()?;
            number |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    fn text(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?;
        self.rest.split_off(..length)
    }

    #[inline]
    fn term_index(&mut self) -> Option<usize> {
        let mut number = self.number()?;
        if number == NEW_TERM {
            self.used += 1;
            number = self.used;
        }
        Some(number - 1)
    }

    #[inline]
    fn term(&mut self) -> Option<&mut PackedTerm<'a>> {
        let index = self.term_index()?;
        self.terms.get_mut(index)
    }

    /// Passes over a list whose items have `width` terms.
    fn skip_terms(&mut self, width: usize) -> Option<()> {
        (0..self.number()?.checked_mul(width)?).try_for_each(|_| self.term().map(drop))
    }

    #[inline]
    fn intern_term(&mut self, state: &mut WriterState<'_>) -> Option<LocalId> {
        let PackedTerm { space, stored, id } = self.term()?;
        Some(*id.get_or_insert_with(|| {
            let id = state.chunk.intern(stored);
            if let Some(space) = *space {
                state.mentions.set_space(id, space);
            }
            id
        }))
    }
}
