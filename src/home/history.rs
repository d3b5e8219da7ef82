//! The releases of one source.

use super::{Home, Lock};
use crate::registry::SourceName;
use crate::release::{ReleaseError, ReleaseName, Report, Result, disk};
use std::path::PathBuf;

pub(crate) const REPORT: &str = "report.json";
pub(crate) const REJECTS: &str = "rejects.tsv";
pub(crate) const PROVENANCE: &str = "provenance.nq";
pub(crate) const STATISTICS: &str = "statistics.nq";
pub(crate) const CHECKSUMS: &str = "SHA256SUMS";
/// Marks a release that has never been published.
pub(crate) const PENDING: &str = "PENDING";
const LATEST: &str = "latest";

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
        let exports = self.report().into_iter().flat_map(|report| report.exports);
        let data = std::iter::once(self.dump_name()).chain(exports.map(|file| file.format.file_name(&self.source)));
        data.chain([PROVENANCE, STATISTICS, REPORT, REJECTS, CHECKSUMS].map(str::to_owned)).collect()
    }

    /// Those of its files that are there; a release may be pruned while it is listed.
    pub fn downloads(&self) -> Vec<Download> {
        let download = |file: String| {
            let bytes = self.folder.join(&file).metadata().ok()?.len();
            Some(Download { bytes, sha256: self.recorded_sha256(&file), file })
        };
        self.files().into_iter().filter_map(download).collect()
    }

    /// The checksum that one of its files was written with.
    pub fn recorded_sha256(&self, file: &str) -> Option<String> {
        let sums = std::fs::read_to_string(self.folder.join(CHECKSUMS)).ok()?;
        let (sha256, _) = sums.lines().filter_map(|line| line.split_once("  ")).find(|(_, name)| *name == file)?;
        Some(sha256.to_owned())
    }

    pub fn has_same_dump(&self, other: &Self) -> bool {
        let sha256 = self.recorded_sha256(&self.dump_name());
        sha256.is_some() && sha256 == other.recorded_sha256(&other.dump_name())
    }

    pub(crate) fn index(&self) -> Index {
        Index(self.folder.join("index"))
    }

    pub(crate) fn is_marked_pending(&self) -> bool {
        self.folder.join(PENDING).exists()
    }
}

/// One of a release's files.
pub struct Download {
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

#[derive(Debug)]
pub struct History {
    source: SourceName,
    /// The releases that have been published and are still kept, oldest first.
    pub retained: Vec<Release>,
    pub latest: Option<Release>,
    /// Converted, and not yet checked or published.
    pub pending: Option<Release>,
    /// Converted, and refused by the checks.
    pub held: Option<Release>,
    /// Pending releases that a newer one has replaced.
    abandoned: Vec<Release>,
}

impl History {
    pub(crate) fn read(home: &Home, source: &SourceName) -> Result<Self> {
        let list = |folder: PathBuf| -> Result<Vec<Release>> {
            let release =
                |folder: PathBuf| Some(Release { source: source.clone(), name: disk::name_of(&folder)?, folder });
            Ok(disk::entries(&folder)?.into_iter().filter_map(release).collect())
        };
        let folder = home.releases(source);
        let name = disk::link_target::<ReleaseName>(&folder.join(LATEST))?;
        let latest = name.map(|name| Release { source: source.clone(), name, folder: folder.join(name.to_string()) });
        let (mut abandoned, retained): (Vec<_>, _) =
            list(folder)?.into_iter().partition(|release| Some(release.name) != name && release.is_marked_pending());
        let held = list(home.held(source))?.pop();
        Ok(Self { source: source.clone(), retained, latest, pending: abandoned.pop(), held, abandoned })
    }

    /// Fails, and says which there are, unless such a release is kept.
    pub fn get(&self, name: ReleaseName) -> Result<&Release> {
        let all = || self.retained.iter().chain(&self.pending).chain(&self.held);
        all().find(|release| release.name == name).ok_or_else(|| {
            let names: Vec<_> = all().map(|release| release.name.to_string()).collect();
            ReleaseError::Refused(format!("{} has no release {name}; it has: {}", self.source, names.join(", ")))
        })
    }

    pub fn published(&self) -> Result<&Release> {
        self.latest.as_ref().ok_or_else(|| ReleaseError::Refused(format!("{} has no published release", self.source)))
    }

    /// The retained release that came before another.
    pub fn before(&self, release: &Release) -> Result<&Release> {
        let none = || ReleaseError::Refused(format!("{} has no retained release before {}", self.source, release.name));
        self.retained.iter().rfind(|earlier| earlier.name < release.name).ok_or_else(none)
    }

    /// The release that a rollback has set aside, if it is still the newest.
    pub fn rolled_back(&self) -> Option<&Release> {
        let latest = self.latest.as_ref()?;
        self.retained.last().filter(|newest| newest.name > latest.name)
    }

    pub(crate) fn next_name(&self) -> ReleaseName {
        ReleaseName::after(
            self.retained
                .iter()
                .chain(&self.latest)
                .chain(&self.pending)
                .chain(&self.held)
                .map(|release| release.name)
                .max(),
        )
    }
}

impl Lock {
    pub(crate) fn point_latest(&self, release: &Release) -> Result {
        disk::relink(&self.home.releases(&release.source).join(LATEST), &release.name.to_string())?;
        disk::remove_mark(&release.folder.join(PENDING))
    }

    /// Moves a release that failed its checks out of the way of `publish`, and returns it.
    pub fn hold(&self, release: &Release) -> Result<Release> {
        let folder = self.home.held(&release.source).join(release.name.to_string());
        self.discard(&self.home.held(&release.source))?;
        disk::move_into_view(&release.folder, &folder)?;
        Ok(Release { folder, ..release.clone() })
    }

    /// Makes a held release pending again, and returns it.
    pub fn resubmit(&self, release: &Release) -> Result<Release> {
        let folder = self.home.releases(&release.source).join(release.name.to_string());
        disk::move_into_view(&release.folder, &folder)?;
        Ok(Release { folder, ..release.clone() })
    }

    /// Deletes a source's pending and held releases, because its input has moved on.
    pub fn drop_unpublished(&self, source: &SourceName) -> Result {
        let history = self.home.history(source)?;
        history.abandoned.iter().chain(&history.pending).try_for_each(|release| self.discard(&release.folder))?;
        self.discard(&self.home.held(source))
    }

    /// Keeps the newest `keep` releases of a source, and always the published one.
    pub fn prune(&self, source: &SourceName, keep: usize) -> Result {
        let history = self.home.history(source)?;
        let Some(latest) = &history.latest else { return Ok(()) };
        disk::remove_mark(&latest.folder.join(PENDING))?;
        let old = history.retained.iter().rev().skip(keep).filter(|release| release.name != latest.name);
        old.chain(&history.abandoned).try_for_each(|release| self.discard(&release.folder))
    }
}
