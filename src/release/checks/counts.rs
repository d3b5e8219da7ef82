//! Counts that fell or rose by more than chance would explain.

use super::objection::Measure;
use super::{Checks, Measured, Objection, exceeds};
use crate::release::Report;
use std::collections::BTreeMap;

/// However large the source, a change by this many times `min_change` is no noise.
const MAX_NOISE_FACTOR: u64 = 100;
/// A column is full if this share of the records has a value, and at least [`FEWEST_IN_FULL_COLUMN`] do.
const FULL_COLUMN_PERCENT: f64 = 80.0;
const FEWEST_IN_FULL_COLUMN: u64 = 3;

type Counts = BTreeMap<String, u64>;

impl Checks {
    pub(super) fn lost_statements(
        &self,
        published: &Measured,
        candidate: &Measured,
    ) -> Vec<Objection> {
        let records = published.report.tally.converted;
        let before = &published.census;
        let now = &candidate.census;

        let mut objections = self.lost(
            Measure::Predicate,
            &before.predicates,
            &now.predicates,
            records,
        );
        objections.extend(self.lost(Measure::Class, &before.classes, &now.classes, records));
        objections.extend(self.lost(
            Measure::Namespace,
            &before.namespaces,
            &now.namespaces,
            records,
        ));
        objections
    }

    /// Catches a file that is there and nearly empty, and a member that an archive has lost.
    pub(super) fn lost_records(&self, before: &Report, now: &Report) -> Vec<Objection> {
        let mut objections = Vec::new();
        for (kind, &count) in &before.records_by_file {
            let left = now.records_by_file.get(kind).copied().unwrap_or(0);
            // Each kind is measured against itself, since a small file beside a large one is not rare.
            if self.is_large_loss(count, left, count) && !now.imported {
                objections.push(Objection::Loss {
                    measure: Measure::Records,
                    name: kind.clone(),
                    before: count,
                    now: left,
                });
            }
        }
        objections
    }

    pub(super) fn risen_misfits(&self, before: &Report, now: &Report) -> Vec<Objection> {
        // Releases from before these counts were kept would seem to have had none.
        if before.made_with.is_none() {
            return Vec::new();
        }

        let growth = (now.tally.converted as f64 / before.tally.converted.max(1) as f64).max(1.0);
        let noise = self.noise(now.tally.converted);

        let rises = |measure: Measure, before: &Counts, now: &Counts| {
            let mut objections = Vec::new();
            for (name, &count) in now {
                let earlier = before.get(name).copied().unwrap_or(0);
                let expected = (earlier as f64 * growth) as u64;
                let rise = count.saturating_sub(expected);

                if rise >= noise && exceeds(rise, expected, self.max_misfit_rise_percent) {
                    objections.push(Objection::Rise {
                        measure,
                        name: name.clone(),
                        before: earlier,
                        now: count,
                    });
                }
            }
            objections
        };

        let mut objections = rises(
            Measure::Misfits,
            &before.tally.misfit_identifiers,
            &now.tally.misfit_identifiers,
        );
        objections.extend(rises(
            Measure::UnknownValues,
            &before.tally.unknown_values,
            &now.tally.unknown_values,
        ));
        objections
    }

    /// The largest share first, so that the cause comes before its effects.
    fn lost(
        &self,
        measure: Measure,
        before: &Counts,
        now: &Counts,
        records: u64,
    ) -> Vec<Objection> {
        let pairs = before
            .iter()
            .map(|(name, &count)| (name, count, now.get(name).copied().unwrap_or(0)));
        let mut losses: Vec<_> = pairs
            .filter(|&(_, before, now)| self.is_large_loss(before, now, records))
            .collect();
        losses.sort_by_key(|&(_, before, now)| (now * 100 / before, std::cmp::Reverse(before)));

        losses
            .into_iter()
            .map(|(name, before, now)| Objection::Loss {
                measure,
                name: name.clone(),
                before,
                now,
            })
            .collect()
    }

    fn is_large_loss(&self, before: u64, now: u64, records: u64) -> bool {
        let loss = before.saturating_sub(now);
        let was_full_column = before.min(records) >= FEWEST_IN_FULL_COLUMN
            && exceeds(before, records, FULL_COLUMN_PERCENT);
        // A table may have fewer rows than the default `min_change`. A higher one is the user's wish.
        let is_emptied =
            now == 0 && was_full_column && self.min_change <= Self::default().min_change;

        exceeds(loss, before, self.loss_limit()) && (loss >= self.noise(records) || is_emptied)
    }

    /// The least change that counts in a source of this many records.
    fn noise(&self, records: u64) -> u64 {
        let share = (records as f64 * self.min_change_percent / 100.0) as u64;
        share.clamp(
            self.min_change,
            self.min_change.saturating_mul(MAX_NOISE_FACTOR),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rare_predicates_come_and_go_and_full_columns_do_not() {
        for (before, now, records, is_large) in [
            (20, 0, 20, true),
            (4, 0, 4, true),
            (100, 60, 100, true),
            (5_000, 0, 30_000_000, true),
            (100, 75, 100, false),
            (8, 4, 8, false),
            (3, 0, 12, false),
            (4, 0, 1, false),
            (40, 0, 44_000, false),
        ] {
            assert_eq!(
                Checks::default().is_large_loss(before, now, records),
                is_large,
                "{before} to {now} of {records}"
            );
        }
    }
}
