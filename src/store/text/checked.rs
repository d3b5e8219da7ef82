//! A checksum for each page of tantivy's files, tested when the page is first read.
//!
//! Tantivy checks nothing as it reads, so a damaged list of documents would lose matches in silence.

use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use tantivy::HasLen;
use tantivy::directory::error::{DeleteError, OpenReadError, OpenWriteError};
use tantivy::directory::{
    Directory, FileHandle, MmapDirectory, OwnedBytes, WatchCallback, WatchHandle, WritePtr,
};

const PAGE_BYTES: usize = 64 << 10;

fn checksums_of(file: &Path) -> PathBuf {
    file.with_added_extension("crc")
}

/// Writes, beside each file of a finished part, the CRC-32 of each page and then the file's length.
pub(super) fn seal(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()? {
        let file = File::open(entry.path())?;
        let mut page = Vec::new();
        let mut sums = Vec::new();
        while (&file).take(PAGE_BYTES as u64).read_to_end(&mut page)? > 0 {
            sums.extend(crc32fast::hash(&page).to_le_bytes());
            page.clear();
        }
        sums.extend(file.metadata()?.len().to_le_bytes());
        fs::write(checksums_of(&entry.path()), sums)?;
    }
    Ok(())
}

#[derive(Debug)]
struct CheckedHandle {
    bytes: OwnedBytes,
    /// Each page's checksum, and whether it has been found right.
    pages: Vec<(u32, AtomicBool)>,
}

fn damaged() -> io::Error {
    io::Error::other("it is damaged; `bioquad verify` rebuilds it")
}

impl HasLen for CheckedHandle {
    fn len(&self) -> usize {
        self.bytes.len()
    }
}

impl FileHandle for CheckedHandle {
    fn read_bytes(&self, range: Range<usize>) -> io::Result<OwnedBytes> {
        let pages = self
            .bytes
            .chunks(PAGE_BYTES)
            .zip(&self.pages)
            .take(range.end.div_ceil(PAGE_BYTES));

        for (page, (checksum, is_sound)) in pages.skip(range.start / PAGE_BYTES) {
            if !is_sound.load(Relaxed) && crc32fast::hash(page) != *checksum {
                return Err(damaged());
            }
            is_sound.store(true, Relaxed);
        }
        Ok(self.bytes.slice(range))
    }
}

/// A sealed part, for reading only.
#[derive(Clone, Debug)]
pub(super) struct CheckedDirectory {
    folder: PathBuf,
    files: MmapDirectory,
}

impl CheckedDirectory {
    pub fn open(folder: &Path) -> tantivy::Result<Self> {
        Ok(Self {
            folder: folder.to_owned(),
            files: MmapDirectory::open(folder)?,
        })
    }
}

fn read_only() -> io::Error {
    io::ErrorKind::ReadOnlyFilesystem.into()
}

impl Directory for CheckedDirectory {
    fn get_file_handle(&self, path: &Path) -> Result<Arc<dyn FileHandle>, OpenReadError> {
        let failed = |error| OpenReadError::wrap_io_error(error, path.to_owned());
        let bytes = self.files.open_read(path)?.read_bytes().map_err(failed)?;
        let sums = fs::read(checksums_of(&self.folder.join(path))).map_err(failed)?;
        let sums = sums.strip_suffix(&(bytes.len() as u64).to_le_bytes());
        let sums = sums
            .filter(|sums| sums.len() == 4 * bytes.len().div_ceil(PAGE_BYTES))
            .ok_or_else(|| failed(damaged()))?;

        let pages = sums
            .as_chunks()
            .0
            .iter()
            .map(|sum| (u32::from_le_bytes(*sum), AtomicBool::new(false)))
            .collect();
        Ok(Arc::new(CheckedHandle { bytes, pages }))
    }

    fn atomic_read(&self, path: &Path) -> Result<Vec<u8>, OpenReadError> {
        let bytes = self.open_read(path)?.read_bytes();
        Ok(bytes
            .map_err(|error| OpenReadError::wrap_io_error(error, path.to_owned()))?
            .to_vec())
    }

    fn exists(&self, path: &Path) -> Result<bool, OpenReadError> {
        self.files.exists(path)
    }

    fn delete(&self, path: &Path) -> Result<(), DeleteError> {
        Err(DeleteError::IoError {
            io_error: Arc::new(read_only()),
            filepath: path.to_owned(),
        })
    }

    fn open_write(&self, path: &Path) -> Result<WritePtr, OpenWriteError> {
        Err(OpenWriteError::wrap_io_error(read_only(), path.to_owned()))
    }

    fn atomic_write(&self, _: &Path, _: &[u8]) -> io::Result<()> {
        Err(read_only())
    }

    fn sync_directory(&self) -> io::Result<()> {
        Ok(())
    }

    fn watch(&self, _: WatchCallback) -> tantivy::Result<WatchHandle> {
        Ok(WatchHandle::empty())
    }
}
