//! Numbers and terms as the bytes of records.
//!
//! A term is its number. A listed term is a marker and its stored form, so that equal terms have equal bytes.

use crate::sparql::algebra::Slot;
use crate::sparql::batch::{BATCH_ROWS, Batch, Packed, Sink};
use crate::sparql::context::Flow;
use crate::sparql::terms::{ABSENT, TermList, is_listed};
use crate::sparql::worker::Worker;
use crate::store::TermId;

const LISTED_MARKER: u64 = ABSENT.0;

/// In a form that sorts as the numbers do.
#[inline]
pub fn put_number(number: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(&number.to_be_bytes());
}

#[inline]
pub fn take_number(bytes: &mut &[u8]) -> u64 {
    let taken = bytes.split_off(..size_of::<u64>()).unwrap_or_default();
    u64::from_be_bytes(taken.try_into().unwrap_or_default())
}

pub fn put_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    put_number(bytes.len() as u64, out);
    out.extend_from_slice(bytes);
}

pub fn take_bytes<'a>(bytes: &mut &'a [u8]) -> &'a [u8] {
    let length = take_number(bytes) as usize;
    bytes.split_off(..length).unwrap_or_default()
}

#[inline]
pub fn put_term(id: TermId, terms: &TermList, out: &mut Vec<u8>) {
    if is_listed(id) {
        put_number(LISTED_MARKER, out);
        put_bytes(terms.get(id), out);
    } else {
        put_number(id.0, out);
    }
}

/// Makes batches of rows that were written term after term.
pub struct RowBuilder<'a> {
    slots: &'a [Slot],
    columns: Vec<Vec<TermId>>,
    terms: TermList,
    rows: usize,
}

impl<'a> RowBuilder<'a> {
    pub fn new(slots: &'a [Slot]) -> Self {
        Self {
            slots,
            columns: vec![Vec::new(); slots.len()],
            terms: TermList::default(),
            rows: 0,
        }
    }

    pub fn is_full(&self) -> bool {
        self.rows >= BATCH_ROWS
    }

    #[inline]
    pub fn push(&mut self, mut row: &[u8]) {
        for column in &mut self.columns {
            column.push(match take_number(&mut row) {
                LISTED_MARKER => self.terms.push(take_bytes(&mut row)),
                number => TermId(number),
            });
        }
        self.rows += 1;
    }

    #[inline]
    pub fn push_and_send(&mut self, worker: &Worker<'_>, row: &[u8], out: &mut Sink<'_>) -> Flow {
        self.push(row);
        if self.is_full() {
            return self.take().send(worker, out);
        }
        Ok(())
    }

    /// The rows so far.
    pub fn take(&mut self) -> Packed {
        let Self {
            slots,
            columns,
            terms,
            rows,
        } = std::mem::replace(self, Self::new(self.slots));
        let batch = Batch::from_columns(rows, slots.iter().copied().zip(columns));
        Packed { batch, terms }
    }
}
