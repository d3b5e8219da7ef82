//! CONSTRUCT and DESCRIBE: from solutions to triples.

use super::algebra::{Graphs, Lowering, Slot, Slots, TermOrSlot};
use super::batch::{BATCH_ROWS, Batch, Packed, TupleSet};
use super::context::{Flow, Reservation};
use super::operators::Matcher;
use super::terms::{UNBOUND, is_stored};
use super::worker::Worker;
use crate::store::{OBJECT, TermId};
use hashbrown::HashSet;
use spargebra::term::{TermPattern, TriplePattern};

/// Takes rows of the answer, with the slots of its columns.
pub type Emit<'e> = dyn FnMut(Batch, &[Slot]) -> Flow + 'e;

/// The columns of a batch of triples.
const TRIPLE: [Slot; 3] = [0, 1, 2];

fn batch_of(triples: &[[TermId; 3]]) -> Batch {
    let column = |place: Slot| (place, triples.iter().map(|triple| triple[place]).collect());
    Batch::from_columns(triples.len(), TRIPLE.map(column))
}

pub struct Construct<'w, 'q> {
    worker: &'w Worker<'q>,
    template: Vec<[TermOrSlot; 3]>,
    /// The template's blank nodes, which are new for each solution.
    blanks: Slots,
    made: u64,
    seen: TupleSet,
    memory: Reservation<'q>,
}

impl<'w, 'q> Construct<'w, 'q> {
    pub fn new(
        worker: &'w Worker<'q>,
        template: &[TriplePattern],
        lowering: &mut Lowering<'_, 'q>,
    ) -> Flow<Self> {
        let mut places = Vec::new();
        let mut blanks = Slots::new();
        for triple in template {
            places.push([
                lowering.place(&triple.subject)?,
                lowering.named_place(&triple.predicate)?,
                lowering.place(&triple.object)?,
            ]);
            for term in [&triple.subject, &triple.object] {
                if matches!(term, TermPattern::BlankNode(_)) {
                    blanks.extend(lowering.place(term)?.slot());
                }
            }
        }

        Ok(Self {
            worker,
            template: places,
            blanks,
            made: 0,
            seen: TupleSet::new(&TRIPLE),
            memory: worker.context.reservation(),
        })
    }

    /// The variables that it reads.
    pub fn slots(&self) -> Slots {
        let all: Slots = self
            .template
            .iter()
            .flatten()
            .filter_map(|place| place.slot())
            .collect();
        &all - &self.blanks
    }

    pub fn instantiate(&mut self, solutions: Batch, emit: &mut Emit<'_>) -> Flow {
        let together = (BATCH_ROWS / self.template.len().max(1)).max(1);
        for start in (0..solutions.rows()).step_by(together) {
            let some = solutions.slice(start..solutions.rows().min(start + together));
            self.worker.scoped(|| {
                let triples = self.triples_of(some)?;
                emit(self.without_repeats(triples)?, &TRIPLE)
            })?;
        }
        Ok(())
    }

    fn triples_of(&mut self, mut solutions: Batch) -> Flow<Batch> {
        let worker = self.worker;
        for slot in self.blanks.iter() {
            let numbers = self.made + 1..=self.made + solutions.rows() as u64;
            self.made = *numbers.end();
            let nodes = numbers.map(|number| worker.add(format!("_:c{number}").as_bytes()));
            solutions.set(slot, nodes.collect::<Flow<_>>()?);
        }

        let mut triples = Vec::new();
        for row in 0..solutions.rows() {
            worker.step(self.template.len())?;
            for places in &self.template {
                let triple = places.map(|place| match place {
                    TermOrSlot::Term(id) => id,
                    TermOrSlot::Variable(slot) => {
                        solutions.get(slot).map_or(UNBOUND, |ids| ids[row])
                    }
                });
                // No subject is a literal, and every predicate is an IRI.
                if !triple.contains(&UNBOUND)
                    && worker.kind(triple[0])? != b'"'
                    && worker.kind(triple[1])? == b'<'
                {
                    triples.push(triple);
                }
            }
        }
        Ok(batch_of(&triples))
    }

    /// A repeated triple does not change a graph, so a large answer stops remembering more, rather than fail.
    fn without_repeats(&mut self, triples: Batch) -> Flow<Batch> {
        let packed = Packed::new(self.worker, triples.clone());
        if self.seen.bytes() > self.worker.context.memory_share() / 2 {
            return Ok(triples.keep(&self.seen.missing(&packed)));
        }

        let mut new = Vec::new();
        self.seen
            .insert(&packed, |row, _, is_new| new.extend(is_new.then_some(row)));
        self.memory.resize(self.seen.bytes())?;
        Ok(triples.keep(&new))
    }
}

/// A description is a node's own triples, and those of the blank nodes that they lead to.
pub struct Describe<'w, 'q> {
    worker: &'w Worker<'q>,
    graphs: Graphs,
    seen: HashSet<TermId>,
    matcher: Matcher<'w, 'q>,
    memory: Reservation<'q>,
}

impl<'w, 'q> Describe<'w, 'q> {
    pub fn new(worker: &'w Worker<'q>, graphs: Graphs) -> Self {
        Self {
            worker,
            graphs,
            seen: HashSet::new(),
            matcher: Matcher::new(worker),
            memory: worker.context.reservation(),
        }
    }

    pub fn describe(&mut self, solutions: &Batch, slots: &[Slot], emit: &mut Emit<'_>) -> Flow {
        let mut columns: Vec<_> = slots
            .iter()
            .map(|&slot| solutions.column(slot).into_owned())
            .collect();
        columns
            .iter_mut()
            .try_for_each(|ids| self.worker.find_stored(ids))?;

        let mut triples = Vec::new();
        for node in (0..solutions.rows()).flat_map(|row| columns.iter().map(move |ids| ids[row])) {
            let mut waiting =
                Vec::from_iter((is_stored(node) && self.seen.insert(node)).then_some(node));

            while let Some(subject) = waiting.pop() {
                self.matcher
                    .each([subject, UNBOUND, UNBOUND, UNBOUND], &self.graphs, |quad| {
                        if self.worker.kind(quad[OBJECT])? == b'_' && self.seen.insert(quad[OBJECT])
                        {
                            waiting.push(quad[OBJECT]);
                        }

                        triples.push([quad[0], quad[1], quad[2]]);
                        if triples.len() < BATCH_ROWS {
                            return Ok(());
                        }
                        emit(batch_of(&std::mem::take(&mut triples)), &TRIPLE)
                    })?;
                self.memory.resize(self.seen.allocation_size())?;
            }
        }
        emit(batch_of(&triples), &TRIPLE)
    }
}
