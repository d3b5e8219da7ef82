//! Input files that are missing: a whole kind, some of many, or a number of a series.

use super::{Checks, Objection, exceeds};
use crate::formats::container::bare_name;
use crate::rdfize::{FileSpec, Provenance};
use crate::release::Report;
use std::collections::{BTreeMap, BTreeSet};

impl Checks {
    pub(super) fn lost_files(
        &self,
        before: &Report,
        now: &Report,
        provenance: &Provenance,
    ) -> Vec<Objection> {
        // A source of one single file takes it under any name.
        let has_one_file = matches!(&provenance.files[..], [only] if !only.many);
        if has_one_file || before.imported || now.imported {
            return Vec::new();
        }

        let replaced = replaced_series(before, now, provenance);
        let is_expected = |name: &String| {
            provenance
                .number_in_series(name)
                .is_none_or(|(series, _)| !replaced.contains(series))
        };

        let mut objections = Vec::new();
        let mut reported = BTreeSet::new();
        for kind in &provenance.files {
            let earlier: BTreeSet<String> = names_of(before, kind)
                .into_iter()
                .filter(is_expected)
                .collect();
            let present = names_of(now, kind);
            let missing: Vec<String> = earlier.difference(&present).cloned().collect();
            let misses_part_of_series = missing
                .iter()
                .any(|name| provenance.number_in_series(name).is_some());

            let is_loss = self.is_loss_of_files(kind, &earlier, &present, misses_part_of_series);
            // Several kinds may have one archive, or be named alike.
            if is_loss && reported.insert(missing.clone()) {
                objections.push(Objection::LostFiles {
                    kind: kind.id.clone(),
                    missing,
                    before: earlier.len(),
                    now: present.len(),
                });
            }
        }
        objections
    }

    fn is_loss_of_files(
        &self,
        kind: &FileSpec,
        earlier: &BTreeSet<String>,
        present: &BTreeSet<String>,
        misses_part_of_series: bool,
    ) -> bool {
        if present.is_empty() {
            return !earlier.is_empty();
        }
        if !kind.many {
            return false;
        }
        if misses_part_of_series && kind.immutable {
            return true;
        }

        // New names show that upstream has cut its data anew, and then the number of files may vary.
        let limit = if present.is_subset(earlier) {
            self.min_change_percent
        } else {
            self.loss_limit()
        };
        let loss = earlier.len().saturating_sub(present.len());
        exceeds(loss as u64, earlier.len() as u64, limit)
    }
}

/// Without their compression suffixes, which the user may change.
fn names_of(report: &Report, kind: &FileSpec) -> BTreeSet<String> {
    let inputs = report
        .inputs
        .iter()
        .filter(|input| kind.answers_to(&input.name));
    inputs.map(|input| bare_name(&input.name)).collect()
}

/// The numbers that a release has of each series.
fn series_in(report: &Report, provenance: &Provenance) -> BTreeMap<String, BTreeSet<u64>> {
    let mut all: BTreeMap<String, BTreeSet<u64>> = BTreeMap::new();
    for input in &report.inputs {
        if let Some((series, number)) = provenance.number_in_series(&bare_name(&input.name)) {
            all.entry(series.to_owned()).or_default().insert(number);
        }
    }
    all
}

/// The series that new ones have taken the place of, as each year's PubMed does.
fn replaced_series(before: &Report, now: &Report, provenance: &Provenance) -> BTreeSet<String> {
    let earlier = series_in(before, provenance);
    let present = series_in(now, provenance);
    let has_new_series = present.keys().any(|series| !earlier.contains_key(series));
    if !has_new_series {
        return BTreeSet::new();
    }

    earlier
        .into_keys()
        .filter(|series| !present.contains_key(series))
        .collect()
}

/// One objection for each series that lacks a number between 1 and its last.
pub(super) fn gaps(report: &Report, provenance: &Provenance) -> Vec<Objection> {
    let gap = |(series, numbers): (String, BTreeSet<u64>)| {
        let last = *numbers.last()?;
        let first_missing = (1..last).find(|number| !numbers.contains(number))?;
        Some(Objection::Gap {
            series,
            first_missing,
            present: numbers.len(),
            last,
        })
    };
    series_in(report, provenance)
        .into_iter()
        .filter_map(gap)
        .collect()
}
