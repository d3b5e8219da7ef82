//! From a builder's quads to a whole release.

use super::folder::REJECTS;
use super::past::Past;
use super::update::Update;
use super::writer::ReleaseWriter;
use super::{Chain, FileRanges, MadeWith, Release, ReleaseName, Report, Result, disk};
use crate::rdfize::{About, Converted, Rejects, SourceError};
use crate::registry::{BaseIri, SourceName};
use crate::release::export::ExportFormat;
use crate::release::metadata::{DerivedFrom, InputFile, Publisher};
use crate::store::{Builder, Segment, link};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// What a release says about where it came from.
pub struct Origin<'a> {
    pub about: About,
    pub base: &'a BaseIri,
    pub publisher: &'a Publisher,
    pub inputs: Vec<InputFile>,
    pub derived_from: Option<DerivedFrom>,
    pub namespaces: Vec<String>,
    /// The IRIs of the predicates that a node has only once.
    pub single_valued: Vec<String>,
    pub imported: bool,
    pub text_index: bool,
    pub formats: &'a BTreeSet<ExportFormat>,
    pub fingerprint: String,
    pub made_with: MadeWith,
    pub dumping: Dumping,
}

/// Whether a release gets a whole dump.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dumping {
    /// As do all releases of its source.
    Always,
    /// This time, but later releases may not.
    Due,
    /// Only if no patch can be written.
    NotDue,
}

/// What came before a release.
pub struct Lineage {
    pub previous: Option<ReleaseName>,
    /// Its data, unless some of that is lost.
    pub chain: Option<Chain>,
    /// Whether its report is known to allow redistribution.
    pub is_open: bool,
    pub past: Past,
}

/// A whole release that is still out of view. Dropping it leaves nothing.
pub struct Assembled {
    _staging: TempDir,
    pub release: Release,
    pub report: Report,
}

/// A release in the making, out of view. Dropping it leaves nothing.
pub struct Draft {
    lineage: Lineage,
    staging: TempDir,
    release: Release,
    memory: usize,
    pub builder: Builder,
    pub rejects: Rejects,
    /// The folder of the segment of all its quads, if that is made already. The builder is then not used.
    pub merged: Option<PathBuf>,
    pub ranges: FileRanges,
}

impl Draft {
    pub fn new(
        staging: TempDir,
        source: &SourceName,
        name: ReleaseName,
        lineage: Lineage,
        memory: usize,
    ) -> Result<Self> {
        let release = Release {
            source: source.clone(),
            name,
            folder: staging.path().join("release"),
        };

        disk::create_folder(&release.index().0)?;
        let rejects = Rejects::create(&release.folder.join(REJECTS)).map_err(SourceError::from)?;

        Ok(Self {
            lineage,
            staging,
            builder: Builder::new(&release.index().data(), memory),
            release,
            memory,
            rejects,
            merged: None,
            ranges: FileRanges::default(),
        })
    }

    /// A folder for work in progress.
    pub fn scratch(&self) -> &Path {
        self.staging.path()
    }

    /// Writes the release whose quads are in the builder, or which is the one before with an update.
    pub fn finish(
        self,
        converted: Converted,
        origin: Origin<'_>,
        update: Option<Update>,
    ) -> Result<Assembled> {
        self.rejects.finish().map_err(SourceError::from)?;
        let release = self.release;
        let index = release.index();

        let (segment, described) = match (update, self.merged) {
            (None, None) => (self.builder.finish()?, None),
            (None, Some(merged)) => {
                link(&merged, &index.data())?;
                (Segment::open(&index.data())?, None)
            }
            (Some(update), _) => {
                let (added, described) = update.write_index(&index)?;
                (added, Some(described))
            }
        };
        let writer = ReleaseWriter {
            release: &release,
            lineage: &self.lineage,
            origin: &origin,
            segment: &segment,
            ranges: &self.ranges,
            memory: self.memory,
        };

        let report = writer.write(converted, described, self.staging.path())?;

        Ok(Assembled {
            _staging: self.staging,
            release,
            report,
        })
    }
}
