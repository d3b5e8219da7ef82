//! GROUP BY and the aggregates.

use super::{Operator, PlanNode, Row, Sink, TupleSet, bind};
use crate::sparql::algebra::{Operation, Slot};
use crate::sparql::context::{Context, Decoder, Flow, Reservation, UNBOUND};
use crate::sparql::expression::{Delegate, Evaluator, SortKey, small_integer};
use crate::store::TermId;
use crate::store::term::View;
use oxrdf::{Literal, Term};
use spargebra::algebra::AggregateFunction;

pub struct Aggregator<'q> {
    pub slot: Slot,
    pub function: AggregateFunction,
    /// `None` is `*`.
    pub argument: Option<Evaluator<'q>>,
    pub distinct: bool,
}

pub struct Grouping<'q> {
    pub context: &'q Context<'q>,
    pub keys: Vec<Slot>,
    pub visible: Vec<Slot>,
    pub aggregators: Vec<Aggregator<'q>>,
    pub inner: PlanNode<'q>,
}

/// One aggregate of one group.
#[derive(Clone, Default)]
struct AggregateState {
    count: u64,
    /// Boxed, so that a count takes little room.
    value: Option<Box<Value>>,
}

#[derive(Clone)]
enum Value {
    /// The sum of the small integers, and of all other numbers.
    Sum(i64, Option<Term>),
    Chosen(SortKey, TermId),
    Text(String),
    Error,
}

/// The working memory of one aggregator.
struct Work<'q> {
    context: &'q Context<'q>,
    states: Vec<AggregateState>,
    seen: TupleSet<'q>,
    decoder: Decoder<'q>,
    add: Delegate,
    memory: Reservation<'q>,
}

impl<'q> Work<'q> {
    fn new(context: &'q Context<'q>, width: usize) -> Self {
        let seen = TupleSet::new(context, 1 + width);
        let add = Delegate::new(&Operation::Add, 2);
        Self {
            context,
            states: Vec::new(),
            seen,
            decoder: context.decoder(),
            add,
            memory: context.reservation(),
        }
    }

    #[inline]
    fn add(
        &mut self,
        aggregator: &mut Aggregator<'q>,
        group: usize,
        visible: &[Slot],
        row: &mut Row,
    ) -> Flow {
        let in_group = [TermId(group as u64)].into_iter();
        let Some(argument) = &mut aggregator.argument else {
            let counts = !aggregator.distinct
                || self
                    .seen
                    .insert(in_group.chain(visible.iter().map(|&slot| row[slot])))?
                    .1;
            self.states[group].count += u64::from(counts);
            return Ok(());
        };
        let mark = argument.slot().is_none().then(|| self.context.mark());
        let id = argument.term(row)?;
        if !aggregator.distinct || self.seen.insert(in_group.chain([id]))?.1 {
            self.states[group].count += u64::from(id != UNBOUND);
            if aggregator.function != AggregateFunction::Count {
                self.fold(&aggregator.function, group, id)?;
            }
        }
        mark.into_iter().for_each(|mark| self.context.release(mark));
        Ok(())
    }

    fn fold(&mut self, function: &AggregateFunction, group: usize, id: TermId) -> Flow {
        use AggregateFunction::{Avg, GroupConcat, Max, Min, Sample, Sum};
        let held = &mut self.states[group].value;
        if *function == Sample && (held.is_some() || id == UNBOUND) {
            return Ok(());
        }
        self.context.step(16)?;
        if held.is_none() {
            self.memory.grow(2 * size_of::<Value>())?;
        }
        let value = match (function, self.decoder.view(id)?, held.as_deref_mut()) {
            (_, None, _)
            | (_, _, Some(Value::Error))
            | (GroupConcat { .. }, Some(View::Blank(_)), _) => Value::Error,
            (Sum | Avg, Some(view), sum) => {
                let (small, other) = if let Some(Value::Sum(small, other)) = sum {
                    (*small, other.take())
                } else {
                    (0, None)
                };
                match small_integer(&view).and_then(|number| small.checked_add(number)) {
                    Some(small) => Value::Sum(small, other),
                    None => {
                        let other = self.add.call([
                            other.unwrap_or_else(|| Literal::from(0).into()),
                            view.into_term(),
                        ]);
                        other.map_or(Value::Error, |other| Value::Sum(small, Some(other)))
                    }
                }
            }
            (GroupConcat { separator }, Some(view), text) => {
                let separator = separator.as_deref().unwrap_or(" ");
                self.memory
                    .grow(2 * (separator.len() + view.text().len()))?;
                if let Some(Value::Text(text)) = text {
                    text.extend([separator, view.text()]);
                    return Ok(());
                }
                Value::Text(view.text().into())
            }
            (_, view, chosen) => {
                let key = SortKey::of(view);
                match chosen {
                    Some(Value::Chosen(best, _))
                        if *function == Min && key >= *best || *function == Max && key <= *best =>
                    {
                        return Ok(());
                    }
                    Some(Value::Chosen(best, _)) => self.memory.shrink(best.bytes()),
                    _ => {}
                }
                self.memory.grow(key.bytes())?;
                self.context.pin(id);
                Value::Chosen(key, id)
            }
        };
        match held {
            Some(held) => **held = value,
            None => *held = Some(value.into()),
        }
        Ok(())
    }

    fn finish(&mut self, function: &AggregateFunction, group: usize) -> Flow<TermId> {
        let AggregateState { count, value } = std::mem::take(&mut self.states[group]);
        let term = match (function, value.map(|value| *value)) {
            (AggregateFunction::Count | AggregateFunction::Sum | AggregateFunction::Avg, None) => {
                return self.context.count(count);
            }
            (AggregateFunction::GroupConcat { .. }, None) => Some(Literal::from("").into()),
            (_, None | Some(Value::Error)) => None,
            (_, Some(Value::Chosen(_, id))) => return Ok(id),
            (_, Some(Value::Text(text))) => Some(Literal::from(text).into()),
            (_, Some(Value::Sum(small, other))) => {
                let sum = self.add.call([
                    Literal::from(small).into(),
                    other.unwrap_or_else(|| Literal::from(0).into()),
                ]);
                let average = |sum| {
                    Delegate::new(&Operation::Divide, 2).call([sum, Literal::from(count).into()])
                };
                if *function == AggregateFunction::Avg {
                    sum.and_then(average)
                } else {
                    sum
                }
            }
        };
        term.map_or(Ok(UNBOUND), |term| self.context.intern(term.as_ref()))
    }
}

impl<'q> Operator<'q> for Grouping<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let Self {
            context,
            keys,
            visible,
            aggregators,
            inner,
        } = self;
        let width = |aggregator: &Aggregator<'_>| {
            if aggregator.argument.is_some() {
                1
            } else {
                visible.len()
            }
        };
        let mut works: Vec<_> = aggregators
            .iter()
            .map(|aggregator| Work::new(context, width(aggregator)))
            .collect();
        let mut groups = TupleSet::new(context, keys.len());
        let open_group = |works: &mut [Work<'q>]| {
            works.iter_mut().try_for_each(|work| {
                work.states.push(AggregateState::default());
                work.memory.grow(2 * size_of::<AggregateState>())
            })
        };
        if keys.is_empty() {
            groups.insert([])?;
            open_group(&mut works)?;
        }
        let mut group = 0;
        inner.run(row, &mut |row| {
            let key = || keys.iter().map(|&slot| row[slot]);
            // Rows often come in the order of their groups.
            if groups.count() == 0 || !key().eq(groups.get(group).iter().copied()) {
                let (number, is_new) = groups.insert(key())?;
                group = number;
                if is_new {
                    open_group(&mut works)?;
                }
            }
            works
                .iter_mut()
                .zip(aggregators.iter_mut())
                .try_for_each(|(work, aggregator)| work.add(aggregator, group, visible, row))
        })?;
        let slots: Vec<_> = keys
            .iter()
            .copied()
            .chain(aggregators.iter().map(|aggregator| aggregator.slot))
            .collect();
        let mut values = Vec::new();
        for group in 0..groups.count() {
            context.step(16)?;
            let mark = context.mark();
            groups.get(group).clone_into(&mut values);
            for (work, aggregator) in works.iter_mut().zip(aggregators.iter()) {
                values.push(work.finish(&aggregator.function, group)?);
            }
            bind(row, &slots, &values, out)?;
            context.release(mark);
        }
        Ok(())
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        vec![&self.inner]
    }
}
