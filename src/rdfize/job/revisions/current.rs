//! Which version of each record stands, in a few bits a record where numbers are dense and most versions are 1.

use super::Key;
use hashbrown::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Record(Key),
    Deletion(Key),
}

impl Change {
    pub fn record(self) -> Option<Key> {
        match self {
            Self::Record(key) => Some(key),
            Self::Deletion(_) => None,
        }
    }
}

#[derive(Default)]
pub struct Current {
    /// By `number / 64`, a bit for each number that has a record.
    present: HashMap<u64, u64>,
    /// The versions other than 1.
    versions: HashMap<u64, u32>,
}

impl Current {
    /// Call it with every change, from first to last.
    pub fn apply(&mut self, change: Change) {
        let (Change::Record(key) | Change::Deletion(key)) = change;
        let is_outdated = self
            .version(key.number)
            .is_some_and(|standing| standing > key.version);
        if !is_outdated {
            self.set(key.number, change.record().map(|key| key.version));
        }
    }

    /// Whether a record stands. Call it after all changes, with every record from last to first.
    pub fn claim(&mut self, key: Key) -> bool {
        let stands = self.version(key.number) == Some(key.version);
        if stands {
            self.set(key.number, None);
        }
        stands
    }

    fn version(&self, number: u64) -> Option<u32> {
        let bits = self.present.get(&(number / 64))?;
        let is_present = bits & (1 << (number % 64)) != 0;
        is_present.then(|| self.versions.get(&number).copied().unwrap_or(1))
    }

    fn set(&mut self, number: u64, version: Option<u32>) {
        let bits = self.present.entry(number / 64).or_default();
        let bit = 1 << (number % 64);
        if version.is_some() {
            *bits |= bit;
        } else {
            *bits &= !bit;
        }

        match version {
            None | Some(1) => self.versions.remove(&number),
            Some(version) => self.versions.insert(number, version),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The indexes of the changes that stand. A negative version is a deletion.
    fn standing(changes: &[(u64, i32)]) -> Vec<usize> {
        let change = |&(number, version): &(u64, i32)| {
            let key = Key {
                number,
                version: version.unsigned_abs(),
            };
            if version < 0 {
                Change::Deletion(key)
            } else {
                Change::Record(key)
            }
        };

        let mut current = Current::default();
        for item in changes {
            current.apply(change(item));
        }

        let indexes = (0..changes.len()).rev();
        indexes
            .filter(|&index| {
                change(&changes[index])
                    .record()
                    .is_some_and(|key| current.claim(key))
            })
            .collect()
    }

    #[test]
    fn the_latest_record_of_the_highest_version_stands() {
        assert_eq!(standing(&[(7, 1), (7, 1)]), [1]);
        assert_eq!(standing(&[(7, 3), (7, 2), (7, 3), (7, 1)]), [2]);
        assert_eq!(
            standing(&[(63, 1), (64, 1), (0, 2), (u64::MAX, 1)]),
            [3, 2, 1, 0]
        );
    }

    #[test]
    fn a_deletion_takes_its_version_and_the_lower_ones() {
        assert_eq!(standing(&[(7, 1), (7, 2), (8, 1), (7, -2), (9, -1)]), [2]);
        assert_eq!(standing(&[(7, 1), (7, 2), (7, -1)]), [1]);
        assert_eq!(standing(&[(7, 2), (7, -2), (7, 1)]), [2]);
    }
}
