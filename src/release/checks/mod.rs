//! What a release must pass before it is published.
//!
//! A candidate is judged by itself, and then beside the published release. Each check gives [`Objection`]s, and any
//! objection holds the release. The comparisons can be overruled with `--accept-drop`; the others cannot.

mod census;
mod counts;
mod files;
mod objection;
mod version;

pub use census::Census;
pub use objection::{Objection, Refusal};
pub(super) use version::compare_versions;

use super::Report;
use crate::rdfize::Provenance;
use serde::Deserialize;
use std::collections::HashSet;

/// The `[checks]` table of the settings.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Checks {
    /// A release is refused when its rejects exceed both this share and `max_rejected_records`.
    pub max_rejected_percent: f64,
    pub max_rejected_records: u64,
    /// Of all quads.
    pub max_drop_percent: f64,
    /// Of one predicate, class, linked namespace or kind of file.
    pub max_loss_percent: Option<f64>,
    /// How far the misfit identifiers of one namespace, or the unknown values of one field, may rise.
    pub max_misfit_rise_percent: f64,
    /// A change by less than this many is noise.
    pub min_change: u64,
    /// So is one by less than this share of the records.
    pub min_change_percent: f64,
}

impl Default for Checks {
    fn default() -> Self {
        Self {
            max_rejected_percent: 1.0,
            max_rejected_records: 10,
            max_drop_percent: 20.0,
            max_loss_percent: None,
            max_misfit_rise_percent: 100.0,
            min_change: 10,
            min_change_percent: 1.0,
        }
    }
}

/// A release, as the checks see it.
pub struct Measured {
    pub report: Report,
    pub census: Census,
}

impl Checks {
    /// What is wrong with a release whatever came before it. An import's rejects were asked for, and do not count.
    pub fn faults(&self, report: &Report) -> Option<Objection> {
        let records = report.tally.records;
        let rejected = report.tally.rejected;
        if report.tally.converted == 0 {
            return Some(Objection::NothingConverted { records, rejected });
        }

        let has_too_many = rejected > self.max_rejected_records
            && exceeds(rejected, records, self.max_rejected_percent);
        if !has_too_many || report.imported {
            return None;
        }

        Some(Objection::TooManyRejects {
            records,
            rejected,
            max_percent: self.max_rejected_percent,
            max_records: self.max_rejected_records,
        })
    }

    /// The holes in a downloaded series of files, unless the user asked for a part of it.
    pub fn gaps(&self, report: &Report, provenance: Option<&Provenance>) -> Vec<Objection> {
        let is_whole_download =
            report.inputs.iter().all(|input| input.downloaded) && report.chosen_files().is_empty();
        match provenance {
            Some(provenance) if is_whole_download => files::gaps(report, provenance),
            _ => Vec::new(),
        }
    }

    /// What the candidate has lost beside the published release. `provenance` names the source's kinds of file.
    pub fn losses(
        &self,
        published: &Measured,
        candidate: &Measured,
        provenance: Option<&Provenance>,
    ) -> Vec<Objection> {
        let before = &published.report;
        let now = &candidate.report;
        let mut objections = Vec::new();

        // Whoever chooses fewer files means to lose what the others held.
        if !is_narrowed(before, now) {
            if let Some(provenance) = provenance {
                objections.extend(self.lost_files(before, now, provenance));
            }
            objections.extend(version::steps_back(before, now));
            objections.extend(self.lost_records(before, now));
            objections.extend(self.lost_statements(published, candidate));
        }
        objections.extend(self.risen_misfits(before, now));

        let lost_quads = before.quads.saturating_sub(now.quads);
        if exceeds(lost_quads, before.quads, self.max_drop_percent) {
            objections.push(Objection::FewerQuads {
                before: before.quads,
                now: now.quads,
            });
        }
        objections
    }

    /// Whoever has allowed the whole to shrink further has allowed its parts to.
    fn loss_limit(&self) -> f64 {
        const DEFAULT_PERCENT: f64 = 30.0;
        self.max_loss_percent
            .unwrap_or(self.max_drop_percent.max(DEFAULT_PERCENT))
    }
}

/// Whether the user has chosen other files, and something that the published release was made of is not among them.
fn is_narrowed(before: &Report, now: &Report) -> bool {
    let names: HashSet<_> = now.inputs.iter().map(|input| &input.name).collect();
    let lacks_file = before
        .inputs
        .iter()
        .any(|input| !names.contains(&input.name));
    let lacks_kind = before
        .records_by_file
        .keys()
        .any(|kind| !now.records_by_file.contains_key(kind));

    let has_chosen = !now.chosen_files().is_empty() && now.chosen_files() != before.chosen_files();
    has_chosen && (lacks_file || lacks_kind)
}

fn exceeds(part: u64, whole: u64, percent: f64) -> bool {
    part as f64 * 100.0 > percent * whole as f64
}
