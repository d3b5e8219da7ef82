//! Merging sorted dictionaries renumbers terms in order, so each permutation stays sorted and merges in one pass.

use super::dictionary::DictionaryWriter;
use super::permutation::PermutationWriter;
use super::{IndexError, Order, Result, Scan, ScratchTable, Segment, TermId};
use rayon::prelude::*;
use std::path::Path;

/// Writes the union of `segments` into a new folder.
pub fn merge(segments: &[Segment], folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(IndexError::io(folder))?;
    let numbering = merge_terms(segments, folder)?;
    let one_graph = share_one_graph(segments, &numbering)?;
    Order::ALL
        .into_par_iter()
        .with_max_len(1)
        .try_for_each(|order| match order {
            Order::Gspo if one_graph => Segment::mark_one_graph(folder),
            _ => merge_quads(segments, &numbering, order, folder),
        })
}

/// The new number of each term of each input.
struct Numbering {
    table: ScratchTable,
    starts: Vec<u64>,
}

fn merge_terms(segments: &[Segment], folder: &Path) -> Result<Numbering> {
    let mut starts = Vec::new();
    let mut total = 0;
    for segment in segments {
        starts.push(total);
        total += segment.terms.count();
    }
    let mut table = ScratchTable::new(folder, total)?;
    let mut writer = DictionaryWriter::create(folder)?;
    let mut readers: Vec<_> = segments
        .iter()
        .map(|segment| (segment.terms.reader(), TermId(0)))
        .collect();
    let mut queue = Vec::new();
    for (input, (reader, id)) in readers.iter_mut().enumerate() {
        if segments[input].terms.count() > 0 {
            reader.stored(*id)?;
            queue.push(input);
        }
    }
    queue.sort_by_key(|&input| readers[input].0.current());
    while let Some(&input) = queue.first() {
        let (reader, id) = &mut readers[input];
        table.set(starts[input] + id.0, writer.add(reader.current())?.0);
        *id = id.next();
        if id.0 < segments[input].terms.count() {
            reader.stored(*id)?;
            requeue(&mut queue, |&a, &b| {
                readers[a].0.current() <= readers[b].0.current()
            });
        } else {
            queue.remove(0);
        }
    }
    writer.finish()?;
    Ok(Numbering { table, starts })
}

/// Moves the first entry of an otherwise sorted queue to its place. Inputs come in runs, so it often stays.
#[inline]
fn requeue<T: Copy>(queue: &mut [T], not_above: impl Fn(&T, &T) -> bool) {
    if let [first, second, rest @ ..] = &*queue
        && !not_above(first, second)
    {
        let moved = *first;
        let place = 1 + rest.partition_point(|other| !not_above(first, other));
        queue.copy_within(1..=place, 0);
        queue[place] = moved;
    }
}

fn share_one_graph(segments: &[Segment], numbering: &Numbering) -> Result<bool> {
    let mut graphs = Vec::new();
    for (segment, start) in segments.iter().zip(&numbering.starts) {
        if !segment.has_one_graph() {
            return Ok(false);
        }
        graphs.extend(
            segment
                .graphs()?
                .into_iter()
                .map(|(graph, _)| numbering.table.get(start + graph.0)),
        );
    }
    graphs.dedup();
    Ok(graphs.len() <= 1)
}

/// One input's keys, renumbered a block at a time.
struct MergeInput<'a> {
    scan: Scan<'a>,
    start: u64,
    keys: Vec<[u64; 4]>,
    at: usize,
}

impl MergeInput<'_> {
    /// False at the end.
    fn refill(&mut self, table: &ScratchTable, order: Order) -> Result<bool> {
        let start = self.start;
        self.keys.clear();
        self.keys.extend(
            self.scan
                .next_block()?
                .iter()
                .map(|quad| order.key(*quad).map(|id| table.get(start + id.0))),
        );
        self.at = 0;
        Ok(!self.keys.is_empty())
    }
}

#[inline]
fn not_above(a: &[u64; 4], b: &[u64; 4]) -> bool {
    let halves =
        |key: &[u64; 4]| [0, 2].map(|at| u128::from(key[at]) << 64 | u128::from(key[at + 1]));
    let [a_high, a_low] = halves(a);
    let [b_high, b_low] = halves(b);
    (a_high < b_high) | ((a_high == b_high) & (a_low <= b_low))
}

fn merge_quads(
    segments: &[Segment],
    numbering: &Numbering,
    order: Order,
    folder: &Path,
) -> Result<()> {
    let mut writer = PermutationWriter::create(folder, order)?;
    let mut inputs = Vec::new();
    for (segment, &start) in segments.iter().zip(&numbering.starts) {
        let mut input = MergeInput {
            scan: segment.sorted(order).scan(0..segment.count()),
            start,
            keys: Vec::new(),
            at: 0,
        };
        if input.refill(&numbering.table, order)? {
            inputs.push(input);
        }
    }
    let mut heads: Vec<_> = inputs.iter().map(|input| input.keys[0]).collect();
    let mut queue: Vec<_> = (0..inputs.len()).collect();
    queue.sort_by_key(|&input| heads[input]);
    while let Some(&first) = queue.first() {
        let limit = queue.get(1).map_or([u64::MAX; 4], |&second| heads[second]);
        let input = &mut inputs[first];
        while let Some(key) = input
            .keys
            .get(input.at)
            .filter(|key| not_above(key, &limit))
        {
            writer.add(*key)?;
            input.at += 1;
        }
        if input.at < input.keys.len() || input.refill(&numbering.table, order)? {
            heads[first] = input.keys[input.at];
            requeue(&mut queue, |&a, &b| not_above(&heads[a], &heads[b]));
        } else {
            queue.remove(0);
        }
    }
    writer.finish()
}
