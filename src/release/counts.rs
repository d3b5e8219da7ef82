//! `counts.json`: what the next release takes over from this one, so that it need not read this one's data.

use super::folder::COUNTS;
use super::metadata::SavedStatistics;
use super::{Census, Release, ReleaseError, Result, disk};
use crate::fetch::sha256_of;
use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize)]
pub struct Counts {
    /// For the checks.
    pub census: Census,
    /// For an update. Only a source that may be updated has them, and only if nothing is left out of them.
    pub statistics: Option<SavedStatistics>,
}

impl Release {
    /// `None` if they are lost or damaged, or the release is of format 1.
    pub fn counts(&self) -> Option<Counts> {
        let expected = self.checked_report().ok()?.counts_sha256?;
        let path = self.folder.join(COUNTS);
        let (sha256, _) = sha256_of(&path).ok()?;
        disk::read_json(&path).ok().filter(|_| sha256 == expected)
    }

    /// Returns the file's checksum.
    pub(super) fn write_counts(&self, counts: &Counts) -> Result<String> {
        let path = self.folder.join(COUNTS);
        disk::write_json(&path, counts)?;
        let (sha256, _) = sha256_of(&path).map_err(ReleaseError::io(&path))?;
        Ok(sha256)
    }
}
