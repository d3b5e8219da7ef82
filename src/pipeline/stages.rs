//! The order of a run in which some sources read others.

use super::{RunOptions, Steps};
use crate::home::Workspace;
use crate::registry::SourceName;
use std::collections::BTreeSet;

impl Workspace {
    /// The sources in groups, each of which is published before the next starts. There is always one group.
    pub(super) fn stages(
        &self,
        sources: &[SourceName],
        options: &RunOptions,
    ) -> Vec<Vec<SourceName>> {
        let with_earlier = |name: &SourceName| (name.clone(), self.read_by(name, options));
        let mut waiting: Vec<_> = sources.iter().map(with_earlier).collect();
        let mut stages = Vec::new();

        loop {
            let unfinished: BTreeSet<_> = waiting.iter().map(|(name, _)| name.clone()).collect();
            let is_ready = |(_, earlier): &(SourceName, BTreeSet<SourceName>)| {
                earlier.is_disjoint(&unfinished)
            };

            // Selections that wait for each other take what is published.
            let is_stuck = !waiting.iter().any(is_ready);
            let ready = waiting.extract_if(.., |source| is_stuck || is_ready(source));
            stages.push(ready.map(|(name, _)| name).collect());

            if waiting.is_empty() {
                return stages;
            }
        }
    }

    /// Those that a source is derived from or linked from.
    fn read_by(&self, name: &SourceName, options: &RunOptions) -> BTreeSet<SourceName> {
        let mut earlier = self.catalogue.inputs(name);

        // A source in a cycle waits for nothing, since it fails anyway.
        if earlier.contains(name) || !matches!(options.steps, Steps::All) {
            earlier.clear();
        }
        earlier.extend(
            self.settings_for(name, options)
                .unwrap_or_default()
                .linked_from,
        );
        earlier
    }
}
