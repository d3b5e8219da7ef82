//! Plans the solution modifiers and groups, from the index's counts where those say enough.

use super::estimate::ROWS_PER_GROUP;
use super::{Chain, Known, Planner};
use crate::sparql::algebra::{
    Aggregate, Graphs, Group, Pattern, PatternKind, Select, Slot, Slots, Triple,
};
use crate::sparql::context::Flow;
use crate::sparql::operators::{self as op, Access, Aggregator, CountedBy, Node};
use crate::store::{Order, PREDICATE};
use spargebra::algebra::AggregateFunction;

/// Counting in one graph reads the blocks of all, so a graph with less than this share of the rows is scanned instead.
const COUNTED_GRAPH_SHARE: f64 = 1.0 / 8.0;
/// A guess, since a sample would cost as much as counting them.
const PREDICATES: f64 = 100.0;

impl<'q> Planner<'_, 'q> {
    pub(super) fn select(&self, select: &Select, known: &Known) -> Flow<Node<'q>> {
        let columns = Slots::from(select.columns.as_slice());
        let sorts_by_columns = select
            .order
            .iter()
            .all(|(key, _)| key.uses().is_subset(&columns) && !key.is_volatile());

        // Fewer rows to sort, and only then is a LIMIT a limit on the sort.
        let is_distinct_early = select.distinct && sorts_by_columns;
        let is_distinct_late = select.distinct && !sorts_by_columns;
        let mut node = match is_distinct_early {
            true => self.distinct_rows(&select.inner, &columns, known)?,
            false => self.subplan(&select.inner, &[], known.clone())?,
        };

        if !select.order.is_empty() {
            let top = select.limit.filter(|_| !is_distinct_late);
            node = self.sort(
                select,
                node,
                known,
                top.map(|limit| limit.saturating_add(select.offset)),
            )?;
        }
        if is_distinct_late {
            node = self.distinct(&columns, true, node);
        }
        if select.offset > 0 || select.limit.is_some() {
            node = self.slice(select.offset, select.limit, node);
        }
        Ok(node)
    }

    fn distinct(&self, columns: &Slots, is_sorted: bool, inner: Node<'q>) -> Node<'q> {
        let estimate = inner.estimate;
        self.node(
            op::Distinct::new(columns, is_sorted, inner),
            estimate,
            || "distinct".into(),
        )
    }

    fn distinct_rows(&self, pattern: &Pattern, columns: &Slots, known: &Known) -> Flow<Node<'q>> {
        if let Some(key) = columns.only()
            && let Some(node) = self.counts(pattern, Some(key), Vec::new(), known)?
        {
            return Ok(node);
        }
        Ok(self.distinct(columns, false, self.subplan(pattern, &[], known.clone())?))
    }

    /// A chain that starts with the plan of a pattern.
    fn chain_from(pattern: &Pattern, node: Node<'q>, known: &Known) -> Chain<'q> {
        let mut chain = Chain::new(known.clone());
        chain.known.add(pattern, node.estimate);
        chain.push(node);
        chain
    }

    fn sort(
        &self,
        select: &Select,
        inner: Node<'q>,
        known: &Known,
        top: Option<usize>,
    ) -> Flow<Node<'q>> {
        let estimate = inner.estimate.min(top.map_or(f64::MAX, |top| top as f64));
        let mut chain = Self::chain_from(&select.inner, inner, known);

        let mut keys = Vec::new();
        for (key, descends) in &select.order {
            keys.push((self.evaluator(&mut chain, key)?, *descends));
        }

        let sort = op::Sort::new(keys, top, self.finish(chain));
        Ok(self.node(sort, estimate, || {
            top.map_or_else(|| "sort".into(), |top| format!("top {top}"))
        }))
    }

    fn slice(&self, offset: usize, limit: Option<usize>, inner: Node<'q>) -> Node<'q> {
        let estimate = inner
            .estimate
            .min(limit.map_or(f64::MAX, |limit| limit as f64));
        self.node(
            op::Slice {
                offset,
                limit,
                inner,
            },
            estimate,
            || match limit {
                Some(limit) => format!("offset {offset}, limit {limit}"),
                None => format!("offset {offset}"),
            },
        )
    }

    pub(super) fn group(&self, group: &Group, known: &Known) -> Flow<Node<'q>> {
        let Group {
            inner,
            keys,
            aggregates,
            ..
        } = group;
        let keys = Slots::from(keys.as_slice());

        let counts_rows =
            |aggregate: &Aggregate| !aggregate.distinct && counts_every_row(aggregate, inner);
        if keys.len() <= 1 && aggregates.iter().all(counts_rows) {
            let slots = aggregates.iter().map(|aggregate| aggregate.slot).collect();
            if let Some(node) = self.counts(inner, keys.only(), slots, known)? {
                return Ok(node);
            }
        }

        // The index lists a pattern's distinct values, which leaves only rows to count.
        let distinct_values = match aggregates.as_slice() {
            [
                only @ Aggregate {
                    argument: Some(value),
                    ..
                },
            ] if keys.is_empty() && counts_every_row(only, inner) && only.distinct => {
                self.counts(inner, value.slot(), Vec::new(), known)?
            }
            _ => None,
        };
        let is_distinct_already = distinct_values.is_some();
        let rows = distinct_values.map_or_else(|| self.subplan(inner, &[], known.clone()), Ok)?;

        let estimate = if keys.is_empty() {
            1.0
        } else {
            rows.estimate / ROWS_PER_GROUP
        };
        let mut chain = Self::chain_from(inner, rows, known);
        let mut aggregators = Vec::new();
        for aggregate in aggregates {
            aggregators.push(self.aggregator(
                &mut chain,
                group,
                aggregate,
                aggregate.distinct && !is_distinct_already,
            )?);
        }

        let grouping = op::Grouping::new(&keys, aggregators, self.finish(chain));
        Ok(self.node(grouping, estimate, || match keys.is_empty() {
            true => "aggregate".into(),
            false => format!("group by {}", self.show_slots(&keys)),
        }))
    }

    fn aggregator(
        &self,
        chain: &mut Chain<'q>,
        group: &Group,
        aggregate: &Aggregate,
        distinct: bool,
    ) -> Flow<Aggregator> {
        use AggregateFunction::{Max, Min, Sample};
        let distinct = distinct && !matches!(aggregate.function, Min | Max | Sample);
        let argument = aggregate
            .argument
            .as_ref()
            .filter(|_| distinct || !counts_every_row(aggregate, &group.inner));

        let mut counted_once = Slots::from(group.keys.as_slice());
        match argument {
            Some(_) => counted_once.insert(aggregate.slot),
            None => counted_once.extend(group.visible.iter().copied()),
        }

        Ok(Aggregator {
            slot: aggregate.slot,
            function: aggregate.function.clone(),
            argument: argument
                .map(|argument| self.evaluator(chain, argument))
                .transpose()?,
            distinct: distinct.then(|| counted_once.to_vec()),
        })
    }

    /// For a lone triple pattern whose constants, and then `key`, are the start of an order.
    fn counts(
        &self,
        pattern: &Pattern,
        key: Option<Slot>,
        counts: Vec<Slot>,
        known: &Known,
    ) -> Flow<Option<Node<'q>>> {
        let PatternKind::Triple(triple) = &pattern.kind else {
            return Ok(None);
        };
        let Some(by) = self
            .counted_by(triple, key)?
            .filter(|_| pattern.uses.is_disjoint(&known.maybe))
        else {
            return Ok(None);
        };

        let estimated_keys = match triple
            .places
            .iter()
            .position(|place| key.is_some() && place.slot() == key)
        {
            Some(PREDICATE) => PREDICATES,
            Some(position) => self.size(triple)? / self.fan_out(triple, 1 << position)?.max(1.0),
            None => 1.0,
        };
        let label = || {
            let by_key = key.map_or_else(String::new, |key| format!(" by {}", self.show_slot(key)));
            format!(
                "{}  [counted from the index{by_key}]",
                self.show_triple(triple)
            )
        };
        Ok(Some(self.node(
            op::Counts {
                by,
                key,
                counts,
                estimated_keys,
            },
            estimated_keys,
            label,
        )))
    }

    fn counted_by(&self, triple: &Triple, key: Option<Slot>) -> Flow<Option<CountedBy>> {
        let constants = triple
            .places
            .iter()
            .filter(|place| place.term().is_some())
            .count();
        let accesses = Order::ALL.map(|order| Access::new(triple, order));
        if accesses[0].repeats_a_variable() {
            return Ok(None);
        }

        let fits = |access: &Access| {
            let is_key_next = constants < 3 && access.slots[constants] == key;
            access.prefix.len() == constants && (key.is_none() || is_key_next)
        };
        let by_prefix = accesses.into_iter().find(fits).map(CountedBy::Prefix);

        Ok(match (&triple.graphs, triple.graphs.only()) {
            (Graphs::Named(graph, None), _) if key == Some(*graph) => {
                (constants == 0).then_some(CountedBy::Graph)
            }
            (Graphs::Merged(None) | Graphs::Named(_, None), _) => by_prefix,
            (Graphs::Merged(_), Some(graph)) if constants == 0 && key.is_none() => {
                Some(CountedBy::OneGraph(graph))
            }
            (Graphs::Merged(_), Some(_)) => {
                let in_all_graphs = self.rows_in_all_graphs(triple)?;
                let is_large = self.size(triple)? >= in_all_graphs as f64 * COUNTED_GRAPH_SHARE;
                by_prefix.filter(|_| is_large)
            }
            _ => None,
        })
    }
}

/// Whether it is COUNT of `*`, or of a variable that every row has.
fn counts_every_row(aggregate: &Aggregate, rows: &Pattern) -> bool {
    let is_always_bound = match &aggregate.argument {
        Some(argument) => argument
            .slot()
            .is_some_and(|slot| rows.certain.contains(slot)),
        None => true,
    };
    aggregate.function == AggregateFunction::Count && is_always_bound
}
