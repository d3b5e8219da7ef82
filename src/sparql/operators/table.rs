//! Rows that are held, and joined by hashing on all the variables that both sides bind.
//!
//! Either side may leave a shared variable unbound, which then agrees with anything. So the rows are grouped by which
//! shared variables they bind, and a group gets an index for each set of those that some probing row binds too.

use super::picks::Picks;
use crate::sparql::QueryError;
use crate::sparql::algebra::{Slot, Slots};
use crate::sparql::batch::{Batch, Index, Sink};
use crate::sparql::context::{Flow, Reservation, lock};
use crate::sparql::terms::{TermPool, UNBOUND, renumber_listed};
use crate::sparql::worker::Worker;
use crate::store::TermId;
use hashbrown::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

const FIBONACCI: u64 = 0x9e37_79b9_7f4a_7c15;
const END: Index = Index::MAX;

/// A bit for each of the first shared variables. Any others are only compared.
type Mask = u64;

/// How a table's rows join with an input. It is the same each time.
#[derive(Default)]
pub struct JoinShape {
    /// The table's variables that the input may have.
    pub shared: Vec<Slot>,
    /// Those of the result.
    pub carried: Slots,
    /// Whether one match for a row is enough, as it is when no column is gained and repeats do not count.
    pub wants_one: bool,
    /// As in MINUS, a match counts only if it shares a bound variable.
    pub must_overlap: bool,
}

pub struct Table<'q> {
    rows: usize,
    columns: Vec<(Slot, Vec<TermId>)>,
    pool: TermPool,
    groups: OnceLock<Vec<(Mask, Vec<Index>)>>,
    /// By group, and by the variables of the key.
    indexes: Mutex<HashMap<(usize, Mask), Arc<HashIndex>>>,
    memory: Mutex<Reservation<'q>>,
}

/// Chains of a group's rows, in order.
struct HashIndex {
    key: Vec<usize>,
    shift: u32,
    heads: Vec<Index>,
    /// Each row of the group, and the place of the next in its chain.
    links: Vec<(Index, Index)>,
}

#[inline]
fn hash(key: &[usize], columns: &[impl AsRef<[TermId]>], row: usize) -> u64 {
    let mix = |hash: u64, &column: &usize| {
        (hash.rotate_left(23) ^ columns[column].as_ref()[row].0).wrapping_mul(FIBONACCI)
    };
    key.iter().fold(0, mix)
}

#[inline]
fn mask_of(columns: &[impl AsRef<[TermId]>], row: usize) -> Mask {
    let bits = columns.iter().zip(0..Mask::BITS);
    bits.fold(0, |mask, (ids, bit)| {
        mask | Mask::from(ids.as_ref()[row] != UNBOUND) << bit
    })
}

impl<'q> Table<'q> {
    pub fn new(worker: &Worker<'q>, slots: impl IntoIterator<Item = Slot>) -> Self {
        Self {
            rows: 0,
            columns: slots.into_iter().map(|slot| (slot, Vec::new())).collect(),
            pool: TermPool::default(),
            groups: OnceLock::new(),
            indexes: Mutex::default(),
            memory: Mutex::new(worker.context.reservation()),
        }
    }

    pub fn append(&mut self, worker: &Worker<'q>, batch: &Batch) -> Flow {
        for (slot, column) in &mut self.columns {
            column.extend_from_slice(&batch.column(*slot));
            self.pool.adopt(&mut column[self.rows..], &worker.terms());
        }
        self.rows += batch.rows();

        if self.rows >= END as usize {
            let limit = worker.context.limits.memory.0;
            return Err(QueryError::Memory { limit }.into());
        }
        let ids: usize = self.columns.iter().map(|(_, ids)| ids.capacity()).sum();
        lock(&self.memory)
            .resize(ids * size_of::<TermId>() + self.rows * size_of::<Index>() + self.pool.bytes())
    }

    fn groups(&self, shared: &[&[TermId]]) -> &[(Mask, Vec<Index>)] {
        self.groups.get_or_init(|| {
            let mut groups = std::collections::BTreeMap::<_, Vec<_>>::new();
            for row in 0..self.rows {
                groups
                    .entry(mask_of(shared, row))
                    .or_default()
                    .push(row as Index);
            }
            groups.into_iter().collect()
        })
    }

    /// An index of each group, for probing rows that bind the variables in `bound`.
    fn indexes_for(
        &self,
        worker: &Worker<'q>,
        shared: &[&[TermId]],
        bound: Mask,
    ) -> Flow<Vec<Arc<HashIndex>>> {
        let mut known = lock(&self.indexes);
        let mut indexes = Vec::new();

        for (group, (mask, rows)) in self.groups(shared).iter().enumerate() {
            worker.step(8)?;
            let key = (group, mask & bound);
            if !known.contains_key(&key) {
                worker.step(4 * rows.len())?;
                lock(&self.memory).grow(rows.len() * 6 * size_of::<Index>())?;
                known.insert(key, Arc::new(HashIndex::new(shared, rows, mask & bound)));
            }
            indexes.push(Arc::clone(&known[&key]));
        }
        Ok(indexes)
    }

    pub fn join(
        &self,
        worker: &Worker<'q>,
        input: &Batch,
        shape: &JoinShape,
        out: &mut Sink<'_>,
    ) -> Flow {
        let columns = self
            .columns
            .iter()
            .map(|(slot, ids)| (*slot, ids.as_slice()));
        let gained = columns
            .clone()
            .filter(|(slot, _)| shape.carried.contains(*slot));
        let mut picks = Picks::new(
            worker,
            input,
            &shape.carried,
            gained.collect(),
            Some(self.pool.list()),
        );

        let (probes, shared): (Vec<_>, Vec<_>) = columns
            .filter(|(slot, _)| shape.shared.contains(slot))
            .map(|(slot, ids)| (self.in_own_numbers(worker, input, slot), ids))
            .unzip();

        let mut indexes = Vec::new();
        let mut last_mask = None;
        for row in 0..input.rows() {
            let mask = mask_of(&probes, row);
            if mask == 0 && probes.len() <= Mask::BITS as usize {
                let matches = if shape.must_overlap {
                    0
                } else {
                    self.rows.min(if shape.wants_one { 1 } else { usize::MAX })
                };
                picks.push_all(row, 0..matches as Index, out)?;
                continue;
            }
            if last_mask.replace(mask) != Some(mask) {
                indexes = self.indexes_for(worker, &shared, mask)?;
            }

            let usable = indexes
                .iter()
                .filter(|index| !shape.must_overlap || !index.key.is_empty());
            for candidate in usable.flat_map(|index| index.chain(hash(&index.key, &probes, row))) {
                worker.step(1)?;
                let agree = |(probe, held): (&Vec<TermId>, &&[TermId])| {
                    let pair = [probe[row], held[candidate as usize]];
                    pair[0] == pair[1] || pair.contains(&UNBOUND)
                };
                if probes.iter().zip(&shared).all(agree) {
                    picks.push(row, candidate, out)?;
                    if shape.wants_one {
                        break;
                    }
                }
            }
        }
        picks.send(out)
    }

    /// A column of the input, with its listed terms numbered as in this table.
    fn in_own_numbers(&self, worker: &Worker<'q>, input: &Batch, slot: Slot) -> Vec<TermId> {
        let mut ids = input.column(slot).into_owned();
        renumber_listed(&mut ids, |id| self.pool.find(worker.terms().get(id)));
        ids
    }
}

impl HashIndex {
    fn new(shared: &[&[TermId]], rows: &[Index], mask: Mask) -> Self {
        let key: Vec<_> = (0..Mask::BITS as usize)
            .filter(|bit| mask >> bit & 1 == 1)
            .collect();
        let mut heads = vec![END; (2 * rows.len()).next_power_of_two()];
        let shift = u64::BITS - heads.len().ilog2();

        let mut links = vec![(END, END); rows.len()];
        for (place, &row) in rows.iter().enumerate().rev() {
            let head = &mut heads[(hash(&key, shared, row as usize) >> shift) as usize];
            links[place] = (row, std::mem::replace(head, place as Index));
        }
        Self {
            key,
            shift,
            heads,
            links,
        }
    }

    /// The rows that may have a key with this hash.
    #[inline]
    fn chain(&self, hash: u64) -> impl Iterator<Item = Index> {
        let first = self
            .links
            .get(self.heads[(hash >> self.shift) as usize] as usize);
        std::iter::successors(first, |(_, next)| self.links.get(*next as usize))
            .map(|(row, _)| *row)
    }
}
