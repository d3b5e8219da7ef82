//! Plans a repeated path from whichever end is known.

use super::{Chain, Known, Planner};
use crate::sparql::algebra::{Pattern, Repeat, Slot, Slots, TermOrSlot};
use crate::sparql::context::Flow;
use crate::sparql::operators::{self as op, Node, Walk};

impl<'q> Planner<'_, 'q> {
    /// The last step of the path. Where neither end is known, it adds steps that list the possible starts.
    pub(super) fn repeat(&self, chain: &mut Chain<'q>, repeat: &Repeat) -> Flow<Node<'q>> {
        let is_known = |end: TermOrSlot| {
            end.slot()
                .is_none_or(|slot| chain.known.certain.contains(slot))
        };
        let known_ends = repeat.ends.map(is_known);
        let may_have_far = repeat.ends[1]
            .slot()
            .is_some_and(|slot| chain.known.maybe.contains(slot));

        let near = match known_ends {
            [true, true] => usize::from(self.reach(repeat, 1)? < self.reach(repeat, 0)?),
            [first, second] => usize::from(!first && (second || may_have_far)),
        };
        if let (false, Some(start)) = (known_ends[near], repeat.ends[near].slot()) {
            self.add_starts(chain, repeat, near, start)?;
        }

        let is_between_variables = repeat.ends.iter().all(|end| end.slot().is_some());
        let is_surely_node = !known_ends[near] || repeat.is_nested;
        let walk = Walk {
            near: repeat.ends[near],
            far: repeat.ends[1 - near],
            graphs: repeat.graphs.clone(),
            from: repeat.step_ends[near],
            to: repeat.step_ends[1 - near],
            search: self.fresh("search"),
            zero: repeat.zero,
            many: repeat.many,
            checks_start: repeat.may_be_empty && is_between_variables && !is_surely_node,
        };

        let reached = chain.known.rows * self.reach(repeat, near)?;
        let mut within = in_graph(repeat, &chain.known).inside();
        within.add_slot(walk.from);
        within.rows = reached;
        let step = self.subplan(&repeat.step, &[], within)?;

        let [near, far] = [walk.near, walk.far];
        let label = || {
            format!(
                "path from {} to {}",
                self.show_place(near),
                self.show_place(far)
            )
        };
        let estimate = if known_ends == [true, true] {
            chain.known.rows
        } else {
            reached
        };
        Ok(self.node(op::RepeatSearch::new(walk, step), estimate, label))
    }

    fn add_starts(&self, chain: &mut Chain<'q>, repeat: &Repeat, near: usize, start: Slot) -> Flow {
        let within = in_graph(repeat, &chain.known);
        let node = repeat.step_ends[near];
        let nodes = match repeat.may_be_empty {
            true => self.subplan(&self.all_nodes(repeat, node), &[], within.clone())?,
            false => self.subplan(&repeat.step, &[], within.clone())?,
        };

        let mut starts = Chain::new(within.clone());
        let estimate = nodes.estimate;
        starts.push(self.node(
            op::Distinct::new(&node.into(), false, nodes),
            estimate,
            || "distinct".into(),
        ));
        self.add_copy(&mut starts, node, start);

        let mut starts = self.finish(starts);
        if !chain.known.is_start || chain.known.maybe.contains(start) {
            let estimate = chain.known.rows * estimate;
            starts = self.table_join(
                starts,
                start.into(),
                &within.fixed,
                &chain.known,
                false,
                estimate,
            );
        }
        chain.push(starts);
        chain.known.add_slot(start);
        Ok(())
    }

    /// Binds `node` to each subject and each object.
    fn all_nodes(&self, repeat: &Repeat, node: Slot) -> Pattern {
        let [node, predicate, other] =
            [node, self.fresh("predicate"), self.fresh("other")].map(TermOrSlot::Variable);
        let triple = |places| Pattern::triple(places, repeat.graphs.clone());
        Pattern::union([
            triple([node, predicate, other]),
            triple([other, predicate, node]),
        ])
    }
}

/// For a plan that sees nothing of the rows but their graph.
fn in_graph(repeat: &Repeat, known: &Known) -> Known {
    known.only(&Slots::from_iter(repeat.graphs.slot()))
}
