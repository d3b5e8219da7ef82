//! OPTIONAL. The rows go through the inner plan with their numbers, which tell afterwards which of them found nothing.

use super::{Demand, Node, Operator};
use crate::sparql::algebra::{Slot, Slots};
use crate::sparql::batch::{Batch, Index, Joined, Sink};
use crate::sparql::context::Flow;
use crate::sparql::terms::{UNBOUND, any_listed};
use crate::sparql::worker::Worker;
use crate::store::TermId;
use std::ops::Range;

pub struct Optional<'q> {
    inner: Node<'q>,
    row_number: Slot,
    /// Those that the inner plan may bind, and those that the input may have.
    gained: Vec<Slot>,
    outer: Slots,
    /// The input's columns that go through the inner plan, and those that are needed afterwards.
    read: Slots,
    carried: Slots,
    keeps_order: bool,
}

impl<'q> Optional<'q> {
    pub fn new(inner: Node<'q>, row_number: Slot, gained: &Slots, outer: &Slots) -> Self {
        Self {
            keeps_order: inner.keeps_order(),
            inner,
            row_number,
            gained: gained.to_vec(),
            outer: outer.clone(),
            read: Slots::new(),
            carried: Slots::new(),
        }
    }
}

fn push_alone(joined: &mut Joined<'_>, rows: impl Iterator<Item = Index>) {
    joined.parents.extend(rows);
    for column in &mut joined.columns {
        column.resize(joined.parents.len(), UNBOUND);
    }
}

/// Adds the results, each after the rows before its own that have none. `unsettled` are those still to come.
fn push_in_order(
    joined: &mut Joined<'_>,
    found: &Batch,
    slots: &[Slot],
    parents: &[TermId],
    unsettled: &mut Range<Index>,
) {
    let mut places = Vec::with_capacity(parents.len());
    for parent in parents.iter().map(|parent| parent.0 as Index) {
        if unsettled.start < parent {
            joined.parents.extend(unsettled.start..parent);
        }
        unsettled.start = parent + 1;
        places.push(joined.parents.len() as Index);
        joined.parents.push(parent);
    }

    for (column, &slot) in joined.columns.iter_mut().zip(slots) {
        column.resize(joined.parents.len(), UNBOUND);
        for (&place, &id) in places.iter().zip(found.get(slot).unwrap_or_default()) {
            column[place as usize] = id;
        }
    }
}

impl<'q> Operator<'q> for Optional<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        self.gained.retain(|&slot| demand.slots.contains(slot));
        self.carried = demand.slots.clone();

        let inner = self.inner.require(Demand {
            slots: self
                .gained
                .iter()
                .copied()
                .chain([self.row_number])
                .collect(),
            as_set: demand.as_set,
            order: None,
        });
        self.read = &inner.slots & &self.outer;
        demand.and(&self.read, inner.order)
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let mut joined = Joined::new(&input, &self.carried, &self.gained);
        let mut unsettled = 0..input.rows() as Index;
        let mut has_result = vec![false; if self.keeps_order { 0 } else { input.rows() }];

        let numbered = input.copy_of(&self.read).with_numbers(self.row_number);
        self.inner.run(worker, numbered, &mut |found| {
            let parents = found.column(self.row_number);
            if self.keeps_order {
                push_in_order(&mut joined, &found, &self.gained, &parents, &mut unsettled);
            } else {
                parents
                    .iter()
                    .for_each(|parent| has_result[parent.0 as usize] = true);
                joined
                    .parents
                    .extend(parents.iter().map(|parent| parent.0 as Index));
                for (column, &slot) in joined.columns.iter_mut().zip(&self.gained) {
                    column.extend_from_slice(&found.column(slot));
                }
            }

            // Computed terms last only as long as their batch.
            if found.columns().any(|(_, ids)| any_listed(ids)) {
                return joined.send_all(out);
            }
            joined.send_full(out)
        })?;

        push_alone(
            &mut joined,
            unsettled.filter(|&row| has_result.get(row as usize) != Some(&true)),
        );
        joined.send_all(out)
    }

    fn keeps_order(&self) -> bool {
        self.keeps_order
    }

    fn children(&self) -> Vec<&Node<'q>> {
        vec![&self.inner]
    }
}
