//! Checks a release's files and index, and builds that index anew.

use super::indexing::{index_dump, index_metadata, index_text};
use super::past::Past;
use super::{Release, ReleaseError, Report, Result, disk};
use crate::fetch::sha256_of;
use crate::release::folder::{CHECKSUMS, Index, PROVENANCE, REPORT, STATISTICS};
use crate::store::Segment;
use std::path::Path;

/// Checks the files that a folder's `SHA256SUMS` lists, which must include `required`.
fn check_sums(folder: &Path, required: &[String]) -> Result {
    let list = folder.join(CHECKSUMS);
    let text = std::fs::read_to_string(&list).map_err(ReleaseError::io(&list))?;
    let entries: Vec<_> = text
        .lines()
        .filter_map(|line| line.split_once("  "))
        .collect();

    let is_listed = |name: &str| entries.iter().any(|&(_, listed)| listed == name);
    let lacks_file = required
        .iter()
        .any(|name| name != CHECKSUMS && !is_listed(name));
    if entries.is_empty() || lacks_file {
        return Err(ReleaseError::Damaged {
            path: list,
            cause: "it does not list every file".into(),
        });
    }

    for (expected, name) in entries {
        let path = folder.join(name);
        let (sha256, _) = sha256_of(&path).map_err(ReleaseError::io(&path))?;
        if sha256 != expected {
            return Err(ReleaseError::Damaged {
                path,
                cause: format!("its checksum is not the one in {CHECKSUMS}"),
            });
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
        Err(ReleaseError::Damaged {
            path,
            cause: format!("its checksum is not the one in {CHECKSUMS}"),
        })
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
    pub fn check_index(&self) -> Result {
        let index = self.index();
        let data = Segment::open(&index.data())?;
        data.verify()?;
        Segment::open(&index.metadata())?.verify()?;

        let Ok(report) = self.checked_report() else {
            return Ok(());
        };
        if data.count() != report.quads {
            return Err(ReleaseError::Damaged {
                path: index.data(),
                cause: "it belongs to another release".into(),
            });
        }

        if report.text_index {
            check_sums(&index.text(), &[])
        } else {
            Ok(())
        }
    }

    /// Builds the release's index from its dumps, in a new folder.
    pub fn build_index(&self, folder: &Path, past: &Past, memory: usize) -> Result {
        for file in [&self.dump_name(), PROVENANCE, STATISTICS] {
            self.check_file(file)?;
        }
        tracing::info!(
            "{}: rebuilding the index of release {} from its dumps",
            self.source,
            self.name
        );

        let index = Index(folder.to_owned());
        disk::create_folder(folder)?;
        let data = index_dump(self, &index, memory)?;
        index_metadata(self, past, &index, memory)?;

        if self.report().ok().is_none_or(|report| report.text_index) {
            index_text(&data, &index, memory)?;
        }
        Ok(())
    }
}
