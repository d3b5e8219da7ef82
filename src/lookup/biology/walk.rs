//! Follows a declared path through the store, in either direction.

use super::Biology;
use super::model::{StorePath, StoreStep, is_within};
use crate::lookup::Result;
use crate::store::{GRAPH, OBJECT, Order, SUBJECT, TermId};

impl Biology<'_> {
    /// Where a path leads from a node, in order.
    pub(super) fn follow(&self, path: &StorePath, node: TermId) -> Result<Vec<TermId>> {
        let Some((first, rest)) = path.steps.split_first() else {
            return Ok(vec![node]);
        };

        let mut nodes = Vec::new();
        self.step_on(first, node, &mut nodes)?;
        for step in rest {
            for node in distinct(std::mem::take(&mut nodes)) {
                self.step_on(step, node, &mut nodes)?;
            }
        }
        Ok(distinct(nodes))
    }

    /// The nodes from which a path leads to this one, in order.
    pub(super) fn follow_back(&self, path: &StorePath, end: TermId) -> Result<Vec<TermId>> {
        let Some((last, rest)) = path.steps.split_last() else {
            return Ok(vec![end]);
        };

        let mut nodes = Vec::new();
        self.step_back(last, end, &mut nodes)?;
        for step in rest.iter().rev() {
            for node in distinct(std::mem::take(&mut nodes)) {
                self.step_back(step, node, &mut nodes)?;
            }
        }
        Ok(distinct(nodes))
    }

    pub(super) fn follow_all(&self, paths: &[StorePath], node: TermId) -> Result<Vec<TermId>> {
        let mut ends = Vec::new();
        for path in paths {
            ends.extend(self.follow(path, node)?);
        }
        Ok(distinct(ends))
    }

    pub(super) fn has_any(&self, paths: &[StorePath], node: TermId) -> Result<bool> {
        Ok(!self.follow_all(paths, node)?.is_empty())
    }

    pub(super) fn has_all(&self, paths: &[StorePath], node: TermId) -> Result<bool> {
        for path in paths {
            if self.follow(path, node)?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn step_on(&self, step: &StoreStep, node: TermId, ends: &mut Vec<TermId>) -> Result<()> {
        let mut reached = Vec::new();
        self.neighbours(step, node, step.is_inverse, &mut reached)?;

        for end in reached {
            if self.may_end_at(step, end)? {
                ends.push(end);
            }
        }
        Ok(())
    }

    fn step_back(&self, step: &StoreStep, end: TermId, starts: &mut Vec<TermId>) -> Result<()> {
        if self.may_end_at(step, end)? {
            self.neighbours(step, end, !step.is_inverse, starts)?;
        }
        Ok(())
    }

    fn may_end_at(&self, step: &StoreStep, end: TermId) -> Result<bool> {
        let Some(having) = &step.having else {
            return Ok(is_within(step.only.as_deref(), end));
        };

        let mut values = Vec::new();
        self.step_on(having, end, &mut values)?;
        Ok(!values.is_empty())
    }

    /// Adds the other end of each statement that has one of the step's predicates.
    fn neighbours(
        &self,
        step: &StoreStep,
        node: TermId,
        is_object: bool,
        found: &mut Vec<TermId>,
    ) -> Result<()> {
        let side = usize::from(is_object);
        let (order, other_end) = if is_object {
            (Order::Posg, SUBJECT)
        } else {
            (Order::Psog, OBJECT)
        };

        for predicate in &step.predicates {
            if !predicate.bounds[side].contains(&node) {
                continue;
            }

            let mut cursors = self.cursors.borrow_mut();
            let cursor = cursors[predicate.cursor + side]
                .get_or_insert_with(|| Box::new(self.lookup.segment.sorted(order).cursor()));
            for row in cursor.range(&[predicate.id, node])? {
                let quad = cursor.quad(row)?;
                if step.graphs.contains(&quad[GRAPH]) {
                    found.push(quad[other_end]);
                }
            }
        }
        Ok(())
    }
}

pub(super) fn distinct(mut terms: Vec<TermId>) -> Vec<TermId> {
    terms.sort_unstable();
    terms.dedup();
    terms
}
