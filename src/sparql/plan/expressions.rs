//! Plans filters and BIND. Each EXISTS becomes a step of its own before them, which works on whole batches.

use super::estimate::FILTER_SHARE;
use super::{Chain, Planner};
use crate::sparql::algebra::{Condition, Expression, Operation, Pattern, Slot};
use crate::sparql::context::Flow;
use crate::sparql::expression::{Compiler, Evaluator};
use crate::sparql::operators::{self as op, Node, Verdict};
use std::rc::Rc;

/// Starting from an EXISTS leaves the rest to one thread, so it must save this factor.
const REVERSAL_PENALTY: f64 = if cfg!(test) { 0.5 } else { 2.0 };

impl<'q> Planner<'_, 'q> {
    pub(super) fn compiler<'c>(&'c self, answers: &'c [(&'c Pattern, Slot)]) -> Compiler<'c, 'q> {
        Compiler {
            worker: self.worker,
            base: self.base,
            answers,
        }
    }

    fn add_exists(&self, chain: &mut Chain<'q>, pattern: &Pattern, verdict: Verdict) -> Flow {
        let known = &chain.known;
        let inner = self.subplan(pattern, &[], known.all_fixed())?;
        let exists = op::Exists::new(inner, verdict, self.fresh("row"), &known.maybe);

        let (share, label) = match verdict {
            Verdict::KeepIf(true) => (FILTER_SHARE, "filter exists"),
            Verdict::KeepIf(false) => (FILTER_SHARE, "filter not exists"),
            Verdict::Into(_) => (1.0, "exists"),
        };
        chain.push(self.node(exists, known.rows * share, || label.into()));
        Ok(())
    }

    /// Where few values pass a FILTER EXISTS, the chain starts with those, and the pattern is looked up for them.
    /// Returns the condition that is met in this way.
    pub(super) fn start_with_exists<'c>(
        &self,
        chain: &mut Chain<'q>,
        pattern: &Pattern,
        conditions: &'c [Rc<Condition>],
    ) -> Flow<Option<&'c Rc<Condition>>> {
        if !chain.known.is_start {
            return Ok(None);
        }

        for condition in conditions {
            let Expression::Exists(tested) = &condition.expression else {
                continue;
            };

            // It is a join only if both sides always bind what they share.
            let shared = &tested.uses & &pattern.maybe;
            let is_join = shared.is_subset(&(&tested.certain & &pattern.certain))
                && shared.is_disjoint(&tested.sensitive);
            if !is_join || shared.is_empty() || tested.is_volatile {
                continue;
            }

            let bound = &chain.known.maybe;
            let passing = self.estimate(tested, bound)?;
            let looked_up = self
                .estimate(pattern, &(bound | &shared))?
                .times(passing.rows);
            if (passing.work + looked_up.work) * REVERSAL_PENALTY
                > self.estimate(pattern, bound)?.work
            {
                continue;
            }

            let rows = self.subplan(tested, &[], chain.known.clone())?;
            chain.push(self.node(
                op::Distinct::new(&shared, false, rows),
                passing.rows,
                || "distinct".into(),
            ));
            shared.iter().for_each(|slot| chain.known.add_slot(slot));
            return Ok(Some(condition));
        }
        Ok(None)
    }

    /// Adds a step for each EXISTS in an expression, and tells where each puts its answer.
    fn add_answers<'e>(
        &self,
        chain: &mut Chain<'q>,
        expression: &'e Expression,
    ) -> Flow<Vec<(&'e Pattern, Slot)>> {
        let mut answers = Vec::new();
        expression.any(&mut |part| {
            if let Expression::Exists(pattern) = part {
                answers.push((&**pattern, self.fresh("exists")));
            }
            false
        });

        for &(pattern, slot) in &answers {
            self.add_exists(chain, pattern, Verdict::Into(slot))?;
        }
        Ok(answers)
    }

    /// For the rows of the chain, to which it may add steps.
    pub(super) fn evaluator(
        &self,
        chain: &mut Chain<'q>,
        expression: &Expression,
    ) -> Flow<Evaluator> {
        let answers = self.add_answers(chain, expression)?;
        self.compiler(&answers).evaluator(expression)
    }

    pub(super) fn add_condition(&self, chain: &mut Chain<'q>, condition: &Condition) -> Flow {
        let expression = &condition.expression;
        match expression {
            Expression::Exists(pattern) => {
                return self.add_exists(chain, pattern, Verdict::KeepIf(true));
            }
            Expression::Call(Operation::Not, inner)
                if let [Expression::Exists(pattern)] = &inner[..] =>
            {
                return self.add_exists(chain, pattern, Verdict::KeepIf(false));
            }
            _ => {}
        }

        let answers = self.add_answers(chain, expression)?;
        let filter = op::Filter::new(
            self.compiler(&answers).predicate(expression)?,
            condition.is_volatile,
        );
        let label = || format!("filter {}", self.show_expression(expression));
        chain.push(self.node(filter, chain.known.rows * FILTER_SHARE, label));
        Ok(())
    }

    /// The last step of a BIND.
    pub(super) fn bind(
        &self,
        chain: &mut Chain<'q>,
        slot: Slot,
        value: &Expression,
    ) -> Flow<Node<'q>> {
        let bind = op::Bind {
            slot,
            evaluator: self.evaluator(chain, value)?,
            is_volatile: value.is_volatile(),
            finds_stored: !self.variables.borrow().has_one_site(slot),
            may_be_bound: chain.known.maybe.contains(slot),
            is_needed: true,
        };
        let label = || {
            format!(
                "bind {} = {}",
                self.show_slot(slot),
                self.show_expression(value)
            )
        };
        Ok(self.node(bind, chain.known.rows, label))
    }

    /// Adds a step that gives `to`, which has no value yet, that of `from`.
    pub(super) fn add_copy(&self, chain: &mut Chain<'q>, from: Slot, to: Slot) {
        let copy = op::Bind {
            slot: to,
            evaluator: Evaluator::variable(from),
            is_volatile: false,
            finds_stored: true,
            may_be_bound: false,
            is_needed: true,
        };
        let label = || format!("bind {} = {}", self.show_slot(to), self.show_slot(from));
        chain.push(self.node(copy, chain.known.rows, label));
        chain.known.add_slot(to);
    }
}
