//! From algebra to operators.
//!
//! A pattern is planned for the variables that are bound when it runs, so that their values narrow its look-ups.
//! Where SPARQL evaluates a pattern without sight of a variable, that variable is hidden from it.

mod estimate;
mod labels;
mod select;

use super::algebra::{Expression, Pattern, PatternKind, Slots};
use super::context::{Context, Flow};
use super::expression::{Call, Evaluator};
use super::operators::{self as op, Operator, PlanNode, Rows};

pub struct Planner<'q> {
    pub context: &'q Context<'q>,
    /// The name of each slot.
    pub names: Vec<String>,
    pub base: Option<&'q str>,
}

/// What is known of the rows at some point of a plan.
#[derive(Clone)]
struct Known {
    certain: Slots,
    maybe: Slots,
    /// Bound by an enclosing EXISTS, LATERAL or GRAPH, and so visible everywhere inside.
    fixed: Slots,
    rows: f64,
}

impl Known {
    fn nothing() -> Self {
        Self {
            certain: Slots::new(),
            maybe: Slots::new(),
            fixed: Slots::new(),
            rows: 1.0,
        }
    }

    fn without(&self, slots: &Slots) -> Self {
        Self {
            certain: &self.certain - slots,
            maybe: &self.maybe - slots,
            ..self.clone()
        }
    }

    fn all_fixed(&self) -> Self {
        Self {
            fixed: self.maybe.clone(),
            ..self.clone()
        }
    }
}

/// A sequence of operators in the making.
struct Chain<'p, 'q> {
    steps: Vec<PlanNode<'q>>,
    known: Known,
    /// Conditions that are applied as soon as these variables are bound.
    waiting: Vec<(&'p Expression, Slots)>,
}

impl<'q> Planner<'q> {
    pub fn plan(&self, pattern: &Pattern) -> Flow<PlanNode<'q>> {
        self.alone(pattern, &[], Known::nothing())
    }

    fn node(
        &self,
        operator: impl Operator<'q> + 'q,
        estimate: f64,
        label: impl FnOnce() -> String,
    ) -> PlanNode<'q> {
        PlanNode {
            operator: Box::new(operator),
            label: if self.context.explain {
                label()
            } else {
                String::new()
            },
            estimate,
            rows: 0,
        }
    }

    /// One operator for a pattern and the conditions on it.
    fn alone(
        &self,
        pattern: &Pattern,
        conditions: &[Expression],
        known: Known,
    ) -> Flow<PlanNode<'q>> {
        let mut chain = Chain {
            steps: Vec::new(),
            known,
            waiting: Vec::new(),
        };
        self.filtered(&mut chain, pattern, conditions)?;
        Ok(self.close(chain))
    }

    fn close(&self, mut chain: Chain<'_, 'q>) -> PlanNode<'q> {
        if chain.steps.len() == 1 {
            chain.steps.remove(0)
        } else {
            self.node(op::Sequence(chain.steps), chain.known.rows, || {
                "join".into()
            })
        }
    }

    fn filtered<'p>(
        &self,
        chain: &mut Chain<'p, 'q>,
        pattern: &'p Pattern,
        conditions: &'p [Expression],
    ) -> Flow {
        let movable = conditions
            .iter()
            .filter(|condition| !condition.is_volatile());
        chain
            .waiting
            .extend(movable.map(|condition| (condition, &condition.uses() & &pattern.maybe)));
        self.add(chain, pattern)?;
        for condition in conditions {
            let place = chain
                .waiting
                .iter()
                .position(|(waiting, _)| std::ptr::eq(*waiting, condition));
            if place.map(|place| chain.waiting.remove(place)).is_some() || condition.is_volatile() {
                self.add_filter(chain, condition)?;
            }
        }
        Ok(())
    }

    fn add_filter(&self, chain: &mut Chain<'_, 'q>, condition: &Expression) -> Flow {
        let evaluator = self.evaluator(condition, &chain.known)?;
        chain.known.rows /= 2.0;
        chain
            .steps
            .push(self.node(op::Filter(evaluator), chain.known.rows, || {
                format!("filter {}", self.show_expression(condition))
            }));
        Ok(())
    }

    /// Adds the last step of `pattern`, and the conditions that were waiting for it.
    fn push(&self, chain: &mut Chain<'_, 'q>, pattern: &Pattern, node: PlanNode<'q>) -> Flow {
        chain.known.certain.extend(&pattern.certain);
        chain.known.maybe.extend(&pattern.maybe);
        chain.known.rows = node.estimate;
        chain.steps.push(node);
        let ready: Vec<_> = chain
            .waiting
            .extract_if(.., |(_, needed)| needed.is_subset(&chain.known.certain))
            .collect();
        ready
            .into_iter()
            .try_for_each(|(condition, _)| self.add_filter(chain, condition))
    }

    fn add<'p>(&self, chain: &mut Chain<'p, 'q>, pattern: &'p Pattern) -> Flow {
        let context = self.context;
        let known = &chain.known;
        context.step(100 + known.maybe.len() + pattern.uses.len())?;
        let hidden = &(&unseen(pattern) & &known.maybe) - &known.fixed;
        if !hidden.is_empty() {
            let inner = self.alone(pattern, &[], known.without(&hidden))?;
            let label = || format!("without {}", self.show_slots(&hidden));
            let estimate = inner.estimate;
            let node = self.node(
                op::Hide {
                    slots: hidden.iter().copied().collect(),
                    inner,
                    saved: Vec::new(),
                },
                estimate,
                label,
            );
            return self.push(chain, pattern, node);
        }
        let expected = || {
            self.fan_out(pattern, &known.certain)
                .map(|fan_out| known.rows * fan_out)
        };
        let node = match &pattern.kind {
            PatternKind::Join(parts) => return self.join(chain, parts),
            PatternKind::Filter(inner, conditions) => {
                return self.filtered(chain, inner, conditions);
            }
            PatternKind::Triple(triple) => {
                let scan = op::PatternScan::new(
                    context,
                    triple,
                    |slot| known.certain.contains(&slot),
                    self.size(triple)?,
                );
                self.node(scan, expected()?, || self.show_triple(triple))
            }
            PatternKind::Path { ends, path, graphs } => {
                let label = || {
                    format!(
                        "path from {} to {}",
                        self.show_place(ends[0]),
                        self.show_place(ends[1])
                    )
                };
                self.node(
                    op::PathSearch::new(context, *ends, path, graphs.clone()),
                    expected()?,
                    label,
                )
            }
            PatternKind::Among(slot, values, origin) => {
                let label = || {
                    format!(
                        "{} among {} values of the {origin}",
                        self.names[*slot],
                        values.len()
                    )
                };
                self.node(
                    op::Among(context, *slot, values.clone()),
                    expected()?,
                    label,
                )
            }
            PatternKind::Values {
                slots,
                rows: values,
                count,
            } => {
                let mut rows = Rows::new(context, slots.clone());
                (0..*count)
                    .try_for_each(|row| rows.push(values[row * slots.len()..].iter().copied()))?;
                self.node(op::Values(rows), expected()?, || {
                    format!("values of {}", self.show_slots(slots))
                })
            }
            PatternKind::Service(service) => {
                let label = || format!("service {}", self.show_place(service.endpoint));
                self.node(
                    op::ServiceCall::new(context, service.clone()),
                    expected()?,
                    label,
                )
            }
            PatternKind::Union(branches) => {
                let branches = branches
                    .iter()
                    .map(|branch| self.alone(branch, &[], known.clone()))
                    .collect::<Flow<Vec<_>>>()?;
                let estimate = branches.iter().map(|branch| branch.estimate).sum();
                self.node(op::Union(context, branches), estimate, || "union".into())
            }
            PatternKind::EachGraph {
                name,
                graph,
                among,
                inner,
            } => {
                let mut within = known.clone();
                [&mut within.certain, &mut within.maybe, &mut within.fixed]
                    .into_iter()
                    .for_each(|slots| slots.extend([graph]));
                let inner = self.alone(inner, &[], within)?;
                let estimate = inner.estimate;
                let each = op::EachGraph {
                    context,
                    name: *name,
                    graph: *graph,
                    among: among.clone(),
                    inner,
                };
                self.node(each, estimate, || {
                    format!("graph {}", self.show_place(*name))
                })
            }
            PatternKind::Extend(inner, slot, value) => {
                self.add(chain, inner)?;
                let label = || {
                    format!(
                        "bind {} = {}",
                        self.names[*slot],
                        self.show_expression(value)
                    )
                };
                self.node(
                    op::Bind(context, *slot, self.evaluator(value, &chain.known)?),
                    chain.known.rows,
                    label,
                )
            }
            PatternKind::Optional(parts, conditions) => {
                self.add(chain, &parts[0])?;
                let right = self.alone(&parts[1], conditions, chain.known.clone())?;
                let estimate = right.estimate.max(chain.known.rows);
                self.node(op::Optional(right), estimate, || "optional".into())
            }
            PatternKind::Lateral(parts) => {
                self.add(chain, &parts[0])?;
                self.alone(&parts[1], &[], chain.known.all_fixed())?
            }
            PatternKind::Minus(parts) => {
                let [left, right] = &**parts;
                self.add(chain, left)?;
                let shared = |of: fn(&Pattern) -> &Slots| {
                    !(&(of(left) & of(right)) - &chain.known.fixed).is_empty()
                };
                let right = match (shared(|part| &part.certain), shared(|part| &part.maybe)) {
                    (true, _) => self.alone(right, &[], chain.known.clone())?,
                    (_, true) => self.table(right, &chain.known, true)?,
                    _ => return Ok(()),
                };
                self.node(op::Minus(right), chain.known.rows, || "minus".into())
            }
            PatternKind::Select(select) if select.is_plain() => {
                return self.add(chain, &select.inner);
            }
            PatternKind::Select(_) | PatternKind::Group(_)
                if !known.maybe.is_subset(&known.fixed) =>
            {
                self.table(pattern, known, false)?
            }
            PatternKind::Select(select) => self.select(select, known)?,
            PatternKind::Group(group) => self.group(group, known)?,
        };
        self.push(chain, pattern, node)
    }

    /// Greedy: next comes the part that multiplies the rows the least, given what is bound by then.
    fn join<'p>(&self, chain: &mut Chain<'p, 'q>, parts: &'p [Pattern]) -> Flow {
        let mut left: Vec<_> = parts.iter().collect();
        while !left.is_empty() {
            let mut best = (f64::INFINITY, 0);
            for (index, part) in left.iter().enumerate().filter(|_| left.len() > 1) {
                let fan_out = self.fan_out(part, &chain.known.certain)?;
                best = if fan_out < best.0 {
                    (fan_out, index)
                } else {
                    best
                };
            }
            self.add(chain, left.remove(best.1))?;
        }
        Ok(())
    }

    /// Evaluates a pattern by itself, and joins with the rows that it keeps.
    fn table(&self, pattern: &Pattern, known: &Known, must_overlap: bool) -> Flow<PlanNode<'q>> {
        let parameters = &known.fixed & &pattern.uses;
        let within = Known {
            certain: &known.certain & &parameters,
            maybe: parameters.clone(),
            fixed: parameters.clone(),
            rows: 1.0,
        };
        let rows = Rows::new(
            self.context,
            (&pattern.maybe - &(&parameters & &known.certain))
                .into_iter()
                .collect(),
        );
        let inner = self.alone(pattern, &[], within)?;
        let table = op::TableJoin {
            inner,
            rows,
            parameters: parameters.into_iter().collect(),
            filled_for: None,
            must_overlap,
        };
        Ok(self.node(
            table,
            known.rows * self.fan_out(pattern, &known.certain)?,
            || "hash join".into(),
        ))
    }

    fn evaluator(&self, expression: &Expression, known: &Known) -> Flow<Evaluator<'q>> {
        Ok(match expression {
            Expression::Constant(term) => Evaluator::Constant(self.context, term.clone(), None),
            Expression::Variable(slot) => {
                Evaluator::Variable(*slot, Box::new(self.context.decoder()))
            }
            Expression::Exists(pattern) => Evaluator::Exists(
                self.context,
                self.alone(pattern, &[], known.all_fixed())?.into(),
            ),
            Expression::Call(operation, arguments) => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.evaluator(argument, known))
                    .collect::<Flow<_>>()?;
                Evaluator::Call(
                    Call::new(self.context, operation.clone(), arguments, self.base)?.into(),
                )
            }
        })
    }
}

/// The variables whose outer values would change a pattern's meaning, because its first part need not bind them.
fn unseen(pattern: &Pattern) -> Slots {
    let used_by = |expressions: &[Expression]| {
        expressions
            .iter()
            .flat_map(Expression::uses)
            .collect::<Slots>()
    };
    match &pattern.kind {
        PatternKind::Filter(inner, conditions) => &used_by(conditions) - &inner.certain,
        PatternKind::Extend(inner, _, value) => &value.uses() - &inner.certain,
        PatternKind::Optional(parts, conditions) => {
            &(&parts[1].maybe | &used_by(conditions)) - &parts[0].certain
        }
        PatternKind::Minus(parts) => &parts[1].maybe - &parts[0].certain,
        PatternKind::Lateral(parts) => &parts[1].uses - &parts[0].certain,
        _ => Slots::new(),
    }
}
