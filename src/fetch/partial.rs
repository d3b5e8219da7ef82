//! A download in progress, kept so that a later attempt or run can continue it.

use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};
use std::path::PathBuf;

use super::FetchError;
use super::cache::{Slot, Version, read_json, remove, write_json};

/// Where an earlier attempt stopped.
pub(super) struct Resume {
    pub version: Version,
    pub offset: u64,
    /// The value for `If-Range`.
    pub validator: String,
}

impl Resume {
    /// Finds bytes from `address` whose version upstream can confirm.
    pub fn find(slot: &Slot<'_>, address: &str) -> Result<Option<Resume>, FetchError> {
        let Some(version) = read_json::<Version>(&slot.partial_version_path())? else {
            return Ok(None);
        };

        // A whole file asks for its last byte again, as an empty range cannot be asked for.
        let stored = fs::metadata(slot.partial_path()).map_or(0, |file| file.len());
        let offset = match version.length {
            Some(length) => stored.min(length.saturating_sub(1)),
            None => stored,
        };
        if offset == 0 || version.address != address {
            return Ok(None);
        }

        let Some(validator) = version.etag.clone().or(version.last_modified.clone()) else {
            return Ok(None);
        };
        // A weak tag does not promise the same bytes.
        if validator.starts_with("W/") {
            return Ok(None);
        }

        Ok(Some(Resume {
            version,
            offset,
            validator,
        }))
    }
}

pub(super) struct PartialFile {
    file: File,
    path: PathBuf,
    size: u64,
}

impl PartialFile {
    pub fn create(slot: &Slot<'_>, version: &Version) -> Result<PartialFile, FetchError> {
        // In this order, a crash never leaves bytes under the description of another version.
        let path = slot.partial_path();
        remove(&slot.partial_version_path())?;
        let file = File::create(&path).map_err(FetchError::io("create", &path))?;
        write_json(&slot.partial_version_path(), version)?;

        Ok(PartialFile {
            file,
            path,
            size: 0,
        })
    }

    pub fn reopen(slot: &Slot<'_>, offset: u64) -> Result<PartialFile, FetchError> {
        let path = slot.partial_path();
        let mut file = File::options()
            .write(true)
            .open(&path)
            .map_err(FetchError::io("open", &path))?;

        file.set_len(offset)
            .and_then(|()| file.seek(SeekFrom::End(0)))
            .map_err(FetchError::io("write", &path))?;

        Ok(PartialFile {
            file,
            path,
            size: offset,
        })
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn append(&mut self, piece: &[u8]) -> Result<(), FetchError> {
        self.file
            .write_all(piece)
            .map_err(FetchError::io("write", &self.path))?;
        self.size += piece.len() as u64;
        Ok(())
    }

    pub fn sync(&self) -> Result<(), FetchError> {
        self.file
            .sync_all()
            .map_err(FetchError::io("write", &self.path))
    }
}
