//! Writes a delta: all quads that were added to a base and removed from it, and the terms that it lacks.
//!
//! A new delta is made from the old one and a publication's changes. Those are of two kinds. A graph may be replaced,
//! and is then compared with the base's. Or a patch names quads to add and to remove, which cancel their opposites in
//! the old delta. Either way the work follows the old delta and the graphs that changed, and not the base.

mod changes;
mod terms;

use super::merge::{InputNumbers, MergeInput, Renumbering};
use super::numbering::Numbering;
use super::pieces::PieceCursor;
use super::segment::HEADER;
use super::sorter::merged;
use super::table::{Row, TableWriter};
use super::{Dictionary, GRAPH_COLUMN, IndexError, Order, Quad, Result, Segment, TermId, derive};
use changes::Changes;
use hashbrown::HashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// What one input does to the store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// Its graphs get its quads and no others, but for those of other inputs with this effect.
    Replace,
    /// Its quads are not in the store, and are added.
    Add,
    /// Its quads are in the store, and are removed.
    Remove,
}

pub struct DeltaWriter<'a> {
    /// Without a delta.
    pub base: &'a Segment,
    /// The same base with its old delta, and what remains of it.
    pub old: MergeInput<'a>,
    pub inputs: &'a [(&'a Segment, Effect)],
    /// The most quads that may be added and removed.
    pub limit: u64,
    pub memory: usize,
}

/// The numbers that terms have with a new delta.
pub struct DeltaNumbers {
    pub numbering: Numbering,
    /// The old delta is its first input.
    renumbering: Renumbering,
    /// How many quads the delta adds and removes.
    pub size: u64,
}

impl DeltaNumbers {
    /// For the terms of the input at this index.
    pub fn of_input<'a>(&'a self, index: usize, terms: &'a Dictionary) -> InputNumbers<'a> {
        self.renumbering.of(1 + index, terms)
    }

    /// For the terms of the store with its old delta.
    pub fn of_old<'a>(&'a self, terms: &'a Dictionary) -> impl FnMut(TermId) -> Result<u64> {
        let mut added = self.renumbering.of(0, terms);
        move |id| match terms.base_position(id) {
            Some(position) => Ok(self.numbering.of_base(position).0),
            None => added.get(id),
        }
    }
}

impl DeltaWriter<'_> {
    /// Writes into a new folder. `None`, with that folder left unfinished, if the delta would be too large.
    pub fn write(&self, folder: &Path) -> Result<Option<DeltaNumbers>> {
        let in_base = self.replaced_graphs_of_base()?;
        if self.least_size(&in_base)? > self.limit {
            return Ok(None);
        }

        std::fs::create_dir_all(folder).map_err(IndexError::io(folder))?;
        let mut inputs = vec![self.old];
        inputs.extend(
            self.inputs
                .iter()
                .map(|(input, _)| MergeInput::of_segment(input)),
        );
        let base_terms = self.base.terms.base();
        let Some((numbering, renumbering)) =
            terms::write(base_terms, &inputs, folder, self.memory)?
        else {
            return Ok(None);
        };
        let mut numbers = DeltaNumbers {
            numbering,
            renumbering,
            size: 0,
        };

        let mut changes = Changes::new(folder, self.memory)?;
        self.carry_over(&numbers, &in_base, &mut changes)?;
        self.apply_patches(&numbers, &mut changes)?;
        self.compare_graphs(&numbers, &in_base, &mut changes)?;
        if changes.count() > self.limit {
            return Ok(None);
        }

        numbers.size = changes.write(self.base, numbering, folder)?;
        derive::derive(folder, self.memory)?;

        let header = [numbering.shift(), base_terms.count(), self.base.count(), 0];
        TableWriter::write(folder, HEADER, [Ok(header)].into_iter())?;
        Ok(Some(numbers))
    }

    fn replacing(&self) -> impl Iterator<Item = (usize, &Segment)> {
        let inputs = self.inputs.iter().enumerate();
        inputs.filter_map(|(index, &(input, effect))| {
            (effect == Effect::Replace).then_some((index, input))
        })
    }

    fn dropped_graphs(&self) -> impl Iterator<Item = TermId> {
        let remainders = self.old.remainder.into_iter();
        remainders.flat_map(|remainder| remainder.dropped_graphs.iter().copied())
    }

    /// The graphs that are dropped or replaced, by their positions in the base, if it has their names.
    fn replaced_graphs_of_base(&self) -> Result<BTreeSet<u64>> {
        let dropped = self.dropped_graphs();
        let mut graphs: BTreeSet<_> = dropped
            .filter_map(|graph| self.old.terms.base_position(graph))
            .collect();

        for (_, input) in self.replacing() {
            let mut reader = input.terms.reader();
            for (graph, _) in input.graphs()? {
                let in_base = self.base.terms.find_stored(reader.stored(graph)?)?;
                graphs.extend(in_base.map(u64::from));
            }
        }
        Ok(graphs)
    }

    /// What the sizes of the graphs alone tell of the delta's.
    fn least_size(&self, in_base: &BTreeSet<u64>) -> Result<u64> {
        let sizes = in_base
            .iter()
            .map(|&graph| self.base.count_in(TermId(graph)));
        let before = sizes.sum::<Result<u64>>()?;
        let now: u64 = self.replacing().map(|(_, input)| input.count()).sum();
        Ok(now.abs_diff(before))
    }

    /// Takes over the old delta, but for the graphs that are dropped or replaced.
    fn carry_over(
        &self,
        numbers: &DeltaNumbers,
        in_base: &BTreeSet<u64>,
        changes: &mut Changes,
    ) -> Result<()> {
        let dropped: HashSet<_> = self.dropped_graphs().collect();
        let mut renumber = numbers.of_old(self.old.terms);

        for order in Order::ALL {
            let Some(delta) = self.old.orders[order as usize].delta() else {
                continue;
            };

            for key in delta.added.all_rows() {
                let key = key?.map(TermId);
                if !dropped.contains(&key[GRAPH_COLUMN]) {
                    let [a, b, c, d] = key.map(&mut renumber);
                    changes.add_key(order, [a?, b?, c?, d?])?;
                }
            }

            let mut base = self.base.sorted(order).base().cursor();
            for rows in PieceCursor::new(&delta.pieces).removed() {
                for row in rows? {
                    let key = base.row(row)?;
                    if !in_base.contains(&key[GRAPH_COLUMN]) {
                        let key = key.map(|position| numbers.numbering.of_base(position).0);
                        changes.remove_key(order, key)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn apply_patches(&self, numbers: &DeltaNumbers, changes: &mut Changes) -> Result<()> {
        for (index, &(input, effect)) in self.inputs.iter().enumerate() {
            let change = match effect {
                Effect::Replace => continue,
                Effect::Add => Changes::add_key,
                Effect::Remove => Changes::remove_key,
            };

            let mut renumbered = numbers.of_input(index, &input.terms);
            for order in Order::ALL {
                for quad in input.sorted(order).scan_all() {
                    change(changes, order, renumbered.row(order.key(quad?))?)?;
                }
            }
        }
        Ok(())
    }

    /// Stops early once the changes are past the limit.
    fn compare_graphs(
        &self,
        numbers: &DeltaNumbers,
        in_base: &BTreeSet<u64>,
        changes: &mut Changes,
    ) -> Result<()> {
        let numbering = numbers.numbering;

        // By a graph's new number, each input that has it, with its number there.
        let mut graphs: BTreeMap<u64, Vec<(usize, TermId)>> = BTreeMap::new();
        for &position in in_base {
            graphs.insert(numbering.of_base(position).0, Vec::new());
        }
        for (index, input) in self.replacing() {
            let mut renumbered = numbers.of_input(index, &input.terms);
            for (graph, _) in input.graphs()? {
                let inputs = graphs.entry(renumbered.get(graph)?).or_default();
                inputs.push((index, graph));
            }
        }

        for (graph, inputs) in graphs {
            let in_base = numbering.base_position(TermId(graph)).into_iter();
            let before = in_base.flat_map(|graph| self.base.by_subject(Some(TermId(graph))));
            let widen = |quad: Quad| quad.map(|position| numbering.of_base(position.0).0);

            let now = inputs.into_iter().map(|(index, graph)| {
                let (input, _) = self.inputs[index];
                let mut renumbered = numbers.of_input(index, &input.terms);
                let quads = input.by_subject(Some(graph));
                quads.map(move |quad| renumbered.row(quad?))
            });

            let before = before.map(|quad| quad.map(widen));
            self.compare(before, merged(now.collect())?, changes)?;
        }
        Ok(())
    }

    /// Both sides are quads in subject order. Those that are there now may repeat.
    fn compare(
        &self,
        mut before: impl Iterator<Item = Result<Row>>,
        now: impl Iterator<Item = Result<Row>>,
        changes: &mut Changes,
    ) -> Result<()> {
        const END: Row = [u64::MAX; 4];

        let mut next_old = || before.next().unwrap_or(Ok(END));
        let mut old = next_old()?;
        let mut previous = None;

        for new in now.chain([Ok(END)]) {
            let new = new?;
            if previous.replace(new) == Some(new) {
                continue;
            }

            while old < new && changes.count() <= self.limit {
                changes.remove(old)?;
                old = next_old()?;
            }
            if changes.count() > self.limit {
                break;
            }

            if old == new {
                old = next_old()?;
            } else {
                changes.add(new)?;
            }
        }
        Ok(())
    }
}
