//! Expressions on batches.
//!
//! An [`Evaluator`] computes its [scalar] form once for each distinct value of its variables, and reads those from the
//! dictionary in order. A [`Predicate`] first decides what term numbers alone can tell.

mod compare;
mod delegate;
mod functions;
mod memo;
mod moments;
mod number;
mod on_bytes;
mod predicate;
mod ranges;
mod regexes;
mod scalar;
pub mod sort_key;
mod value;

pub use compare::equality_hash;
pub use memo::Memos;
pub use number::Number;
pub use predicate::Predicate;
pub use scalar::Compiler;
pub use value::Value;

use super::algebra::{Expression, Slot, Slots};
use super::batch::{Batch, Decoded, Encoded, Index, gather};
use super::context::Flow;
use super::terms::{UNBOUND, is_stored};
use super::worker::Worker;
use crate::store::TermId;
use memo::{Memo, Outcome};
use on_bytes::ByteFunction;
use scalar::{Scalar, Scope};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const STEPS_PER_TERM: usize = 16;

static NEXT_NUMBER: AtomicUsize = AtomicUsize::new(1);

pub struct Evaluator {
    scalar: Scalar,
    /// The variables that it reads.
    slots: Vec<Slot>,
    is_volatile: bool,
    /// Tells its results from others in a memo.
    number: usize,
}

/// Results for the distinct values of a batch.
pub struct PerValue<T> {
    pub results: Vec<T>,
    /// For each row, the place of its result.
    pub codes: Vec<Index>,
}

impl<T: Copy> PerValue<T> {
    pub fn by_row(&self) -> Vec<T> {
        gather(&self.results, &self.codes)
    }
}

impl Compiler<'_, '_> {
    pub fn evaluator(&self, expression: &Expression) -> Flow<Evaluator> {
        let mut slots = Vec::new();
        Ok(Evaluator {
            scalar: self.scalar(expression, &mut slots)?,
            slots,
            is_volatile: expression.is_volatile(),
            number: NEXT_NUMBER.fetch_add(1, Relaxed),
        })
    }
}

impl Evaluator {
    pub fn variable(slot: Slot) -> Self {
        Self {
            scalar: Scalar::Argument(0),
            slots: vec![slot],
            is_volatile: false,
            number: NEXT_NUMBER.fetch_add(1, Relaxed),
        }
    }

    pub fn slots(&self) -> Slots {
        self.slots.as_slice().into()
    }

    pub fn is_volatile(&self) -> bool {
        self.is_volatile
    }

    /// The slot, if this is a bare variable.
    pub fn as_slot(&self) -> Option<Slot> {
        matches!(self.scalar, Scalar::Argument(_)).then(|| self.slots[0])
    }

    /// The variable by which it would like the rows sorted.
    pub fn order(&self) -> Option<Slot> {
        self.slots.first().copied()
    }

    /// Each row's value, without a look in the store. An error is [`UNBOUND`].
    pub fn ids(&self, worker: &Worker<'_>, batch: &Batch) -> Flow<Vec<TermId>> {
        if let Some(slot) = self.as_slot() {
            return Ok(batch.column(slot).into_owned());
        }

        let mut buffer = Vec::new();
        let id = |value: Option<Value<'_>>| {
            value.map_or(Ok(UNBOUND), |value| value.id(worker, &mut buffer))
        };
        Ok(self.evaluate(worker, batch, id)?.by_row())
    }

    pub fn truths(&self, worker: &Worker<'_>, batch: &Batch) -> Flow<PerValue<Option<bool>>> {
        self.evaluate(worker, batch, |value| {
            Ok(value.and_then(|value| value.truth()))
        })
    }

    pub fn numbers(&self, worker: &Worker<'_>, batch: &Batch) -> Flow<PerValue<Option<Number>>> {
        self.evaluate(worker, batch, |value| {
            Ok(value.and_then(|value| value.number()))
        })
    }

    /// Where `T` is remembered, `convert` must be the same each time.
    pub fn evaluate<T: Outcome>(
        &self,
        worker: &Worker<'_>,
        batch: &Batch,
        convert: impl FnMut(Option<Value<'_>>) -> Flow<T>,
    ) -> Flow<PerValue<T>> {
        worker.step(batch.rows())?;
        let [slot] = self.slots[..] else {
            return self.by_tuples(worker, batch, convert);
        };
        if self.is_volatile {
            return self.by_tuples(worker, batch, convert);
        }

        // Ascending values do not come again, and are not worth remembering.
        let encoded = Encoded::new(&batch.column(slot));
        let taken = || T::memo(&mut worker.memos.borrow_mut()).map(std::mem::take);
        let mut memo = if encoded.was_ascending { None } else { taken() };

        let results = self.by_values(worker, &encoded.values, memo.as_mut(), convert)?;
        if let (Some(memo), Some(place)) = (memo, T::memo(&mut worker.memos.borrow_mut())) {
            *place = memo;
        }
        Ok(PerValue {
            results,
            codes: encoded.codes,
        })
    }

    fn by_values<T: Outcome>(
        &self,
        worker: &Worker<'_>,
        values: &[TermId],
        mut memo: Option<&mut Memo<T>>,
        mut convert: impl FnMut(Option<Value<'_>>) -> Flow<T>,
    ) -> Flow<Vec<T>> {
        let mut results = vec![T::default(); values.len()];
        let mut unknown = Vec::with_capacity(values.len());
        for (place, &id) in values.iter().enumerate() {
            match memo.as_ref().and_then(|memo| memo.get((self.number, id))) {
                Some(result) => results[place] = result,
                None => unknown.push((id, place)),
            }
        }
        unknown.sort_unstable_by_key(|&(id, _)| id);

        let own_copy = worker
            .memos
            .borrow_mut()
            .byte_functions
            .remove(&self.number);
        let on_bytes = own_copy.unwrap_or_else(|| ByteFunction::of(&self.scalar));

        let mut decoder = worker.decoder();
        for (id, place) in unknown {
            let mut quick = None;
            if let Some(function) = &on_bytes {
                let stored = decoder.stored(id)?;
                worker.step(stored.len() / 8)?;
                quick = function.apply(stored);
            }

            worker.step(STEPS_PER_TERM)?;
            results[place] = if quick.is_some() {
                convert(quick)?
            } else {
                let arguments = [Value::decode(&mut decoder, id)?];
                convert(self.scalar.value(&Scope::new(worker, &arguments))?)?
            };

            if let Some(memo) = memo.as_mut().filter(|_| is_stored(id)) {
                memo.keep((self.number, id), results[place]);
            }
        }

        worker
            .memos
            .borrow_mut()
            .byte_functions
            .insert(self.number, on_bytes);
        Ok(results)
    }

    fn by_tuples<T>(
        &self,
        worker: &Worker<'_>,
        batch: &Batch,
        mut convert: impl FnMut(Option<Value<'_>>) -> Flow<T>,
    ) -> Flow<PerValue<T>> {
        let every_row = || (0..batch.rows() as Index).collect();
        let (codes, first_rows) = match self.is_volatile {
            true => (every_row(), every_row()),
            false => Encoded::tuples(batch, &self.slots),
        };

        let decode = |slot: &Slot| Decoded::new(worker, &gather(&batch.column(*slot), &first_rows));
        let columns = self.slots.iter().map(decode).collect::<Flow<Vec<_>>>()?;
        let values: Vec<Vec<_>> = columns
            .iter()
            .map(|column| {
                column
                    .views()
                    .map(|view| view.map(Value::of_view))
                    .collect()
            })
            .collect();

        let mut results = Vec::with_capacity(first_rows.len());
        let mut arguments = Vec::new();
        for tuple in 0..first_rows.len() {
            let each = columns.iter().zip(&values);
            arguments.clear();
            arguments.extend(each.map(|(column, values)| {
                values[column.codes[tuple] as usize]
                    .as_ref()
                    .map(Value::borrowed)
            }));
            results.push(convert(
                self.scalar.value(&Scope::new(worker, &arguments))?,
            )?);
        }
        Ok(PerValue { results, codes })
    }
}
