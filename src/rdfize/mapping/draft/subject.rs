//! Finds the columns that tell the rows apart.

use super::column::{ColumnProfile, Meaning, slug};
use crate::formats::{DecimalMark, Row};
use crate::rdfize::Kind;
use foldhash::fast::FixedState;
use hashbrown::HashSet;
use std::hash::BuildHasher;

/// So many rows are compared, in so many of the first columns, which bounds the memory.
const COMPARED_ROWS: usize = 500_000;
const COMPARED_COLUMNS: usize = 12;
const MOST_IN_KEY: u32 = 4;

/// Hashes of the values of the columns that may go into a subject.
pub struct Keys(Vec<(usize, Vec<u64>)>);

/// How well a column serves in a subject, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fitness {
    NamedId,
    /// Identifiers, or text of one word.
    Word,
    Prose,
    /// Whole numbers or dates, which may be a replicate or a position as well as a count.
    Discrete,
    /// A data frame's own numbers, which change when its rows are sorted or filtered.
    RowNumber,
    Measure,
}

impl Keys {
    pub fn new(columns: &[ColumnProfile<'_>]) -> Self {
        let id = columns.iter().position(|column| slug(&column.name) == "id");
        let first = 0..columns.len().min(COMPARED_COLUMNS);
        let compared = first.chain(id.filter(|&id| id >= COMPARED_COLUMNS));
        Self(compared.map(|index| (index, Vec::new())).collect())
    }

    pub fn observe(&mut self, row: &Row<'_>) {
        for (index, hashes) in &mut self.0 {
            if hashes.len() < COMPARED_ROWS {
                hashes.push(FixedState::default().hash_one(row.at(*index)));
            }
        }
    }

    fn is_unique(&self, key: &[usize]) -> bool {
        let columns: Vec<_> = self
            .0
            .iter()
            .filter(|(index, _)| key.contains(index))
            .map(|(_, hashes)| hashes)
            .collect();
        let rows = columns.first().map_or(0, |hashes| hashes.len());

        let mut seen = HashSet::new();
        (0..rows).all(|row| {
            let combined = columns.iter().fold(0, |hash: u64, column| {
                FixedState::default().hash_one((hash, column[row]))
            });
            seen.insert(combined)
        })
    }

    /// The fewest and fittest columns that no two rows share, or else the one column that comes nearest.
    pub fn subject(&self, columns: &[ColumnProfile<'_>], mark: DecimalMark) -> Option<Vec<usize>> {
        // A template cannot name a column that has a brace in its name.
        let usable: Vec<_> = self
            .0
            .iter()
            .map(|(index, _)| *index)
            .filter(|&index| columns[index].values > 0 && !columns[index].name.contains(['{', '}']))
            .collect();
        let fitness = |index: usize| fitness(&columns[index], index, mark);

        let mut whole = usable.clone();
        whole.retain(|&index| !columns[index].has_gaps && fitness(index) != Fitness::Measure);

        let mut keys = combinations(&whole);
        // A count that happens to differ in all rows says nothing of what a row is about.
        let has_words = whole.iter().any(|&index| fitness(index) <= Fitness::Prose);
        keys.retain(|key| {
            !has_words || key.iter().any(|&index| fitness(index) != Fitness::Discrete)
        });
        keys.sort_by_key(|key| {
            let worst = key.iter().map(|&index| fitness(index)).max();
            (worst, key.len(), key.last().copied())
        });

        let nearest = || {
            let drawbacks = |&index: &usize| {
                (
                    fitness(index) == Fitness::Measure,
                    columns[index].has_gaps,
                    fitness(index),
                )
            };
            usable
                .iter()
                .copied()
                .min_by_key(drawbacks)
                .map(|index| vec![index])
        };
        keys.into_iter()
            .find(|key| self.is_unique(key))
            .or_else(nearest)
    }
}

fn fitness(column: &ColumnProfile<'_>, index: usize, mark: DecimalMark) -> Fitness {
    let name = slug(&column.name);
    match column.meaning(mark) {
        Meaning::Literal(Kind::Integer) if !column.has_heading => Fitness::RowNumber,
        _ if name == "id" => Fitness::NamedId,
        Meaning::Literal(Kind::Integer) if index == 0 || name.ends_with("-id") => Fitness::Word,
        Meaning::Literal(Kind::Text) if column.has_prose => Fitness::Prose,
        Meaning::Literal(Kind::Text) | Meaning::Link(_, None) => Fitness::Word,
        Meaning::Literal(Kind::Integer | Kind::Date | Kind::DateTime) => Fitness::Discrete,
        _ => Fitness::Measure,
    }
}

/// Every choice of up to [`MOST_IN_KEY`] of the columns.
fn combinations(columns: &[usize]) -> Vec<Vec<usize>> {
    let chosen = |set: u32| {
        let members = columns
            .iter()
            .enumerate()
            .filter(|(bit, _)| set & (1 << bit) != 0);
        members.map(|(_, column)| *column).collect()
    };
    (1..1_u32 << columns.len())
        .filter(|set| set.count_ones() <= MOST_IN_KEY)
        .map(chosen)
        .collect()
}
