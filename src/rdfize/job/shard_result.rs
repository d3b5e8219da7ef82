//! What one shard found, and what only all of them together can tell.

use super::Converted;
use super::files::no_records;
use crate::formats::Findings;
use crate::rdfize::Result;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The findings of one shard. A conversion that is not split has a single one.
#[derive(Default, Deserialize, Serialize)]
pub struct ShardResult {
    pub(super) found: Converted,
    /// For each kind of file in each pass, in their order.
    pub(super) readings: Vec<Reading>,
    pub(super) series: Option<Series>,
}

/// A kind of file as one pass met it.
#[derive(Default, Deserialize, Serialize)]
pub(super) struct Reading {
    /// The first such file, if there is one and it must have records.
    pub required: Option<String>,
    pub has_records: bool,
    #[serde(default)]
    pub kind: String,
    #[serde(default)]
    pub records: u64,
}

impl Reading {
    pub fn check(&self) -> Result {
        match &self.required {
            Some(name) if !self.has_records => Err(no_records(name).into()),
            _ => Ok(()),
        }
    }
}

#[derive(Default, Deserialize, Serialize)]
pub(super) struct Series {
    pub files: usize,
    /// The indexes of the inputs that were not in the cache. Two shards may both have parsed one.
    pub parsed: BTreeSet<usize>,
}

impl ShardResult {
    /// Give the results in the order of their shards. Fails if a file had records in none of them.
    pub fn join(results: impl IntoIterator<Item = Self>) -> Result<Converted> {
        let mut whole = Self::default();
        for result in results {
            whole.absorb(result);
        }
        whole.readings.iter().try_for_each(Reading::check)?;

        for Reading { kind, records, .. } in whole
            .readings
            .into_iter()
            .filter(|reading| reading.records > 0)
        {
            // A file that two passes read has its records once.
            whole.found.records_by_file.insert(kind, records);
        }

        if let Some(Series { files, parsed }) = whole.series {
            let parsed = parsed.len() as u64;
            let reused = (files as u64).saturating_sub(parsed);
            let counts = whole.found.tally.files.get_or_insert_default();
            counts.parsed = parsed;
            counts.reused = reused;
            whole.found.notices.insert(
                0,
                format!("{parsed} file(s) parsed, {reused} reused from the cache"),
            );
        }
        Ok(whole.found)
    }

    fn absorb(&mut self, other: Self) {
        let Self {
            found,
            readings,
            series,
        } = other;
        self.found.tally.absorb(found.tally);
        self.found.note(Findings {
            notices: found.notices,
            version: found.version,
        });

        self.readings
            .resize_with(readings.len().max(self.readings.len()), Reading::default);
        for (all, one) in self.readings.iter_mut().zip(readings) {
            all.required = all.required.take().or(one.required);
            all.has_records |= one.has_records;
            all.kind = one.kind;
            all.records += one.records;
        }

        if let Some(one) = series {
            let all = self.series.get_or_insert_default();
            all.files = one.files;
            all.parsed.extend(one.parsed);
        }
    }
}
