//! Operators that hold no rows.

use super::{Operator, PlanNode, Row, Sink, bind, bind_place};
use crate::sparql::algebra::{GraphSet, Slot, TermOrSlot};
use crate::sparql::context::{Context, Flow, UNBOUND};
use crate::sparql::expression::Evaluator;
use crate::store::TermId;
use std::rc::Rc;

/// A join: each step runs for each row of the one before.
pub struct Sequence<'q>(pub Vec<PlanNode<'q>>);

fn run_steps(steps: &mut [PlanNode<'_>], row: &mut Row, out: &mut Sink<'_>) -> Flow {
    match steps {
        [] => out(row),
        [last] => last.run(row, out),
        [first, last] => first.run(row, &mut |row| last.run(row, out)),
        [first, rest @ ..] => first.run(row, &mut |row| run_steps(rest, row, out)),
    }
}

impl<'q> Operator<'q> for Sequence<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        run_steps(&mut self.0, row, out)
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        self.0.iter().collect()
    }
}

pub struct Union<'q>(pub &'q Context<'q>, pub Vec<PlanNode<'q>>);

impl<'q> Operator<'q> for Union<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        self.0.step(self.1.len())?;
        self.1
            .iter_mut()
            .try_for_each(|branch| branch.run(row, out))
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        self.1.iter().collect()
    }
}

pub struct Optional<'q>(pub PlanNode<'q>);

impl<'q> Operator<'q> for Optional<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let mut found = false;
        self.0.run(row, &mut |row| {
            found = true;
            out(row)
        })?;
        if found { Ok(()) } else { out(row) }
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        vec![&self.0]
    }
}

/// Drops the rows for which the node has a solution.
pub struct Minus<'q>(pub PlanNode<'q>);

impl<'q> Operator<'q> for Minus<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        if self.0.any(row)? { Ok(()) } else { out(row) }
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        vec![&self.0]
    }
}

pub struct Filter<'q>(pub Evaluator<'q>);

impl<'q> Operator<'q> for Filter<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        if self.0.test(row)? == Some(true) {
            out(row)
        } else {
            Ok(())
        }
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        self.0.patterns()
    }
}

pub struct Bind<'q>(pub &'q Context<'q>, pub Slot, pub Evaluator<'q>);

impl<'q> Operator<'q> for Bind<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let mark = self.0.mark();
        let value = self.2.term(row)?;
        let flow = bind(row, &[self.1], &[value], out);
        self.0.release(mark);
        flow
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        self.2.patterns()
    }
}

/// Keeps outer variables from a pattern that SPARQL does not let see them, and joins with them afterwards.
pub struct Hide<'q> {
    pub slots: Vec<Slot>,
    pub inner: PlanNode<'q>,
    pub saved: Vec<TermId>,
}

impl<'q> Operator<'q> for Hide<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let Self {
            slots,
            inner,
            saved,
        } = self;
        saved.clear();
        saved.extend(
            slots
                .iter()
                .map(|&slot| std::mem::replace(&mut row[slot], UNBOUND)),
        );
        let flow = inner.run(row, &mut |row| bind(row, slots, saved, out));
        slots
            .iter()
            .zip(saved)
            .for_each(|(&slot, value)| row[slot] = *value);
        flow
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        vec![&self.inner]
    }
}

/// A variable's possible values, sorted.
pub struct Among<'q>(pub &'q Context<'q>, pub Slot, pub Rc<[TermId]>);

impl<'q> Operator<'q> for Among<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let Self(context, slot, values) = &*self;
        match row[*slot] {
            UNBOUND => values.iter().try_for_each(|&value| {
                context
                    .step(1)
                    .and_then(|()| bind(row, &[*slot], &[value], out))
            }),
            value if values.binary_search(&value).is_ok() => out(row),
            _ => Ok(()),
        }
    }
}

pub struct EachGraph<'q> {
    pub context: &'q Context<'q>,
    pub name: TermOrSlot,
    pub graph: Slot,
    /// Filled with all graphs when they are first needed.
    pub among: GraphSet,
    pub inner: PlanNode<'q>,
}

impl<'q> Operator<'q> for EachGraph<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let Self {
            context,
            name,
            graph,
            among,
            inner,
        } = self;
        let wanted = name.value(row);
        if among.is_none() && wanted == UNBOUND {
            *among = Some(
                context
                    .segment
                    .graphs()?
                    .into_iter()
                    .map(|(graph, _)| graph)
                    .collect(),
            );
        }
        let mut within = |id: TermId| {
            context.step(1)?;
            bind(row, &[*graph], &[id], &mut |row| {
                inner.run(row, &mut |row| bind_place(row, *name, id, out))
            })
        };
        let exists = match among {
            Some(graphs) if wanted == UNBOUND => {
                return graphs.iter().try_for_each(|&id| within(id));
            }
            Some(graphs) => graphs.binary_search(&wanted).is_ok(),
            None => context.segment.count_in(wanted)? > 0,
        };
        if exists { within(wanted) } else { Ok(()) }
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        vec![&self.inner]
    }
}
