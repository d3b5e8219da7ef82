//! How the records that came back differ from those that were asked for.

use super::chosen::{Chosen, Mention};
use crate::fetch::{Fate, FetchedRecords};
use crate::formats::FormatError;
use crate::home::SourceSettings;
use crate::rdfize::{RecordSelection, Rejects};
use crate::registry::SourceName;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// So many may be missing, whatever their share.
const FEW: usize = 10;
const DEFAULT_MAX_MISSING_PERCENT: f64 = 10.0;
const MOST_NAMED: usize = 5;

/// A row of `rejects.tsv`.
#[derive(Deserialize, Serialize)]
pub struct Remark {
    pub file: String,
    pub line: u64,
    pub reason: String,
}

impl Remark {
    pub fn new(mention: &Mention, reason: String) -> Self {
        Self {
            file: mention.file.to_string(),
            line: mention.line,
            reason,
        }
    }
}

/// What a release says of its selection.
#[derive(Deserialize, Serialize)]
pub struct SelectionFindings {
    pub selection: RecordSelection,
    pub notices: Vec<String>,
    remarks: Vec<Remark>,
}

impl SelectionFindings {
    pub(super) fn of(mut chosen: Chosen<'_>, records: &FetchedRecords) -> Self {
        let mut remarks = std::mem::take(&mut chosen.unfit);
        let mut notices = Vec::new();
        if !remarks.is_empty() {
            notices.push(format!(
                "{} chosen name(s) are no identifiers that can be asked for; see rejects.tsv",
                remarks.len()
            ));
        }

        let of_successor = Mention {
            file: "successors of merged records".into(),
            line: 0,
        };
        let mut by_fate = BTreeMap::<_, Vec<_>>::new();
        for (id, fate) in records.fates() {
            let (word, what) = match fate {
                Fate::Found => continue,
                Fate::Missing => (
                    "missing",
                    "is missing: the service has no such record".to_owned(),
                ),
                Fate::Withdrawn => ("withdrawn", "is withdrawn".to_owned()),
                Fate::Merged(into) => (
                    "merged",
                    format!("is merged into or replaced by {}", into.join(", ")),
                ),
                Fate::Unanswered(reason) if records.has_record(id) => (
                    "out of date",
                    format!("is as an earlier run fetched it: {reason}"),
                ),
                Fate::Unanswered(reason) => ("missing", format!("is missing: {reason}")),
            };

            by_fate.entry(word).or_default().push(id);
            let mention = chosen.mention_of(id).unwrap_or(&of_successor);
            remarks.push(Remark::new(mention, format!("{id} {what}")));
        }

        for (word, ids) in by_fate {
            notices.push(format!(
                "{} chosen record(s) are {word} ({}); see rejects.tsv",
                ids.len(),
                first_few(&ids)
            ));
        }
        Self {
            selection: chosen.selection(),
            notices,
            remarks,
        }
    }

    pub fn add_to(&self, rejects: &Rejects) -> Result<(), FormatError> {
        self.remarks
            .iter()
            .try_for_each(|remark| rejects.add(&remark.file, remark.line, &remark.reason))
    }
}

/// Why the run fails, if so many are missing that the list or the service must be wrong.
pub fn too_few(
    records: &FetchedRecords,
    source: &SourceName,
    settings: &SourceSettings,
) -> Option<String> {
    let asked = records.fates().count();
    if !records.fates().any(|(id, _)| records.has_record(id)) {
        let ids: Vec<_> = records.fates().map(|(id, _)| id).collect();
        let cause = records.fates().find_map(|(_, fate)| match fate {
            Fate::Unanswered(reason) => Some(reason),
            _ => None,
        });
        let cause = cause.unwrap_or_else(|| "the service does not have them".to_owned());
        return Some(format!(
            "none of the {asked} chosen record(s) came ({}): {cause}",
            first_few(&ids)
        ));
    }

    let is_missing = |(id, fate): &(&str, Fate)| {
        matches!(fate, Fate::Missing | Fate::Unanswered(_)) && !records.has_record(id)
    };
    let missing: Vec<_> = records
        .fates()
        .filter(is_missing)
        .map(|(id, _)| id)
        .collect();
    let count = missing.len();
    let percent = settings
        .max_missing_percent
        .unwrap_or(DEFAULT_MAX_MISSING_PERCENT);

    let is_too_many = count > FEW && count as f64 * 100.0 > percent * asked as f64;
    is_too_many.then(|| {
        format!(
            "{count} of the {asked} chosen records are missing ({}), more than {percent}%; if that is right, raise \
             max_missing_percent under [sources.{source}] in bioquad.toml",
            first_few(&missing)
        )
    })
}

fn first_few(ids: &[&str]) -> String {
    let more = if ids.len() > MOST_NAMED {
        " and more"
    } else {
        ""
    };
    ids[..ids.len().min(MOST_NAMED)].join(", ") + more
}
