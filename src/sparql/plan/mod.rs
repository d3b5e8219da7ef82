//! From algebra to operators.
//!
//! A pattern is planned for the variables that are bound when it runs, so that their values narrow its look-ups.
//! Where SPARQL evaluates a pattern without sight of a variable, that variable is hidden from it.

mod estimate;
mod expressions;
mod join;
mod labels;
mod narrowing;
mod paths;
mod select;
mod triples;

pub use estimate::{Estimates, TripleStatistics};

use super::algebra::{
    Condition, GraphSet, Pattern, PatternKind, Slot, Slots, TermOrSlot, Values, Variables,
};
use super::batch::Batch;
use super::context::Flow;
use super::operators::{self as op, Demand, Node, Operator, Table, TableSource, Verdict};
use super::worker::Worker;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::OnceLock;

pub struct Planner<'w, 'q> {
    pub worker: &'w Worker<'q>,
    pub variables: RefCell<Variables>,
    pub base: Option<&'w str>,
}

/// What is known of the rows at some point of a plan.
#[derive(Clone)]
struct Known {
    certain: Slots,
    resources: Slots,
    maybe: Slots,
    /// Bound by an enclosing EXISTS, LATERAL or GRAPH, and so visible everywhere inside.
    fixed: Slots,
    rows: f64,
    /// Whether this is the start of a plan that runs by itself, for one row that has only fixed variables.
    is_start: bool,
}

impl Known {
    fn nothing() -> Self {
        Self {
            certain: Slots::new(),
            resources: Slots::new(),
            maybe: Slots::new(),
            fixed: Slots::new(),
            rows: 1.0,
            is_start: true,
        }
    }

    fn add(&mut self, pattern: &Pattern, rows: f64) {
        self.certain |= &pattern.certain;
        self.resources |= &pattern.resources;
        self.maybe |= &pattern.maybe;
        self.rows = rows;
        self.is_start = false;
    }

    fn add_slot(&mut self, slot: Slot) {
        self.certain.insert(slot);
        self.maybe.insert(slot);
    }

    fn without(&self, slots: &Slots) -> Self {
        Self {
            certain: &self.certain - slots,
            resources: &self.resources - slots,
            maybe: &self.maybe - slots,
            ..self.inside()
        }
    }

    /// For a plan that an operator runs on its batches.
    fn inside(&self) -> Self {
        Self {
            is_start: false,
            ..self.clone()
        }
    }

    fn all_fixed(&self) -> Self {
        Self {
            fixed: self.maybe.clone(),
            ..self.inside()
        }
    }

    /// For a plan that runs by itself, and sees only these fixed variables.
    fn only(&self, parameters: &Slots) -> Self {
        Self {
            certain: &self.certain & parameters,
            maybe: parameters.clone(),
            fixed: parameters.clone(),
            ..Self::nothing()
        }
    }

    fn outer(&self) -> [&Slots; 2] {
        [&self.certain, &self.maybe]
    }
}

/// A sequence of operators in the making.
struct Chain<'q> {
    steps: Vec<Node<'q>>,
    known: Known,
    /// Conditions that are applied as soon as these variables have their final values.
    waiting: Vec<(Rc<Condition>, Slots)>,
}

impl<'q> Chain<'q> {
    fn new(known: Known) -> Self {
        Self {
            steps: Vec::new(),
            known,
            waiting: Vec::new(),
        }
    }

    fn push(&mut self, node: Node<'q>) {
        self.known.rows = node.estimate;
        self.known.is_start = false;
        self.steps.push(node);
    }
}

impl<'q> Planner<'_, 'q> {
    /// The plan gives the columns of `slots`, for one empty row of input.
    pub fn plan(&self, pattern: &Pattern, slots: Slots) -> Flow<Node<'q>> {
        let mut plan = self.subplan(pattern, &[], Known::nothing())?;
        plan.require(Demand::of(slots));
        Ok(plan)
    }

    fn node(
        &self,
        operator: impl Operator<'q> + 'q,
        estimate: f64,
        label: impl FnOnce() -> String,
    ) -> Node<'q> {
        let label = if self.worker.context.explain {
            label()
        } else {
            String::new()
        };
        Node::new(operator, estimate, label)
    }

    /// A slot for the plan's own use.
    fn fresh(&self, purpose: &str) -> Slot {
        self.variables.borrow_mut().fresh(format!("?({purpose})"))
    }

    /// Whether a variable that some rows may have, and those in `certain` all do, can get no other value later.
    fn is_settled(&self, slot: Slot, [certain, maybe]: [&Slots; 2]) -> bool {
        certain.contains(slot) || maybe.contains(slot) && self.variables.borrow().has_one_site(slot)
    }

    /// One operator for a pattern and the conditions on it.
    fn subplan(
        &self,
        pattern: &Pattern,
        conditions: &[Rc<Condition>],
        known: Known,
    ) -> Flow<Node<'q>> {
        let mut chain = Chain::new(known);
        self.add_filtered(&mut chain, pattern, conditions)?;
        Ok(self.finish(chain))
    }

    fn finish(&self, mut chain: Chain<'q>) -> Node<'q> {
        if chain.steps.len() == 1 {
            return chain.steps.remove(0);
        }
        self.node(op::Sequence(chain.steps), chain.known.rows, || {
            "join".into()
        })
    }

    fn add_filtered(
        &self,
        chain: &mut Chain<'q>,
        pattern: &Pattern,
        conditions: &[Rc<Condition>],
    ) -> Flow {
        let met = self.start_with_exists(chain, pattern, conditions)?;
        let is_open =
            |condition: &&Rc<Condition>| met.is_none_or(|met| !Rc::ptr_eq(met, condition));
        let conditions: Vec<_> = conditions.iter().filter(is_open).collect();

        for condition in conditions.iter().filter(|condition| !condition.is_volatile) {
            chain
                .waiting
                .push((Rc::clone(condition), &condition.uses & &pattern.maybe));
        }
        self.add_pattern(chain, pattern)?;

        for condition in conditions {
            let place = chain
                .waiting
                .iter()
                .position(|(waiting, _)| Rc::ptr_eq(waiting, condition));
            if place.map(|place| chain.waiting.remove(place)).is_some() || condition.is_volatile {
                self.add_condition(chain, condition)?;
            }
        }
        Ok(())
    }

    /// Adds the last step of `pattern`, and the conditions that were waiting for it.
    fn add_last_step(&self, chain: &mut Chain<'q>, pattern: &Pattern, node: Node<'q>) -> Flow {
        chain.known.add(pattern, node.estimate);
        chain.push(node);

        let Chain { waiting, known, .. } = chain;
        self.worker.step(waiting.len())?;
        let is_ready = |needed: &Slots| {
            needed
                .iter()
                .all(|slot| self.is_settled(slot, known.outer()))
        };
        let mut ready: Vec<_> = waiting
            .extract_if(.., |(_, needed)| is_ready(needed))
            .collect();

        ready.sort_by_key(|(condition, _)| condition.has_exists);
        ready
            .iter()
            .try_for_each(|(condition, _)| self.add_condition(chain, condition))
    }

    /// Adds steps that run a pattern on the chain's rows.
    fn add_nested(&self, chain: &mut Chain<'q>, pattern: &Pattern) -> Flow {
        let known = &chain.known;
        self.worker
            .step(100 + known.maybe.len() + pattern.uses.len())?;

        let hidden = &(&pattern.unseen & &known.maybe) - &known.fixed;
        if !hidden.is_empty() {
            let node = self.hide(pattern, &hidden, known)?;
            return self.add_last_step(chain, pattern, node);
        }

        let node = match &pattern.kind {
            PatternKind::Join(_) => return self.add_pattern(chain, pattern),
            PatternKind::Filter(inner, conditions) => {
                return self.add_filtered(chain, inner, conditions);
            }
            PatternKind::Select(select) if select.is_plain() => {
                return self.add_pattern(chain, &select.inner);
            }
            PatternKind::Select(_) | PatternKind::Group(_) if !known.is_start => {
                self.hash_join(pattern, known, &[], false)?
            }
            PatternKind::Select(select) => self.select(select, known)?,
            PatternKind::Group(group) => self.group(group, known)?,
            PatternKind::Triple(triple) => self.triple(triple, known)?,
            PatternKind::Repeat(repeat) => self.repeat(chain, repeat)?,
            PatternKind::Values(values) => {
                self.values(values, known, self.expected_rows(pattern, known)?)?
            }
            PatternKind::Union(branches) => self.union(branches, known)?,
            PatternKind::EachGraph {
                name,
                graph,
                among,
                inner,
            } => self.each_graph(*name, *graph, among, inner, known)?,
            PatternKind::Service(service) => {
                let call = op::ServiceCall::new(service.clone(), &known.maybe);
                let label = || format!("service {}", self.show_place(service.endpoint));
                self.node(call, self.expected_rows(pattern, known)?, label)
            }
            PatternKind::Extend(inner, slot, value) => {
                self.add_pattern(chain, inner)?;
                self.bind(chain, *slot, value)?
            }
            PatternKind::Optional(parts, conditions) => {
                self.add_pattern(chain, &parts[0])?;
                self.optional(&parts[1], conditions, &chain.known)?
            }
            PatternKind::Lateral(parts) => {
                self.add_pattern(chain, &parts[0])?;
                self.subplan(&parts[1], &[], chain.known.all_fixed())?
            }
            PatternKind::Minus(parts) => {
                self.add_pattern(chain, &parts[0])?;
                match self.minus(parts, &chain.known)? {
                    Some(node) => node,
                    None => return Ok(()),
                }
            }
        };
        self.add_last_step(chain, pattern, node)
    }

    fn hide(&self, pattern: &Pattern, slots: &Slots, known: &Known) -> Flow<Node<'q>> {
        let inner = self.subplan(pattern, &[], known.without(slots))?;
        let hidden = slots
            .iter()
            .map(|slot| (slot, self.fresh("hidden")))
            .collect();
        let label = || format!("without {}", self.show_slots(slots));
        Ok(self.node(
            op::Hide { hidden, inner },
            self.expected_rows(pattern, known)?,
            label,
        ))
    }

    fn values(&self, values: &Values, known: &Known, estimate: f64) -> Flow<Node<'q>> {
        let slots: Slots = values.columns.iter().map(|(slot, _)| *slot).collect();
        let mut table = Table::new(self.worker, slots.iter());
        table.append(
            self.worker,
            &Batch::from_columns(values.rows, values.columns.clone()),
        )?;

        let join = op::HashJoin::new(
            TableSource::Given(table.into()),
            slots.clone(),
            known.outer(),
            false,
        );
        Ok(self.node(join, estimate, || match values.origin {
            Some(origin) => format!(
                "{} among {} values of the {origin}",
                self.show_slots(&slots),
                values.rows
            ),
            None => format!("values of {}", self.show_slots(&slots)),
        }))
    }

    fn union(&self, branches: &[Pattern], known: &Known) -> Flow<Node<'q>> {
        let plan = |branch| self.subplan(branch, &[], known.clone());
        let branches = branches.iter().map(plan).collect::<Flow<Vec<_>>>()?;
        let estimate = branches.iter().map(|branch| branch.estimate).sum();
        Ok(self.node(op::Union::new(branches), estimate, || "union".into()))
    }

    fn each_graph(
        &self,
        name: TermOrSlot,
        graph: Slot,
        among: &GraphSet,
        inner: &Pattern,
        known: &Known,
    ) -> Flow<Node<'q>> {
        let mut within = known.inside();
        within.add_slot(graph);
        within.fixed.insert(graph);

        let inner = self.subplan(inner, &[], within)?;
        let estimate = inner.estimate;
        let each = op::EachGraph {
            name,
            graph,
            among: among.clone(),
            all_graphs: OnceLock::new(),
            inner,
        };
        Ok(self.node(each, estimate, || {
            format!("graph {}", self.show_place(name))
        }))
    }

    fn optional(
        &self,
        right: &Pattern,
        conditions: &[Rc<Condition>],
        known: &Known,
    ) -> Flow<Node<'q>> {
        let inner = self.subplan(right, conditions, known.inside())?;
        let estimate = inner.estimate.max(known.rows);
        let optional = op::Optional::new(
            inner,
            self.fresh("row"),
            &(&right.maybe - &known.certain),
            &known.maybe,
        );
        Ok(self.node(optional, estimate, || "optional".into()))
    }

    /// `None` if the two sides share no variable, so that nothing is removed.
    fn minus(&self, [left, right]: &[Pattern; 2], known: &Known) -> Flow<Option<Node<'q>>> {
        let shares = |of: fn(&Pattern) -> &Slots| !(of(left) & of(right)).is_subset(&known.fixed);
        let inner = match (shares(|part| &part.certain), shares(|part| &part.maybe)) {
            (true, _) => self.subplan(right, &[], known.inside())?,
            (_, true) => self.hash_join(right, known, &[], true)?,
            _ => return Ok(None),
        };

        let minus = op::Exists::new(
            inner,
            Verdict::KeepIf(false),
            self.fresh("row"),
            &known.maybe,
        );
        Ok(Some(self.node(minus, known.rows, || "minus".into())))
    }
}
