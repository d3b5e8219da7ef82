//! Operators that evaluate an expression for each row.

use super::combine::merge_column;
use super::{Demand, Operator};
use crate::sparql::algebra::{Slot, Slots};
use crate::sparql::batch::{Batch, Sink, places_where};
use crate::sparql::context::Flow;
use crate::sparql::expression::{Evaluator, Predicate, equality_hash};
use crate::sparql::terms::count_id;
use crate::sparql::worker::Worker;

pub struct Filter {
    predicate: Predicate,
    is_volatile: bool,
    carried: Slots,
}

impl Filter {
    pub fn new(predicate: Predicate, is_volatile: bool) -> Self {
        Self {
            predicate,
            is_volatile,
            carried: Slots::new(),
        }
    }
}

impl<'q> Operator<'q> for Filter {
    fn require(&mut self, mut demand: Demand) -> Demand {
        self.carried = demand.slots.clone();
        demand.as_set &= !self.is_volatile;
        demand.and(self.predicate.slots(), self.predicate.order())
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let passing = self.predicate.passing(worker, &input)?;
        out(input.project(&self.carried).keep(&passing))
    }
}

pub struct Bind {
    pub slot: Slot,
    pub evaluator: Evaluator,
    pub is_volatile: bool,
    /// Whether its values can meet those of the store, and must have the store's numbers.
    pub finds_stored: bool,
    /// Whether a row may have a value already, with which the new one must agree.
    pub may_be_bound: bool,
    pub is_needed: bool,
}

impl<'q> Operator<'q> for Bind {
    fn require(&mut self, mut demand: Demand) -> Demand {
        self.is_needed = self.may_be_bound || demand.slots.contains(self.slot);
        if !self.is_needed {
            return demand;
        }

        let own = Slots::from(self.slot);
        demand.slots = if self.may_be_bound {
            &demand.slots | &own
        } else {
            &demand.slots - &own
        };
        demand.as_set &= !self.is_volatile;

        let is_copy = self.evaluator.as_slot().is_some();
        let order = self
            .evaluator
            .order()
            .filter(|_| !is_copy || demand.order == Some(self.slot));
        demand.and(&self.evaluator.slots(), order)
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        if !self.is_needed {
            return out(input);
        }

        worker.scoped(|| {
            let mut ids = self.evaluator.ids(worker, &input)?;
            if self.finds_stored {
                worker.find_stored(&mut ids)?;
            }
            out(merge_column(worker, input, self.slot, ids))
        })
    }
}

/// Binds a number that is the same for values that are `=`, for a hash join. A row without a value equals none.
pub struct HashKey {
    pub slot: Slot,
    pub evaluator: Evaluator,
}

impl<'q> Operator<'q> for HashKey {
    fn require(&mut self, mut demand: Demand) -> Demand {
        demand.slots = &demand.slots - &Slots::from(self.slot);
        demand.and(&self.evaluator.slots(), self.evaluator.order())
    }

    fn run(&self, worker: &Worker<'q>, mut input: Batch, out: &mut Sink<'_>) -> Flow {
        let hashes = self.evaluator.evaluate(worker, &input, |value| {
            Ok(value.as_ref().map(equality_hash))
        })?;
        let hashes = hashes.by_row();

        input.set(
            self.slot,
            hashes
                .iter()
                .map(|hash| count_id(hash.unwrap_or(0)))
                .collect(),
        );
        out(input.keep(&places_where(hashes.iter().map(Option::is_some))))
    }
}
