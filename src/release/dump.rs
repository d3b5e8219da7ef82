//! A segment as sorted, gzipped N-Quads.
//!
//! Pieces of a fixed number of quads are compressed on all cores and joined into one gzip member, so the bytes do
//! not depend on the number of threads, and readers that stop after the first member lose nothing.
//!
//! The file is a gzip header, each piece as deflate blocks that end on a byte, an empty last block, and gzip's trailer:
//! the CRC-32 and the length of all the text.

use super::{ReleaseError, Result};
use crate::release::metadata::DataFile;
use crate::store::spread::Fraction;
use crate::store::{Dictionary, Quad, Segment, SubjectScan, TermId, TermReader, term};
use crc32fast::Hasher;
use flate2::{Compress, Compression, FlushCompress};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

const QUADS_PER_PIECE: usize = 16 << 10;
/// What a piece holds until it is written: its quads and the next piece's, its compressor, and its output.
const PIECE_BYTES: usize = 2 << 20;
/// The text is handed to the compressor only after so many quads. The bytes of a dump may depend on it.
const QUADS_PER_STEP: usize = 256;
const TEXT_BYTES: usize = 128 << 10;
/// Nearly every IRI fits.
const SHORT_TERM: usize = 112;
const LEVEL: u32 = 2;
/// No name and no time.
const GZIP_HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
/// An empty last block of deflate.
const LAST_BLOCK: [u8; 2] = [3, 0];

/// The CRC-32 and the length of some text.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct TextSum {
    crc: u32,
    length: u64,
}

impl TextSum {
    /// The sum of this text and then another.
    pub fn followed_by(self, next: Self) -> Self {
        let mut crc = Hasher::new_with_initial_len(self.crc, self.length);
        crc.combine(&Hasher::new_with_initial_len(next.crc, next.length));
        Self {
            crc: crc.finalize(),
            length: self.length + next.length,
        }
    }
}

/// Takes the next bytes of a file.
pub type Append<'a, E> = dyn FnMut(&[u8]) -> std::result::Result<(), E> + 'a;

/// It uses up to half of `memory`.
pub fn write(segment: &Segment, path: &Path, memory: usize) -> Result<DataFile> {
    write_pieces(path, |append| {
        compress(segment, Fraction::WHOLE, path, memory, append)
    })
}

/// Writes a dump of the pieces that `pieces` appends.
pub fn write_pieces(
    path: &Path,
    pieces: impl FnOnce(&mut Append<'_, ReleaseError>) -> Result<TextSum>,
) -> Result<DataFile> {
    let mut file = File::create(path).map_err(ReleaseError::io(path))?;
    let mut sha256 = Sha256::new();
    let mut size = 0;

    let mut append = |bytes: &[u8]| {
        sha256.update(bytes);
        size += bytes.len() as u64;
        file.write_all(bytes).map_err(ReleaseError::io(path))
    };
    as_gzip(&mut append, pieces)?;

    let sha256 = hex::encode(sha256.finalize());
    Ok(DataFile { sha256, size })
}

/// Puts gzip's header before the pieces, and its trailer after them.
pub fn as_gzip<E>(
    append: &mut Append<'_, E>,
    pieces: impl FnOnce(&mut Append<'_, E>) -> std::result::Result<TextSum, E>,
) -> std::result::Result<(), E> {
    append(&GZIP_HEADER)?;
    let sum = pieces(append)?;

    append(&LAST_BLOCK)?;
    append(&sum.crc.to_le_bytes())?;
    append(&(sum.length as u32).to_le_bytes())
}

/// Appends a part of the pieces of the file, which errors call `path`.
pub fn compress<E: From<ReleaseError>>(
    segment: &Segment,
    part: Fraction,
    path: &Path,
    memory: usize,
    append: &mut Append<'_, E>,
) -> std::result::Result<TextSum, E> {
    let at_once = pieces_at_once(rayon::current_num_threads(), memory);
    let mut numbers = part.of(segment.count().div_ceil(QUADS_PER_PIECE as u64));
    let scan = SubjectScan::starting_at(segment, numbers.start * QUADS_PER_PIECE as u64);
    let mut scan = scan.map_err(ReleaseError::from)?;

    let mut surplus = Vec::new();
    let mut read_pieces = || -> Result<Vec<Vec<Quad>>> {
        let mut pieces = Vec::new();
        for _ in numbers.by_ref().take(at_once) {
            let mut quads = Vec::with_capacity(QUADS_PER_PIECE + QUADS_PER_PIECE / 16);
            quads.append(&mut surplus);
            while quads.len() < QUADS_PER_PIECE && scan.fill(&mut quads)? {}
            surplus.extend(quads.drain(quads.len().min(QUADS_PER_PIECE)..));
            pieces.push(quads);
        }
        Ok(pieces)
    };

    let mut sum = TextSum::default();
    let mut pieces = read_pieces()?;
    while !pieces.is_empty() {
        let compress_all = || -> Result<Vec<Piece>> {
            let pieces = pieces.into_par_iter().with_max_len(1);
            pieces
                .map(|quads| Piece::of(segment, &quads, path))
                .collect()
        };
        let (next, compressed) = rayon::join(&mut read_pieces, compress_all);
        pieces = next?;

        for piece in compressed? {
            append(&piece.bytes)?;
            sum = sum.followed_by(TextSum {
                crc: piece.crc.finalize(),
                length: piece.deflate.total_in(),
            });
        }
    }
    Ok(sum)
}

/// Many for each thread, so that few wait for the last.
fn pieces_at_once(threads: usize, memory: usize) -> usize {
    (memory / 2 / PIECE_BYTES).clamp(1, 16 * threads)
}

struct Piece {
    deflate: Compress,
    bytes: Vec<u8>,
    crc: Hasher,
}

impl Piece {
    fn of(segment: &Segment, quads: &[Quad], path: &Path) -> Result<Self> {
        let mut piece = Self {
            deflate: Compress::new(Compression::new(LEVEL), false),
            bytes: Vec::new(),
            crc: Hasher::new(),
        };
        let mut lines = NQuadsWriter::new(&segment.terms);
        let mut text = Vec::with_capacity(2 * TEXT_BYTES);

        for quads in quads.chunks(QUADS_PER_STEP) {
            lines.write(quads, &mut text)?;
            if text.len() >= TEXT_BYTES {
                piece
                    .compress(&mut text, FlushCompress::None)
                    .map_err(ReleaseError::io(path))?;
            }
        }

        piece
            .compress(&mut text, FlushCompress::Sync)
            .map_err(ReleaseError::io(path))?;
        Ok(piece)
    }

    fn compress(&mut self, text: &mut Vec<u8>, flush: FlushCompress) -> io::Result<()> {
        self.crc.update(text);
        let start = self.deflate.total_in();
        loop {
            self.bytes.reserve(TEXT_BYTES);
            let taken = (self.deflate.total_in() - start) as usize;
            self.deflate
                .compress_vec(&text[taken..], &mut self.bytes, flush)?;

            // Room left over shows that the compressor has nothing more to give.
            let has_taken_all = self.deflate.total_in() - start == text.len() as u64;
            if has_taken_all && self.bytes.len() < self.bytes.capacity() {
                text.clear();
                return Ok(());
            }
        }
    }
}

/// Writes quads as text. Most terms of a line were on a line just before it.
pub(super) struct NQuadsWriter<'a> {
    /// The objects of one predicate are often neighbours in the dictionary, so each predicate goes back to its reader.
    readers: Vec<TermReader<'a>>,
    recent: Vec<Recent>,
}

/// A term's text and the space after it. A copy of fixed size is a few instructions, where one of any size is a call.
#[derive(Clone)]
struct Recent {
    id: TermId,
    length: usize,
    padded: [u8; SHORT_TERM],
}

impl<'a> NQuadsWriter<'a> {
    const SLOTS: u64 = 1021;
    const READERS: u64 = 61;

    pub fn new(terms: &'a Dictionary) -> Self {
        let readers = (0..=Self::READERS).map(|_| terms.reader()).collect();
        let empty = Recent {
            id: TermId::MAX,
            length: 0,
            padded: [0; SHORT_TERM],
        };
        Self {
            readers,
            recent: vec![empty; Self::SLOTS as usize],
        }
    }

    pub fn write(&mut self, quads: &[Quad], out: &mut Vec<u8>) -> Result {
        for &[subject, predicate, object, graph] in quads {
            self.write_term(subject, Self::READERS, out)?;
            self.write_term(predicate, Self::READERS, out)?;
            self.write_term(object, predicate.0 % Self::READERS, out)?;
            self.write_term(graph, Self::READERS, out)?;
            out.extend_from_slice(b".\n");
        }
        Ok(())
    }

    #[inline(always)]
    fn write_term(&mut self, id: TermId, reader: u64, out: &mut Vec<u8>) -> Result {
        let recent = &mut self.recent[(id.0 % Self::SLOTS) as usize];
        let start = out.len();
        if recent.id == id {
            out.extend_from_slice(&recent.padded);
            out.truncate(start + recent.length);
            return Ok(());
        }

        let stored = self.readers[reader as usize].stored(id)?;
        term::write_nquads(stored, out);
        out.push(b' ');

        if let Some(slot) = recent.padded.get_mut(..out.len() - start) {
            slot.copy_from_slice(&out[start..]);
            recent.id = id;
            recent.length = out.len() - start;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Chunk;
    use oxrdf::{Literal, NamedNode};

    #[test]
    fn many_cores_stay_within_the_budget() {
        // Sixteen for each thread; then half of 256 MiB at 2 MiB a piece; and never none.
        assert_eq!(pieces_at_once(2, 2 << 30), 32);
        assert_eq!(pieces_at_once(64, 256 << 20), 64);
        assert_eq!(pieces_at_once(64, 0), 1);
    }

    #[test]
    fn terms_of_every_length_are_written_whole_when_they_recur() {
        let iri = |length: usize| NamedNode::new_unchecked(format!("urn:{}", "x".repeat(length)));
        let mut chunk = Chunk::default();
        let mut expected = Vec::new();

        for (length, number) in
            (1..2 * SHORT_TERM).flat_map(|length| (0..9).map(move |number| (length, number)))
        {
            let text =
                Literal::new_language_tagged_literal_unchecked(format!("{number:length$}"), "en");
            let subject = iri(length);
            let predicate = iri(SHORT_TERM - 10 + number);
            let graph = iri(1);
            expected.push(format!("{subject} {predicate} {text} {graph} ."));
            let terms = [
                subject.as_ref().into(),
                predicate.as_ref().into(),
                text.as_ref().into(),
                graph.as_ref().into(),
            ];
            let quad = terms.map(|term| chunk.intern_term(term));
            chunk.add(quad);
        }

        let folder = tempfile::tempdir().unwrap();
        chunk.write(folder.path()).unwrap();
        let path = folder.path().join("dump");
        write(&Segment::open(folder.path()).unwrap(), &path, 0).unwrap();

        let text =
            io::read_to_string(flate2::read::GzDecoder::new(File::open(path).unwrap())).unwrap();
        expected.sort();
        assert!(text.lines().eq(expected));
    }
}
