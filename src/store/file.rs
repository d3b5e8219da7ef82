//! The container of every index file: header, body, one CRC-32 for each page of those two, footer.
//!
//! A page is checked when it is first read, so opening takes the same time at any size and damage is never believed.

use super::{IndexError, Result};
use memmap2::Mmap;
use std::fs::File;
use std::io::{BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The version of the index files that this program writes.
pub const FORMAT_VERSION: u32 = 2;
pub const OLDEST_FORMAT: u32 = 1;

const MAGIC: &[u8; 8] = b"BIOQUAD\0";
const HEADER_BYTES: usize = 16;
const FOOTER_BYTES: usize = 28;
const PAGE_BYTES: usize = 16 << 10;
const BUFFER_BYTES: usize = 16 * PAGE_BYTES;

/// The little-endian integer at `at`, or zero past the end.
#[inline]
pub fn u64_at(bytes: &[u8], at: usize) -> u64 {
    bytes
        .get(at..)
        .and_then(<[u8]>::first_chunk)
        .map_or(0, |word| u64::from_le_bytes(*word))
}

#[inline]
pub fn u32_at(bytes: &[u8], at: usize) -> u32 {
    bytes
        .get(at..)
        .and_then(<[u8]>::first_chunk)
        .map_or(0, |word| u32::from_le_bytes(*word))
}

/// Maps a finished file and closes it, so that any number can be open at once.
pub fn map(file: &File, path: &Path) -> Result<Mmap> {
    #[expect(unsafe_code)]
    // SAFETY: index files are written once, before they are mapped, and afterwards only unlinked.
    unsafe { Mmap::map(file) }.map_err(IndexError::io(path))
}

/// A file of blocks, followed by a directory of those blocks.
pub struct CheckedFile {
    path: PathBuf,
    map: Mmap,
    checked_pages: Box<[AtomicU64]>,
    body_end: u64,
    pub format: u32,
    /// Where the directory starts.
    pub directory: u64,
    /// How many terms or quads the blocks hold.
    pub items: u64,
}

impl CheckedFile {
    pub fn open(path: PathBuf, kind: &str) -> Result<Self> {
        Self::open_from(FORMAT_VERSION, path, kind)
    }

    /// Opens a file of any format that there has been.
    pub fn open_any(path: PathBuf, kind: &str) -> Result<Self> {
        Self::open_from(OLDEST_FORMAT, path, kind)
    }

    fn open_from(oldest: u32, path: PathBuf, kind: &str) -> Result<Self> {
        let map = map(&File::open(&path).map_err(IndexError::io(&path))?, &path)?;
        let damaged = |cause| {
            Err(IndexError::Damaged {
                path: path.clone(),
                cause,
            })
        };

        if map.len() < HEADER_BYTES + FOOTER_BYTES || !map.starts_with(MAGIC) {
            return damaged("it is not an index file");
        }
        let footer = &map[map.len() - FOOTER_BYTES..];
        if footer_checksum(&map[..HEADER_BYTES], &footer[..24]) != u32_at(footer, 24) {
            return damaged("it is cut short, or its header or footer has changed");
        }

        let found = u32_at(&map, 8);
        if found > FORMAT_VERSION {
            return Err(IndexError::Newer { path, found });
        }
        if found < oldest {
            return Err(IndexError::Outdated { path, found });
        }

        let body_end = u64_at(footer, 0);
        let directory = u64_at(footer, 8);
        let items = u64_at(footer, 16);
        let pages = body_end.div_ceil(PAGE_BYTES as u64);
        let length = body_end.checked_add(pages * 4 + FOOTER_BYTES as u64);
        if &map[12..HEADER_BYTES] != kind.as_bytes()
            || length != Some(map.len() as u64)
            || directory > body_end
        {
            return damaged("its footer does not describe it");
        }

        let checked_pages = (0..pages.div_ceil(64)).map(|_| AtomicU64::new(0)).collect();
        Ok(Self {
            path,
            map,
            checked_pages,
            body_end,
            format: found,
            directory,
            items,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Fails unless the directory has an entry of `entry_bytes` for each block and one for the end.
    pub fn expect_directory(&self, blocks: u64, entry_bytes: u64) -> Result<()> {
        if (blocks + 1).checked_mul(entry_bytes) == Some(self.body_end - self.directory) {
            Ok(())
        } else {
            Err(self.damaged("its directory has the wrong length"))
        }
    }

    #[inline]
    pub fn read(&self, start: u64, end: u64) -> Result<&[u8]> {
        if start >= end || end > self.body_end {
            return Err(self.damaged("an offset is out of range"));
        }
        let start = start as usize;
        let end = end as usize;
        for page in start / PAGE_BYTES..(end - 1) / PAGE_BYTES + 1 {
            if self.checked_pages[page / 64].load(Relaxed) & (1 << (page % 64)) == 0 {
                self.check_page(page)?;
            }
        }
        Ok(&self.map[start..end])
    }

    #[cold]
    fn check_page(&self, page: usize) -> Result<()> {
        let body = &self.map[..self.body_end as usize];
        let bytes = &body[page * PAGE_BYTES..body.len().min((page + 1) * PAGE_BYTES)];
        if crc32fast::hash(bytes) != u32_at(&self.map, body.len() + page * 4) {
            return Err(self.damaged("a checksum does not match"));
        }
        self.checked_pages[page / 64].fetch_or(1 << (page % 64), Relaxed);
        Ok(())
    }

    /// The bytes of all blocks.
    pub fn blocks(&self) -> Result<&[u8]> {
        self.read(HEADER_BYTES as u64, self.directory)
    }

    pub fn verify(&self) -> Result<()> {
        self.read(0, self.body_end).map(drop)
    }

    #[cold]
    pub fn damaged(&self, cause: &'static str) -> IndexError {
        IndexError::Damaged {
            path: self.path.clone(),
            cause,
        }
    }
}

/// The header is covered too, so that a damaged version number is not taken for another format.
fn footer_checksum(header: &[u8], footer: &[u8]) -> u32 {
    crc32fast::hash(&[header, footer].concat())
}

pub struct FileWriter {
    path: PathBuf,
    file: File,
    header: Vec<u8>,
    buffer: Vec<u8>,
    written: u64,
    checksums: Vec<u8>,
    /// On disk until the end, because it grows with the data.
    directory: BufWriter<File>,
}

impl FileWriter {
    /// `kind` is four ASCII letters.
    pub fn create(folder: &Path, name: &str, kind: &str) -> Result<Self> {
        let path = folder.join(name);
        let file = File::create(&path).map_err(IndexError::io(&path))?;
        let directory =
            BufWriter::new(tempfile::tempfile_in(folder).map_err(IndexError::io(folder))?);
        let header = [
            MAGIC.as_slice(),
            &FORMAT_VERSION.to_le_bytes(),
            kind.as_bytes(),
        ]
        .concat();

        Ok(Self {
            path,
            file,
            buffer: header.clone(),
            header,
            written: 0,
            checksums: Vec::new(),
            directory,
        })
    }

    /// Adds `fields` and the offset of the next block to the directory.
    pub fn start_block(&mut self, fields: &[u64]) -> Result<()> {
        if self.buffer.len() >= BUFFER_BYTES {
            self.write_out(self.buffer.len() / PAGE_BYTES * PAGE_BYTES)?;
        }
        let offset = self.written + self.buffer.len() as u64;
        for field in fields.iter().chain([&offset]) {
            self.directory
                .write_all(&field.to_le_bytes())
                .map_err(IndexError::io(&self.path))?;
        }
        Ok(())
    }

    #[cold]
    pub fn damaged(&self, cause: &'static str) -> IndexError {
        IndexError::Damaged {
            path: self.path.clone(),
            cause,
        }
    }

    /// Where to append the bytes of the current block.
    #[inline]
    pub fn block(&mut self) -> &mut Vec<u8> {
        &mut self.buffer
    }

    fn write_out(&mut self, length: usize) -> Result<()> {
        for page in self.buffer[..length].chunks(PAGE_BYTES) {
            self.checksums.extend(crc32fast::hash(page).to_le_bytes());
        }
        self.file
            .write_all(&self.buffer[..length])
            .map_err(IndexError::io(&self.path))?;
        self.buffer.drain(..length);
        self.written += length as u64;
        Ok(())
    }

    /// Closes the directory with an entry of `fields` for the end of the last block.
    pub fn finish(mut self, fields: &[u64], items: u64) -> Result<()> {
        self.start_block(fields)?;
        let directory = self.written + self.buffer.len() as u64;
        self.directory
            .rewind()
            .map_err(IndexError::io(&self.path))?;

        loop {
            let mut entries = self.directory.get_mut().take(BUFFER_BYTES as u64);
            if entries
                .read_to_end(&mut self.buffer)
                .map_err(IndexError::io(&self.path))?
                == 0
            {
                break;
            }
            self.write_out(self.buffer.len() / PAGE_BYTES * PAGE_BYTES)?;
        }
        self.write_out(self.buffer.len())?;

        let footer = [self.written, directory, items]
            .map(u64::to_le_bytes)
            .concat();
        let checksum = footer_checksum(&self.header, &footer).to_le_bytes();
        self.file
            .write_all(&[&self.checksums, &footer, &checksum[..]].concat())
            .map_err(IndexError::io(&self.path))
    }
}
