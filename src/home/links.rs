//! The `latest` links and the store's manifest both say what is published, so either can mend the other.

use super::generation::{CURRENT, MANIFEST};
use super::{Generation, Home, HomeError, Lock, Manifest, Result};
use crate::registry::SourceName;
use crate::release::{Release, disk};

impl Home {
    /// The manifest of the published generation, or of the newest if the link to it is lost.
    pub(super) fn last_manifest(&self) -> Result<Option<Manifest>> {
        let newest = disk::entries(&self.store())?
            .iter()
            .filter_map(|folder| disk::name_of::<u64>(folder))
            .max();
        let Some(generation) = Generation::current_number(self)?.or(newest) else {
            return Ok(None);
        };

        match disk::read_json(&self.store().join(generation.to_string()).join(MANIFEST)) {
            Err(error) if error.is_repairable() => Ok(None),
            other => Ok(other.map(Some)?),
        }
    }

    /// The releases that the store was last merged from, whether or not their folders are there.
    pub fn stored_releases(&self) -> Result<Vec<Release>> {
        Ok(self
            .last_manifest()?
            .map_or_else(Vec::new, |manifest| manifest.releases(self).collect()))
    }

    /// What keeps a source that was published, and never removed, from being merged into a new store.
    pub fn link_fault(&self, source: &SourceName) -> Result<Option<HomeError>> {
        let history = self.history(source)?;
        let stored = self
            .stored_releases()?
            .into_iter()
            .find(|release| release.source == *source);
        let source = source.clone();

        Ok(match (history.latest, stored) {
            (Some(latest), _) if latest.folder.is_dir() => None,
            (None, Some(stored)) if stored.folder.is_dir() => {
                Some(HomeError::LostLinks { name: source })
            }
            (Some(release), _) | (None, Some(release)) => Some(HomeError::LostRelease {
                name: source,
                folder: release.folder,
            }),
            (None, None) => history
                .retained
                .last()
                .map(|newest| HomeError::Unpublished {
                    name: source,
                    newest: newest.name,
                }),
        })
    }
}

impl Lock {
    /// Restores the links that a copy has lost or a crash has left behind.
    pub fn restore_links(&self) -> Result {
        let Some(manifest) = self.home.last_manifest()? else {
            return Ok(());
        };
        if Generation::current_number(&self.home)?.is_none() {
            disk::relink(
                &self.home.store().join(CURRENT),
                &manifest.generation.to_string(),
            )?;
        }

        for stored in manifest.releases(&self.home) {
            if !stored.folder.is_dir() {
                continue;
            }
            let history = self.home.history(&stored.source)?;
            let has_link = history.latest.is_some_and(|latest| latest.folder.is_dir());

            // A pending release is in the store only if the run died just before it moved the link.
            if stored.is_marked_pending() {
                self.point_latest(&stored)?;
            } else if !has_link {
                self.point_latest(&stored)?;
                tracing::warn!(
                    "{}: the lost link to release {} was restored",
                    stored.source,
                    stored.name
                );
            }
        }
        Ok(())
    }
}
