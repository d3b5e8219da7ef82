//! FSST: a table of up to 255 symbols of up to eight bytes, and text written as one code for each symbol.
//!
//! A table is one byte that says whether there are symbols. If there are, 256 symbols follow, each padded to eight bytes,
//! and then their lengths, which are zero for the codes that are not used. With no symbols, the text is stored as it
//! is. `fsst-rs` trains and compresses. Decoding is here because it must stop after
//! the term that is wanted, and must not trust the file.

use fsst::{Compressor, ESCAPE_CODE};
use std::iter::repeat;

const SYMBOL_BYTES: usize = 8;
/// So many codes are decoded at once, unless one of them is an escape.
const CODES_PER_STEP: usize = 4;
const STEP_BYTES: usize = CODES_PER_STEP * SYMBOL_BYTES;
const CODES: usize = 256;

/// The symbols, padded, and their lengths.
#[derive(Clone, Copy, Default)]
pub struct Symbols<'a>(Option<(&'a [[u8; SYMBOL_BYTES]; CODES], &'a [u8; CODES])>);

impl<'a> Symbols<'a> {
    /// The table that the bytes start with, and what follows it.
    #[inline]
    pub fn split(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (&has_symbols, rest) = bytes.split_first()?;
        if has_symbols == 0 {
            return Some((Self(None), rest));
        }

        let (padded, rest) = rest.split_at_checked(CODES * SYMBOL_BYTES)?;
        let (lengths, rest) = rest.split_first_chunk()?;
        Some((
            Self(Some((padded.as_chunks().0.first_chunk()?, lengths))),
            rest,
        ))
    }

    pub fn write(compressor: Option<&Compressor>, out: &mut Vec<u8>) {
        out.push(compressor.is_some().into());
        let Some(compressor) = compressor else {
            return;
        };

        let symbols = compressor
            .symbol_table()
            .iter()
            .map(|symbol| symbol.to_u64());
        out.extend(
            symbols
                .chain(repeat(0))
                .take(CODES)
                .flat_map(u64::to_le_bytes),
        );

        let lengths = compressor.symbol_lengths().iter().copied();
        out.extend(lengths.chain(repeat(0)).take(CODES));
    }
}

/// The text of one block, decoded as far as it is asked for.
#[derive(Default)]
pub struct Decoder<'a> {
    symbols: Symbols<'a>,
    codes: &'a [u8],
    /// It goes on past `length`, so that copies can have a fixed size.
    buffer: Vec<u8>,
    length: usize,
}

impl<'a> Decoder<'a> {
    /// The buffer has at least this many bytes after the text.
    pub const SLACK: usize = 32;

    pub fn start(&mut self, symbols: Symbols<'a>, codes: &'a [u8]) {
        self.symbols = symbols;
        self.codes = codes;
        self.length = 0;
    }

    /// The buffer, and how much of it is text: at least `wanted` bytes, unless the block is shorter.
    #[inline]
    pub fn text(&mut self, wanted: usize) -> Option<(&[u8], usize)> {
        if self.length < wanted && !self.codes.is_empty() {
            self.decode(wanted)?;
        }
        Some((&self.buffer, self.length))
    }

    fn decode(&mut self, wanted: usize) -> Option<()> {
        /// Decoding a little more than is asked for saves calls.
        const AHEAD: usize = 16;

        // A damaged length must not make the buffer larger than the block can fill.
        let most = self.length + self.codes.len() * SYMBOL_BYTES;
        let goal = most.min(wanted.saturating_add(AHEAD));
        if self.buffer.len() < goal + STEP_BYTES + Self::SLACK {
            self.buffer.resize(goal + 8 * Self::SLACK, 0);
        }

        let Some((padded, lengths)) = self.symbols.0 else {
            let taken = self.codes.len().min(goal - self.length);
            self.buffer[self.length..][..taken].copy_from_slice(self.codes.split_off(..taken)?);
            self.length += taken;
            return Some(());
        };

        let buffer = self.buffer.as_mut_slice();
        let mut codes = self.codes;
        let mut length = self.length;
        while length < goal && !codes.is_empty() {
            let slots: &mut [u8; STEP_BYTES] = buffer.get_mut(length..)?.first_chunk_mut()?;
            let mut used = 0;
            let mut put = |code: u8| {
                let code = usize::from(code);
                slots[used..used + SYMBOL_BYTES].copy_from_slice(&padded[code]);
                used += SYMBOL_BYTES.min(lengths[code].into());
            };

            match codes.split_first_chunk::<CODES_PER_STEP>() {
                Some((step, rest)) if !has_escape(step) => {
                    step.iter().copied().for_each(put);
                    codes = rest;
                }
                _ => match *codes.split_off_first()? {
                    ESCAPE_CODE => {
                        slots[0] = *codes.split_off_first()?;
                        used = 1;
                    }
                    code => put(code),
                },
            }
            length += used;
        }

        self.codes = codes;
        self.length = length;
        Some(())
    }
}

/// Without a branch for each code.
#[inline]
fn has_escape(codes: &[u8; CODES_PER_STEP]) -> bool {
    codes
        .iter()
        .fold(false, |found, &code| found | (code == ESCAPE_CODE))
}
