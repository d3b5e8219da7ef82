//! FSST: a table of up to 255 symbols of up to eight bytes, and text written as one code for each symbol.
//!
//! A table is its number of symbols in one byte, each symbol padded to eight bytes, and then their lengths. With no
//! symbols, the text is stored as it is. `fsst-rs` trains and compresses. Decoding is here because it must stop after
//! the term that is wanted, and must not trust the file.

use fsst::{Compressor, ESCAPE_CODE};

const SYMBOL_BYTES: usize = 8;

#[derive(Clone, Copy, Default)]
pub struct Symbols<'a> {
    padded: &'a [[u8; SYMBOL_BYTES]],
    lengths: &'a [u8],
}

impl<'a> Symbols<'a> {
    /// The bytes of a table that starts with this one.
    pub fn table_bytes(count: u8) -> u64 {
        1 + u64::from(count) * (SYMBOL_BYTES as u64 + 1)
    }

    /// `table` has the length that its first byte calls for.
    pub fn parse(table: &'a [u8]) -> Self {
        let (padded, lengths) = table[1..].split_at(usize::from(table[0]) * SYMBOL_BYTES);
        Self {
            padded: padded.as_chunks().0,
            lengths,
        }
    }

    pub fn write(compressor: Option<&Compressor>, out: &mut Vec<u8>) {
        let Some(compressor) = compressor else {
            return out.push(0);
        };

        out.push(compressor.n_symbols() as u8);
        for symbol in compressor.symbol_table() {
            out.extend(symbol.to_u64().to_le_bytes());
        }
        out.extend(compressor.symbol_lengths());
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
        const AHEAD: usize = 24;

        // A damaged length must not make the buffer larger than the block can fill.
        let most = self.length + self.codes.len() * SYMBOL_BYTES;
        let goal = most.min(wanted + AHEAD);
        if self.buffer.len() < goal + SYMBOL_BYTES + Self::SLACK {
            self.buffer.resize(goal + 8 * Self::SLACK, 0);
        }

        if self.symbols.lengths.is_empty() {
            let taken = self.codes.len().min(goal - self.length);
            self.buffer[self.length..][..taken].copy_from_slice(self.codes.split_off(..taken)?);
            self.length += taken;
            return Some(());
        }

        let Symbols { padded, lengths } = self.symbols;
        let buffer = self.buffer.as_mut_slice();
        let mut codes = self.codes;
        let mut length = self.length;
        while length < goal
            && let Some(&code) = codes.split_off_first()
        {
            let slot = buffer.get_mut(length..)?.first_chunk_mut()?;
            if code == ESCAPE_CODE {
                slot[0] = *codes.split_off_first()?;
                length += 1;
            } else {
                *slot = *padded.get(usize::from(code))?;
                length += SYMBOL_BYTES.min((*lengths.get(usize::from(code))?).into());
            }
        }

        self.codes = codes;
        self.length = length;
        Some(())
    }
}
