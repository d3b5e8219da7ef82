//! Why a release is held, in words for whoever reads cron's mail.

use crate::registry::SourceName;
use crate::release::Report;
use jiff::Timestamp;
use std::fmt::{self, Display};

/// A message spells out no more objections than this.
const MAX_LISTED: usize = 12;
/// An objection names no more missing files than this.
const MAX_NAMED_FILES: usize = 5;

/// What is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Predicate,
    Class,
    Namespace,
    Records,
    Misfits,
    UnknownValues,
}

#[derive(Debug)]
pub enum Objection {
    NothingConverted {
        records: u64,
        rejected: u64,
    },
    TooManyRejects {
        records: u64,
        rejected: u64,
        max_percent: f64,
        max_records: u64,
    },
    /// The published release cannot be read, for this reason.
    NothingToCompare(String),
    SelectionForWhole,
    Gap {
        series: String,
        first_missing: u64,
        present: usize,
        last: u64,
    },
    LostFiles {
        kind: String,
        missing: Vec<String>,
        before: usize,
        now: usize,
    },
    OlderVersion {
        before: String,
        now: String,
    },
    OlderFile {
        name: String,
        before: Timestamp,
        now: Timestamp,
    },
    Loss {
        measure: Measure,
        name: String,
        before: u64,
        now: u64,
    },
    Rise {
        measure: Measure,
        name: String,
        before: u64,
        now: u64,
    },
    FewerQuads {
        before: u64,
        now: u64,
    },
}

impl Measure {
    fn of(self, name: &str) -> String {
        match self {
            Self::Predicate => format!("the values of the predicate {name}"),
            Self::Class => format!("the members of the class {name}"),
            Self::Namespace => format!("the links to the namespace {name}"),
            Self::Records => format!("the records of the file `{name}`"),
            Self::Misfits => format!("the identifiers that do not fit {name}"),
            Self::UnknownValues => format!("the unknown values of {name}"),
        }
    }
}

impl Display for Objection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NothingConverted { records, rejected } => write!(
                f,
                "no records were converted ({records} read, {rejected} rejected); check the input, the source's \
                 options and rejects.tsv"
            ),
            Self::TooManyRejects {
                records,
                rejected,
                max_percent,
                max_records,
            } => write!(
                f,
                "{rejected} of {records} records were rejected, more than {max_percent}% and more than {max_records}; \
                 see rejects.tsv, then mend the input or raise max_rejected_percent under [checks] in bioquad.toml"
            ),
            Self::NothingToCompare(cause) => {
                write!(
                    f,
                    "it cannot be compared with the published release, because {cause}"
                )
            }
            Self::SelectionForWhole => f.write_str(
                "it is a selection of records, and would replace a published release that is none",
            ),
            Self::Gap {
                series,
                first_missing,
                present,
                last,
            } => write!(
                f,
                "the series {series}* has a gap: upstream lists {present} of the files 1 to {last}, and lacks number \
                 {first_missing}"
            ),
            Self::LostFiles {
                kind,
                missing,
                before,
                now,
            } => {
                let named = missing[..missing.len().min(MAX_NAMED_FILES)].join(", ");
                let more = if missing.len() > MAX_NAMED_FILES {
                    " and more"
                } else {
                    ""
                };
                write!(
                    f,
                    "the input lacks {named}{more}: the files of the kind `{kind}` went from {before} to {now}"
                )
            }
            Self::OlderVersion { before, now } => {
                write!(
                    f,
                    "the upstream version {now} is older than the published {before}"
                )
            }
            Self::OlderFile { name, before, now } => {
                write!(
                    f,
                    "{name} was last modified on {now}, and is older than the published one of {before}"
                )
            }
            Self::Loss {
                measure,
                name,
                before,
                now,
            } => {
                write!(f, "{} dropped from {before} to {now}", measure.of(name))
            }
            Self::Rise {
                measure,
                name,
                before,
                now,
            } => write!(f, "{} rose from {before} to {now}", measure.of(name)),
            Self::FewerQuads { before, now } => {
                write!(f, "the quads dropped from {before} to {now}")
            }
        }
    }
}

/// All that stands against a release and that `--accept-drop` overrules.
pub struct Refusal<'a> {
    pub source: &'a SourceName,
    pub objections: Vec<Objection>,
    /// The reports of the published release and of the candidate, if both can be read.
    pub reports: Option<(&'a Report, &'a Report)>,
}

impl Display for Refusal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The last is always shown, since a drop in all quads comes last and sums up the others.
        let (last, others) = self.objections.split_last().ok_or(fmt::Error)?;
        for objection in others.iter().take(MAX_LISTED - 1) {
            write!(f, "{objection}; ")?;
        }
        let unlisted = self.objections.len().saturating_sub(MAX_LISTED);
        if unlisted > 0 {
            write!(f, "{unlisted} more counts changed as much; ")?;
        }
        write!(f, "{last}. ")?;

        if let Some((published, candidate)) = self.reports {
            write!(f, "{}. ", likely_cause(published, candidate))?;
        }
        write!(
            f,
            "If that is right, run `bioquad publish {} --accept-drop`",
            self.source
        )
    }
}

fn likely_cause(published: &Report, candidate: &Report) -> String {
    let checksums = |report: &Report| {
        report
            .inputs
            .iter()
            .map(|input| input.sha256.clone())
            .collect::<Vec<_>>()
    };
    let has_same_input = checksums(published) == checksums(candidate);
    let is_download = candidate.inputs.iter().any(|input| input.downloaded);
    let changes = local_changes(published, candidate).join(" and ");

    match (changes.is_empty(), has_same_input) {
        (true, _) if is_download => {
            "Nothing was changed here, so the cause is upstream's".to_owned()
        }
        (true, _) => "Only the input has changed".to_owned(),
        (false, true) => format!("The input is the same as before; the cause is that {changes}"),
        (false, false) => format!("The input differs, and {changes}, which may be the cause"),
    }
}

/// What differs on this side: the user's settings and the program.
fn local_changes(published: &Report, candidate: &Report) -> Vec<String> {
    let mut changes = Vec::new();
    if published.about.selection != candidate.about.selection {
        changes.push("other records were chosen".to_owned());
    }
    if let (Some(before), Some(now)) = (&published.made_with, &candidate.made_with) {
        for what in now.differences(before) {
            changes.push(format!("you changed {what}"));
        }
    }

    let before = &published.program_version;
    let now = &candidate.program_version;
    if before != now {
        changes.push(format!("bioquad went from version {before} to {now}"));
    }
    changes
}
