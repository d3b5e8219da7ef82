//! Counts the rows of a table that share a subject, since the graph no longer shows which values came together.

use super::MappedTable;
use crate::formats::Row;
use crate::rdfize::Tally;
use hashbrown::HashSet;
use std::hash::BuildHasher;

/// Rows are compared with so many subjects, which bounds the memory.
const MOST_SUBJECTS: usize = 3_000_000;
const WARNING: &str = "a row has the subject of an earlier one, so their values merge; add a column to the mapping's \
                       `subject`, or set merge_rows = true";

#[derive(Default)]
pub struct Repeats {
    /// Hashes of the subjects so far.
    seen: HashSet<u64>,
    count: u64,
    first: Option<String>,
}

impl Repeats {
    pub fn observe(&mut self, table: &MappedTable, row: &Row<'_>) {
        let Some(identifier) = table.identifier(row) else {
            return;
        };

        let hash = self.seen.hasher().hash_one(&identifier);
        if self.seen.contains(&hash) {
            self.count += 1;
            self.first.get_or_insert(identifier);
        } else if self.seen.len() < MOST_SUBJECTS {
            self.seen.insert(hash);
        }
    }

    pub fn report(&self, tally: &mut Tally) {
        if let Some(first) = &self.first {
            tally.warn_of_release(WARNING, self.count, first);
        }
    }
}
