//! The published index, as readers see it.

use super::{Coverage, Home, HomeError, Result};
use crate::registry::{BaseIri, SourceName};
use crate::release::{Release, ReleaseError, ReleaseName, disk};
use crate::store::{Chunk, Segment, SourceFolders, Store};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Deref;

pub(super) const CURRENT: &str = "current";
pub(super) const MANIFEST: &str = "manifest.json";

/// What a store was merged from.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Manifest {
    /// Grows with each publication.
    pub generation: u64,
    pub sources: BTreeMap<SourceName, Published>,
    pub coverage: Vec<Coverage>,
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

    fn open_numbered(home: &Home, number: u64) -> Result<Self> {
        let folder = home.store().join(number.to_string());
        let manifest: Manifest = disk::read_json(&folder.join(MANIFEST))?;

        let folders_of = |release: Release| {
            let index = release.index();
            let has_text_index = manifest.sources[&release.source].text_index;
            let folders = SourceFolders {
                data: index.data(),
                metadata: index.metadata(),
                text: has_text_index.then(|| index.text()),
            };
            (release.source, folders)
        };
        let store = Store::new(
            Segment::open(&folder)?,
            manifest.releases(home).map(folders_of).collect(),
        );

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
