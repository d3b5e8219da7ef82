//! Operators that arrange other operators.

use super::{Demand, Node, Operator};
use crate::sparql::algebra::{GraphSet, Slot, Slots, TermOrSlot};
use crate::sparql::batch::{Batch, Sink, places_where};
use crate::sparql::context::Flow;
use crate::sparql::terms::UNBOUND;
use crate::sparql::worker::Worker;
use crate::store::TermId;
use std::sync::OnceLock;

/// A join: each step runs on the rows of the one before.
pub struct Sequence<'q>(pub Vec<Node<'q>>);

fn run_steps<'q>(
    steps: &[Node<'q>],
    worker: &Worker<'q>,
    input: Batch,
    out: &mut Sink<'_>,
) -> Flow {
    match steps {
        [] => out(input),
        [last] => last.run(worker, input, out),
        [first, rest @ ..] => first.run(worker, input, &mut |batch| {
            run_steps(rest, worker, batch, out)
        }),
    }
}

impl<'q> Operator<'q> for Sequence<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        self.0
            .iter_mut()
            .rfold(demand, |demand, step| step.require(demand))
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        run_steps(&self.0, worker, input, out)
    }

    fn parts(&self) -> usize {
        self.0.first().map_or(1, Node::parts)
    }

    fn run_part(&self, worker: &Worker<'q>, input: Batch, part: usize, out: &mut Sink<'_>) -> Flow {
        let Some((first, rest)) = self.0.split_first() else {
            return out(input);
        };
        first.run_part(worker, input, part, &mut |batch| {
            run_steps(rest, worker, batch, out)
        })
    }

    fn keeps_order(&self) -> bool {
        self.0.iter().all(Node::keeps_order)
    }

    fn children(&self) -> Vec<&Node<'q>> {
        self.0.iter().collect()
    }
}

pub struct Union<'q> {
    branches: Vec<Node<'q>>,
    /// For each branch, how many parts it and those before it have.
    part_ends: Vec<usize>,
}

impl<'q> Union<'q> {
    pub fn new(branches: Vec<Node<'q>>) -> Self {
        Self {
            branches,
            part_ends: Vec::new(),
        }
    }
}

impl<'q> Operator<'q> for Union<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        let mut all = demand.clone();
        for branch in &mut self.branches {
            let own = branch.require(demand.clone());
            all = all.and(&own.slots, own.order);
            self.part_ends
                .push(self.part_ends.last().unwrap_or(&0) + branch.parts());
        }
        all
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        self.branches
            .iter()
            .try_for_each(|branch| branch.run(worker, input.clone(), out))
    }

    fn parts(&self) -> usize {
        self.part_ends.last().copied().unwrap_or(0)
    }

    fn run_part(&self, worker: &Worker<'q>, input: Batch, part: usize, out: &mut Sink<'_>) -> Flow {
        let branch = self.part_ends.partition_point(|&end| end <= part);
        let first_part = self.part_ends[..branch].last().unwrap_or(&0);
        self.branches[branch].run_part(worker, input, part - first_part, out)
    }

    fn keeps_order(&self) -> bool {
        false
    }

    fn children(&self) -> Vec<&Node<'q>> {
        self.branches.iter().collect()
    }
}

/// Gives `slot` these values, and drops the rows that have another.
pub fn merge_column(worker: &Worker<'_>, mut batch: Batch, slot: Slot, ids: Vec<TermId>) -> Batch {
    let Some(old) = batch.get(slot) else {
        batch.set(slot, ids);
        return batch;
    };

    let agreeing = places_where(
        old.iter()
            .zip(&ids)
            .map(|(&old, &new)| worker.agree(old, new)),
    );
    batch.overlay(slot, ids);
    batch.keep(&agreeing)
}

/// Keeps outer variables from a pattern that SPARQL does not let see them, and joins with them afterwards.
pub struct Hide<'q> {
    /// Each variable, and the slot that holds its values meanwhile.
    pub hidden: Vec<(Slot, Slot)>,
    pub inner: Node<'q>,
}

impl<'q> Operator<'q> for Hide<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        let (slots, shadows): (Slots, Slots) = self.hidden.iter().copied().unzip();
        let mut own = self.inner.require(demand.and(&(&slots | &shadows), None));
        own.slots = &(&own.slots - &shadows) | &slots;
        own
    }

    fn run(&self, worker: &Worker<'q>, mut input: Batch, out: &mut Sink<'_>) -> Flow {
        for &(slot, shadow) in &self.hidden {
            if let Some(ids) = input.take(slot) {
                input.set(shadow, ids);
            }
        }

        self.inner.run(worker, input, &mut |mut batch| {
            for &(slot, shadow) in &self.hidden {
                if let Some(ids) = batch.take(shadow) {
                    batch = merge_column(worker, batch, slot, ids);
                }
            }
            out(batch)
        })
    }

    fn keeps_order(&self) -> bool {
        self.inner.keeps_order()
    }

    fn children(&self) -> Vec<&Node<'q>> {
        vec![&self.inner]
    }
}

/// Runs a pattern in each graph that fits a name.
pub struct EachGraph<'q> {
    pub name: TermOrSlot,
    /// Holds the graph for `inner`.
    pub graph: Slot,
    pub among: GraphSet,
    pub all_graphs: OnceLock<Vec<TermId>>,
    pub inner: Node<'q>,
}

impl EachGraph<'_> {
    fn graphs(&self, worker: &Worker<'_>) -> Flow<&[TermId]> {
        if let Some(graphs) = self
            .among
            .as_deref()
            .or(self.all_graphs.get().map(Vec::as_slice))
        {
            return Ok(graphs);
        }
        let graphs = worker.context.segment.graphs()?;
        Ok(self
            .all_graphs
            .get_or_init(|| graphs.into_iter().map(|(graph, _)| graph).collect()))
    }
}

impl<'q> Operator<'q> for EachGraph<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        let name = Slots::from_iter(self.name.slot());
        let mut own = self.inner.require(demand.and(&name, None));
        own.slots = &(&own.slots - &Slots::from(self.graph)) | &name;
        own
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let names = match self.name {
            TermOrSlot::Variable(slot) => input.column(slot).into_owned(),
            TermOrSlot::Term(id) => vec![id; input.rows()],
        };
        let is_open = names.contains(&UNBOUND);
        let mut distinct_names = names.clone();
        distinct_names.sort_unstable();
        distinct_names.dedup();

        for &graph in self.graphs(worker)? {
            worker.step(1)?;
            let is_named = |name: &TermId| worker.is_same(*name, graph);
            if !is_open && !distinct_names.iter().any(is_named) {
                continue;
            }

            let fitting = places_where(names.iter().map(|&name| worker.agree(name, graph)));
            let mut rows = input.clone().keep(&fitting);
            rows.set(self.graph, vec![graph; rows.rows()]);

            self.inner
                .run(worker, rows, &mut |batch| match self.name.slot() {
                    Some(slot) => {
                        let graphs = vec![graph; batch.rows()];
                        out(merge_column(worker, batch, slot, graphs))
                    }
                    None => out(batch),
                })?;
        }
        Ok(())
    }

    fn keeps_order(&self) -> bool {
        false
    }

    fn children(&self) -> Vec<&Node<'q>> {
        vec![&self.inner]
    }
}

/// Gives rows the values of the one row of input that they were made for.
pub fn with_input(input: &Batch, mut batch: Batch) -> Batch {
    for (slot, ids) in input.columns().filter(|(_, ids)| ids[0] != UNBOUND) {
        batch.set(slot, vec![ids[0]; batch.rows()]);
    }
    batch
}
