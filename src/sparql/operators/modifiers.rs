//! DISTINCT, OFFSET and LIMIT.

use super::{Operator, PlanNode, Row, Sink};
use crate::sparql::algebra::Slot;
use crate::sparql::context::{Context, Flow, Reservation, Stop};
use crate::store::TermId;
use hashbrown::HashTable;
use std::hash::BuildHasher;

/// Numbers tuples of one width in the order of their first appearance.
pub struct TupleSet<'q> {
    context: &'q Context<'q>,
    width: usize,
    values: Vec<TermId>,
    table: HashTable<usize>,
    hasher: foldhash::fast::RandomState,
    memory: Reservation<'q>,
}

impl<'q> TupleSet<'q> {
    pub fn new(context: &'q Context<'q>, width: usize) -> Self {
        Self {
            context,
            width,
            values: Vec::new(),
            table: HashTable::new(),
            hasher: Default::default(),
            memory: context.reservation(),
        }
    }

    pub fn count(&self) -> usize {
        self.table.len()
    }

    pub fn get(&self, number: usize) -> &[TermId] {
        &self.values[number * self.width..][..self.width]
    }

    /// The tuple's number, and whether it is new.
    #[inline]
    pub fn insert(&mut self, tuple: impl IntoIterator<Item = TermId>) -> Flow<(usize, bool)> {
        let Self {
            context,
            width,
            values,
            table,
            hasher,
            memory,
        } = self;
        let number = table.len();
        let start = values.len();
        values.extend(tuple);
        let get = |number: usize| &values[number * *width..][..*width];
        let hash = hasher.hash_one(get(number));
        if let Some(&earlier) = table.find(hash, |&other| get(other) == get(number)) {
            values.truncate(start);
            return Ok((earlier, false));
        }
        memory.grow(24 + 16 * *width)?;
        get(number).iter().for_each(|&value| context.pin(value));
        table.insert_unique(hash, number, |&other| hasher.hash_one(get(other)));
        Ok((number, true))
    }
}

pub struct Distinct<'q>(pub &'q Context<'q>, pub Vec<Slot>, pub PlanNode<'q>);

impl<'q> Operator<'q> for Distinct<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let Self(context, columns, inner) = self;
        let mut seen = TupleSet::new(context, columns.len());
        inner.run(row, &mut |row| {
            if seen.insert(columns.iter().map(|&slot| row[slot]))?.1 {
                out(row)
            } else {
                Ok(())
            }
        })
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        vec![&self.2]
    }
}

pub struct Slice<'q> {
    pub offset: usize,
    pub limit: Option<usize>,
    pub inner: PlanNode<'q>,
}

impl<'q> Operator<'q> for Slice<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let mut to_skip = self.offset;
        let mut left = self.limit.unwrap_or(usize::MAX);
        if left == 0 {
            return Ok(());
        }
        let flow = self.inner.run(row, &mut |row| {
            if to_skip > 0 {
                to_skip -= 1;
                return Ok(());
            }
            out(row)?;
            left -= 1;
            if left == 0 { Err(Stop::Enough) } else { Ok(()) }
        });
        if left == 0 { Ok(()) } else { flow }
    }

    fn children(&self) -> Vec<&PlanNode<'q>> {
        vec![&self.inner]
    }
}
