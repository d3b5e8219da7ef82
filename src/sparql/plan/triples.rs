//! Chooses how one triple pattern is read.

use super::{Known, Planner};
use crate::sparql::algebra::{Slots, Triple};
use crate::sparql::context::Flow;
use crate::sparql::operators::{self as op, Access, Node};
use crate::store::{GRAPH, OBJECT, Order, PREDICATE, SUBJECT};

/// A graph that has less than this share of a pattern's rows is read through its own subjects.
const SMALL_GRAPH_SHARE: f64 = 1.0 / 64.0;

impl<'q> Planner<'_, 'q> {
    pub(super) fn triple(&self, triple: &Triple, known: &Known) -> Flow<Node<'q>> {
        let slots: Slots = triple.slots().into_iter().flatten().collect();
        let is_open = slots.is_disjoint(&known.maybe);
        let label = || self.show_triple(triple);

        let estimate = self
            .estimate_triple(triple, &known.maybe)?
            .times(known.rows)
            .rows;
        if is_open && let Some(scan) = self.scan(triple)? {
            return Ok(self.node(scan, estimate, label));
        }

        let lookup = op::Lookup::new(
            triple,
            self.keyed_access(triple, known)?,
            known.outer(),
            known.rows,
        );
        Ok(self.node(lookup, estimate, label))
    }

    /// `None` where the pattern's graph is so small that its subjects are the shorter way.
    fn scan(&self, triple: &Triple) -> Flow<Option<op::Scan>> {
        let constants = triple.constants();
        let narrowed = self.narrowed(triple)?;
        let all = self.rows_in_all_graphs(triple)?;

        let read = narrowed.map_or(all, |narrowed| narrowed.rows);
        if constants[GRAPH].is_some() && self.size(triple)? < read as f64 * SMALL_GRAPH_SHARE {
            return Ok(None);
        }
        if let Some(narrowed) = narrowed {
            let access = Access::new(triple, narrowed.order);
            return Ok(Some(op::Scan::new(
                (access, narrowed.ranges.clone()),
                None,
                true,
            )));
        }

        // Both orders start with the predicate, so they have the same rows for it.
        let ranges = self.ranges(triple)?.to_vec();
        let has_both_ends_open = constants[SUBJECT].is_none() && constants[OBJECT].is_none();
        let by_subject =
            has_both_ends_open.then(|| (Access::new(triple, Order::Psog), ranges.clone()));

        let access = Access::new(triple, Order::for_pattern(constants));
        Ok(Some(op::Scan::new((access, ranges), by_subject, false)))
    }

    /// The order in which the pattern's constants are followed by a variable that the rows bind, and its size.
    fn keyed_access(&self, triple: &Triple, known: &Known) -> Flow<Option<(Access, u64)>> {
        let constants = triple.constants();
        if constants[PREDICATE].is_none() {
            return Ok(None);
        }

        let is_in = |position: usize, slots: &Slots| {
            triple.places[position]
                .slot()
                .is_some_and(|slot| slots.contains(slot))
        };
        let candidates = known
            .outer()
            .into_iter()
            .flat_map(|slots| [(SUBJECT, slots), (OBJECT, slots)]);
        let Some((key, _)) = candidates
            .into_iter()
            .find(|(position, slots)| is_in(*position, slots))
        else {
            return Ok(None);
        };

        let is_other_constant = constants[SUBJECT + OBJECT - key].is_some();
        let order = if (key == SUBJECT) == is_other_constant {
            Order::Posg
        } else {
            Order::Psog
        };
        let size = self.rows_in_all_graphs(triple)?;
        Ok(Some((Access::new(triple, order), size)))
    }
}
