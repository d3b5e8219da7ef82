//! The store that is being served, and the change to a newer one.

use super::cache::AnswerCache;
use super::{App, exposure};
use crate::home::{Catalogue, Generation, HomeError, Workspace};
use crate::lookup::StoreSummary;
use crate::registry::SourceName;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(200);

/// One generation of the store, with the answers found in it. A request keeps the one that it started with.
pub struct Snapshot {
    pub store: Generation,
    pub cache: AnswerCache,
    /// Made when a page first needs it.
    pub summary: OnceLock<StoreSummary>,
    /// The sources that may not be redistributed, by their release or by their present provenance file.
    restricted: RwLock<Vec<SourceName>>,
}

impl Snapshot {
    fn new(store: Generation, cache_bytes: usize, catalogue: &Catalogue) -> Arc<Self> {
        let cache = AnswerCache::new(cache_bytes);
        let snapshot = Self {
            store,
            cache,
            summary: OnceLock::new(),
            restricted: RwLock::default(),
        };

        snapshot.refresh_restrictions(catalogue);
        Arc::new(snapshot)
    }

    pub fn is_restricted(&self) -> bool {
        !self
            .restricted
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .is_empty()
    }

    pub fn restricted_sources(&self) -> Vec<SourceName> {
        self.restricted
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// Returns whether they have changed.
    fn refresh_restrictions(&self, catalogue: &Catalogue) -> bool {
        let sources = self.store.manifest.sources.iter();
        let restricted: Vec<SourceName> = sources
            .filter(|(name, published)| !published.redistributable || catalogue.restricts(name))
            .map(|(name, _)| name.clone())
            .collect();

        let mut known = self
            .restricted
            .write()
            .unwrap_or_else(PoisonError::into_inner);
        let has_changed = *known != restricted;
        *known = restricted;
        has_changed
    }
}

pub struct Stores {
    current: RwLock<Arc<Snapshot>>,
    cache_bytes: usize,
    is_stale: AtomicBool,
}

impl Stores {
    pub fn open(workspace: &Workspace, cache_bytes: usize) -> Result<Self, HomeError> {
        let home = &workspace.home;
        let store = match Generation::open(home) {
            Err(error @ HomeError::NoStore { .. }) => {
                tracing::warn!("{error}");
                Generation::empty(home)?
            }
            other => other?,
        };

        let current = RwLock::new(Snapshot::new(store, cache_bytes, &workspace.catalogue));
        Ok(Self {
            current,
            cache_bytes,
            is_stale: AtomicBool::new(false),
        })
    }

    pub fn current(&self) -> Arc<Snapshot> {
        Arc::clone(&self.current.read().unwrap_or_else(PoisonError::into_inner))
    }

    /// Whether a published store failed to open, so that an older one is served.
    pub fn is_stale(&self) -> bool {
        self.is_stale.load(Relaxed)
    }

    /// The generation that it changed to, if any.
    fn refresh(&self, workspace: &Workspace) -> Result<Option<u64>, HomeError> {
        let home = &workspace.home;

        // Held to the end, so that the old store is not unmapped under the lock.
        let old = self.current();
        let published = Generation::current_number(home)?;
        if published.is_none_or(|number| number == old.store.manifest.generation) {
            return Ok(None);
        }

        let store = Generation::open(home)?;
        let generation = store.manifest.generation;
        if generation == old.store.manifest.generation {
            return Ok(None);
        }

        let new = Snapshot::new(store, self.cache_bytes, &workspace.catalogue);
        *self.current.write().unwrap_or_else(PoisonError::into_inner) = new;
        Ok(Some(generation))
    }
}

/// Follows the published store for as long as the server lives.
pub(super) fn watch(app: &Arc<App>) -> std::io::Result<()> {
    let app = Arc::downgrade(app);
    let follow = move || {
        // The last failure, so that one that lasts is logged once.
        let mut reported = None;
        while let Some(app) = app.upgrade() {
            let refreshed = app
                .stores
                .refresh(&app.workspace)
                .map_err(|error| error.to_string());
            app.stores.is_stale.store(refreshed.is_err(), Relaxed);

            match &refreshed {
                Ok(Some(generation)) => {
                    tracing::info!("now serving generation {generation}");
                    exposure::warn(&app);
                }
                Err(error) if reported.as_ref() != Some(error) => {
                    tracing::warn!(
                        "the old store stays, because the new one does not open: {error}"
                    );
                }
                _ => {}
            }
            reported = refreshed.err();

            let has_changed = app
                .stores
                .current()
                .refresh_restrictions(&app.workspace.catalogue);
            if has_changed {
                exposure::warn(&app);
            }
            std::thread::sleep(POLL);
        }
    };

    std::thread::Builder::new()
        .name("store-watch".into())
        .spawn(follow)
        .map(drop)
}
