//! The three ways of writing a generation.

use super::{Incoming, OldMember, Update};
use crate::store::delta::{DeltaNumbers, DeltaWriter, Effect};
use crate::store::dictionary::Lifetime;
use crate::store::layout::{DELTA, Layout, MemberLayout, base_name};
use crate::store::links::{link, link_to};
use crate::store::member::{ADDED_LIST, GRAPHS, MemberTerms, write_list};
use crate::store::merge::{MergeInput, Remainder, TermSource, merge};
use crate::store::numbering::Numbering;
use crate::store::table::TableWriter;
use crate::store::{IndexError, Result, Segment, Store, TermId, derive};
use hashbrown::HashSet;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

pub(super) struct GenerationWriter<'a> {
    pub update: &'a Update<'a>,
    pub staying: Vec<OldMember>,
    /// By their numbers in the old store.
    pub dropped_graphs: HashSet<TermId>,
    pub incoming: Vec<Incoming>,
    pub own: &'a Path,
    pub shared: &'a Path,
}

/// Where a member of the new generation comes from: an index into those that stay, or into those that come.
#[derive(Clone, Copy)]
enum Origin {
    Staying(usize),
    Incoming(usize),
}

impl GenerationWriter<'_> {
    pub fn write(&self) -> Result<Layout> {
        if let Some(old) = self.update.old
            && let Some(layout) = self.over_old_base(old)?
        {
            return Ok(layout);
        }

        if self.staying.is_empty()
            && let Some(layout) = self.over_largest()?
        {
            return Ok(layout);
        }
        self.compact()
    }

    fn has_patches(&self) -> bool {
        self.incoming.iter().any(|input| input.removed.is_some())
    }

    /// The members of the new generation, in order.
    fn members(&self) -> Vec<(MemberLayout, Origin)> {
        let staying = self.staying.iter().enumerate();
        let staying = staying.map(|(at, old)| (old.layout.clone(), Origin::Staying(at)));
        let incoming = self.incoming.iter().enumerate();
        let incoming = incoming.map(|(at, new)| (new.layout.clone(), Origin::Incoming(at)));

        let mut members: Vec<_> = staying.chain(incoming).collect();
        members.sort_by(|(a, _), (b, _)| a.cmp(b));
        members
    }

    fn staying_terms<'a>(&'a self, old: &'a Store) -> Result<Vec<MemberTerms<'a>>> {
        let terms_of = |staying: &'a OldMember| old.terms_of(staying.index, &staying.member);
        self.staying.iter().map(terms_of).collect()
    }

    fn over_old_base(&self, old: &Store) -> Result<Option<Layout>> {
        let base = Segment::open(&old.shared.join(base_name(old.base)))?;
        let staying_terms = self.staying_terms(old)?;
        let added_terms = |visit: &mut dyn FnMut(TermId) -> Result<()>| {
            let mut terms = staying_terms.iter().flat_map(MemberTerms::added);
            terms.try_for_each(|term| visit(term?.1))
        };

        let mut inputs = Vec::new();
        for incoming in &self.incoming {
            let effect = incoming.removed.as_ref().map(|_| Effect::Add);
            inputs.push((&incoming.segment, effect.unwrap_or(Effect::Replace)));
        }
        let removed = self.incoming.iter().flat_map(|input| &input.removed);
        inputs.extend(removed.map(|removed| (removed, Effect::Remove)));

        // Compaction cannot take a patch, which therefore goes into a delta of any size first.
        let limit = self.update.delta_limit(&base);
        let writer = DeltaWriter {
            base: &base,
            old: self.remainder(old, &added_terms),
            inputs: &inputs,
            limit: if self.has_patches() { u64::MAX } else { limit },
            memory: self.update.memory,
        };
        let Some(numbers) = self.write_delta(&writer)? else {
            return Ok(None);
        };

        let layout = self.write_delta_lists(old.base, |origin, added| match origin {
            Origin::Incoming(at) => self.write_incoming_list(at, at, &numbers, added),
            Origin::Staying(at) => {
                let mut renumber = numbers.of_old(&old.segment.terms);
                let mut terms = staying_terms[at].added();
                terms.try_for_each(|term| term.and_then(|(own, id)| added(own, renumber(id)?)))
            }
        })?;

        if numbers.size > limit {
            return self.compact_written(old, &layout).map(Some);
        }
        Ok(Some(layout))
    }

    fn over_largest(&self) -> Result<Option<Layout>> {
        let by_size = self.incoming.iter().enumerate();
        let Some((largest, base)) = by_size.max_by_key(|(_, input)| input.segment.count()) else {
            return Ok(None);
        };

        let others = self
            .incoming
            .iter()
            .filter(|input| input.layout != base.layout);
        let inputs: Vec<_> = others
            .map(|input| (&input.segment, Effect::Replace))
            .collect();
        for (input, _) in &inputs {
            if shares_a_graph(input, &base.segment)? {
                return Ok(None);
            }
        }

        let writer = DeltaWriter {
            base: &base.segment,
            old: MergeInput {
                remainder: Some(Remainder {
                    dropped_graphs: &HashSet::new(),
                    terms: &|_| Ok(()),
                }),
                ..MergeInput::of_segment(&base.segment)
            },
            inputs: &inputs,
            limit: self.update.delta_limit(&base.segment),
            memory: self.update.memory,
        };
        let Some(numbers) = self.write_delta(&writer)? else {
            return Ok(None);
        };

        let generation = self.update.generation;
        link(&base.folder, &self.shared.join(base_name(generation)))?;

        let layout = self.write_delta_lists(generation, |origin, added| match origin {
            Origin::Incoming(at) if at != largest => {
                // The base is not among the delta's inputs.
                let input = if at < largest { at } else { at - 1 };
                self.write_incoming_list(at, input, &numbers, added)
            }
            _ => {
                let folder = self.shared.join(base.layout.lists_name());
                let terms = (0..base.segment.terms.count()).map(|own| Ok((own, own)));
                write_list(&folder, Numbering::default(), terms, added)
            }
        })?;
        Ok(Some(layout))
    }

    fn remainder<'a>(&'a self, old: &'a Store, terms: &'a TermSource<'a>) -> MergeInput<'a> {
        MergeInput {
            remainder: Some(Remainder {
                dropped_graphs: &self.dropped_graphs,
                terms,
            }),
            ..MergeInput::of_segment(&old.segment)
        }
    }

    fn write_delta(&self, writer: &DeltaWriter<'_>) -> Result<Option<DeltaNumbers>> {
        let folder = self.own.join(DELTA);
        let numbers = writer.write(&folder)?;
        if numbers.is_none() && folder.exists() {
            fs::remove_dir_all(&folder).map_err(IndexError::io(&folder))?;
        }
        Ok(numbers)
    }

    /// `write_member` writes a member's own list if it needs one, and passes on its terms that are in the delta.
    fn write_delta_lists(
        &self,
        base: u64,
        write_member: impl Fn(Origin, &mut dyn FnMut(u64, u64) -> Result<()>) -> Result<()>,
    ) -> Result<Layout> {
        let mut list = TableWriter::create(&self.own.join(DELTA), ADDED_LIST)?;
        let mut members = Vec::new();
        for (index, (layout, origin)) in (0..).zip(self.members()) {
            write_member(origin, &mut |own, id| list.add([index, own, id, 0]))?;
            members.push(layout);
        }
        list.finish()?;

        Ok(Layout {
            base,
            has_delta: true,
            members,
        })
    }

    /// For the incoming member `at`, which was the delta's input of this index.
    fn write_incoming_list(
        &self,
        at: usize,
        input: usize,
        numbers: &DeltaNumbers,
        added: &mut dyn FnMut(u64, u64) -> Result<()>,
    ) -> Result<()> {
        let Incoming {
            layout, segment, ..
        } = &self.incoming[at];
        let mut renumbered = numbers.of_input(input, &segment.terms);
        let terms = (0..segment.terms.count()).map(|own| Ok((own, renumbered.get(TermId(own))?)));

        let folder = self.shared.join(layout.lists_name());
        write_list(&folder, numbers.numbering, terms, added)
    }

    fn compact(&self) -> Result<Layout> {
        let generation = self.update.generation;
        let folder = self.shared.join(base_name(generation));
        if self.has_patches() {
            return Err(IndexError::PatchTooLarge);
        }

        let old = self.update.old.filter(|_| !self.staying.is_empty());
        let staying_terms = old.map_or(Ok(Vec::new()), |old| self.staying_terms(old))?;
        let live_terms = |visit: &mut dyn FnMut(TermId) -> Result<()>| {
            let mut lists = staying_terms.iter();
            lists.try_for_each(|terms| terms.all()?.try_for_each(|term| visit(term?.1)))
        };

        let incoming = self.incoming.iter();
        let mut inputs = Vec::from_iter(incoming.map(|new| MergeInput::of_segment(&new.segment)));
        inputs.extend(old.map(|old| self.remainder(old, &live_terms)));
        let renumbering = merge(&inputs, &folder, Lifetime::Lasting, self.update.memory)?;
        derive::derive(&folder, self.update.memory)?;

        let mut members = Vec::new();
        for (mut layout, origin) in self.members() {
            let earlier_name = layout.lists_name();
            layout.lists = generation;
            let lists = self.shared.join(layout.lists_name());

            let (input, terms): (usize, Box<dyn Iterator<Item = _>>) = match (origin, old) {
                (Origin::Staying(at), Some(old)) => {
                    let graphs = old.shared.join(earlier_name).join(GRAPHS);
                    fs::create_dir_all(&lists).map_err(IndexError::io(&lists))?;
                    link(&graphs, &lists.join(GRAPHS))?;
                    (self.incoming.len(), Box::new(staying_terms[at].all()?))
                }
                // Nothing stays where there is no old store.
                (Origin::Staying(_), None) => continue,
                (Origin::Incoming(at), _) => {
                    let positions = 0..inputs[at].terms.count();
                    (at, Box::new(positions.map(|own| Ok((own, TermId(own))))))
                }
            };

            let mut renumbered = renumbering.of(input, inputs[input].terms);
            let terms = terms.map(|term| term.and_then(|(own, id)| Ok((own, renumbered.get(id)?))));
            write_list(&lists, Numbering::default(), terms, |_, _| Ok(()))?;
            members.push(layout);
        }

        Ok(Layout {
            base: generation,
            has_delta: false,
            members,
        })
    }

    /// Compacts the generation that has just been written with a delta, in its place.
    fn compact_written(&self, old: &Store, layout: &Layout) -> Result<Layout> {
        // One folder must show the old shared folders beside the new.
        let scratch = tempfile::tempdir_in(self.own).map_err(IndexError::io(self.own))?;
        let shared = scratch.path();
        let delta = self.own.join(DELTA);
        let move_aside = |from: &Path, name: &str| {
            fs::rename(from, shared.join(name)).map_err(IndexError::io(from))
        };

        move_aside(&delta, DELTA)?;
        let lists = layout.members.iter().map(MemberLayout::lists_name);
        for name in lists.chain([layout.base_name()]) {
            let new = self.shared.join(&name);
            if new.exists() {
                move_aside(&new, &name)?;
            } else {
                link_to(&old.shared.join(&name), &shared.join(&name))?;
            }
        }

        let written = Store::open(shared, shared, layout)?;
        let update = Update {
            old: Some(&written),
            changes: &BTreeMap::new(),
            ..*self.update
        };
        let writer = GenerationWriter {
            update: &update,
            staying: update.old_members()?.0,
            dropped_graphs: HashSet::new(),
            incoming: Vec::new(),
            ..*self
        };
        writer.compact()
    }
}

fn shares_a_graph(segment: &Segment, other: &Segment) -> Result<bool> {
    let mut names = segment.terms.reader();
    for (graph, _) in segment.graphs()? {
        if let Some(graph) = other.terms.find_stored(names.stored(graph)?)?
            && other.count_in(graph)? > 0
        {
            return Ok(true);
        }
    }
    Ok(false)
}
