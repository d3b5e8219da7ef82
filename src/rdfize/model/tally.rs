//! Counts of everything that a conversion met, the same whichever thread met it.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::Arc;

/// Kinds are partly named by the input, so their number needs a bound.
const MAX_KINDS: usize = 2000;
const OTHER_KINDS: &str = "(others)";
const MAX_EXAMPLE_BYTES: usize = 200;

/// Where a record starts.
#[derive(Clone, Debug, Default)]
pub struct Location {
    pub file: Arc<str>,
    pub line: u64,
}

/// How often something odd was met, and the first time.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Warning {
    pub count: u64,
    pub file: String,
    pub line: u64,
    pub example: String,
}

impl Warning {
    /// The file and line, unless it concerns the release as a whole.
    pub fn location(&self) -> Option<String> {
        (!self.file.is_empty()).then(|| format!("{}, line {}", self.file, self.line))
    }
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Tally {
    /// All records read: converted, rejected or skipped.
    pub records: u64,
    pub converted: u64,
    pub rejected: u64,
    /// Records left out on purpose, by reason.
    pub skipped: BTreeMap<String, u64>,
    pub warnings: BTreeMap<String, Warning>,
    pub unknown_prefixes: BTreeMap<String, u64>,
    /// Identifiers that were kept as text, by the namespace that they do not fit.
    pub misfit_identifiers: BTreeMap<String, u64>,
    /// Values outside a closed set, by field.
    pub unknown_values: BTreeMap<String, u64>,
    /// For a source whose parsed files are cached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub files: Option<FileCounts>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct FileCounts {
    pub parsed: u64,
    pub reused: u64,
}

fn entry<'a, T: Default>(kinds: &'a mut BTreeMap<String, T>, kind: &str) -> &'a mut T {
    let kind = if kinds.len() < MAX_KINDS || kinds.contains_key(kind) {
        kind
    } else {
        OTHER_KINDS
    };
    if !kinds.contains_key(kind) {
        kinds.insert(kind.to_owned(), T::default());
    }
    kinds.get_mut(kind).expect("the kind was just inserted")
}

fn add_counts(totals: &mut BTreeMap<String, u64>, counts: BTreeMap<String, u64>) {
    for (kind, count) in counts {
        *entry(totals, &kind) += count;
    }
}

impl Tally {
    pub fn warn(&mut self, kind: &str, location: &Location, example: impl Display) {
        self.add_warnings(kind, 1, (&location.file, location.line), example);
    }

    fn add_warnings(
        &mut self,
        kind: &str,
        count: u64,
        (file, line): (&str, u64),
        example: impl Display,
    ) {
        let warning = entry(&mut self.warnings, kind);
        if warning.count == 0 || (file, line) < (&warning.file, warning.line) {
            let mut example = example.to_string();
            example.truncate(example.floor_char_boundary(MAX_EXAMPLE_BYTES));
            *warning = Warning {
                count: warning.count,
                file: file.to_owned(),
                line,
                example,
            };
        }
        warning.count += count;
    }

    pub(super) fn skip(&mut self, reason: &str) {
        *entry(&mut self.skipped, reason) += 1;
    }

    /// Counts a converted record as skipped after all.
    pub fn withdraw(&mut self, reason: &str) {
        self.converted = self.converted.saturating_sub(1);
        self.skip(reason);
    }

    pub(super) fn unknown_prefix(&mut self, prefix: &str) {
        *entry(&mut self.unknown_prefixes, prefix) += 1;
    }

    pub(super) fn misfit(&mut self, namespace: &str, location: &Location, identifier: &str) {
        *entry(&mut self.misfit_identifiers, namespace) += 1;
        self.warn(
            &format!("an identifier does not look like one of {namespace}"),
            location,
            identifier,
        );
    }

    pub(super) fn unknown_value(&mut self, field: &str, location: &Location, value: &str) {
        *entry(&mut self.unknown_values, field) += 1;
        self.warn(&format!("a value of {field} is not known"), location, value);
    }

    /// Counts nodes that got several values of a single-valued predicate. No one record is to blame.
    pub fn merged_nodes(&mut self, predicate: &str, count: u64, example: &str) {
        self.add_warnings(
            &format!("a node has several values of {predicate}"),
            count,
            ("", 0),
            example,
        );
    }

    /// Counts something odd about the release as a whole.
    pub fn warn_of_release(&mut self, kind: &str, count: u64, example: &str) {
        self.add_warnings(kind, count, ("", 0), example);
    }

    pub fn absorb(&mut self, other: Self) {
        self.records += other.records;
        self.converted += other.converted;
        self.rejected += other.rejected;

        if let Some(FileCounts { parsed, reused }) = other.files {
            let files = self.files.get_or_insert_default();
            files.parsed += parsed;
            files.reused += reused;
        }

        add_counts(&mut self.skipped, other.skipped);
        add_counts(&mut self.unknown_prefixes, other.unknown_prefixes);
        add_counts(&mut self.misfit_identifiers, other.misfit_identifiers);
        add_counts(&mut self.unknown_values, other.unknown_values);

        for (kind, warning) in other.warnings {
            let first_met = (warning.file.as_str(), warning.line);
            self.add_warnings(&kind, warning.count, first_met, warning.example);
        }
    }
}
