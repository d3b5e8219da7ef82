//! The published index, as readers see it.

use super::{Coverage, Home, HomeError, Result};
use crate::registry::{BaseIri, SourceName};
use crate::release::{Release, ReleaseError, ReleaseName, disk};
use crate::store::{Chunk, Layout, Segment, Store, format1};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Deref;

pub(super) const CURRENT: &str = "current";
pub(super) const MANIFEST: &str = "manifest.json";
/// The folder of what generations share.
pub(super) const SHARED: &str = "shared";

/// What a store was merged from.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Manifest {
    /// Grows with each publication.
    pub generation: u64,
    pub sources: BTreeMap<SourceName, Published>,
    pub coverage: Vec<Coverage>,
    /// A store of format 1 has none.
    #[serde(default)]
    pub layout: Option<Layout>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Published {
    pub release: ReleaseName,
    pub base: BaseIri,
    pub namespaces: Vec<String>,
    pub quads: u64,
    pub redistributable: bool,
    pub text_index: bool,
}

/// A store, and the releases that it was merged from. It stays whole for as long as it is open, whatever is
/// published meanwhile.
pub struct Generation {
    store: Store,
    pub manifest: Manifest,
    home: Home,
}

impl Deref for Generation {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.store
    }
}

impl Generation {
    /// The number of the generation that is published now, which is cheap to ask.
    pub fn current_number(home: &Home) -> Result<Option<u64>> {
        Ok(disk::link_target(&home.store().join(CURRENT))?)
    }

    /// Opens the generation that is published now.
    pub fn open(home: &Home) -> Result<Self> {
        let current = || {
            Self::current_number(home)?.ok_or_else(|| HomeError::NoStore {
                home: home.path().to_owned(),
            })
        };

        let mut number = current()?;
        loop {
            let opened = Self::open_numbered(home, number);
            if opened.is_ok() {
                return opened;
            }

            // A publication may have replaced the generation while it was being opened.
            let latest = current()?;
            if latest == number {
                return opened;
            }
            number = latest;
        }
    }

    /// The published generation, unless it is of format 1, which takes long to open.
    pub fn open_if_migrated(home: &Home) -> Result<Option<Self>> {
        let manifest = home.last_manifest()?;
        if manifest.is_some_and(|manifest| manifest.layout.is_none()) {
            return Ok(None);
        }
        Self::open(home).map(Some)
    }

    fn open_numbered(home: &Home, number: u64) -> Result<Self> {
        let folder = home.store().join(number.to_string());
        let manifest: Manifest = disk::read_json(&folder.join(MANIFEST))?;

        let store = match &manifest.layout {
            Some(layout) => Store::open(&folder, &home.store().join(SHARED), layout)?,
            None => {
                let index_of =
                    |release: Release| (release.source.clone(), release.index().for_store());
                format1::open(&folder, &manifest.releases(home).map(index_of).collect())?
            }
        };

        Ok(Self {
            store,
            manifest,
            home: home.clone(),
        })
    }

    /// A generation with no quads, for a home in which nothing is published yet.
    pub fn empty(home: &Home) -> Result<Self> {
        let folder = tempfile::tempdir().map_err(ReleaseError::io(&std::env::temp_dir()))?;
        Chunk::default().write(folder.path())?;
        let store = Store::of_segment(Segment::open(folder.path())?);

        Ok(Self {
            store,
            manifest: Manifest::default(),
            home: home.clone(),
        })
    }

    /// The published release of each source.
    pub fn releases(&self) -> impl Iterator<Item = Release> {
        self.manifest.releases(&self.home)
    }
}

impl Manifest {
    pub(super) fn releases(&self, home: &Home) -> impl Iterator<Item = Release> {
        self.sources.iter().map(|(source, published)| Release {
            source: source.clone(),
            name: published.release,
            folder: home.releases(source).join(published.release.to_string()),
        })
    }
}
