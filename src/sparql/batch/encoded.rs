//! A column as its distinct values and a code for each row, so that work is done once for each value.

use super::{Batch, Index, gather};
use crate::sparql::QueryError;
use crate::sparql::algebra::Slot;
use crate::sparql::context::Flow;
use crate::sparql::terms::TermList;
use crate::sparql::worker::Worker;
use crate::store::TermId;
use crate::store::term::View;

const FIBONACCI: u64 = 0x9e37_79b9_7f4a_7c15;
const STEPS_PER_TERM: usize = 16;

pub struct Encoded {
    /// In the order of their first rows, until they are sorted.
    pub values: Vec<TermId>,
    /// For each row, the place of its value.
    pub codes: Vec<Index>,
    /// Whether the column ascended as it came.
    pub was_ascending: bool,
}

impl Encoded {
    pub fn new(ids: &[TermId]) -> Self {
        if ids.is_sorted() {
            Self::by_runs(ids)
        } else {
            Self::by_hashing(ids)
        }
    }

    /// With the values ascending, which is the order that the store reads fastest.
    pub fn sorted(ids: &[TermId]) -> Self {
        let mut encoded = Self::new(ids);
        if encoded.was_ascending {
            return encoded;
        }

        let mut order: Vec<(TermId, Index)> = encoded.values.iter().copied().zip(0..).collect();
        order.sort_unstable_by_key(|&(id, _)| id);

        let mut new_codes = vec![0; order.len()];
        for (new_code, &(id, old_code)) in order.iter().enumerate() {
            encoded.values[new_code] = id;
            new_codes[old_code as usize] = new_code as Index;
        }
        encoded.codes = gather(&new_codes, &encoded.codes);
        encoded
    }

    fn by_runs(ids: &[TermId]) -> Self {
        let mut values = vec![TermId::default(); ids.len()];
        let mut codes = vec![0; ids.len()];
        let mut code = 0;
        let mut previous = ids.first().copied().unwrap_or_default();

        for (&id, row_code) in ids.iter().zip(&mut codes) {
            code += usize::from(id != previous);
            previous = id;
            values[code] = id;
            *row_code = code as Index;
        }

        values.truncate(code + 1);
        Self {
            values,
            codes,
            was_ascending: true,
        }
    }

    fn by_hashing(ids: &[TermId]) -> Self {
        const FREE: Index = Index::MAX;
        let mut table = vec![FREE; (2 * ids.len()).next_power_of_two()];
        let shift = u64::BITS - table.len().ilog2();
        let mask = table.len() - 1;
        let mut values: Vec<TermId> = Vec::with_capacity(ids.len());

        let code_of = |id: &TermId| {
            let mut place = (id.0.wrapping_mul(FIBONACCI) >> shift) as usize;
            loop {
                let code = table[place];
                match values.get(code as usize) {
                    Some(value) if value == id => return code,
                    Some(_) => place = (place + 1) & mask,
                    None => {
                        table[place] = values.len() as Index;
                        values.push(*id);
                        return table[place];
                    }
                }
            }
        };

        Self {
            codes: ids.iter().map(code_of).collect(),
            values,
            was_ascending: false,
        }
    }

    /// Numbers the distinct tuples of some columns. Returns each row's code, and each tuple's first row.
    pub fn tuples(batch: &Batch, slots: &[Slot]) -> (Vec<Index>, Vec<Index>) {
        let mut codes: Option<Vec<Index>> = None;
        for ids in slots.iter().filter_map(|&slot| batch.get(slot)) {
            let column = Self::new(ids);
            codes = Some(match codes {
                None => column.codes,
                Some(before) => {
                    let pair = |(&a, &b)| TermId(u64::from(a) << Index::BITS | u64::from(b));
                    let pairs: Vec<_> = before.iter().zip(&column.codes).map(pair).collect();
                    Self::new(&pairs).codes
                }
            });
        }
        let codes = codes.unwrap_or_else(|| vec![0; batch.rows()]);

        // Codes are given out in order, so a first row has the next one.
        let mut first_rows = vec![0; codes.len() + 1];
        let mut count = 0;
        for (row, &code) in codes.iter().enumerate() {
            first_rows[count] = row as Index;
            count += usize::from(code as usize == count);
        }

        first_rows.truncate(count);
        (codes, first_rows)
    }
}

/// A column with the stored forms of its distinct values.
pub struct Decoded {
    pub codes: Vec<Index>,
    terms: TermList,
}

impl Decoded {
    pub fn new(worker: &Worker<'_>, ids: &[TermId]) -> Flow<Self> {
        let limit = worker.context.limits.memory.0;
        Self::within(worker, ids, limit)?.ok_or_else(|| QueryError::Memory { limit }.into())
    }

    /// `None` if the terms take more than `most` bytes.
    pub fn within(worker: &Worker<'_>, ids: &[TermId], most: usize) -> Flow<Option<Self>> {
        let Encoded { values, codes, .. } = Encoded::sorted(ids);
        let mut decoder = worker.decoder();
        let mut terms = TermList::default();

        for id in values {
            worker.step(STEPS_PER_TERM)?;
            terms.push(decoder.stored(id)?);
            if terms.bytes() > most {
                return Ok(None);
            }
        }
        worker.make_room(terms.bytes())?;
        Ok(Some(Self { codes, terms }))
    }

    pub fn bytes(&self) -> usize {
        self.terms.bytes()
    }

    /// By code. An unbound value is `None`.
    pub fn views(&self) -> impl Iterator<Item = Option<View<'_>>> {
        (0..self.terms.len()).map(|code| View::of(self.terms.at(code)))
    }
}
