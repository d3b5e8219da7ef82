//! Merges releases into a new store, and brings it into view.

use super::store::{CURRENT, MANIFEST};
use super::{Lock, Manifest, Published, Release, ReleaseError, Result, Store, coverage, disk};
use crate::index::{IndexError, Segment, merge};
use crate::model::SourceName;
use jiff::Timestamp;
use std::collections::BTreeMap;

type Releases = BTreeMap<SourceName, Release>;

impl Lock {
    fn latest_releases(&self) -> Result<Releases> {
        let latest = |source: SourceName| Ok(self.home.history(&source)?.latest.map(|release| (source, release)));
        self.home.sources()?.into_iter().map(latest).filter_map(Result::transpose).collect()
    }

    /// Makes `releases` the published ones of their sources, all at once. With none, it only makes sure that the
    /// store is that of the `latest` links.
    ///
    /// The store changes before the links do. After a crash between the two the releases are still pending, and the
    /// next run publishes them again.
    pub fn publish(&self, releases: &[Release], memory: usize) -> Result {
        let mut wanted = self.latest_releases()?;
        wanted.extend(releases.iter().map(|release| (release.source.clone(), release.clone())));
        let is_current = match Store::open(&self.home) {
            Ok(store) => {
                store.releases().map(|release| release.folder).eq(wanted.values().map(|release| release.folder.clone()))
            }
            Err(ReleaseError::NoStore { .. }) => wanted.is_empty(),
            Err(error) if error.is_repairable() => false,
            Err(error) => return Err(error),
        };
        if !is_current {
            self.write_store(&wanted, memory)?;
        }
        releases.iter().try_for_each(|release| self.point_latest(release))?;
        self.drop_old_stores()
    }

    pub(super) fn rebuild_store(&self, memory: usize) -> Result {
        self.write_store(&self.latest_releases()?, memory)?;
        self.drop_old_stores()
    }

    /// Takes a source out of the store, and deletes its releases and downloads.
    pub fn remove(&self, source: &SourceName, memory: usize) -> Result {
        let mut wanted = self.latest_releases()?;
        if wanted.remove(source).is_some() {
            self.write_store(&wanted, memory)?;
        }
        self.forget(source)?;
        self.drop_old_stores()
    }

    /// Running queries keep their files open, so an old generation can go at once.
    fn drop_old_stores(&self) -> Result {
        let current = Store::current_generation(&self.home)?;
        let is_old = |path: &&std::path::PathBuf| {
            disk::name_of::<u64>(path).is_some_and(|generation| Some(generation) != current)
        };
        disk::entries(&self.home.store())?.iter().filter(is_old).try_for_each(|folder| self.discard(folder))
    }

    fn write_store(&self, releases: &Releases, memory: usize) -> Result {
        self.drop_old_stores()?;
        let staging = self.staging()?;
        let folder = staging.path().join("store");
        let merge_all = || {
            let folders = releases.values().flat_map(|release| [release.index().data(), release.index().metadata()]);
            merge(&folders.map(|folder| Segment::open(&folder)).collect::<std::result::Result<Vec<_>, _>>()?, &folder)
        };
        match merge_all() {
            Err(IndexError::Io { path, source }) if path.starts_with(&folder) => {
                return Err(ReleaseError::Io { path, source });
            }
            Err(_) => {
                releases.values().try_for_each(|release| self.repair_index(release, memory).map(drop))?;
                merge_all()?;
            }
            Ok(()) => {}
        }
        let mut sources = BTreeMap::new();
        for (source, release) in releases {
            let report = release.report()?;
            let published = Published {
                release: release.name,
                base: report.base,
                namespaces: report.namespaces,
                quads: report.quads,
                redistributable: report.about.redistributable,
                text_index: report.text_index,
            };
            sources.insert(source.clone(), published);
        }
        // The clock keeps a number from coming back after the folder was deleted under a running server.
        let next = Store::current_generation(&self.home)?.map_or(0, |current| current.saturating_add(1));
        let generation = next.max(Timestamp::now().as_millisecond().unsigned_abs());
        let coverage = coverage::measure(&Segment::open(&folder)?, &sources)?;
        disk::write_json(&folder.join(MANIFEST), &Manifest { generation, sources, coverage })?;
        disk::move_into_view(&folder, &self.home.store().join(generation.to_string()))?;
        disk::relink(&self.home.store().join(CURRENT), &generation.to_string())
    }
}
