//! One aggregate of one group, over some of its rows. The states of consecutive rows merge.

use crate::sparql::context::Flow;
use crate::sparql::expression::{Number, Value};
use crate::sparql::spill::{put_bytes, put_number, take_bytes, take_number};
use crate::sparql::terms::{UNBOUND, count_id, is_listed};
use crate::sparql::worker::Worker;
use crate::store::TermId;
use oxsdatatypes::Decimal;
use spargebra::algebra::AggregateFunction;

#[derive(Clone, Default)]
pub enum State {
    #[default]
    Empty,
    Error,
    Count(u64),
    /// With the number of its terms.
    Sum(Box<(Number, u64)>),
    Chosen(Box<Chosen>),
    Text(String),
}

/// The least, greatest or first term so far.
#[derive(Clone)]
pub struct Chosen {
    pub key: Box<[u8]>,
    id: TermId,
    /// The stored form of a listed term, which outlives its list.
    stored: Box<[u8]>,
}

pub fn separator(function: &AggregateFunction) -> &str {
    match function {
        AggregateFunction::GroupConcat {
            separator: Some(separator),
        } => separator,
        _ => " ",
    }
}

impl State {
    pub fn chosen(worker: &Worker<'_>, id: TermId, key: &[u8]) -> Self {
        let stored = if is_listed(id) {
            worker.terms().get(id).into()
        } else {
            Box::default()
        };
        Self::Chosen(Box::new(Chosen {
            key: key.into(),
            id,
            stored,
        }))
    }

    /// What it holds on the heap.
    #[inline]
    pub fn bytes(&self) -> usize {
        match self {
            Self::Empty | Self::Error | Self::Count(_) => 0,
            Self::Sum(_) => size_of::<(Number, u64)>(),
            Self::Chosen(chosen) => {
                2 * size_of::<Chosen>() + chosen.key.len() + chosen.stored.len()
            }
            Self::Text(text) => text.capacity() + 16,
        }
    }

    #[inline]
    pub fn merge(&mut self, later: Self, function: &AggregateFunction) {
        match (&mut *self, later) {
            (Self::Count(count), Self::Count(more)) => *count += more,
            (Self::Error, _) | (_, Self::Empty) => {}
            (Self::Sum(sum), Self::Sum(more)) => match sum.0.add(more.0) {
                Some(total) => **sum = (total, sum.1 + more.1),
                None => *self = Self::Error,
            },
            (Self::Chosen(best), Self::Chosen(other)) => match function {
                AggregateFunction::Min if other.key < best.key => *best = other,
                AggregateFunction::Max if other.key > best.key => *best = other,
                _ => {}
            },
            (Self::Text(text), Self::Text(more)) => text.extend([separator(function), &more]),
            (_, later) => *self = later,
        }
    }

    /// `buffer` is for the result's stored form.
    #[inline]
    pub fn finish(
        self,
        worker: &Worker<'_>,
        function: &AggregateFunction,
        buffer: &mut Vec<u8>,
    ) -> Flow<TermId> {
        use AggregateFunction::{Avg, Count, GroupConcat, Sum};
        let value = match (self, function) {
            (Self::Count(count), _) => return Ok(count_id(count)),
            (Self::Chosen(chosen), _) if is_listed(chosen.id) => return worker.add(&chosen.stored),
            (Self::Chosen(chosen), _) => return Ok(chosen.id),
            (Self::Sum(sum), Avg) => sum
                .0
                .divide(Number::Integer(sum.1 as i64))
                .map(Value::Number),
            (Self::Sum(sum), _) => Some(Value::Number(sum.0)),
            (Self::Text(text), _) => Some(Value::string(text)),
            (Self::Empty, Count | Sum | Avg) => Some(Value::integer(0)),
            (Self::Empty, GroupConcat { .. }) => Some(Value::string("")),
            (Self::Empty | Self::Error, _) => None,
        };
        value.map_or(Ok(UNBOUND), |value| value.id(worker, buffer))
    }

    /// A letter for the variant, and its fields.
    pub fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Empty => out.push(b'-'),
            Self::Error => out.push(b'!'),
            Self::Count(count) => {
                out.push(b'n');
                put_number(*count, out);
            }
            Self::Sum(sum) => {
                let (letter, bits) = match sum.0 {
                    Number::Integer(value) => (b'i', i128::from(value)),
                    Number::Decimal(value) => (b'd', i128::from_be_bytes(value.to_be_bytes())),
                    Number::Float(value) => (b'f', value.to_bits().into()),
                    Number::Double(value) => (b'e', value.to_bits().into()),
                };
                out.push(letter);
                put_bytes(&bits.to_be_bytes(), out);
                put_number(sum.1, out);
            }
            Self::Chosen(chosen) => {
                out.push(b'c');
                put_bytes(&chosen.key, out);
                put_number(chosen.id.0, out);
                put_bytes(&chosen.stored, out);
            }
            Self::Text(text) => {
                out.push(b't');
                put_bytes(text.as_bytes(), out);
            }
        }
    }

    pub fn take(bytes: &mut &[u8]) -> Self {
        match bytes.split_off_first() {
            Some(b'-') => Self::Empty,
            Some(b'n') => Self::Count(take_number(bytes)),
            Some(b't') => Self::Text(String::from_utf8_lossy(take_bytes(bytes)).into_owned()),
            Some(b'c') => Self::Chosen(Box::new(Chosen {
                key: take_bytes(bytes).into(),
                id: TermId(take_number(bytes)),
                stored: take_bytes(bytes).into(),
            })),
            Some(letter @ (b'i' | b'd' | b'f' | b'e')) => {
                let bits = i128::from_be_bytes(take_bytes(bytes).try_into().unwrap_or_default());
                let total = match letter {
                    b'i' => Number::Integer(bits as i64),
                    b'd' => Number::Decimal(Decimal::from_be_bytes(bits.to_be_bytes())),
                    b'f' => Number::Float(f32::from_bits(bits as u32)),
                    _ => Number::Double(f64::from_bits(bits as u64)),
                };
                Self::Sum(Box::new((total, take_number(bytes))))
            }
            _ => Self::Error,
        }
    }
}
