//! Complete downloads on disk, each with a record beside it.
//!
//! | File | Holds |
//! |---|---|
//! | `NAME` | the complete download |
//! | `.NAME.record` | its [`CacheRecord`], in JSON |
//! | `.NAME.part` | the bytes of a download in progress |
//! | `.NAME.resume` | the [`Version`] that those bytes belong to |
//! | `.NAME.walk` | how far the walk of a service has come |
//! | `.NAME.next` | a sidecar that is about to be renamed into place |
//!
//! `NAME` only ever changes by a rename, so it is whole or absent. It is trusted only while it agrees with its record.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::address::is_plain_file_name;
use super::{FetchError, sha256_of};

const RECORD_SUFFIX: &str = ".record";

/// A complete file, and what provenance needs to know of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Download {
    pub path: PathBuf,
    /// Safe to publish.
    pub address: String,
    pub sha256: String,
    pub size: u64,
    /// When these bytes first arrived.
    pub retrieved: Timestamp,
    pub last_modified: Option<Timestamp>,
}

/// One state of an upstream file, as its server described it.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Version {
    pub address: String,
    pub etag: Option<String>,
    pub last_modified: Option<String>,
    pub length: Option<u64>,
}

/// What is known of a complete download.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct CacheRecord {
    pub version: Version,
    pub sha256: String,
    pub size: u64,
    pub retrieved: Timestamp,
    /// The file's time stamp when it was last hashed.
    #[serde(default)]
    pub modified: Option<Timestamp>,
    /// Whether it was compared with upstream's checksum.
    #[serde(default)]
    pub is_checked: bool,
}

/// The paths of one download and its sidecars in a folder.
pub(super) struct Slot<'a> {
    folder: &'a Path,
    name: &'a str,
}

impl<'a> Slot<'a> {
    pub fn new(folder: &'a Path, name: &'a str) -> Result<Slot<'a>, FetchError> {
        if is_plain_file_name(name) {
            Ok(Slot { folder, name })
        } else {
            Err(FetchError::BadFileName(name.to_owned()))
        }
    }

    pub fn partial_path(&self) -> PathBuf {
        self.sidecar(".part")
    }

    pub fn partial_version_path(&self) -> PathBuf {
        self.sidecar(".resume")
    }

    pub fn checkpoint_path(&self) -> PathBuf {
        self.sidecar(".walk")
    }

    /// Replaces it in one step, so that a kill leaves the earlier one.
    pub fn save_checkpoint(&self, checkpoint: &impl Serialize) -> Result<(), FetchError> {
        let next = self.sidecar(".next");
        let path = self.checkpoint_path();
        write_json(&next, checkpoint)?;
        fs::rename(next, &path).map_err(FetchError::io("replace", &path))
    }

    pub fn record(&self) -> Result<Option<CacheRecord>, FetchError> {
        read_json(&self.sidecar(RECORD_SUFFIX))
    }

    /// The time stamp that the partial file keeps when it is published.
    pub fn partial_modified(&self) -> Option<Timestamp> {
        modified(&self.partial_path())
    }

    fn has_stamp_of(&self, record: &CacheRecord) -> bool {
        let has_size = fs::metadata(self.path()).is_ok_and(|file| file.len() == record.size);
        has_size && record.modified.is_some() && record.modified == modified(&self.path())
    }

    /// Whether the file still has the recorded bytes. It is read only if its size or time stamp has changed.
    pub fn holds(&self, record: &CacheRecord) -> Result<bool, FetchError> {
        if self.has_stamp_of(record) {
            return Ok(true);
        }

        if !self.has_checksum_of(record)? {
            tracing::warn!(
                "{} was deleted or changed since it was downloaded",
                self.path().display()
            );
            return Ok(false);
        }

        self.update(record.clone())?;
        Ok(true)
    }

    fn has_checksum_of(&self, record: &CacheRecord) -> Result<bool, FetchError> {
        let path = self.path();
        let found = if_present(sha256_of(&path)).map_err(FetchError::io("read", &path))?;
        Ok(found.is_some_and(|(sha256, _)| sha256 == record.sha256))
    }

    /// Replaces the record of a file that is known to be intact.
    pub fn update(&self, record: CacheRecord) -> Result<(), FetchError> {
        let next = self.sidecar(".next");
        let path = self.sidecar(RECORD_SUFFIX);

        let stamped = CacheRecord {
            modified: modified(&self.path()),
            ..record
        };
        write_json(&next, &stamped)?;
        fs::rename(next, &path).map_err(FetchError::io("replace", &path))
    }

    /// Renames the synced partial file into view.
    pub fn publish(&self, record: &CacheRecord) -> Result<(), FetchError> {
        // The record is written first, so that a full disk stops us before the earlier file is gone.
        // After a crash between the renames the two disagree, and the file is fetched again.
        let next_record = self.sidecar(".next");
        write_json(&next_record, record)?;

        let path = self.path();
        let record_path = self.sidecar(RECORD_SUFFIX);
        fs::rename(self.partial_path(), &path).map_err(FetchError::io("replace", &path))?;
        fs::rename(next_record, &record_path).map_err(FetchError::io("replace", &record_path))?;

        self.remove_partial()?;

        #[cfg(unix)]
        File::open(self.folder.join("."))
            .and_then(|folder| folder.sync_all())
            .map_err(FetchError::io("sync", self.folder))?;
        Ok(())
    }

    pub fn remove_partial(&self) -> Result<(), FetchError> {
        remove(&self.partial_version_path())?;
        remove(&self.partial_path())
    }

    pub fn download(&self, record: CacheRecord) -> Download {
        let last_modified = record
            .version
            .last_modified
            .and_then(|date| httpdate::parse_http_date(&date).ok());
        Download {
            path: self.path(),
            address: record.version.address,
            sha256: record.sha256,
            size: record.size,
            retrieved: record.retrieved,
            last_modified: last_modified.and_then(|time| time.try_into().ok()),
        }
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(self.name)
    }

    fn sidecar(&self, suffix: &str) -> PathBuf {
        self.folder.join(format!(".{}{suffix}", self.name))
    }
}

fn modified(path: &Path) -> Option<Timestamp> {
    let time = fs::metadata(path).ok()?.modified().ok()?;
    time.try_into().ok()
}

/// The names of the downloads that have a record in a folder, sorted.
fn recorded_names(folder: &Path) -> Result<Vec<String>, FetchError> {
    let listing = if_present(fs::read_dir(folder)).map_err(FetchError::io("list", folder))?;
    let Some(entries) = listing else {
        return Ok(Vec::new());
    };

    let mut names = Vec::new();
    for entry in entries {
        let sidecar = entry.map_err(FetchError::io("list", folder))?.file_name();
        let name = sidecar
            .to_str()
            .and_then(|name| name.strip_prefix('.')?.strip_suffix(RECORD_SUFFIX));
        if let Some(name) = name
            && is_plain_file_name(name)
        {
            names.push(name.to_owned());
        }
    }

    names.sort();
    Ok(names)
}

/// The complete downloads in a folder, by name. One that was changed on disk is left out, with a warning.
#[cfg(test)]
pub fn cached(folder: &Path) -> Result<Vec<Download>, FetchError> {
    let mut downloads = Vec::new();
    for name in recorded_names(folder)? {
        let slot = Slot::new(folder, &name)?;
        if let Some(record) = slot.record()?
            && slot.holds(&record)?
        {
            downloads.push(slot.download(record));
        }
    }
    Ok(downloads)
}

/// Whether a download has the size and time stamp with which it had this checksum. Nothing is written.
pub fn seems_unchanged(folder: &Path, name: &str, sha256: &str) -> bool {
    let Ok(slot) = Slot::new(folder, name) else {
        return false;
    };

    let Ok(Some(record)) = slot.record() else {
        return false;
    };

    record.sha256 == sha256 && slot.has_stamp_of(&record)
}

/// Reads every download in a folder, and deletes and returns those that have lost their checksum.
pub fn discard_damaged(folder: &Path) -> Result<Vec<PathBuf>, FetchError> {
    let mut damaged = Vec::new();
    for name in recorded_names(folder)? {
        let slot = Slot::new(folder, &name)?;
        if let Some(record) = slot.record()?
            && slot.path().exists()
            && !slot.has_checksum_of(&record)?
        {
            damaged.push(slot.path());
            discard(&slot.download(record))?;
        }
    }

    Ok(damaged)
}

/// Removes a download with its sidecars. One that is gone already is no error.
pub fn discard(download: &Download) -> Result<(), FetchError> {
    let name = download
        .path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    let slot = Slot::new(download.path.parent().unwrap_or(Path::new("")), &name)?;

    slot.remove_partial()?;
    remove(&slot.path())?;
    remove(&slot.checkpoint_path())?;
    remove(&slot.sidecar(".next"))?;
    remove(&slot.sidecar(RECORD_SUFFIX))
}

/// A damaged sidecar counts as none: that only costs a download.
pub(super) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, FetchError> {
    let bytes = if_present(fs::read(path)).map_err(FetchError::io("read", path))?;
    Ok(bytes.and_then(|bytes| {
        serde_json::from_slice(&bytes)
            .inspect_err(|error| tracing::warn!("ignoring {}: {error}", path.display()))
            .ok()
    }))
}

pub(super) fn write_json(path: &Path, value: &impl Serialize) -> Result<(), FetchError> {
    let write = || -> io::Result<()> {
        let mut file = File::create(path)?;
        file.write_all(&serde_json::to_vec_pretty(value)?)?;
        file.sync_all()
    };
    write().map_err(FetchError::io("write", path))
}

pub(super) fn remove(path: &Path) -> Result<(), FetchError> {
    if_present(fs::remove_file(path))
        .map(drop)
        .map_err(FetchError::io("remove", path))
}

fn if_present<T>(outcome: io::Result<T>) -> io::Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}
