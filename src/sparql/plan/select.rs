//! Plans the solution modifiers and groups, from the index's counts where those say enough.

use super::{Known, Planner};
use crate::sparql::algebra::{
    Aggregate, Expression, Graphs, Group, Pattern, PatternKind, Select, Slot,
};
use crate::sparql::context::Flow;
use crate::sparql::operators::{self as op, CountedBy, PlanNode, Unit};
use crate::store::{OBJECT, Order, SUBJECT, TermId};
use spargebra::algebra::AggregateFunction;

impl Select {
    /// Whether it only projects, which its own slots have seen to.
    pub(super) fn is_plain(&self) -> bool {
        self.order.is_empty() && !self.distinct && self.offset == 0 && self.limit.is_none()
    }
}

impl<'q> Planner<'q> {
    pub(super) fn select(&self, select: &Select, known: &Known) -> Flow<PlanNode<'q>> {
        let Select {
            inner,
            order,
            columns,
            distinct,
            offset,
            limit,
        } = select;
        let sorts_by_columns = order.iter().all(|(key, _)| {
            key.uses().iter().all(|slot| columns.contains(slot)) && !key.is_volatile()
        });
        let by_index = match columns[..] {
            [column] if *distinct && sorts_by_columns => {
                self.counts(inner, Some(column), Vec::new(), known)?
            }
            _ => None,
        };
        let mut needs_distinct = *distinct && by_index.is_none();
        let mut node = by_index.map_or_else(|| self.alone(inner, &[], known.clone()), Ok)?;
        let deduplicate = |node: PlanNode<'q>| {
            let estimate = node.estimate;
            self.node(
                op::Distinct(self.context, columns.clone(), node),
                estimate,
                || "distinct".into(),
            )
        };
        // Fewer rows to sort, and only then is a LIMIT a limit on the sort.
        if needs_distinct && sorts_by_columns {
            (node, needs_distinct) = (deduplicate(node), false);
        }
        if !order.is_empty() {
            let after = Known {
                certain: &known.certain | &inner.certain,
                maybe: &known.maybe | &inner.maybe,
                ..known.clone()
            };
            let keys = order
                .iter()
                .map(|(key, descends)| Ok((self.evaluator(key, &after)?, *descends)))
                .collect::<Flow<_>>()?;
            let top = limit
                .filter(|_| !needs_distinct)
                .map(|limit| limit.saturating_add(*offset));
            let estimate = node.estimate.min(top.map_or(f64::MAX, |top| top as f64));
            let sort = op::Sort {
                context: self.context,
                keys,
                columns: columns.clone(),
                top,
                inner: node,
            };
            node = self.node(sort, estimate, || {
                top.map_or_else(|| "sort".into(), |top| format!("top {top}"))
            });
        }
        if needs_distinct {
            node = deduplicate(node);
        }
        if *offset > 0 || limit.is_some() {
            let estimate = node
                .estimate
                .min(limit.map_or(f64::MAX, |limit| limit as f64));
            let label = || {
                format!(
                    "offset {offset}{}",
                    limit.map_or_else(String::new, |limit| format!(", limit {limit}"))
                )
            };
            node = self.node(
                op::Slice {
                    offset: *offset,
                    limit: *limit,
                    inner: node,
                },
                estimate,
                label,
            );
        }
        Ok(node)
    }

    pub(super) fn group(&self, group: &Group, known: &Known) -> Flow<PlanNode<'q>> {
        let Group {
            inner,
            keys,
            aggregates,
            visible,
        } = group;
        let counted = |aggregate: &Aggregate| match (&aggregate.function, &aggregate.argument) {
            (AggregateFunction::Count, Some(Expression::Variable(slot)))
                if inner.certain.contains(slot) =>
            {
                Some(Some(*slot))
            }
            (AggregateFunction::Count, None) => Some(None),
            _ => None,
        };
        if keys.len() <= 1
            && aggregates
                .iter()
                .all(|aggregate| !aggregate.distinct && counted(aggregate).is_some())
        {
            let slots = aggregates.iter().map(|aggregate| aggregate.slot).collect();
            if let Some(node) = self.counts(inner, keys.first().copied(), slots, known)? {
                return Ok(node);
            }
        }
        let distinct_values = match (&keys[..], &aggregates[..]) {
            ([], [only]) if only.distinct && counted(only).flatten().is_some() => {
                self.counts(inner, counted(only).flatten(), Vec::new(), known)?
            }
            _ => None,
        };
        let after = Known {
            maybe: &known.maybe | &inner.maybe,
            ..known.clone()
        };
        let mut aggregators = Vec::new();
        for Aggregate {
            slot,
            function,
            argument,
            distinct,
        } in aggregates
        {
            let argument = argument
                .as_ref()
                .map(|argument| self.evaluator(argument, &after))
                .transpose()?;
            aggregators.push(op::Aggregator {
                slot: *slot,
                function: function.clone(),
                argument,
                distinct: *distinct && distinct_values.is_none(),
            });
        }
        let inner = distinct_values.map_or_else(|| self.alone(inner, &[], known.clone()), Ok)?;
        let estimate = if keys.is_empty() {
            1.0
        } else {
            inner.estimate / 10.0
        };
        let grouping = op::Grouping {
            context: self.context,
            keys: keys.clone(),
            visible: visible.clone(),
            aggregators,
            inner,
        };
        Ok(self.node(grouping, estimate, || {
            if keys.is_empty() {
                "aggregate".into()
            } else {
                format!("group by {}", self.show_slots(keys))
            }
        }))
    }

    /// For a lone triple pattern whose constants, and then `key`, are the start of an order.
    fn counts(
        &self,
        pattern: &Pattern,
        key: Option<Slot>,
        counts: Vec<Slot>,
        known: &Known,
    ) -> Flow<Option<PlanNode<'q>>> {
        let PatternKind::Triple(triple) = &pattern.kind else {
            return Ok(None);
        };
        let constants = triple
            .places
            .iter()
            .filter(|place| place.term().is_some())
            .count();
        let repeats_variable =
            pattern.certain.len() != 3 - constants + triple.graphs.slot().iter().len();
        if repeats_variable || !pattern.uses.is_disjoint(&known.maybe) {
            return Ok(None);
        }
        let by_prefix = |unit| {
            Order::ALL.into_iter().find_map(|order| {
                let places = order
                    .positions()
                    .map(|position| triple.places.get(position));
                let prefix: Vec<TermId> =
                    places.iter().map_while(|place| (*place)?.term()).collect();
                let fits = prefix.len() == constants
                    && (key.is_none() || places[constants].and_then(|place| place.slot()) == key);
                fits.then_some(CountedBy::Prefix {
                    order,
                    prefix,
                    unit,
                })
            })
        };
        let by_end = |unit| {
            let is_key = |&position: &usize| key.is_some() && triple.places[position].slot() == key;
            let position = [SUBJECT, OBJECT].into_iter().find(is_key)?;
            (constants == 0).then_some(CountedBy::End { position, unit })
        };
        let by = match &triple.graphs {
            Graphs::Merged(None) => by_prefix(Unit::Triples).or_else(|| by_end(Unit::Triples)),
            Graphs::Merged(Some(graphs))
                if graphs.len() == 1 && constants == 0 && key.is_none() =>
            {
                Some(CountedBy::OneGraph(graphs[0]))
            }
            // This reads the blocks of all graphs, so a small graph is better scanned by itself.
            Graphs::Merged(Some(graphs)) if graphs.len() == 1 => {
                let [subject, predicate, object] = triple.places.map(|place| place.term());
                let rows = self
                    .context
                    .segment
                    .locate([subject, predicate, object, None])?;
                let is_large = self.size(triple)? * 8 >= rows.count();
                by_prefix(Unit::QuadsOf(graphs[0])).filter(|_| is_large)
            }
            Graphs::Named(graph, None) if key == Some(*graph) => {
                (constants == 0).then_some(CountedBy::Graph)
            }
            Graphs::Named(_, None) => by_prefix(Unit::Quads).or_else(|| by_end(Unit::Quads)),
            _ => None,
        };
        let Some(by) = by else { return Ok(None) };
        let estimate = match key {
            Some(key) => self.size(triple)? as f64 / self.fan_out(pattern, &[key].into())?.max(1.0),
            None => 1.0,
        };
        let label = || {
            format!(
                "{}  [counted from the index{}]",
                self.show_triple(triple),
                key.map_or_else(String::new, |key| format!(" by {}", self.names[key]))
            )
        };
        Ok(Some(self.node(
            op::Counts {
                context: self.context,
                by,
                key,
                counts,
            },
            estimate,
            label,
        )))
    }
}
