//! Which sources are derived from which.

use super::Catalogue;
use crate::registry::SourceName;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

impl Catalogue {
    /// Every source that `name` reads, directly or through others, each with a source that reads it.
    fn readers(&self, name: &SourceName) -> BTreeMap<SourceName, SourceName> {
        let mut readers = BTreeMap::new();
        let mut waiting = VecDeque::from([name.clone()]);

        while let Some(reader) = waiting.pop_front() {
            for input in self.direct_inputs(&reader) {
                if !readers.contains_key(&input) {
                    readers.insert(input.clone(), reader.clone());
                    waiting.push_back(input);
                }
            }
        }
        readers
    }

    /// The sources that `name` is derived from, directly or through others.
    pub fn inputs(&self, name: &SourceName) -> BTreeSet<SourceName> {
        self.readers(name).into_keys().collect()
    }

    /// The sources by which `name` reads itself, with `name` at both ends.
    pub fn cycle_from(&self, name: &SourceName) -> Option<Vec<SourceName>> {
        let readers = self.readers(name);
        let mut cycle = vec![name.clone()];

        loop {
            let reader = readers.get(cycle.last()?)?;
            cycle.push(reader.clone());
            if reader == name {
                cycle.reverse();
                return Some(cycle);
            }
        }
    }
}
