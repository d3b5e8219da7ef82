//! What the steps of a merge leave beside a source's shards, until the merge is done.
//!
//! Each step's folder appears by a rename when it is whole, and none takes the home's lock. They are all in a folder
//! named after the shards that they were made of, so a shard that is converted again makes them void.

use super::{Home, Result, StoredShard};
use crate::rdfize::Shard;
use crate::registry::SourceName;
use crate::release::{ReleaseError, disk};
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The steps that may come before `merge`, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum MergeStep {
    /// Merge the shards' dictionaries
    Terms,
    /// Merge one range of their quads; takes --range
    Quads,
    /// Join those ranges
    Index,
    /// Write one range of the dump and of the text index; takes --range
    Files,
}

impl MergeStep {
    pub fn name(self) -> &'static str {
        match self {
            Self::Terms => "terms",
            Self::Quads => "quads",
            Self::Index => "index",
            Self::Files => "files",
        }
    }

    pub fn has_ranges(self) -> bool {
        matches!(self, Self::Quads | Self::Files)
    }
}

pub struct MergeSteps(PathBuf);

impl Home {
    /// `shards` are all of the source's, in order.
    pub(crate) fn merge_steps(&self, source: &SourceName, shards: &[StoredShard]) -> MergeSteps {
        let mut digest = Sha256::new();
        for StoredShard { label, .. } in shards {
            digest.update(format!("{} {}\n", label.shard, label.finished));
        }

        let name = format!(".merge-{}", hex::encode(&digest.finalize()[..8]));
        MergeSteps(self.shards(source).join(name))
    }
}

impl MergeSteps {
    fn folder(&self, step: MergeStep, range: Option<Shard>) -> PathBuf {
        let step = self.0.join(step.name());
        match range {
            Some(Shard { number, count }) => step.join(format!("{number}-of-{count}")),
            None => step,
        }
    }

    /// The folder of a step that has no ranges, if it is done.
    pub fn done(&self, step: MergeStep) -> Option<PathBuf> {
        Some(self.folder(step, None)).filter(|folder| folder.is_dir())
    }

    /// The folders of all ranges of a step in order, if those of some split are all done.
    pub fn done_ranges(&self, step: MergeStep) -> Result<Option<Vec<PathBuf>>> {
        let count_of = |folder: PathBuf| {
            disk::name_of::<String>(&folder)?
                .rsplit('-')
                .next()?
                .parse()
                .ok()
        };
        let folders = disk::entries(&self.folder(step, None))?;
        let counts: BTreeSet<u32> = folders.into_iter().filter_map(count_of).collect();

        Ok(counts.into_iter().find_map(|count| {
            let folders =
                (1..=count).map(|number| self.folder(step, Some(Shard { number, count })));
            folders
                .map(|folder| folder.is_dir().then_some(folder))
                .collect()
        }))
    }

    /// Has `write` make a step's folder, unless an earlier attempt has.
    pub fn make<E: From<ReleaseError>>(
        &self,
        step: MergeStep,
        range: Option<Shard>,
        write: impl FnOnce(&Path) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let target = self.folder(step, range);
        if target.is_dir() {
            return Ok(());
        }

        disk::create_folder(&self.0)?;
        let staging = tempfile::tempdir_in(&self.0).map_err(ReleaseError::io(&self.0))?;
        let draft = staging.path().join("step");
        write(&draft)?;

        match disk::move_into_view(&draft, &target) {
            // Another attempt was quicker.
            Err(_) if target.is_dir() => Ok(()),
            moved => Ok(moved?),
        }
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}
