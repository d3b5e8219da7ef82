//! What a release must pass before it is published.

use super::Report;
use serde::Deserialize;

/// The `[checks]` table of the settings.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Checks {
    /// A release is refused when its rejects exceed both this share and `max_rejected_records`.
    pub max_rejected_percent: f64,
    pub max_rejected_records: u64,
    pub max_drop_percent: f64,
}

impl Default for Checks {
    fn default() -> Self {
        Self { max_rejected_percent: 1.0, max_rejected_records: 10, max_drop_percent: 20.0 }
    }
}

impl Checks {
    /// What is wrong, and what to do about it. An import's rejects were asked for, and do not count.
    pub fn objection(&self, report: &Report, published_quads: Option<u64>) -> Option<String> {
        let (records, rejected, quads) = (report.tally.records, report.tally.rejected, report.quads);
        let exceeds = |part: u64, whole: u64, percent: f64| part as f64 * 100.0 > percent * whole as f64;
        if report.tally.converted == 0 {
            return Some(format!(
                "no records were converted ({records} read, {rejected} rejected); check the input, the source's options and rejects.tsv"
            ));
        }
        if !report.imported
            && rejected > self.max_rejected_records
            && exceeds(rejected, records, self.max_rejected_percent)
        {
            return Some(format!(
                "{rejected} of {records} records were rejected, more than {}% and more than {}; see rejects.tsv, then mend the \
                 input or raise max_rejected_percent under [checks] in bioquad.toml",
                self.max_rejected_percent, self.max_rejected_records
            ));
        }
        let before =
            published_quads.filter(|&before| exceeds(before.saturating_sub(quads), before, self.max_drop_percent))?;
        Some(format!(
            "the quads dropped from {before} to {quads}, by more than {}%; check the input, and if that is right, run again \
             with --accept-drop",
            self.max_drop_percent
        ))
    }
}
