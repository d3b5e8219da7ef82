//! The scored pairs.
//!
//! A whole file lists each pair twice, once in each direction, and an excerpt does not. Both rows give the same quads.
//! So a first reading finds out whether every row has its mirror image, and if so only one writes the pair.

use super::{identify, protein};
use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::common::preamble::{StatedRow, WithPreamble};
use crate::rdfize::common::taxa::Taxa;
use crate::rdfize::{Job, Outcome, Output, Result, SourceError, Unconverted};
use foldhash::quality::FixedState;
use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};

const MAX_SCORE: u16 = 1000;
/// The columns that are declared before the channels.
const PAIR_COLUMNS: [&str; 3] = ["protein1", "protein2", "combined_score"];

/// A column of one kind of evidence, and its predicate.
type Channel = (&'static str, &'static str);

pub const DETAILED: [Channel; 7] = [
    ("neighborhood", "neighborhood-score"),
    ("fusion", "fusion-score"),
    ("cooccurence", "cooccurrence-score"),
    ("coexpression", "coexpression-score"),
    ("experimental", "experimental-score"),
    ("database", "database-score"),
    ("textmining", "textmining-score"),
];

/// These leave out what was carried over from other species, so a column of the same name is another number.
pub const FULL: [Channel; 13] = [
    ("neighborhood", "direct-neighborhood-score"),
    ("neighborhood_transferred", "transferred-neighborhood-score"),
    ("fusion", "direct-fusion-score"),
    ("cooccurence", "direct-cooccurrence-score"),
    ("homology", "homology-score"),
    ("coexpression", "direct-coexpression-score"),
    ("coexpression_transferred", "transferred-coexpression-score"),
    ("experiments", "direct-experimental-score"),
    ("experiments_transferred", "transferred-experimental-score"),
    ("database", "direct-database-score"),
    ("database_transferred", "transferred-database-score"),
    ("textmining", "direct-textmining-score"),
    ("textmining_transferred", "transferred-textmining-score"),
];

/// The files of one layout.
pub struct Links<'a> {
    table: Table,
    channels: &'static [Channel],
    taxa: &'a Taxa,
    min_score: u16,
    /// Whether each row is also there the other way round.
    is_symmetric: bool,
}

impl<'a> Links<'a> {
    pub fn scan(
        job: &Job<'_>,
        file: &str,
        channels: &'static [Channel],
        taxa: &'a Taxa,
    ) -> Result<Self> {
        let min_score = job.option("min_score")?;
        if min_score > MAX_SCORE {
            return Err(SourceError::Usage(format!(
                "the option `min_score` of string: it must be from 0 to {MAX_SCORE}"
            )));
        }

        let names: Vec<_> = channels.iter().map(|(column, _)| *column).collect();
        let table = Table::with_header(&PAIR_COLUMNS)
            .required(&names)
            .separated(b' ', false);

        // A row and its mirror image cancel out.
        let mut balance = 0_u64;
        job.scan(file, &table, |row| {
            let [first, second] = row.first();
            let digest = undirected_digest(row, channels.len());
            balance = match first.cmp(second) {
                Ordering::Less => balance.wrapping_add(digest),
                Ordering::Greater => balance.wrapping_sub(digest),
                Ordering::Equal => balance,
            };
        })?;

        Ok(Self {
            table,
            channels,
            taxa,
            min_score,
            is_symmetric: balance == 0,
        })
    }

    pub fn format(&self) -> WithPreamble<0> {
        WithPreamble::without_markers(self.table.clone())
    }

    pub fn convert(&self, record: &StatedRow<'_, 0>, out: &Output<'_>) -> Outcome {
        let row = record.row;
        let [first_id, second_id, combined] = row.first();
        if score(combined)? < self.min_score {
            return Err(Unconverted::Skipped(
                "its score is below the option `min_score`",
            ));
        }
        for (cell, _) in self.scores(row) {
            score(cell)?;
        }

        let first = protein(out, first_id, self.taxa)?;
        let second = protein(out, second_id, self.taxa)?;
        if record.seen.is_new(&[first_id]) {
            identify(first, first_id);
        }
        if !self.is_symmetric && record.seen.is_new(&[second_id]) {
            identify(second, second_id);
        }

        first.link("associated-with", second);
        if !self.is_symmetric {
            second.link("associated-with", first);
        } else if first_id > second_id {
            return Ok(());
        }

        let lesser = first_id.min(second_id);
        let greater = first_id.max(second_id);
        let pair = out
            .resource(format_args!("{lesser}_{greater}"))
            .a("Association")
            .link("protein", first)
            .link("protein", second)
            .integer("combined-score", combined);
        for (cell, predicate) in self.scores(row) {
            pair.integer(predicate, cell);
        }
        Ok(())
    }

    /// The cell and the predicate of each channel that has evidence.
    fn scores<'r>(&self, row: &'r Row<'_>) -> impl Iterator<Item = (&'r str, &'static str)> {
        let columns = PAIR_COLUMNS.len()..;
        columns
            .zip(self.channels)
            .map(|(column, (_, predicate))| (row.at(column), *predicate))
            .filter(|(cell, _)| *cell != "0")
    }
}

/// The same for a row and its mirror image.
fn undirected_digest(row: &Row<'_>, channel_count: usize) -> u64 {
    let [first, second, combined] = row.first();
    let mut hasher = FixedState::default().build_hasher();

    (first.min(second), first.max(second), combined).hash(&mut hasher);
    for channel in 0..channel_count {
        row.at(PAIR_COLUMNS.len() + channel).hash(&mut hasher);
    }
    hasher.finish()
}

fn score(cell: &str) -> std::result::Result<u16, Unconverted> {
    let score = cell.parse().ok().filter(|&score| score <= MAX_SCORE);
    score.ok_or_else(|| {
        Unconverted::reject(format_args!(
            "the score {} is not a whole number from 0 to {MAX_SCORE}",
            excerpt(cell)
        ))
    })
}
