//! Checks every checksum, and rebuilds what can be rebuilt.

use super::assemble::{index_dump, index_metadata, index_text};
use super::{Release, ReleaseError, Report, Result, disk};
use crate::fetch::sha256_of;
use crate::home::history::{CHECKSUMS, Index, PROVENANCE, REPORT, STATISTICS};
use crate::home::{Lock, Store};
use crate::store::Segment;
use std::path::Path;

/// Checks the files that a folder's `SHA256SUMS` lists, which must include `required`.
fn check_sums(folder: &Path, required: &[String]) -> Result {
    let list = folder.join(CHECKSUMS);
    let text = std::fs::read_to_string(&list).map_err(ReleaseError::io(&list))?;
    let entries: Vec<_> = text.lines().filter_map(|line| line.split_once("  ")).collect();
    let is_unlisted = |name: &&String| *name != CHECKSUMS && !entries.iter().any(|entry| entry.1 == *name);
    if entries.is_empty() || required.iter().any(|name| is_unlisted(&name)) {
        return Err(ReleaseError::Damaged { path: list, cause: "it does not list every file".into() });
    }
    for (expected, name) in entries {
        let path = folder.join(name);
        if sha256_of(&path).map_err(ReleaseError::io(&path))?.0 != expected {
            return Err(ReleaseError::Damaged { path, cause: format!("its checksum is not the one in {CHECKSUMS}") });
        }
    }
    Ok(())
}

impl Release {
    /// Checks the dump and the other files that nothing can rebuild.
    pub fn check_files(&self) -> Result {
        check_sums(&self.folder, &self.files())
    }

    fn check_file(&self, file: &str) -> Result {
        let path = self.folder.join(file);
        let (sha256, _) = sha256_of(&path).map_err(ReleaseError::io(&path))?;

        if self.recorded_sha256(file) == Some(sha256) {
            return Ok(());
        }
        Err(ReleaseError::Damaged { path, cause: format!("its checksum is not the one in {CHECKSUMS}") })
    }

    /// The report, if it still has its checksum.
    pub fn checked_report(&self) -> Result<Report> {
        let report = self.report()?;
        self.check_file(REPORT)?;
        Ok(report)
    }

    /// Checks that every file is there with its size, which is cheap enough for each night.
    pub fn check_sizes(&self) -> Result {
        let sizes = self.checked_report()?.sizes;
        for file in self.files() {
            let path = self.folder.join(&file);
            let size = path.metadata().map_err(ReleaseError::io(&path))?.len();

            if size == 0 || sizes.get(&file).is_some_and(|&written| written != size) {
                return Err(ReleaseError::Damaged {
                    path,
                    cause: "it has not the size that it was written with".into(),
                });
            }
        }
        Ok(())
    }

    /// A damaged report is no fault of the index.
    fn check_index(&self) -> Result {
        let index = self.index();
        let data = Segment::open(&index.data())?;
        data.verify()?;
        Segment::open(&index.metadata())?.verify()?;

        let Ok(report) = self.checked_report() else { return Ok(()) };
        if data.count() != report.quads {
            return Err(ReleaseError::Damaged { path: index.data(), cause: "it belongs to another release".into() });
        }
        if report.text_index { check_sums(&index.text(), &[]) } else { Ok(()) }
    }
}

impl Lock {
    /// Rebuilds a release's index from its dumps if it is missing, damaged or outdated, and returns what was wrong.
    pub fn repair_index(&self, release: &Release, memory: usize) -> Result<Option<ReleaseError>> {
        let fault = match release.check_index() {
            Err(fault) if fault.is_repairable() => fault,
            other => return other.map(|()| None),
        };
        [&release.dump_name(), PROVENANCE, STATISTICS].into_iter().try_for_each(|file| release.check_file(file))?;
        tracing::info!("{}: rebuilding the index of release {} from its dumps", release.source, release.name);
        let staging = self.staging()?;
        let index = Index(staging.path().join("index"));
        disk::create_folder(&index.0)?;
        let data = index_dump(release, &index, memory)?;
        index_metadata(release, &self.past(&release.source, release.name)?, &index, memory)?;
        if release.report().ok().is_none_or(|report| report.text_index) {
            index_text(&data, &index, memory)?;
        }
        self.discard(&release.index().0)?;
        disk::move_into_view(&index.0, &release.index().0)?;
        Ok(Some(fault))
    }

    /// Merges the store anew if it is missing, damaged or outdated, and returns what was wrong.
    pub fn repair_store(&self, memory: usize) -> Result<Option<ReleaseError>> {
        match Store::open(&self.home).and_then(|store| Ok(store.segment.verify()?)) {
            Ok(()) | Err(ReleaseError::NoStore { .. }) => self.publish(&[], memory).map(|()| None),
            Err(fault) if fault.is_repairable() => self.rebuild_store(memory).map(|()| Some(fault)),
            Err(fault) => Err(fault),
        }
    }
}
