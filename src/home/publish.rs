//! Makes releases the published ones: a new generation of the store comes into view, and then their links move.

use super::generation::{CURRENT, MANIFEST, SHARED};
use super::next_generation::{NextGeneration, Releases};
use super::{Generation, HomeError, Lock, Manifest, Result};
use crate::registry::SourceName;
use crate::release::{Release, ReleaseError, disk};
use crate::store::IndexError;
use jiff::Timestamp;
use std::collections::BTreeSet;

/// What a new generation may take.
#[derive(Clone, Copy)]
pub struct StoreBudget {
    pub memory: usize,
    /// How many quads a delta may add and remove, for each hundred of its base.
    pub max_delta_percent: f64,
}

/// Which generations stay. On a network file system a reader crashes when its files go, so the one that was just
/// replaced stays until the next publication begins.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    Current,
    PreviousToo,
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

    /// The published generation, if the next can be made from it. Otherwise that is made from the releases' files.
    pub fn usable_store(&self) -> Result<Option<Generation>> {
        match Generation::open_if_migrated(&self.home) {
            Err(error) if error.is_repairable() => Ok(None),
            other => other,
        }
    }

    /// Makes `releases` the published ones of their sources, all at once. With none, it only makes sure that the
    /// store is that of the `latest` links, and in today's format.
    ///
    /// The store changes before the links do. After a crash between the two the next run moves the links.
    pub fn publish(&self, releases: &[Release], budget: StoreBudget) -> Result {
        let mut wanted = self.latest_releases()?;
        wanted.extend(
            releases
                .iter()
                .map(|release| (release.source.clone(), release.clone())),
        );

        let old = self.usable_store()?;
        let is_up_to_date = match &old {
            Some(store) => {
                let stored = store.releases().map(|release| release.folder);
                stored.eq(wanted.values().map(|release| release.folder.clone()))
            }
            None => wanted.is_empty() && Generation::current_number(&self.home)?.is_none(),
        };
        if !is_up_to_date {
            self.write_store(old, &wanted, budget)?;
        }

        for release in releases {
            self.point_latest(release)?;
        }
        self.drop_indexes(&wanted)?;
        self.drop_generations(Keep::PreviousToo)
    }

    /// Makes the store anew, from the releases' files.
    pub(super) fn rebuild_store(&self, budget: StoreBudget) -> Result {
        let releases = self.latest_releases()?;
        self.write_store(None, &releases, budget)?;
        self.drop_indexes(&releases)
    }

    /// Takes sources out of the store, and deletes their releases and downloads.
    pub fn remove(&self, sources: &[SourceName], budget: StoreBudget) -> Result {
        let mut wanted = self.latest_releases()?;
        let published = wanted.len();
        wanted.retain(|source, _| !sources.contains(source));

        if wanted.len() < published {
            self.write_store(self.usable_store()?, &wanted, budget)?;
        }
        for source in sources {
            self.forget(source)?;
        }
        Ok(())
    }

    /// A quad is indexed once, so a release that has been published keeps no index.
    fn drop_indexes(&self, published: &Releases) -> Result {
        for source in published.keys() {
            for release in self.home.history(source)?.retained {
                self.discard(&release.index().0)?;
            }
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

        let mut needed = BTreeSet::new();
        for (number, folder) in generations {
            if number != current && Some(number) != previous {
                self.discard(&folder)?;
            } else if let Ok(manifest) = disk::read_json::<Manifest>(&folder.join(MANIFEST)) {
                needed.extend(
                    manifest
                        .layout
                        .iter()
                        .flat_map(|layout| layout.shared_names()),
                );
            } else if number == current {
                // A server may still be reading what this generation shares.
                return Ok(());
            }
        }

        for folder in disk::entries(&self.home.store().join(SHARED))? {
            if disk::name_of::<String>(&folder).is_none_or(|name| !needed.contains(&name)) {
                self.discard(&folder)?;
            }
        }
        Ok(())
    }

    fn write_store(
        &self,
        old: Option<Generation>,
        releases: &Releases,
        budget: StoreBudget,
    ) -> Result {
        if let Some(lost) = releases.values().find(|release| !release.folder.is_dir()) {
            return Err(HomeError::LostRelease {
                name: lost.source.clone(),
                folder: lost.folder.clone(),
            });
        }
        self.drop_generations(Keep::Current)?;

        // The clock keeps a number from coming back after the folder was deleted under a running server.
        let next =
            Generation::current_number(&self.home)?.map_or(0, |current| current.saturating_add(1));
        let number = next.max(Timestamp::now().as_millisecond().unsigned_abs());
        let earlier = self.home.last_manifest()?.unwrap_or_default();

        let write = |old| {
            let next = NextGeneration {
                lock: self,
                old,
                earlier: &earlier,
                releases,
                number,
                budget,
            };
            next.write()
        };
        match write(old.as_ref()) {
            Err(fault) if old.is_some() && self.is_fault_of_store(&fault) => {
                tracing::warn!("{fault}; making the store anew");
                write(None)?;
            }
            other => other?,
        }

        let current = self.home.store().join(CURRENT);
        Ok(disk::relink(&current, &number.to_string())?)
    }

    /// Whether a store that is made anew would not have this fault.
    fn is_fault_of_store(&self, fault: &HomeError) -> bool {
        match fault {
            HomeError::Release(ReleaseError::Index(fault)) => match fault {
                IndexError::Io { path, .. } => path.starts_with(self.home.store()),
                IndexError::Newer { .. } => false,
                _ => true,
            },
            _ => false,
        }
    }
}
