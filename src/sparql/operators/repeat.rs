//! Paths with `?`, `*` and `+`: a breadth-first search from many starts at once.
//!
//! Each round sends the nodes that were reached last through the plan of one step, as batches like any others.

use super::{Demand, Matcher, Node, Operator};
use crate::sparql::algebra::{Graphs, Slot, Slots, TermOrSlot};
use crate::sparql::batch::{BATCH_ROWS, Batch, Encoded, Index, Joined, Sink};
use crate::sparql::context::{Flow, Reservation};
use crate::sparql::terms::UNBOUND;
use crate::sparql::worker::Worker;
use crate::store::TermId;
use hashbrown::HashSet;

/// Searches that run together hold all that they reach, so their number follows how much the last ones did.
const MOST_TOGETHER: usize = 512;
const COMFORTABLE_REACH: usize = 1 << 14;

/// A path in the direction in which it is walked.
pub struct Walk {
    /// Every row binds `near`. It may bind `far`.
    pub near: TermOrSlot,
    pub far: TermOrSlot,
    pub graphs: Graphs,
    /// The variables of the step's plan, and one that tells it which search a row belongs to.
    pub from: Slot,
    pub to: Slot,
    pub search: Slot,
    pub zero: bool,
    pub many: bool,
    /// Between two variables, even a path of no steps holds only for the nodes of the graph.
    pub checks_start: bool,
}

pub struct RepeatSearch<'q> {
    walk: Walk,
    step: Node<'q>,
    gained: Vec<Slot>,
    carried: Slots,
}

/// One distinct start, with the end that it seeks if that is known, and the rows of the input that ask for it.
struct Search {
    start: TermId,
    goal: TermId,
    graph: TermId,
    rows: Vec<Index>,
    is_done: bool,
}

/// A node that a search has reached, with the search's place among those that run together.
type Reached = (TermId, usize);

struct Progress<'a, 'q> {
    searches: &'a mut [Search],
    seen: HashSet<Reached>,
    frontier: Vec<Reached>,
    memory: Reservation<'q>,
}

impl Progress<'_, '_> {
    #[inline]
    fn reach(&mut self, worker: &Worker<'_>, reached: Reached, joined: &mut Joined<'_>) {
        let (node, search) = (reached.0, &mut self.searches[reached.1]);
        if search.is_done || !self.seen.insert(reached) {
            return;
        }
        self.frontier.push(reached);

        search.is_done = worker.is_same(search.goal, node);
        if search.is_done || search.goal == UNBOUND {
            search
                .rows
                .iter()
                .for_each(|&row| joined.push(row as usize, [node].into_iter()));
        }
    }
}

impl<'q> RepeatSearch<'q> {
    pub fn new(walk: Walk, step: Node<'q>) -> Self {
        Self {
            gained: Vec::from_iter(walk.far.slot()),
            walk,
            step,
            carried: Slots::new(),
        }
    }

    fn read(&self) -> Vec<Slot> {
        let Walk {
            near, far, graphs, ..
        } = &self.walk;
        [near.slot(), far.slot(), graphs.slot()]
            .into_iter()
            .flatten()
            .collect()
    }

    fn searches(&self, worker: &Worker<'q>, input: &Batch) -> Flow<Vec<Search>> {
        let value = |place: TermOrSlot, row: Index| match place {
            TermOrSlot::Term(id) => id,
            TermOrSlot::Variable(slot) => input.get(slot).map_or(UNBOUND, |ids| ids[row as usize]),
        };
        let search = |&row: &Index| Search {
            start: value(self.walk.near, row),
            goal: value(self.walk.far, row),
            graph: self
                .walk
                .graphs
                .slot()
                .map_or(UNBOUND, |slot| value(TermOrSlot::Variable(slot), row)),
            rows: Vec::new(),
            is_done: false,
        };

        let (codes, first_rows) = Encoded::tuples(input, &self.read());
        let mut searches: Vec<_> = first_rows.iter().map(search).collect();
        for (row, &code) in (0..).zip(&codes) {
            searches[code as usize].rows.push(row);
        }

        if self.walk.checks_start {
            let mut matcher = Matcher::new(worker);
            for Search {
                start,
                graph,
                is_done,
                ..
            } in &mut searches
            {
                let mut occurs = |pattern| matcher.has_match(pattern, &self.walk.graphs);
                *is_done = !occurs([*start, UNBOUND, UNBOUND, *graph])?
                    && !occurs([UNBOUND, UNBOUND, *start, *graph])?;
            }
            searches.retain(|search| !search.is_done);
        }
        Ok(searches)
    }

    /// Returns how many nodes they reached.
    fn search(
        &self,
        worker: &Worker<'q>,
        searches: &mut [Search],
        joined: &mut Joined<'_>,
        out: &mut Sink<'_>,
    ) -> Flow<usize> {
        let mut round: Vec<Reached> = searches
            .iter()
            .map(|search| search.start)
            .zip(0..)
            .collect();
        let mut progress = Progress {
            searches,
            seen: HashSet::new(),
            frontier: Vec::new(),
            memory: worker.context.reservation(),
        };

        if self.walk.zero {
            for &start in &round {
                progress.reach(worker, start, joined);
                joined.send_full(out)?;
            }
            progress.frontier.clear();
        }

        while !round.is_empty() {
            round.retain(|&(_, search)| !progress.searches[search].is_done);
            round.sort_unstable();
            for nodes in round.chunks(BATCH_ROWS) {
                self.take_step(worker, nodes, &mut progress, joined, out)?;
            }

            round = std::mem::take(&mut progress.frontier);
            if !self.walk.many {
                break;
            }
        }
        Ok(progress.seen.len())
    }

    fn take_step(
        &self,
        worker: &Worker<'q>,
        nodes: &[Reached],
        progress: &mut Progress<'_, 'q>,
        joined: &mut Joined<'_>,
        out: &mut Sink<'_>,
    ) -> Flow {
        let Walk {
            from,
            to,
            search,
            graphs,
            ..
        } = &self.walk;
        let mut rows = Batch::new(nodes.len());
        rows.set(*from, nodes.iter().map(|&(node, _)| node).collect());
        rows.set(
            *search,
            nodes
                .iter()
                .map(|&(_, search)| TermId(search as u64))
                .collect(),
        );
        if let Some(graph) = graphs.slot() {
            rows.set(
                graph,
                nodes
                    .iter()
                    .map(|&(_, search)| progress.searches[search].graph)
                    .collect(),
            );
        }

        self.step.run(worker, rows, &mut |found| {
            for (&node, search) in found.column(*to).iter().zip(found.column(*search).iter()) {
                let search = search.0 as usize;
                // A step reaches no term that the store lacks, but for the start itself.
                let start = progress.searches[search].start;
                let node = if worker.is_same(node, start) {
                    start
                } else {
                    node
                };

                progress.reach(worker, (node, search), joined);
                joined.send_full(out)?;
            }
            let frontier = progress.frontier.capacity() * size_of::<Reached>();
            progress
                .memory
                .resize(progress.seen.allocation_size() + 2 * frontier)
        })
    }
}

impl<'q> Operator<'q> for RepeatSearch<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        self.step.require(Demand {
            slots: [self.walk.to, self.walk.search].into_iter().collect(),
            as_set: true,
            order: None,
        });

        self.gained.retain(|&slot| demand.slots.contains(slot));
        self.carried = demand.slots.clone();
        demand.and(&self.read().as_slice().into(), self.walk.near.slot())
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let mut joined = Joined::new(&input, &self.carried, &self.gained);
        let mut searches = self.searches(worker, &input)?;
        let mut waiting = searches.as_mut_slice();
        let mut together = 1;

        while let Some(some) = waiting
            .split_off_mut(..together.min(waiting.len()))
            .filter(|some| !some.is_empty())
        {
            together = match self.search(worker, some, &mut joined, out)? {
                0..COMFORTABLE_REACH => (4 * together).min(MOST_TOGETHER),
                _ => together.div_ceil(2),
            };
        }
        joined.send_all(out)
    }

    fn keeps_order(&self) -> bool {
        false
    }

    fn children(&self) -> Vec<&Node<'q>> {
        vec![&self.step]
    }
}
