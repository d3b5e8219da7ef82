//! Which batches of the inputs a shard converts.
//!
//! The inputs are laid end to end, and the line is cut into equal parts. A file that lies in one part is read by that
//! shard alone. One that is cut is read by each shard that has a piece, and its batches are dealt out in proportion.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;

const MAX_SHARDS: u32 = 10_000;
/// A larger file counts as this size, which keeps the sum of sizes from overflowing.
const MAX_COUNTED_BYTES: u64 = 1 << 42;
/// 2^64 over the golden ratio. Its multiples spread evenly, however few of them there are.
const GOLDEN_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// `K/N`: one of the `N` parts of a conversion, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub(crate) count: u32,
    pub(crate) number: u32,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = |(number, count): (&str, &str)| {
            Some(Self {
                number: number.parse().ok()?,
                count: count.parse().ok()?,
            })
        };
        let is_valid =
            |shard: &Self| (1..=shard.count).contains(&shard.number) && shard.count <= MAX_SHARDS;
        let advice = || {
            format!("a shard is K/N, such as 2/8, with K from 1 to N and N at most {MAX_SHARDS}")
        };
        text.split_once('/')
            .and_then(parse)
            .filter(is_valid)
            .ok_or_else(advice)
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

/// A shard's part of the inputs, which are known by their indexes in the list.
pub struct ShardInput {
    shard: Shard,
    /// Where each input lies on the line.
    spans: Vec<Range<u64>>,
    /// For files in the making. No other process touches it.
    pub(super) scratch: PathBuf,
}

impl ShardInput {
    pub fn new(shard: Shard, sizes: impl Iterator<Item = u64>, scratch: PathBuf) -> Self {
        let mut end = 0;
        let span = |size: u64| {
            let start = end;
            // Even an empty file needs a shard to find fault with it.
            end += size.clamp(1, MAX_COUNTED_BYTES);
            start..end
        };
        Self {
            shard,
            spans: sizes.map(span).collect(),
            scratch,
        }
    }

    /// The number of the shard whose part of the line holds this position.
    fn shard_at(&self, position: u64) -> u32 {
        let total = self.spans.last().map_or(1, |span| span.end);
        1 + (u128::from(position) * u128::from(self.shard.count) / u128::from(total)) as u32
    }

    /// Whether any batch of the input may be this shard's.
    pub(super) fn reads(&self, input: usize) -> bool {
        let span = &self.spans[input];
        (self.shard_at(span.start)..=self.shard_at(span.end - 1)).contains(&self.shard.number)
    }

    /// Each batch stands for a point in its input's span, and goes to the shard at that point.
    pub(super) fn owns(&self, input: usize, batch: usize) -> bool {
        let span = &self.spans[input];
        // In units of 2^-64. It is 0 for the first batch, which so goes to the first shard that reads the input.
        let fraction = (batch as u64).wrapping_mul(GOLDEN_STEP);
        let offset = (u128::from(fraction) * u128::from(span.end - span.start)) >> 64;
        self.shard_at(span.start + offset as u64) == self.shard.number
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shards(count: u32, sizes: &[u64]) -> Vec<ShardInput> {
        (1..=count)
            .map(|number| {
                ShardInput::new(
                    Shard { number, count },
                    sizes.iter().copied(),
                    PathBuf::new(),
                )
            })
            .collect()
    }

    #[test]
    fn each_batch_has_one_owner_who_reads_its_file() {
        let sizes = [0, 7, 1, 1000, 0, 333, u64::MAX, 2];
        for (count, files) in [(1, 8), (2, 1), (3, 6), (50, 3), (50, 8)] {
            let shards = shards(count, &sizes[..files]);
            for (input, batch) in
                (0..files).flat_map(|input| (0..100).map(move |batch| (input, batch)))
            {
                let owners: Vec<_> = shards
                    .iter()
                    .filter(|shard| shard.owns(input, batch))
                    .collect();
                assert!(
                    matches!(owners[..], [owner] if owner.reads(input)),
                    "{count}: {input}, {batch}"
                );
            }
        }
    }

    #[test]
    fn the_work_is_even_and_few_files_are_read_twice() {
        // A batch for each unit of size, so each of eight shards should get 250.
        let sizes: Vec<u64> = [1500].into_iter().chain([10; 50]).collect();
        let shards = shards(8, &sizes);

        let mut readings = 0;
        for shard in &shards {
            let owned = |input: usize| {
                (0..sizes[input] as usize)
                    .filter(|&batch| shard.owns(input, batch))
                    .count()
            };
            assert!((0..sizes.len()).map(owned).sum::<usize>().abs_diff(250) <= 3);
            readings += (0..sizes.len()).filter(|&input| shard.reads(input)).count();
        }

        // The large file fills six parts of 250 exactly, and no small one lies across a cut.
        assert_eq!(readings, 6 + 50);
    }
}
