//! A segment as sorted, gzipped N-Quads.
//!
//! Pieces of a fixed number of quads are compressed on all cores and joined into one gzip member, so the bytes do
//! not depend on the number of threads, and readers that stop after the first member lose nothing.

use super::{ReleaseError, Result};
use crate::index::{Order, Segment, TermId, TermReader, term};
use crc32fast::Hasher;
use flate2::{Compress, Compression, FlushCompress};
use rayon::prelude::*;
use sha2::{Digest, Sha256};
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

const QUADS_PER_PIECE: u64 = 16 << 10;
const TEXT_BYTES: usize = 128 << 10;
const LEVEL: u32 = 2;
/// No name and no time.
const GZIP_HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
/// An empty last block of deflate.
const LAST_BLOCK: [u8; 2] = [3, 0];

/// Returns the file's SHA-256 and size.
pub fn write(segment: &Segment, path: &Path) -> Result<(String, u64)> {
    let mut file = File::create(path).map_err(ReleaseError::io(path))?;
    let (mut sha256, mut size) = (Sha256::new(), 0);
    let mut append = |bytes: &[u8]| {
        sha256.update(bytes);
        size += bytes.len() as u64;
        file.write_all(bytes).map_err(ReleaseError::io(path))
    };
    append(&GZIP_HEADER)?;
    let (mut crc, mut length) = (Hasher::new(), 0);
    let (pieces, at_once) = (segment.count().div_ceil(QUADS_PER_PIECE), 16 * rayon::current_num_threads());
    for first in (0..pieces).step_by(at_once) {
        let rows = |piece: u64| piece * QUADS_PER_PIECE..segment.count().min((piece + 1) * QUADS_PER_PIECE);
        let numbers: Vec<_> = (first..pieces).take(at_once).collect();
        let compress = |piece| Piece::of(segment, rows(piece), path);
        for piece in numbers.into_par_iter().with_max_len(1).map(compress).collect::<Result<Vec<_>>>()? {
            append(&piece.bytes)?;
            crc.combine(&piece.crc);
            length += piece.deflate.total_in();
        }
    }
    append(&[&LAST_BLOCK[..], &crc.finalize().to_le_bytes(), &(length as u32).to_le_bytes()].concat())?;
    Ok((hex::encode(sha256.finalize()), size))
}

struct Piece {
    deflate: Compress,
    bytes: Vec<u8>,
    crc: Hasher,
}

impl Piece {
    fn of(segment: &Segment, rows: Range<u64>, path: &Path) -> Result<Self> {
        let mut piece =
            Self { deflate: Compress::new(Compression::new(LEVEL), false), bytes: Vec::new(), crc: Hasher::new() };
        let mut terms = Terms { reader: segment.terms.reader(), recent: vec![(TermId::MAX, Vec::new()); Terms::SLOTS] };
        let (mut scan, mut text) = (segment.sorted(Order::Spog).scan(rows), Vec::with_capacity(2 * TEXT_BYTES));
        while let quads @ [_, ..] = scan.next_block()? {
            for quad in quads {
                quad.iter().try_for_each(|&id| terms.write(id, &mut text))?;
                text.extend_from_slice(b".\n");
                if text.len() >= TEXT_BYTES {
                    piece.compress(&mut text, FlushCompress::None).map_err(ReleaseError::io(path))?;
                }
            }
        }
        piece.compress(&mut text, FlushCompress::Sync).map_err(ReleaseError::io(path))?;
        Ok(piece)
    }

    fn compress(&mut self, text: &mut Vec<u8>, flush: FlushCompress) -> io::Result<()> {
        self.crc.update(text);
        let start = self.deflate.total_in();
        loop {
            self.bytes.reserve(TEXT_BYTES);
            self.deflate.compress_vec(&text[(self.deflate.total_in() - start) as usize..], &mut self.bytes, flush)?;
            if self.deflate.total_in() - start == text.len() as u64 && self.bytes.len() < self.bytes.capacity() {
                text.clear();
                return Ok(());
            }
        }
    }
}

/// Most terms of a line were on a line just before it.
struct Terms<'a> {
    reader: TermReader<'a>,
    recent: Vec<(TermId, Vec<u8>)>,
}

impl Terms<'_> {
    const SLOTS: usize = 1021;

    #[inline]
    fn write(&mut self, id: TermId, out: &mut Vec<u8>) -> Result {
        let (held, text) = &mut self.recent[(id.0 % Self::SLOTS as u64) as usize];
        if *held != id {
            text.clear();
            term::write_nquads(self.reader.stored(id)?, text);
            text.push(b' ');
            *held = id;
        }
        out.extend_from_slice(text);
        Ok(())
    }
}
