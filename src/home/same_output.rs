//! Remembers an input that gave the same dump as an earlier release, so that it is not converted again each night.

use super::{Home, Lock, Result};
use crate::release::{Release, ReleaseName, disk};
use serde::{Deserialize, Serialize};

const FILE: &str = "same-output.json";

#[derive(PartialEq, Eq, Deserialize, Serialize)]
struct SameOutput {
    fingerprint: String,
    release: ReleaseName,
}

impl Home {
    /// Whether a conversion with this fingerprint is known to give the release's dump.
    pub fn gives_same_output(&self, fingerprint: &str, release: &Release) -> bool {
        let known = disk::read_json::<SameOutput>(&self.releases(&release.source).join(FILE));
        known.is_ok_and(|known| known.fingerprint == fingerprint && known.release == release.name)
    }
}

impl Lock {
    pub fn note_same_output(&self, fingerprint: &str, release: &Release) -> Result {
        let note = SameOutput {
            fingerprint: fingerprint.to_owned(),
            release: release.name,
        };
        Ok(disk::write_json(
            &self.home.releases(&release.source).join(FILE),
            &note,
        )?)
    }
}
