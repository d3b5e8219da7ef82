//! One parsed file in the cache.
//!
//! It is a run of zstd frames: the blocks of packed records, the changes, the hashes of each block's IRIs, and the
//! summary as JSON. After them come the summary's offset and a CRC-32 of the format's name and all that is before it.
//! Each frame has zstd's checksum too, so that it can be trusted without reading the rest.

use super::Key;
use super::current::Change;
use crate::formats::{Findings, FormatError};
use crate::rdfize::Tally;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::NamedTempFile;

/// Change it with the layout here or of packed records, and older entries are not used.
pub const FORMAT: &str = "bioquad parsed file 3";
const ZSTD_LEVEL: i32 = 1;
const OFFSET_BYTES: u64 = 8;
const CHECKSUM_BYTES: u64 = 4;
const BUFFER_BYTES: usize = 256 << 10;
/// A number, a version, and whether it is a deletion.
const CHANGE_BYTES: usize = 13;

type Result<T = ()> = std::result::Result<T, FormatError>;
/// A file, a line and a cause.
type Reject = (String, u64, String);

pub fn failure(path: &Path) -> impl Fn(io::Error) -> FormatError {
    move |error| FormatError::new(&path.display().to_string(), None, error)
}

pub fn damaged(path: &Path) -> FormatError {
    FormatError::new(
        &path.display().to_string(),
        None,
        "this file of the cache is damaged; delete it and run again",
    )
}

pub fn decompress(path: &Path, frame: &[u8]) -> Result<Vec<u8>> {
    // A frame states its size. Decoding into just that much is quicker than as a stream, but damage must not be believed.
    const MAX_TRUSTED_BYTES: u64 = 64 << 20;

    let decoded = match zstd::zstd_safe::get_frame_content_size(frame) {
        Ok(Some(size @ ..=MAX_TRUSTED_BYTES)) => zstd::bulk::decompress(frame, size as usize),
        _ => zstd::decode_all(frame),
    };
    decoded.map_err(|_| damaged(path))
}

fn compress_with_checksum(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut compressor = zstd::bulk::Compressor::new(ZSTD_LEVEL)?;
    compressor.include_checksum(true)?;
    compressor.compress(bytes)
}

fn new_checksum() -> crc32fast::Hasher {
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(FORMAT.as_bytes());
    checksum
}

/// What a batch of the file came to.
#[derive(Default)]
pub struct Parsed {
    pub records: Vec<u8>,
    pub changes: Vec<Change>,
    /// The hashes of the IRIs in its records.
    pub iris: Vec<u64>,
    pub rejects: Vec<Reject>,
    pub tally: Tally,
    pub version: Option<String>,
    /// Whether something that is no record stood among the records.
    pub has_strays: bool,
}

#[derive(Default, Deserialize, Serialize)]
pub struct Summary {
    /// Where the file was.
    pub input: String,
    pub tally: Tally,
    pub rejects: Vec<Reject>,
    pub notices: Vec<String>,
    pub version: Option<String>,
    /// In the order of the file.
    pub blocks: Vec<PackedBlock>,
    changes: Range<u64>,
    iris: Range<u64>,
}

/// The packed records of one batch.
#[derive(Deserialize, Serialize)]
pub struct PackedBlock {
    pub bytes: Range<u64>,
    pub records: usize,
    pub iris: usize,
}

pub struct CacheEntry {
    path: PathBuf,
    file: File,
    pub summary: Summary,
}

impl CacheEntry {
    /// Whether there is an entry, and it passes its checksum.
    pub fn is_sound(path: &Path) -> bool {
        let check = || -> io::Result<bool> {
            let file = File::open(path)?;
            let mut body = (&file).take(file.metadata()?.len().saturating_sub(CHECKSUM_BYTES));
            let mut checksum = new_checksum();
            let mut buffer = vec![0; BUFFER_BYTES];
            let mut stated = [0; 4];

            while let length @ 1.. = body.read(&mut buffer)? {
                checksum.update(&buffer[..length]);
            }

            (&file).read_exact(&mut stated)?;
            Ok(checksum.finalize().to_le_bytes() == stated)
        };
        check().unwrap_or(false) && Self::open(path).is_ok()
    }

    /// Whether there is an entry whose changes can be read, whatever the state of its records.
    pub fn has_sound_changes(path: &Path) -> bool {
        Self::open(path).and_then(|entry| entry.changes()).is_ok()
    }

    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(failure(path))?;
        let end = file
            .metadata()
            .map_err(failure(path))?
            .len()
            .saturating_sub(OFFSET_BYTES + CHECKSUM_BYTES);

        let mut entry = Self {
            path: path.to_owned(),
            file,
            summary: Summary::default(),
        };

        let start = entry
            .read(&(end..end + OFFSET_BYTES))?
            .try_into()
            .map_err(|_| damaged(path))?;
        let json = decompress(path, &entry.read(&(u64::from_le_bytes(start)..end))?)?;
        entry.summary = serde_json::from_slice(&json).map_err(|_| damaged(path))?;
        Ok(entry)
    }

    pub fn read(&self, range: &Range<u64>) -> Result<Vec<u8>> {
        let mut file = &self.file;
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(range.start))
            .map_err(failure(&self.path))?;
        file.take(range.end.saturating_sub(range.start))
            .read_to_end(&mut bytes)
            .map_err(failure(&self.path))?;
        Ok(bytes)
    }

    /// The hashes of the IRIs in each block, one block after another.
    pub fn iris(&self) -> Result<Vec<u64>> {
        let bytes = decompress(&self.path, &self.read(&self.summary.iris)?)?;
        let (hashes, _) = bytes.as_chunks();

        let expected: usize = self.summary.blocks.iter().map(|block| block.iris).sum();
        if hashes.len() != expected {
            return Err(damaged(&self.path));
        }
        Ok(hashes.iter().copied().map(u64::from_le_bytes).collect())
    }

    /// In the order of the file.
    pub fn changes(&self) -> Result<Vec<Change>> {
        let bytes = decompress(&self.path, &self.read(&self.summary.changes)?)?;
        let decode = |&[ref number @ .., a, b, c, d, is_deletion]: &[u8; CHANGE_BYTES]| {
            let key = Key {
                number: u64::from_le_bytes(*number),
                version: u32::from_le_bytes([a, b, c, d]),
            };
            if is_deletion == 1 {
                Change::Deletion(key)
            } else {
                Change::Record(key)
            }
        };
        Ok(bytes.as_chunks().0.iter().map(decode).collect())
    }
}

/// Takes the batches of a file from any thread, in any order. The entry appears only when it is whole.
pub struct EntryWriter {
    path: PathBuf,
    unfinished: Mutex<Unfinished>,
}

struct Unfinished {
    file: NamedTempFile,
    length: u64,
    checksum: crc32fast::Hasher,
    summary: Summary,
    batches: Vec<WrittenBatch>,
    has_strays: bool,
}

struct WrittenBatch {
    /// Its place in the file.
    number: usize,
    block: PackedBlock,
    changes: Vec<Change>,
    iris: Vec<u64>,
}

impl Unfinished {
    fn append(&mut self, bytes: &[u8]) -> io::Result<Range<u64>> {
        self.file.write_all(bytes)?;
        self.checksum.update(bytes);
        self.length += bytes.len() as u64;
        Ok(self.length - bytes.len() as u64..self.length)
    }

    fn finish(mut self, path: &Path) -> io::Result<()> {
        self.batches.sort_by_key(|batch| batch.number);
        let mut encoded = Vec::new();
        let mut iris = Vec::new();
        for batch in self.batches.drain(..) {
            self.summary.blocks.push(batch.block);
            iris.extend(batch.iris.into_iter().flat_map(u64::to_le_bytes));
            for change @ (Change::Record(key) | Change::Deletion(key)) in batch.changes {
                encoded.extend(key.number.to_le_bytes());
                encoded.extend(key.version.to_le_bytes());
                encoded.push(u8::from(matches!(change, Change::Deletion(_))));
            }
        }

        self.summary.changes = self.append(&compress_with_checksum(&encoded)?)?;
        self.summary.iris = self.append(&compress_with_checksum(&iris)?)?;
        let json = serde_json::to_vec(&self.summary)?;
        let summary = self.append(&compress_with_checksum(&json)?)?;
        self.append(&summary.start.to_le_bytes())?;
        self.file
            .write_all(&self.checksum.finalize().to_le_bytes())?;

        // No sync: what a power cut leaves half written fails its checksum.
        self.file.persist(path)?;
        Ok(())
    }
}

impl EntryWriter {
    /// Until it is whole, the entry is in the folder `scratch`.
    pub fn create(path: &Path, scratch: &Path, input: &Path) -> Result<Self> {
        std::fs::create_dir_all(path.parent().unwrap_or(path)).map_err(failure(path))?;
        let input = std::path::absolute(input)
            .map_err(failure(input))?
            .to_string_lossy()
            .into_owned();

        // Unlike a temporary file's, its permissions are the usual ones.
        let file = tempfile::Builder::new().make_in(scratch, |path| File::create_new(path));
        let unfinished = Unfinished {
            file: file.map_err(failure(path))?,
            length: 0,
            checksum: new_checksum(),
            summary: Summary {
                input,
                ..Summary::default()
            },
            batches: Vec::new(),
            has_strays: false,
        };

        Ok(Self {
            path: path.to_owned(),
            unfinished: Mutex::new(unfinished),
        })
    }

    fn lock(&self) -> MutexGuard<'_, Unfinished> {
        self.unfinished
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// `batch_number` orders the batches.
    pub fn add(&self, batch_number: usize, parsed: Parsed) -> Result {
        let frame = compress_with_checksum(&parsed.records).map_err(failure(&self.path))?;
        let records = parsed
            .changes
            .iter()
            .filter_map(|change| change.record())
            .count();

        let entry = &mut *self.lock();
        let bytes = entry.append(&frame).map_err(failure(&self.path))?;
        entry.batches.push(WrittenBatch {
            number: batch_number,
            block: PackedBlock {
                bytes,
                records,
                iris: parsed.iris.len(),
            },
            changes: parsed.changes,
            iris: parsed.iris,
        });

        entry.has_strays |= parsed.has_strays;
        entry.summary.rejects.extend(parsed.rejects);
        entry.summary.tally.absorb(parsed.tally);
        entry.summary.version = entry.summary.version.take().max(parsed.version);
        Ok(())
    }

    pub fn has_strays(&self) -> bool {
        self.lock().has_strays
    }

    /// Whether there has been neither a record nor a deletion.
    pub fn is_empty(&self) -> bool {
        let entry = self.lock();
        entry.summary.tally.records == 0
            && entry.batches.iter().all(|batch| batch.changes.is_empty())
    }

    pub fn tally(&self) -> Tally {
        self.lock().summary.tally.clone()
    }

    pub fn finish(self, findings: Findings) -> Result {
        let mut entry = self
            .unfinished
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        entry.summary.notices = findings.notices;
        entry.summary.version = entry.summary.version.max(findings.version);
        entry.finish(&self.path).map_err(failure(&self.path))
    }
}
