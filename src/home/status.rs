//! A summary of a home folder.

use super::{Coverage, Generation, Home, HomeError, Result};
use crate::home::Activity;
use crate::registry::SourceName;
use crate::release::ReleaseName;
use crate::release::metadata::NamespaceLinks;
use jiff::Timestamp;
use serde::Serialize;
use std::path::PathBuf;

#[derive(Serialize)]
pub struct Status {
    pub home: PathBuf,
    /// Of the store, with provenance and statistics.
    pub quads: u64,
    pub generation: Option<u64>,
    pub store_error: Option<String>,
    pub sources: Vec<SourceStatus>,
    pub coverage: Vec<Coverage>,
}

/// The counts are those of the published release.
#[derive(Serialize)]
pub struct SourceStatus {
    pub name: SourceName,
    pub release: Option<ReleaseName>,
    pub created: Option<Timestamp>,
    pub upstream_version: Option<String>,
    pub quads: Option<u64>,
    pub records: Option<u64>,
    pub rejected: Option<u64>,
    pub links: Vec<NamespaceLinks>,
    pub releases: Vec<ReleaseName>,
    pub pending: Option<ReleaseName>,
    pub held: Option<ReleaseName>,
    #[serde(flatten)]
    pub activity: Activity,
}

impl Status {
    pub fn of(home: &Home) -> Result<Self> {
        let (store, store_error) = match Generation::open(home) {
            Ok(store) => (Some(store), None),
            Err(HomeError::NoStore { .. }) => (None, None),
            Err(error) => (None, Some(error.to_string())),
        };

        Ok(Self {
            home: home.path().to_string_lossy().into_owned().into(),
            quads: store.as_ref().map_or(0, |store| store.segment.count()),
            generation: store.as_ref().map(|store| store.manifest.generation),
            store_error,
            sources: home
                .sources()?
                .into_iter()
                .map(|name| SourceStatus::of(home, name))
                .collect::<Result<_>>()?,
            coverage: store.map_or_else(Vec::new, |store| store.manifest.coverage),
        })
    }
}

impl SourceStatus {
    fn of(home: &Home, name: SourceName) -> Result<Self> {
        let history = home.history(&name)?;
        let report = history.latest.as_ref().and_then(|latest| {
            latest
                .report()
                .inspect_err(|error| tracing::warn!("{error}"))
                .ok()
        });

        Ok(Self {
            release: history.latest.map(|release| release.name),
            created: report.as_ref().map(|report| report.created),
            upstream_version: report
                .as_ref()
                .and_then(|report| report.upstream_version.clone()),
            quads: report.as_ref().map(|report| report.quads),
            records: report.as_ref().map(|report| report.tally.records),
            rejected: report.as_ref().map(|report| report.tally.rejected),
            links: report.map_or_else(Vec::new, |report| report.links),
            releases: history
                .retained
                .iter()
                .map(|release| release.name)
                .collect(),
            pending: history.pending.map(|release| release.name),
            held: history.held.map(|release| release.name),
            activity: home.activity(&name),
            name,
        })
    }
}
