//! Writes the next generation of the store, from the one before and the releases that differ from its own.

use super::generation::{MANIFEST, SHARED};
use super::{Generation, HomeError, Lock, Manifest, Published, Result, StoreBudget, coverage};
use crate::registry::{BaseIri, SourceName};
use crate::release::folder::Index;
use crate::release::{Release, Report, disk};
use crate::store::{Change, Segment, SourceIndex, Store, Update};
use std::collections::BTreeMap;
use std::path::Path;

pub(super) type Releases = BTreeMap<SourceName, Release>;
type Changes = BTreeMap<SourceName, Change>;

pub(super) struct NextGeneration<'a> {
    pub lock: &'a Lock,
    /// Without one, every release is indexed.
    pub old: Option<&'a Generation>,
    /// The last manifest, whatever became of its store.
    pub earlier: &'a Manifest,
    pub releases: &'a Releases,
    pub number: u64,
    pub budget: StoreBudget,
}

impl NextGeneration<'_> {
    /// Brings its folders into place. No link leads to them yet.
    pub fn write(&self) -> Result {
        let staging = self.lock.staging()?;
        let changes = self.changes(staging.path())?;

        let own = staging.path().join("generation");
        let new_shared = staging.path().join(SHARED);
        let layout = self.update(&changes).write(&own, &new_shared)?;

        let store = self.lock.home.store();
        let shared = store.join(SHARED);
        for folder in disk::entries(&new_shared)? {
            let target = shared.join(folder.file_name().unwrap_or_default());
            self.lock.discard(&target)?;
            disk::move_into_view(&folder, &target)?;
        }

        let mut sources = BTreeMap::new();
        for (source, release) in self.releases {
            let published = self.describe(release, changes.get(source))?;
            sources.insert(source.clone(), published);
        }

        let written = Store::open(&own, &shared, &layout)?;
        let known = &self.earlier.coverage;
        let has_changed = |source: &SourceName| changes.contains_key(source);
        let coverage = coverage::measure(&written.segment, &sources, known, has_changed)?;
        drop(written);

        let manifest = Manifest {
            generation: self.number,
            sources,
            coverage,
            layout: Some(layout),
        };
        disk::write_json(&own.join(MANIFEST), &manifest)?;
        Ok(disk::move_into_view(
            &own,
            &store.join(self.number.to_string()),
        )?)
    }

    fn update<'a>(&'a self, changes: &'a Changes) -> Update<'a> {
        Update {
            old: self.old.map(|old| &**old),
            changes,
            generation: self.number,
            max_delta_percent: self.budget.max_delta_percent,
            memory: self.budget.memory,
        }
    }

    fn changes(&self, scratch: &Path) -> Result<Changes> {
        let none = BTreeMap::new();
        let stored = self.old.map_or(&none, |old| &old.manifest.sources);

        let mut changes = Changes::new();
        for source in stored.keys() {
            if !self.releases.contains_key(source) {
                changes.insert(source.clone(), Change::Remove);
            }
        }

        for (source, release) in self.releases {
            let in_store = stored.get(source).map(|published| published.release);
            if in_store == Some(release.name) {
                continue;
            }

            let index = release.index();
            let follows_store = || {
                release
                    .report()
                    .is_ok_and(|report| report.previous == in_store)
            };
            let change = match release.check_index() {
                Ok(()) if !index.removed().exists() => Change::Replace(index.for_store()),
                Ok(()) if follows_store() => Change::Patch {
                    index: index.for_store(),
                    removed: index.removed(),
                },
                Err(fault) if !fault.is_repairable() => return Err(fault.into()),
                _ => Change::Replace(self.index_anew(release, scratch)?),
            };
            changes.insert(source.clone(), change);
        }

        loop {
            let entangled = self.update(&changes).entangled()?;
            let entangled = entangled
                .iter()
                .filter_map(|source| self.releases.get(source));
            let releases: Vec<_> = entangled.collect();
            if releases.is_empty() {
                return Ok(changes);
            }

            for release in releases {
                let index = self.index_anew(release, scratch)?;
                changes.insert(release.source.clone(), Change::Replace(index));
            }
        }
    }

    fn index_anew(&self, release: &Release, scratch: &Path) -> Result<SourceIndex> {
        let home = &self.lock.home;
        let index = Index(scratch.join(format!("index-{}", release.source)));
        let chain = home.history(&release.source)?.chain(release)?;
        let past = home.past(&release.source, release.name)?;

        if let Err(fault) = chain.build_index(&index, &past, self.budget.memory) {
            let damage = chain.releases().find_map(|link| link.verify().err());
            return Err(match damage {
                Some(damage) => HomeError::Unindexable {
                    name: release.source.clone(),
                    damage,
                },
                None => fault.into(),
            });
        }
        Ok(index.for_store())
    }

    /// What the manifest says of a release. A damaged report must not keep the other sources from being published.
    fn describe(&self, release: &Release, change: Option<&Change>) -> Result<Published> {
        let fault = match release.report() {
            Ok(report) => return Ok(Published::of(report)),
            Err(fault) if fault.is_repairable() => fault,
            Err(fault) => return Err(fault.into()),
        };
        tracing::warn!(
            "{fault}; the next run of {} makes the release anew",
            release.source
        );

        match (self.earlier.sources.get(&release.source), change) {
            (Some(published), _) if published.release == release.name => Ok(published.clone()),
            (_, Some(Change::Replace(index))) => Published::from_index(release, index),
            _ => Err(fault.into()),
        }
    }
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
    fn from_index(release: &Release, index: &SourceIndex) -> Result<Self> {
        let metadata = Segment::open(&index.metadata)?;
        let suffix = format!("bio2rdf-{}-provenance", release.source);

        let mut base: Option<BaseIri> = None;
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
            quads: Segment::open(&index.data)?.count(),
            redistributable: false,
            text_index: index.text.is_some(),
        })
    }
}
