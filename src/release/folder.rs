//! A release, and the files in its folder.

use super::{ReleaseName, Report, Result, disk};
use crate::registry::SourceName;
use std::path::PathBuf;

pub(crate) const REPORT: &str = "report.json";
pub(crate) const REJECTS: &str = "rejects.tsv";
pub(crate) const PROVENANCE: &str = "provenance.nq";
pub(crate) const STATISTICS: &str = "statistics.nq";
pub(crate) const CHECKSUMS: &str = "SHA256SUMS";

/// One immutable conversion of a source.
#[derive(Clone, Debug)]
pub struct Release {
    pub source: SourceName,
    pub name: ReleaseName,
    pub folder: PathBuf,
}

impl Release {
    pub fn report(&self) -> Result<Report> {
        disk::read_json(&self.folder.join(REPORT))
    }

    pub fn dump_name(&self) -> String {
        format!("{}.nq.gz", self.source)
    }

    /// The files that users may download. The last holds the checksums of the others.
    pub fn files(&self) -> Vec<String> {
        let mut files = vec![self.dump_name()];
        if let Ok(report) = self.report() {
            for export in report.exports {
                files.push(export.format.file_name(&self.source));
            }
        }
        files.extend([PROVENANCE, STATISTICS, REPORT, REJECTS, CHECKSUMS].map(str::to_owned));
        files
    }

    /// Those of its files that are there; a release may be pruned while it is listed.
    pub fn downloads(&self) -> Vec<ReleaseFile> {
        let download = |file: String| {
            let bytes = self.folder.join(&file).metadata().ok()?.len();
            Some(ReleaseFile {
                bytes,
                sha256: self.recorded_sha256(&file),
                file,
            })
        };
        self.files().into_iter().filter_map(download).collect()
    }

    /// The checksum that one of its files was written with.
    pub fn recorded_sha256(&self, file: &str) -> Option<String> {
        let sums = std::fs::read_to_string(self.folder.join(CHECKSUMS)).ok()?;
        let (sha256, _) = sums
            .lines()
            .filter_map(|line| line.split_once("  "))
            .find(|(_, name)| *name == file)?;
        Some(sha256.to_owned())
    }

    pub fn has_same_dump(&self, other: &Self) -> bool {
        let sha256 = self.recorded_sha256(&self.dump_name());
        sha256.is_some() && sha256 == other.recorded_sha256(&other.dump_name())
    }

    pub(crate) fn index(&self) -> Index {
        Index(self.folder.join("index"))
    }
}

/// One of a release's files.
pub struct ReleaseFile {
    pub file: String,
    pub bytes: u64,
    pub sha256: Option<String>,
}

/// The part of a release that can be rebuilt from the rest.
pub(crate) struct Index(pub PathBuf);

impl Index {
    pub fn data(&self) -> PathBuf {
        self.0.join("data")
    }

    pub fn metadata(&self) -> PathBuf {
        self.0.join("metadata")
    }

    pub fn text(&self) -> PathBuf {
        self.0.join("text")
    }
}
