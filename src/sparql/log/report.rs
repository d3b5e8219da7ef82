//! The findings on a log of queries, as tables.

use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The findings on a log.
#[derive(Debug, Default, Serialize)]
pub struct LogReport {
    /// Those that are not blank.
    pub lines: u64,
    pub unreadable_lines: u64,
    /// Pages, downloads, and POSTs, whose query an access log does not hold.
    pub other_requests: u64,
    pub queries: u64,
    pub distinct: Proportion,
    /// Queries whose text came before.
    pub repeats: Proportion,
    pub parsed: Proportion,
    pub syntax_errors: Proportion,
    pub updates: Proportion,
    pub over_limits: Proportion,
    /// Answered with a status of 400 or more.
    pub failed: Proportion,
    #[serde(flatten)]
    pub measures: BTreeMap<FeatureKind, Vec<FeatureRow>>,
    pub slowest: Vec<Example>,
    pub commonest: Vec<Example>,
}

/// Some of the queries.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Proportion {
    pub count: u64,
    pub share: f64,
}

impl Proportion {
    pub(super) fn of(count: u64, whole: u64) -> Self {
        Self {
            count,
            share: count as f64 / whole.max(1) as f64,
        }
    }
}

/// One table of the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum FeatureKind {
    Forms,
    PatternShapes,
    PatternsPerQuery,
    JoinKinds,
    LongestPath,
    Operators,
    FilterFunctions,
}

impl FeatureKind {
    const ALL: [Self; 7] = [
        Self::Forms,
        Self::PatternShapes,
        Self::PatternsPerQuery,
        Self::JoinKinds,
        Self::LongestPath,
        Self::Operators,
        Self::FilterFunctions,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::Forms => "query form",
            Self::PatternShapes => "triple pattern",
            Self::PatternsPerQuery => "patterns per query",
            Self::JoinKinds => "join kind",
            Self::LongestPath => "longest path",
            Self::Operators => "operator",
            Self::FilterFunctions => "FILTER function",
        }
    }
}

/// The parsed queries that have some feature.
#[derive(Debug, Default, Serialize)]
pub struct FeatureRow {
    pub name: String,
    pub queries: u64,
    /// Of the parsed queries.
    pub share: f64,
    pub distinct: u64,
    /// How often it occurs in them all.
    pub uses: u64,
}

impl FeatureRow {
    pub(super) fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }

    pub(super) fn add(&mut self, queries: u64, distinct: u64, uses_each: u64) {
        self.queries += queries;
        self.distinct += distinct;
        self.uses += queries * uses_each;
    }
}

#[derive(Debug, Serialize)]
pub struct Example {
    pub times: u64,
    pub max_seconds: Option<f64>,
    pub query: String,
}

/// Numbers in their order, and names by how many queries have them.
pub(super) fn tabulate(
    rows: impl Iterator<Item = (FeatureKind, FeatureRow)>,
    parsed: u64,
) -> BTreeMap<FeatureKind, Vec<FeatureRow>> {
    let mut tables = BTreeMap::from(FeatureKind::ALL.map(|kind| (kind, Vec::new())));
    for (kind, row) in rows {
        tables.entry(kind).or_default().push(FeatureRow {
            share: Proportion::of(row.queries, parsed).share,
            ..row
        });
    }

    for rows in tables.values_mut() {
        rows.sort_by_key(|row| (row.name.parse::<u64>().ok(), Reverse(row.queries)));
    }
    tables
}
