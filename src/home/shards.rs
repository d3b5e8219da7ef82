//! The shards of a source, from when they are begun until they are merged.
//!
//! Shards are written side by side, from several machines, so each has a lock of its own and none takes the home's.

use super::{Home, HomeError, Lock, Result};
use crate::fetch::sha256_of;
use crate::rdfize::{Rejects, Shard, ShardResult, SourceError};
use crate::registry::SourceName;
use crate::release::folder::REJECTS;
use crate::release::{Draft, ReleaseError, disk};
use crate::store::{Builder, IndexError, Lifetime, Part};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const LABEL: &str = "shard.json";
const SEGMENT: &str = "segment";

/// What a shard was made from.
#[derive(Deserialize, Serialize)]
pub struct ShardOrigin {
    /// `--input`, made absolute, and `--files`, so that `merge` finds the same files.
    pub input: Option<PathBuf>,
    pub files: Vec<String>,
    pub forced: bool,
    pub settings_digest: String,
    pub inputs_digest: String,
}

impl ShardOrigin {
    /// Whether both give the same shard, and lead `merge` to the same files.
    pub fn is_like(&self, other: &Self) -> bool {
        self.input == other.input
            && self.files == other.files
            && self.settings_digest == other.settings_digest
            && self.inputs_digest == other.inputs_digest
    }
}

/// `shard.json`.
#[derive(Deserialize, Serialize)]
pub struct ShardLabel {
    pub shard: Shard,
    pub finished: Timestamp,
    pub origin: ShardOrigin,
    /// `None` if nothing was converted, because a release of the same input was there.
    pub content: Option<ShardContent>,
}

#[derive(Deserialize, Serialize)]
pub struct ShardContent {
    quads: u64,
    rejects_sha256: String,
    #[serde(rename = "portion")]
    result: ShardResult,
}

/// A finished shard.
pub struct StoredShard {
    pub folder: PathBuf,
    pub label: ShardLabel,
}

impl StoredShard {
    fn open(folder: PathBuf) -> Result<Self> {
        Ok(Self {
            label: disk::read_json(&folder.join(LABEL))?,
            folder,
        })
    }

    /// `None` if it was left empty.
    pub fn segment(&self) -> Option<PathBuf> {
        self.label
            .content
            .as_ref()
            .map(|_| self.folder.join(SEGMENT))
    }

    /// Checks every checksum, and says what is wrong.
    pub fn damage(&self) -> Option<String> {
        let content = self.label.content.as_ref()?;
        let segment = self.folder.join(SEGMENT);
        let rejects = self.folder.join(REJECTS);
        let verified_count = || {
            let segment = Part::open(&segment)?;
            segment.verify()?;
            Ok(segment.count())
        };
        let has_sound_rejects =
            || sha256_of(&rejects).is_ok_and(|(sha256, _)| sha256 == content.rejects_sha256);

        let (path, cause) = match verified_count() {
            Err(IndexError::Io { path, source }) => (path, source.to_string()),
            Err(IndexError::Damaged { path, cause }) => (path, cause.into()),
            Err(IndexError::Outdated { path, .. } | IndexError::Newer { path, .. }) => {
                (path, "it is in another index format".into())
            }
            Err(other @ IndexError::PatchTooLarge) => (segment, other.to_string()),
            Ok(quads) if quads != content.quads => (segment, "it belongs to another shard".into()),
            Ok(_) if has_sound_rejects() => return None,
            Ok(_) => (rejects, "it fails its checksum".into()),
        };
        Some(format!("{}: {cause}", path.display()))
    }

    /// Adds the quads and the rejects to a release, and returns the rest. The shard's files stay.
    pub fn add_to(self, draft: &mut Draft) -> Result<Option<ShardResult>> {
        let Some(content) = self.label.content else {
            return Ok(None);
        };
        draft.builder.include(self.folder.join(SEGMENT));
        draft
            .rejects
            .include(&self.folder.join(REJECTS))
            .map_err(SourceError::from)?;
        Ok(Some(content.result))
    }
}

impl Home {
    /// Each folder among a source's shards, opened. What is in the making has a hidden name.
    pub(crate) fn stored_shards(&self, source: &SourceName) -> Result<Vec<Result<StoredShard>>> {
        let is_shown = |path: &PathBuf| {
            disk::name_of::<String>(path).is_some_and(|name| !name.starts_with('.'))
        };
        let folders = disk::entries(&self.shards(source))?
            .into_iter()
            .filter(|path| is_shown(path) && path.is_dir());
        Ok(folders.map(StoredShard::open).collect())
    }

    /// Takes the right to write one shard, and clears what a dead attempt at it left.
    pub(crate) fn lock_shard(&self, source: &SourceName, shard: Shard) -> Result<ShardLock> {
        let all = self.shards(source);
        let name = format!("{}-of-{}", shard.number, shard.count);
        disk::create_folder(&all)?;

        let path = all.join(format!(".{name}.lock"));
        let file = File::options()
            .append(true)
            .create(true)
            .open(&path)
            .map_err(ReleaseError::io(&path))?;
        // Some cluster file systems have no locks. The lock only saves work, so any other error is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(HomeError::ShardLocked { shard });
        }

        let prefix = format!(".{name}.attempt-");
        let attempts = disk::entries(&all)?;
        let staging = tempfile::Builder::new()
            .prefix(&prefix)
            .tempdir_in(&all)
            .map_err(ReleaseError::io(&all))?;
        let lock = ShardLock {
            shard,
            target: all.join(&name),
            staging,
            _file: file,
        };

        for attempt in attempts {
            let name = disk::name_of::<String>(&attempt);
            if name.is_some_and(|name| name.starts_with(&prefix)) {
                lock.discard(&attempt)?;
            }
        }
        Ok(lock)
    }
}

impl Lock {
    pub(crate) fn drop_shards(&self, source: &SourceName) -> Result {
        self.discard(&self.home.shards(source))
    }
}

/// The right to write one shard. Dropping it leaves nothing but a finished shard.
pub struct ShardLock {
    shard: Shard,
    target: PathBuf,
    staging: TempDir,
    _file: File,
}

impl ShardLock {
    /// What an earlier attempt finished, if it is sound.
    pub fn finished(&self) -> Option<ShardLabel> {
        let stored = StoredShard::open(self.target.clone()).ok()?;
        (stored.label.shard == self.shard && stored.damage().is_none()).then_some(stored.label)
    }

    pub fn scratch(&self) -> &Path {
        self.staging.path()
    }

    fn draft(&self) -> PathBuf {
        self.scratch().join("shard")
    }

    /// Takes a folder out of view in one step, then deletes it.
    fn discard(&self, folder: &Path) -> Result {
        let aside = self.scratch().join("discarded");
        let moved = fs::rename(folder, &aside).is_ok();
        Ok(disk::remove(if moved { &aside } else { folder })?)
    }

    /// Deletes the earlier shard, and gives the places for the quads and rejects of the new one.
    pub fn begin(&self, memory: usize) -> Result<(Builder, Rejects)> {
        self.discard(&self.target)?;
        disk::create_folder(&self.draft())?;
        let rejects = Rejects::create(&self.draft().join(REJECTS)).map_err(SourceError::from)?;
        Ok((Builder::new(&self.draft().join(SEGMENT), memory), rejects))
    }

    /// Brings the shard into view, and returns its number of quads.
    pub fn finish(
        self,
        origin: ShardOrigin,
        builder: Builder,
        rejects: Rejects,
        result: ShardResult,
    ) -> Result<u64> {
        rejects.finish().map_err(SourceError::from)?;
        let quads = builder.finish_part(Lifetime::Lasting)?.count();
        let rejects = self.draft().join(REJECTS);
        let (rejects_sha256, _) = sha256_of(&rejects).map_err(ReleaseError::io(&rejects))?;
        self.show(
            origin,
            Some(ShardContent {
                quads,
                rejects_sha256,
                result,
            }),
        )
        .map(|()| quads)
    }

    /// Leaves word for `merge` that there was nothing to convert.
    pub fn skip(self, origin: ShardOrigin) -> Result {
        self.discard(&self.target)?;
        self.show(origin, None)
    }

    fn show(self, origin: ShardOrigin, content: Option<ShardContent>) -> Result {
        let label = ShardLabel {
            shard: self.shard,
            finished: Timestamp::now(),
            origin,
            content,
        };
        disk::write_json(&self.draft().join(LABEL), &label)?;
        Ok(disk::move_into_view(&self.draft(), &self.target)?)
    }
}
