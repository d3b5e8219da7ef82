//! Merges releases into a new store, and brings it into view.

use super::generation::{CURRENT, MANIFEST};
use super::{Generation, HomeError, Lock, Manifest, Published, Result, coverage};
use crate::registry::SourceName;
use crate::release::{Release, ReleaseError, Report, disk};
use crate::store::{IndexError, Segment, merge};
use jiff::Timestamp;
use std::collections::BTreeMap;
use std::path::Path;

type Releases = BTreeMap<SourceName, Release>;

/// Which generations stay. On a network file system a reader crashes when its files go, so the one that was just
/// replaced stays until the next publication begins.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    Current,
    PreviousToo,
}

impl Published {
    fn of(report: Report) -> Self {
        Self {
            release: report.release,
            base: report.base,
            namespaces: report.namespaces,
            quads: report.quads,
            redistributable: report.about.redistributable,
            text_index: report.text_index,
        }
    }

    /// With no word on the licence, the data counts as restricted.
    fn from_index(release: &Release) -> Result<Self> {
        let metadata = release.metadata()?;
        let suffix = format!("bio2rdf-{}-provenance", release.source);

        let mut base = None;
        for (graph, _) in metadata.graphs()? {
            let name = metadata.terms.reader().view(graph)?.text().to_owned();
            base = base.or(name
                .strip_suffix(&suffix)
                .and_then(|base| base.to_owned().try_into().ok()));
        }

        Ok(Self {
            release: release.name,
            base: base.unwrap_or_default(),
            namespaces: vec![release.source.to_string()],
            quads: release.data()?.count(),
            redistributable: false,
            text_index: release.index().text().is_dir(),
        })
    }
}

impl Lock {
    /// What the links say, and where one is lost, what the store says. Only `remove` takes a source out.
    fn latest_releases(&self) -> Result<Releases> {
        let mut releases = self.home.stored_releases()?;
        for source in self.home.sources()? {
            releases.extend(self.home.history(&source)?.latest);
        }
        Ok(releases
            .into_iter()
            .map(|release| (release.source.clone(), release))
            .collect())
    }

    /// Makes `releases` the published ones of their sources, all at once. With none, it only makes sure that the
    /// store is that of the `latest` links.
    ///
    /// The store changes before the links do. After a crash between the two the next run moves the links.
    pub fn publish(&self, releases: &[Release], memory: usize) -> Result {
        let mut wanted = self.latest_releases()?;
        wanted.extend(
            releases
                .iter()
                .map(|release| (release.source.clone(), release.clone())),
        );

        if !self.is_store_of(&wanted)? {
            self.write_store(&wanted, memory)?;
        }

        for release in releases {
            self.point_latest(release)?;
        }
        self.drop_generations(Keep::PreviousToo)
    }

    /// Whether the published store can be opened, and was merged from just these releases.
    fn is_store_of(&self, releases: &Releases) -> Result<bool> {
        match Generation::open(&self.home) {
            Ok(store) => {
                let stored = store.releases().map(|release| release.folder);
                Ok(stored.eq(releases.values().map(|release| release.folder.clone())))
            }
            Err(HomeError::NoStore { .. }) => Ok(releases.is_empty()),
            Err(error) if error.is_repairable() => Ok(false),
            Err(error) => Err(error),
        }
    }

    pub(super) fn rebuild_store(&self, memory: usize) -> Result {
        self.write_store(&self.latest_releases()?, memory)
    }

    /// Takes sources out of the store, and deletes their releases and downloads.
    pub fn remove(&self, sources: &[SourceName], memory: usize) -> Result {
        let mut wanted = self.latest_releases()?;
        let published = wanted.len();
        wanted.retain(|source, _| !sources.contains(source));

        if wanted.len() < published {
            self.write_store(&wanted, memory)?;
        }
        for source in sources {
            self.forget(source)?;
        }
        Ok(())
    }

    fn drop_generations(&self, keep: Keep) -> Result {
        let Some(current) = Generation::current_number(&self.home)? else {
            return Ok(());
        };

        let mut generations = Vec::new();
        for folder in disk::entries(&self.home.store())? {
            if let Some(number) = disk::name_of::<u64>(&folder) {
                generations.push((number, folder));
            }
        }

        let numbers = generations.iter().map(|&(number, _)| number);
        let previous = match keep {
            Keep::Current => None,
            Keep::PreviousToo => numbers.filter(|&number| number < current).max(),
        };

        for (number, folder) in generations {
            if number != current && Some(number) != previous {
                self.discard(&folder)?;
            }
        }
        Ok(())
    }

    /// What the manifest says of a release. A damaged report must not keep the other sources from being published.
    fn describe(&self, release: &Release, earlier: &Manifest) -> Result<Published> {
        let fault = match release.report() {
            Ok(report) => return Ok(Published::of(report)),
            Err(fault) if fault.is_repairable() => fault,
            Err(fault) => return Err(fault.into()),
        };
        tracing::warn!(
            "{fault}; the next run of {} makes the release anew",
            release.source
        );

        match earlier.sources.get(&release.source) {
            Some(published) if published.release == release.name => Ok(published.clone()),
            _ => Published::from_index(release),
        }
    }

    /// Merges the releases' segments into `folder`. If one cannot be read, its index is rebuilt first.
    fn merge_releases(&self, releases: &Releases, folder: &Path, memory: usize) -> Result {
        let merge_all = || {
            let mut segments = Vec::new();
            for release in releases.values() {
                segments.push(Segment::open(&release.index().data())?);
                segments.push(Segment::open(&release.index().metadata())?);
            }
            merge(&segments, folder)
        };

        match merge_all() {
            Ok(()) => Ok(()),
            // The new store could not be written, which no repair would help.
            Err(IndexError::Io { path, source }) if path.starts_with(folder) => {
                Err(ReleaseError::Io { path, source }.into())
            }
            Err(_) => {
                for release in releases.values() {
                    self.repair_index(release, memory)?;
                }
                Ok(merge_all()?)
            }
        }
    }

    fn write_store(&self, releases: &Releases, memory: usize) -> Result {
        if let Some(lost) = releases.values().find(|release| !release.folder.is_dir()) {
            return Err(HomeError::LostRelease {
                name: lost.source.clone(),
                folder: lost.folder.clone(),
            });
        }
        self.drop_generations(Keep::Current)?;

        let staging = self.staging()?;
        let folder = staging.path().join("store");
        self.merge_releases(releases, &folder, memory)?;

        let earlier = self.home.last_manifest()?.unwrap_or_default();
        let mut sources = BTreeMap::new();
        for (source, release) in releases {
            sources.insert(source.clone(), self.describe(release, &earlier)?);
        }

        // The clock keeps a number from coming back after the folder was deleted under a running server.
        let next =
            Generation::current_number(&self.home)?.map_or(0, |current| current.saturating_add(1));
        let generation = next.max(Timestamp::now().as_millisecond().unsigned_abs());
        let coverage = coverage::measure(&Segment::open(&folder)?, &sources)?;

        let manifest = Manifest {
            generation,
            sources,
            coverage,
        };
        disk::write_json(&folder.join(MANIFEST), &manifest)?;

        disk::move_into_view(&folder, &self.home.store().join(generation.to_string()))?;
        Ok(disk::relink(
            &self.home.store().join(CURRENT),
            &generation.to_string(),
        )?)
    }
}
