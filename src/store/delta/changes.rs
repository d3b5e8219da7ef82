//! Gathers the quads that a delta adds and removes, and writes them in both orders.

use crate::store::derive::GraphSizes;
use crate::store::numbering::Numbering;
use crate::store::pieces::PieceWriter;
use crate::store::segment::{REMOVED_SIZES, pieces_name};
use crate::store::sorter::Sorter;
use crate::store::table::{Row, Table, TableWriter};
use crate::store::{GRAPH_COLUMN, Order, Result, Segment, TermId};
use std::cmp::Ordering;
use std::path::Path;

pub struct Changes {
    orders: [OrderChanges; 2],
    /// Of one order, before any cancel.
    count: u64,
}

struct OrderChanges {
    added: Sorter,
    removed: Sorter,
}

impl Changes {
    pub fn new(scratch: &Path, memory: usize) -> Result<Self> {
        let new = || {
            Ok(OrderChanges {
                added: Sorter::new(scratch, memory / 4)?,
                removed: Sorter::new(scratch, memory / 4)?,
            })
        };
        Ok(Self {
            orders: [new()?, new()?],
            count: 0,
        })
    }

    #[inline]
    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn add(&mut self, quad: Row) -> Result<()> {
        let add = |order: Order| self.add_key(order, order.key(quad));
        Order::ALL.into_iter().try_for_each(add)
    }

    pub fn remove(&mut self, quad: Row) -> Result<()> {
        let remove = |order: Order| self.remove_key(order, order.key(quad));
        Order::ALL.into_iter().try_for_each(remove)
    }

    /// The same quad must be added in the other order too.
    pub fn add_key(&mut self, order: Order, key: Row) -> Result<()> {
        self.count += u64::from(order == Order::Psog);
        self.orders[order as usize].added.add(key)
    }

    pub fn remove_key(&mut self, order: Order, key: Row) -> Result<()> {
        self.count += u64::from(order == Order::Psog);
        self.orders[order as usize].removed.add(key)
    }

    /// Returns how many quads are added and removed.
    pub fn write(self, base: &Segment, numbering: Numbering, folder: &Path) -> Result<u64> {
        let write = |changes: OrderChanges, order: Order| {
            let base = base.sorted(order).base().reopen(numbering)?;
            changes.write(order, &base, folder)
        };

        let [psog, posg] = self.orders;
        let (psog, posg) = rayon::join(|| write(psog, Order::Psog), || write(posg, Order::Posg));
        posg?;

        let (count, removed) = psog?;
        removed.write(folder, REMOVED_SIZES)?;
        Ok(count)
    }
}

impl OrderChanges {
    /// Returns how many quads are added and removed, and how many of each graph are removed.
    fn write(mut self, order: Order, base: &Table, folder: &Path) -> Result<(u64, GraphSizes)> {
        let mut added = TableWriter::create(folder, order.name())?;
        self.each_change(|key, is_added| if is_added { added.add(key) } else { Ok(()) })?;
        added.finish()?;

        let added = Table::open(folder, order.name())?;
        let out = TableWriter::create(folder, &pieces_name(order))?;
        let mut pieces = PieceWriter::new(out, base, &added);
        let mut count = 0;
        let mut removed = GraphSizes::default();

        self.each_change(|key, is_added| {
            count += 1;
            if is_added {
                return pieces.add(key);
            }
            removed.add(TermId(key[GRAPH_COLUMN]), 1);
            pieces.remove(key)
        })?;

        pieces.finish()?;
        Ok((count, removed))
    }

    /// Visits each key in order, with whether it is added. One that is both added and removed is left out.
    fn each_change(&mut self, mut visit: impl FnMut(Row, bool) -> Result<()>) -> Result<()> {
        const END: Row = [u64::MAX; 4];

        let mut added = self.added.sorted()?;
        let mut removed = self.removed.sorted()?;
        let mut next_added = added.next().unwrap_or(Ok(END))?;
        let mut next_removed = removed.next().unwrap_or(Ok(END))?;

        while next_added != END || next_removed != END {
            let order = next_added.cmp(&next_removed);
            match order {
                Ordering::Less => visit(next_added, true)?,
                Ordering::Greater => visit(next_removed, false)?,
                Ordering::Equal => {}
            }

            if order.is_le() {
                next_added = added.next().unwrap_or(Ok(END))?;
            }
            if order.is_ge() {
                next_removed = removed.next().unwrap_or(Ok(END))?;
            }
        }
        Ok(())
    }
}
