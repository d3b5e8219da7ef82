//! What row after row repeats, such as a study's title, needs writing only once a batch.
//!
//! Repeats would fall out when the quads are merged, so this saves time and changes no output.

use hashbrown::HashSet;
use std::cell::RefCell;

/// The descriptions that a batch has written.
#[derive(Default)]
pub struct Seen {
    keys: RefCell<HashSet<String>>,
    /// A buffer, so that a repeat costs no allocation.
    key: RefCell<String>,
}

impl Seen {
    /// True the first time for these cells, which must be all that the description is made of.
    ///
    /// Ask only when the row can no longer be rejected, since nothing of a rejected row is kept.
    pub fn is_new(&self, cells: &[&str]) -> bool {
        const UNIT_SEPARATOR: char = '\x1f';

        let mut key = self.key.borrow_mut();
        key.clear();
        for cell in cells {
            key.push_str(cell);
            key.push(UNIT_SEPARATOR);
        }

        let mut keys = self.keys.borrow_mut();
        !keys.contains(key.as_str()) && keys.insert(key.clone())
    }
}
