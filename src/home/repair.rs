//! Rebuilds what can be rebuilt: a release's index from its dumps, and the store from the releases.

use super::{Generation, HomeError, Lock, Result};
use crate::release::{Release, disk};

impl Lock {
    /// Rebuilds a release's index if it is missing, damaged or outdated, and returns what was wrong.
    pub fn repair_index(&self, release: &Release, memory: usize) -> Result<Option<HomeError>> {
        let fault = match release.check_index() {
            Ok(()) => return Ok(None),
            Err(fault) if fault.is_repairable() => fault,
            Err(fault) => return Err(fault.into()),
        };

        let staging = self.staging()?;
        let folder = staging.path().join("index");
        release.build_index(&folder, &self.past(&release.source, release.name)?, memory)?;

        self.discard(&release.index().0)?;
        disk::move_into_view(&folder, &release.index().0)?;
        Ok(Some(fault.into()))
    }

    /// Merges the store anew if it is missing, damaged or outdated, and returns what was wrong.
    pub fn repair_store(&self, memory: usize) -> Result<Option<HomeError>> {
        match Generation::open(&self.home).and_then(|store| Ok(store.segment.verify()?)) {
            Ok(()) | Err(HomeError::NoStore { .. }) => self.publish(&[], memory).map(|()| None),
            Err(fault) if fault.is_repairable() => self.rebuild_store(memory).map(|()| Some(fault)),
            Err(fault) => Err(fault),
        }
    }
}
