//! Checks the store, and makes it anew from the releases if it is damaged.

use super::generation::SHARED;
use super::{Generation, HomeError, Lock, Result, StoreBudget};
use crate::release::check_sums;

impl Lock {
    /// Rebuilds the store if it is missing or damaged, and returns what was wrong. One of format 1 is migrated.
    pub fn repair_store(&self, budget: StoreBudget) -> Result<Option<HomeError>> {
        match self.check_store() {
            Ok(()) | Err(HomeError::NoStore { .. }) => self.publish(&[], budget).map(|()| None),
            Err(fault) if fault.is_repairable() => self.rebuild_store(budget).map(|()| Some(fault)),
            Err(fault) => Err(fault),
        }
    }

    fn check_store(&self) -> Result {
        let Some(store) = Generation::open_if_migrated(&self.home)? else {
            return Ok(());
        };
        store.verify()?;

        let shared = self.home.store().join(SHARED);
        for name in store
            .manifest
            .layout
            .iter()
            .flat_map(|layout| layout.text_names())
        {
            check_sums(&shared.join(name), &[])?;
        }
        Ok(())
    }
}
