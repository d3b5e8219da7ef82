//! Derives a segment's [pairs](super::pairs) and the sizes of its graphs from its two orders.

use super::pairs::{GRAPH_SIZES, GRAPH_SUBJECTS, OBJECTS, Pair, SUBJECTS};
use super::sorter::Sorter;
use super::table::{Table, TableWriter};
use super::{GRAPH, OBJECT, Order, Permutation, Quad, Result, SUBJECT, TermId};
use hashbrown::HashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::path::Path;

/// Writes the four tables beside the two orders in `folder`.
pub fn derive(folder: &Path, memory: usize) -> Result<()> {
    let (by_subject, by_object) = rayon::join(
        || derive_by_subject(folder, memory),
        || derive_by_object(folder),
    );
    by_subject.and(by_object)
}

fn derive_by_subject(folder: &Path, memory: usize) -> Result<()> {
    let mut subjects = TableWriter::create(folder, SUBJECTS)?;
    let mut graph_subjects = Sorter::new(folder, memory)?;

    let mut last = [TermId::MAX; 2];
    by_second_column(
        folder,
        Order::Psog,
        |_| {},
        |subject, predicate, graph| {
            if last != [graph, subject] {
                last = [graph, subject];
                graph_subjects.add([graph.0, subject.0, 0, 0])?;
            }
            subjects.add([subject.0, predicate.0, 0, 0])
        },
    )?;

    subjects.finish()?;
    TableWriter::write(folder, GRAPH_SUBJECTS, graph_subjects.sorted()?)
}

fn derive_by_object(folder: &Path) -> Result<()> {
    let mut objects = TableWriter::create(folder, OBJECTS)?;
    let mut sizes = GraphSizes::default();

    let count = |quads: &[Quad]| {
        for run in quads.chunk_by(|a, b| a[GRAPH] == b[GRAPH]) {
            sizes.add(run[0][GRAPH], run.len() as u64);
        }
    };
    by_second_column(folder, Order::Posg, count, |object, predicate, _| {
        objects.add([object.0, predicate.0, 0, 0])
    })?;

    objects.finish()?;
    sizes.write(folder, GRAPH_SIZES)
}

/// Counts quads by graph.
#[derive(Default)]
pub struct GraphSizes(HashMap<TermId, u64>);

impl GraphSizes {
    pub fn add(&mut self, graph: TermId, quads: u64) {
        *self.0.entry(graph).or_default() += quads;
    }

    pub fn write(self, folder: &Path, name: &str) -> Result<()> {
        let mut sizes = Vec::from_iter(self.0);
        sizes.sort_unstable();

        let rows = sizes.iter().map(|(graph, size)| Ok([graph.0, *size, 0, 0]));
        TableWriter::write(folder, name, rows)
    }
}

/// The rows of one predicate that are yet to be visited.
struct PredicateRows {
    predicate: TermId,
    rows: Range<u64>,
    /// The next of them, as the second column and the graph, from last to first and without repeats.
    decoded: Vec<Pair>,
}

impl PredicateRows {
    #[inline]
    fn peek(&mut self, decode: &mut impl FnMut(&mut Self) -> Result<()>) -> Result<Option<Pair>> {
        if self.decoded.is_empty() && !self.rows.is_empty() {
            decode(self)?;
        }
        Ok(self.decoded.last().copied())
    }
}

/// Visits the rows of an order, sorted by their second column and then their predicate, as those two and the graph.
/// Of rows that agree in all three, some may be left out. So are the graphs of objects, which no index needs.
/// `observe` sees every quad once.
///
/// It merges the predicates' rows one window of term numbers at a time. A window's rows are counted into place, which
/// is quicker than a heap of predicates for each row.
fn by_second_column(
    folder: &Path,
    order: Order,
    mut observe: impl FnMut(&[Quad]),
    mut visit: impl FnMut(TermId, TermId, TermId) -> Result<()>,
) -> Result<()> {
    const WINDOW: u64 = 512;

    let permutation = Permutation::new(order, Table::open(folder, order.name())?);
    let mut cursor = permutation.cursor();
    let mut predicates = Vec::new();
    let mut start = 0;
    while start < permutation.count() {
        let predicate = cursor.key_part(start, 0)?;
        let end = cursor.first_above(&[predicate])?.max(start + 1);
        predicates.push(PredicateRows {
            predicate,
            rows: start..end,
            decoded: Vec::new(),
        });
        start = end;
    }

    let pair_of = |quad: &Quad| match order {
        Order::Psog => [quad[SUBJECT], quad[GRAPH]],
        Order::Posg => [quad[OBJECT], TermId::default()],
    };
    let mut quads: Vec<Quad> = Vec::new();
    let mut decode = |rows: &mut PredicateRows| {
        cursor.read(&mut rows.rows, &mut quads)?;
        observe(&quads);
        rows.decoded.extend(quads.iter().rev().map(pair_of));
        rows.decoded.dedup();
        Ok(())
    };

    // By the window of its next row, each predicate that has one.
    let mut waiting = BinaryHeap::new();
    for (number, rows) in predicates.iter_mut().enumerate() {
        if let Some([term, _]) = rows.peek(&mut decode)? {
            waiting.push(Reverse((term.0 / WINDOW, number)));
        }
    }

    let mut found: Vec<[TermId; 3]> = Vec::new();
    let mut sorted = Vec::new();
    while let Some(&Reverse((window, _))) = waiting.peek() {
        found.clear();
        while let Some(&Reverse((next, number))) = waiting.peek()
            && next == window
        {
            waiting.pop();
            let rows = &mut predicates[number];
            while let Some([term, graph]) = rows.peek(&mut decode)? {
                if term.0 / WINDOW != window {
                    waiting.push(Reverse((term.0 / WINDOW, number)));
                    break;
                }
                found.push([term, rows.predicate, graph]);
                rows.decoded.pop();
            }
        }

        count_into_place::<{ WINDOW as usize }>(&found, &mut sorted);
        for &[term, predicate, graph] in &sorted {
            visit(term, predicate, graph)?;
        }
    }
    Ok(())
}

/// A stable sort by the first term, of rows whose first terms are in one window.
fn count_into_place<const WINDOW: usize>(rows: &[[TermId; 3]], sorted: &mut Vec<[TermId; 3]>) {
    sorted.clear();
    sorted.extend_from_slice(rows);
    if rows.len() < WINDOW / 16 {
        return sorted.sort_by_key(|row| row[0]);
    }

    let slot = |row: &[TermId; 3]| row[0].0 as usize % WINDOW;
    let mut starts = [0; WINDOW];
    for row in rows {
        starts[slot(row)] += 1;
    }

    let mut before = 0;
    for start in &mut starts {
        before += std::mem::replace(start, before);
    }

    for row in rows {
        sorted[starts[slot(row)]] = *row;
        starts[slot(row)] += 1;
    }
}
