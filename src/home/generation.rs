//! The published index, as readers see it.

use super::{Coverage, Home};
use crate::registry::{BaseIri, SourceName};
use crate::release::{Release, ReleaseError, ReleaseName, Result, disk};
use crate::store::Segment;
use crate::store::search::ReleaseText;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::OnceLock;

pub(crate) const CURRENT: &str = "current";
pub(crate) const MANIFEST: &str = "manifest.json";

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

/// One generation of the store. It stays whole for as long as it is open, whatever is published meanwhile.
pub struct Store {
    pub segment: Segment,
    pub manifest: Manifest,
    home: Home,
    pub(crate) text: OnceLock<BTreeMap<SourceName, ReleaseText>>,
}

impl Store {
    /// The generation that is published now, which is cheap to ask.
    pub fn current_generation(home: &Home) -> Result<Option<u64>> {
        disk::link_target(&home.store().join(CURRENT))
    }

    pub fn open(home: &Home) -> Result<Self> {
        let current =
            || Self::current_generation(home)?.ok_or_else(|| ReleaseError::NoStore { home: home.path().to_owned() });
        let mut generation = current()?;
        loop {
            let folder = home.store().join(generation.to_string());
            let opened = disk::read_json(&folder.join(MANIFEST))
                .and_then(|manifest| Ok(Self::new(Segment::open(&folder)?, manifest, home)));
            // A publication may have replaced the generation while it was being opened.
            if opened.is_ok() || std::mem::replace(&mut generation, current()?) == generation {
                return opened;
            }
        }
    }

    pub fn new(segment: Segment, manifest: Manifest, home: &Home) -> Self {
        Self { segment, manifest, home: home.clone(), text: OnceLock::new() }
    }

    /// A store with no quads, for a home in which nothing is published yet.
    pub fn empty(home: &Home) -> Result<Self> {
        let folder = tempfile::tempdir().map_err(ReleaseError::io(&std::env::temp_dir()))?;
        crate::store::Chunk::default().write(folder.path())?;
        Ok(Self::new(Segment::open(folder.path())?, Manifest::default(), home))
    }

    /// The published release of each source.
    pub fn releases(&self) -> impl Iterator<Item = Release> {
        self.manifest.releases(&self.home)
    }
}

impl Manifest {
    pub(crate) fn releases(&self, home: &Home) -> impl Iterator<Item = Release> {
        self.sources.iter().map(|(source, published)| Release {
            source: source.clone(),
            name: published.release,
            folder: home.releases(source).join(published.release.to_string()),
        })
    }
}
