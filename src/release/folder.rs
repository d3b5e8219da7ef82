//! A release, and the files in its folder.

use super::{ReleaseName, Report, Result, disk};
use crate::registry::SourceName;
use crate::store::SourceIndex;
use std::path::PathBuf;

pub(crate) const REPORT: &str = "report.json";
pub(crate) const REJECTS: &str = "rejects.tsv";
pub(crate) const PROVENANCE: &str = "provenance.nq";
pub(crate) const STATISTICS: &str = "statistics.nq";
pub(crate) const CHECKSUMS: &str = "SHA256SUMS";
/// For the program alone, so it is not among the downloads.
pub(crate) const COUNTS: &str = "counts.json";

const SMALL_FILES: [&str; 5] = [PROVENANCE, STATISTICS, REPORT, REJECTS, CHECKSUMS];

fn dump_name(source: &SourceName) -> String {
    format!("{source}.nq.gz")
}

fn patch_name(source: &SourceName) -> String {
    format!("{source}.rdfp.gz")
}

impl Report {
    /// As [`Release::files`].
    pub fn files(&self) -> Vec<String> {
        let mut files = Vec::new();
        files.extend(self.has_dump.then(|| dump_name(&self.source)));
        files.extend(self.patch.as_ref().map(|_| patch_name(&self.source)));

        let exports = self.exports.iter();
        files.extend(exports.map(|export| export.format.file_name(&self.source)));
        files.extend(SMALL_FILES.map(str::to_owned));
        files
    }
}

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
        dump_name(&self.source)
    }

    pub fn patch_name(&self) -> String {
        patch_name(&self.source)
    }

    /// Whether it has a whole dump, and not only a patch. If the report is damaged, the files tell.
    pub fn has_dump(&self) -> bool {
        let exists = |name| self.folder.join(name).exists();
        match self.report() {
            Ok(report) => report.has_dump,
            Err(_) => exists(self.dump_name()) || !exists(self.patch_name()),
        }
    }

    /// The files that users may download. The last holds the checksums of the others.
    pub fn files(&self) -> Vec<String> {
        match self.report() {
            Ok(report) => report.files(),
            Err(_) => {
                let small_files = SMALL_FILES.map(str::to_owned);
                std::iter::once(self.dump_name())
                    .chain(small_files)
                    .collect()
            }
        }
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

    /// Whether its dump, or else its patch, shows that it has the same quads as another release.
    pub fn has_same_data(&self, other: &Self) -> bool {
        let sha256 = self.recorded_sha256(&self.dump_name());
        if sha256.is_some() && sha256 == other.recorded_sha256(&other.dump_name()) {
            return true;
        }

        self.report().is_ok_and(|report| {
            report.previous == Some(other.name)
                && report.patch.is_some_and(|patch| patch.is_empty())
        })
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

/// What the store takes a release from. It can be rebuilt from the release's files.
pub struct Index(pub PathBuf);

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

    /// Only the index of an update has it. Its data is then only what the update adds.
    pub fn removed(&self) -> PathBuf {
        self.0.join("removed")
    }

    pub fn for_store(&self) -> SourceIndex {
        SourceIndex {
            data: self.data(),
            metadata: self.metadata(),
            text: Some(self.text()).filter(|text| text.is_dir()),
        }
    }
}
