//! Where each thing is in a home folder, and the lock that lets one process change it.

use super::{History, HomeError, Result};
use crate::home::Activity;
use crate::registry::SourceName;
use crate::release::{ReleaseError, disk};
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// The folders that have a subfolder for each source, in the order in which a source's are deleted.
const SOURCE_FOLDERS: [&str; 6] = [
    "releases",
    "held",
    "downloads",
    "cache",
    "shards",
    "activity",
];

/// The folder that holds everything. Reading it needs no lock and writes nothing.
#[derive(Clone, Debug)]
pub struct Home(PathBuf);

impl Home {
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self(folder.into())
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    fn of_source(&self, kind: &str, source: &SourceName) -> PathBuf {
        self.0.join(kind).join(source.as_str())
    }

    pub fn secrets(&self) -> PathBuf {
        self.0.join("secrets")
    }

    pub fn downloads(&self, source: &SourceName) -> PathBuf {
        self.of_source("downloads", source)
    }

    /// Parsed input files, which can always be made again.
    pub fn cache(&self, source: &SourceName) -> PathBuf {
        self.of_source("cache", source)
    }

    pub(super) fn releases(&self, source: &SourceName) -> PathBuf {
        self.of_source("releases", source)
    }

    /// Where a release that failed its checks waits, with its report and rejects.
    pub(super) fn held(&self, source: &SourceName) -> PathBuf {
        self.of_source("held", source)
    }

    /// Parts of a conversion, until they are merged.
    pub(super) fn shards(&self, source: &SourceName) -> PathBuf {
        self.of_source("shards", source)
    }

    pub(super) fn store(&self) -> PathBuf {
        self.0.join("store")
    }

    fn activity_file(&self, source: &SourceName) -> PathBuf {
        self.of_source("activity", source).join("activity.json")
    }

    /// Every source that has left something here.
    pub fn sources(&self) -> Result<Vec<SourceName>> {
        let mut sources = Vec::new();
        for kind in SOURCE_FOLDERS {
            for folder in disk::entries(&self.0.join(kind))? {
                sources.extend(disk::name_of::<SourceName>(&folder));
            }
        }

        // A damaged store is reported by whoever opens it.
        let stored = self.stored_releases().unwrap_or_default();
        sources.extend(stored.into_iter().map(|release| release.source));

        sources.sort();
        sources.dedup();
        Ok(sources)
    }

    pub fn history(&self, source: &SourceName) -> Result<History> {
        History::read(self, source)
    }

    /// Blank if nothing readable was recorded: it informs, and decides nothing.
    pub fn activity(&self, source: &SourceName) -> Activity {
        disk::read_json(&self.activity_file(source)).unwrap_or_default()
    }

    /// Takes the right to write, and clears what a dead run left. The system frees the lock when its holder dies.
    pub fn lock(&self) -> Result<Lock> {
        disk::create_folder(&self.0)?;

        let path = self.0.join("lock");
        let file = File::options()
            .append(true)
            .create(true)
            .open(&path)
            .map_err(ReleaseError::io(&path))?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => HomeError::Locked {
                home: self.0.clone(),
            },
            TryLockError::Error(error) => ReleaseError::io(&path)(error).into(),
        })?;

        self.refuse_newer_releases()?;
        let lock = Lock {
            home: self.clone(),
            _file: file,
        };

        for leftover in disk::entries(&lock.tmp())? {
            let name = disk::name_of::<String>(&leftover);
            if name.is_some_and(|name| name.starts_with(STAGING_PREFIX)) {
                disk::remove(&leftover)?;
            }
        }
        Ok(lock)
    }

    /// A run would replace, and in time prune, what a newer program has written.
    fn refuse_newer_releases(&self) -> Result {
        for source in self.sources()? {
            let Ok(history) = self.history(&source) else {
                continue;
            };

            for release in history.releases() {
                if let Err(newer @ ReleaseError::Newer { .. }) = release.report() {
                    return Err(newer.into());
                }
            }
        }
        Ok(())
    }
}

/// The home may be a folder that has a `tmp` of its owner's, so only folders with this prefix are cleared.
const STAGING_PREFIX: &str = "bioquad-";

/// The right to change a home folder.
pub struct Lock {
    pub home: Home,
    _file: File,
}

impl Lock {
    fn tmp(&self) -> PathBuf {
        self.home.0.join("tmp")
    }

    /// A folder on the same file system that is removed when dropped, or else by the next run.
    pub fn staging(&self) -> Result<TempDir> {
        disk::create_folder(&self.tmp())?;
        Ok(tempfile::Builder::new()
            .prefix(STAGING_PREFIX)
            .tempdir_in(self.tmp())
            .map_err(ReleaseError::io(&self.tmp()))?)
    }

    /// Takes a folder out of view in one step, then deletes it.
    pub fn discard(&self, folder: &Path) -> Result {
        if folder.symlink_metadata().is_err() {
            return Ok(());
        }

        let aside = self.tmp().join(format!("{STAGING_PREFIX}discarded"));
        disk::remove(&aside)?;

        // With no room for even a folder, or on another file system, deleting in place still frees the space.
        let moved =
            disk::create_folder(&self.tmp()).is_ok() && std::fs::rename(folder, &aside).is_ok();
        Ok(disk::remove(if moved { &aside } else { folder })?)
    }

    pub fn record(&self, source: &SourceName, change: impl FnOnce(&mut Activity)) -> Result {
        let mut activity = self.home.activity(source);
        change(&mut activity);
        Ok(disk::write_json(
            &self.home.activity_file(source),
            &activity,
        )?)
    }

    /// Deletes all that is kept for a source which is no longer in the store.
    pub(super) fn forget(&self, source: &SourceName) -> Result {
        for kind in SOURCE_FOLDERS {
            self.discard(&self.home.of_source(kind, source))?;
        }
        Ok(())
    }
}
