//! What changed between two releases. Dumps are sorted, so one pass over both finds it.

use super::patch::each_change;
use super::{Chain, ReleaseError, Result};
use serde::Serialize;
use std::collections::BTreeMap;

/// How many lines of one predicate came and went.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct PredicateChange {
    pub added: u64,
    pub removed: u64,
}

pub struct Diff<'a> {
    pub from: &'a Chain,
    pub to: &'a Chain,
}

impl Diff<'_> {
    /// Calls `visit` with each line of only one dump, and whether it was added.
    pub fn each_line<E: From<ReleaseError>>(
        &self,
        mut visit: impl FnMut(bool, &str) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        each_change(self.from.lines()?, self.to.lines()?, |is_added, line| {
            visit(is_added, &String::from_utf8_lossy(line))
        })
    }

    pub fn by_predicate(&self) -> Result<BTreeMap<String, PredicateChange>> {
        let mut changes = BTreeMap::<String, PredicateChange>::new();
        self.each_line(|added, line| -> Result {
            let predicate = line
                .split(' ')
                .nth(1)
                .unwrap_or_default()
                .trim_matches(['<', '>']);

            let change = changes.entry(predicate.to_owned()).or_default();
            if added {
                change.added += 1;
            } else {
                change.removed += 1;
            }
            Ok(())
        })?;
        Ok(changes)
    }
}
