//! Checks a release's files, and its index while it has one.

use super::{Release, ReleaseError, Report, Result, disk};
use crate::fetch::sha256_of;
use crate::release::folder::{CHECKSUMS, REPORT};
use crate::store::Segment;
use std::path::Path;

/// Marks a release in which a checksum has failed, so that the nightly check does not go by sizes.
const SUSPECT: &str = "SUSPECT";

/// Checks the files that a folder's `SHA256SUMS` lists, which must include `required`.
pub fn check_sums(folder: &Path, required: &[String]) -> Result {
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

    /// As [`check_files`](Self::check_files), and remembers the outcome. Call it only under the home's lock.
    pub fn verify(&self) -> Result {
        let checked = self.check_files();
        let mark = self.folder.join(SUSPECT);

        // The fault matters more than a mark that a full disk has no room for.
        let _ = match checked {
            Ok(()) => disk::remove_mark(&mark),
            Err(_) => disk::write(&mark, b""),
        };
        checked
    }

    pub(super) fn check_file(&self, file: &str) -> Result {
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
        if self.folder.join(SUSPECT).exists() {
            return self.check_files();
        }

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

    /// Whether the index that it was made with is still there, whole, and in today's format.
    pub fn check_index(&self) -> Result {
        let report = self.checked_report()?;
        let index = self.index();
        let verified_count = |folder: &Path| -> Result<u64> {
            let segment = Segment::open(folder)?;
            segment.verify()?;
            Ok(segment.count())
        };

        verified_count(&index.metadata())?;
        let count = verified_count(&index.data())?;
        let is_own = match &report.patch {
            Some(patch) if index.removed().exists() => {
                count == patch.added && verified_count(&index.removed())? == patch.removed
            }
            _ => count == report.quads && !index.removed().exists(),
        };
        if !is_own {
            return Err(ReleaseError::Damaged {
                path: index.data(),
                cause: "it belongs to another release".into(),
            });
        }

        if report.text_index {
            check_sums(&index.text(), &[])?;
        }
        Ok(())
    }
}
