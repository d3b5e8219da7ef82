//! Rows that are held, and joined by hashing.

use super::{Operator, PlanNode, Row, Sink, bind};
use crate::sparql::algebra::Slot;
use crate::sparql::context::{Context, Flow, Reservation, UNBOUND};
use crate::store::TermId;
use hashbrown::HashMap;

pub struct Rows<'q> {
    context: &'q Context<'q>,
    pub slots: Vec<Slot>,
    values: Vec<TermId>,
    count: usize,
    /// A column that every row binds, and the rows by its value. It is chosen at the second probe that binds one.
    index: Option<(usize, HashMap<TermId, Vec<usize>>)>,
    is_full: Vec<bool>,
    probes: u64,
    memory: Reservation<'q>,
}

impl<'q> Rows<'q> {
    pub fn new(context: &'q Context<'q>, slots: Vec<Slot>) -> Self {
        let is_full = vec![true; slots.len()];
        let memory = context.reservation();
        Self {
            context,
            slots,
            values: Vec::new(),
            count: 0,
            index: None,
            is_full,
            probes: 0,
            memory,
        }
    }

    /// Adds a row: one value for each slot.
    pub fn push(&mut self, values: impl IntoIterator<Item = TermId>) -> Flow {
        self.memory.grow(16 * self.slots.len() + 1)?;
        for (value, is_full) in values.into_iter().zip(&mut self.is_full) {
            self.context.pin(value);
            self.values.push(value);
            *is_full &= value != UNBOUND;
        }
        self.count += 1;
        Ok(())
    }

    /// With `must_overlap`, as in MINUS, a row counts only if it shares a bound variable.
    pub fn join(&mut self, row: &mut Row, must_overlap: bool, out: &mut Sink<'_>) -> Flow {
        let width = self.slots.len();
        self.probes += 1;
        if self.index.is_none()
            && self.probes > 1
            && let Some(column) = (0..width)
                .find(|&column| self.is_full[column] && row[self.slots[column]] != UNBOUND)
        {
            self.memory.grow(self.count * 96)?;
            let mut index = HashMap::<_, Vec<_>>::new();
            (0..self.count).for_each(|number| {
                index
                    .entry(self.values[number * width + column])
                    .or_default()
                    .push(number)
            });
            self.index = Some((column, index));
        }
        let keyed = self
            .index
            .as_ref()
            .map(|(column, index)| (row[self.slots[*column]], index))
            .filter(|(key, _)| *key != UNBOUND);
        let visit = |number: usize| {
            self.context.step(1 + width)?;
            let values = &self.values[number * width..][..width];
            let overlaps = || {
                self.slots
                    .iter()
                    .zip(values)
                    .any(|(&slot, &value)| row[slot] != UNBOUND && value != UNBOUND)
            };
            if !must_overlap || overlaps() {
                bind(row, &self.slots, values, out)
            } else {
                Ok(())
            }
        };
        match keyed {
            Some((key, index)) => index
                .get(&key)
                .into_iter()
                .flatten()
                .copied()
                .try_for_each(visit),
            None => (0..self.count).try_for_each(visit),
        }
    }
}

pub struct Values<'q>(pub Rows<'q>);

impl<'q> Operator<'q> for Values<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        self.0.join(row, false, out)
    }
}

/// A pattern that is evaluated by itself, once for each setting of its parameters.
pub struct TableJoin<'q> {
    pub inner: PlanNode<'q>,
    pub rows: Rows<'q>,
    /// The variables that it may see: those of an enclosing EXISTS or GRAPH.
    pub parameters: Vec<Slot>,
    pub filled_for: Option<Vec<TermId>>,
    pub must_overlap: bool,
}

impl<'q> Operator<'q> for TableJoin<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let arguments = || self.parameters.iter().map(|&slot| row[slot]);
        if !self
            .filled_for
            .as_ref()
            .is_some_and(|filled| arguments().eq(filled.iter().copied()))
        {
            let context = self.rows.context;
            let slots = self.rows.slots.clone();
            let arguments = Vec::from_iter(arguments());
            arguments.iter().for_each(|&argument| context.pin(argument));
            self.rows = Rows::new(context, slots.clone());
            bind(
                &mut vec![UNBOUND; row.len()],
                &self.parameters,
                &arguments,
                &mut |alone| {
                    self.inner.run(alone, &mut |solution| {
                        self.rows.push(slots.iter().map(|&slot| solution[slot]))
                    })
                },
            )?;
            self.filled_for = Some(arguments);
        }
        self.rows.join(row, self.must_overlap, out)
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        vec![&self.inner]
    }
}
