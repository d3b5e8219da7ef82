//! The published index, as readers see it.

use super::{Coverage, Home, Release, ReleaseError, ReleaseName, Result, disk};
use crate::index::{Segment, TERMS_PER_BLOCK, TermId};
use crate::model::{BaseIri, SourceName};
use crate::text::{TextIndex, TextQuery};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::OnceLock;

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

/// One generation of the store. It stays whole for as long as it is open, whatever is published meanwhile.
pub struct Store {
    pub segment: Segment,
    pub manifest: Manifest,
    home: Home,
    text: OnceLock<Option<Vec<ReleaseText>>>,
}

struct ReleaseText {
    data: Segment,
    metadata: Segment,
    index: TextIndex,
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
        crate::index::Chunk::default().write(folder.path())?;
        Ok(Self::new(Segment::open(folder.path())?, Manifest::default(), home))
    }

    /// The published release of each source.
    pub fn releases(&self) -> impl Iterator<Item = Release> {
        self.manifest.sources.iter().map(|(source, published)| Release {
            source: source.clone(),
            name: published.release,
            folder: self.home.releases(source).join(published.release.to_string()),
        })
    }

    /// `None` unless every release has a text index that opens, since a partial answer would be a wrong one.
    fn text(&self) -> Option<&[ReleaseText]> {
        let open = |release: Release| -> Result<ReleaseText> {
            let index = release.index();
            let (data, metadata) = (Segment::open(&index.data())?, Segment::open(&index.metadata())?);
            Ok(ReleaseText { data, metadata, index: TextIndex::open(&index.text())? })
        };
        let open_all = || {
            let sources = &self.manifest.sources;
            (!sources.is_empty() && sources.values().all(|published| published.text_index)).then_some(())?;
            let opened = self.releases().map(open).collect::<Result<_>>();
            opened.inspect_err(|error| tracing::warn!("text search will scan, because {error}")).ok()
        };
        self.text.get_or_init(open_all).as_deref()
    }

    /// The literals that match, ascending; or `None` if the text indexes cannot narrow them down to `most` blocks.
    pub fn search(&self, query: &TextQuery, most: usize) -> Result<Option<Vec<TermId>>> {
        let (Some(releases), mut found) = (self.text(), Vec::new()) else { return Ok(None) };
        let candidates = releases.iter().map(|release| release.index.candidates(query));
        let Some(candidates) = candidates.collect::<std::result::Result<Option<Vec<_>>, _>>()? else { return Ok(None) };
        if candidates.iter().map(Vec::len).sum::<usize>() > most {
            return Ok(None);
        }
        for (release, blocks) in releases.iter().zip(candidates) {
            // The provenance and statistics are small, and have no text index.
            let all = 0..release.metadata.terms.count().div_ceil(TERMS_PER_BLOCK);
            for (terms, blocks) in [(&release.data.terms, blocks), (&release.metadata.terms, all.collect())] {
                let (mut reader, literals) = (terms.reader(), terms.starting_with(b"\"")?.end.0);
                for id in
                    blocks.iter().flat_map(|block| block * TERMS_PER_BLOCK..literals.min((block + 1) * TERMS_PER_BLOCK))
                {
                    if query.matches(reader.view(TermId(id))?.text()) {
                        found.extend(self.segment.terms.find_stored(reader.current())?);
                    }
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(Some(found))
    }
}
