//! The order of values in ORDER BY, MIN and MAX, as bytes that sort alike.
//!
//! It is a total order that agrees with `<` wherever SPARQL defines that. A key is its class and then its value, and no
//! key is the start of another, so that several can stand in a row.

use super::moments::instant;
use super::{Evaluator, Number, Value};
use crate::sparql::batch::{Batch, Index};
use crate::sparql::context::Flow;
use crate::sparql::terms::TermList;
use crate::sparql::worker::Worker;
use oxsdatatypes::{DayTimeDuration, Decimal};

#[derive(Clone, Copy)]
enum Class {
    Unbound,
    Blank,
    Iri,
    Number,
    Instant,
    Duration,
    Boolean,
    Text,
}

/// The keys of a batch's distinct values.
pub struct SortKeys {
    keys: TermList,
    places: Vec<usize>,
    /// For each row, the code of its value.
    pub codes: Vec<Index>,
}

impl SortKeys {
    pub fn new(
        worker: &Worker<'_>,
        batch: &Batch,
        evaluator: &Evaluator,
        descends: bool,
    ) -> Flow<Self> {
        let mut keys = TermList::default();
        let found = evaluator.evaluate(worker, batch, |value| {
            keys.push_with(|out| {
                let start = out.len();
                write(value.as_ref(), out);
                if descends {
                    out[start..].iter_mut().for_each(|byte| *byte = !*byte);
                }
            });
            worker.make_room(keys.bytes())?;
            Ok(keys.len() - 1)
        })?;

        Ok(Self {
            keys,
            places: found.results,
            codes: found.codes,
        })
    }

    pub fn by_code(&self) -> impl Iterator<Item = &[u8]> {
        self.places.iter().map(|&place| self.keys.at(place))
    }

    #[inline]
    pub fn of_row(&self, row: usize) -> &[u8] {
        self.keys.at(self.places[self.codes[row] as usize])
    }
}

pub fn write(value: Option<&Value<'_>>, out: &mut Vec<u8>) {
    let Some(value) = value else {
        return out.push(Class::Unbound as u8);
    };

    match value {
        Value::Blank(label) => write_texts(Class::Blank, &[label], out),
        Value::Iri(iri) => write_texts(Class::Iri, &[iri], out),
        Value::Text(text, language) => write_texts(Class::Text, &[text, language], out),
        _ if let Some(number) = value.number() => write_number(number, out),
        _ if let Some(truth) = value.boolean() => out.extend([Class::Boolean as u8, truth.into()]),
        _ if let Some(seconds) = instant(value) => write_seconds(Class::Instant, seconds, out),
        _ if let Some(seconds) = duration(value) => write_seconds(Class::Duration, seconds, out),
        Value::Typed(text, datatype) => write_texts(Class::Text, &[text, datatype], out),
        Value::Boolean(_) | Value::Number(_) => {}
    }
}

fn duration(value: &Value<'_>) -> Option<Decimal> {
    let (text, _) = value
        .in_xsd()
        .filter(|(_, name)| *name == "dayTimeDuration")?;
    text.parse().ok().map(DayTimeDuration::as_seconds)
}

/// UTF-8 has no byte 255, so each byte can be one higher, and leave zero to end the text.
fn write_texts(class: Class, texts: &[&str], out: &mut Vec<u8>) {
    out.push(class as u8);
    for text in texts {
        out.extend(text.bytes().map(|byte| byte + 1));
        out.push(0);
    }
}

/// The nearest double, and for a large integer its distance from that.
fn write_number(number: Number, out: &mut Vec<u8>) {
    // Adding zero makes negative zero positive.
    let nearest = number.as_double() + 0.0;
    let bits = nearest.to_bits();
    let sortable = if nearest.is_sign_negative() {
        !bits
    } else {
        bits | 1 << 63
    };

    let distance = match number {
        Number::Integer(value) => (i128::from(value) - nearest as i128) as i16,
        _ => 0,
    };

    out.push(Class::Number as u8);
    out.extend_from_slice(&sortable.to_be_bytes());
    out.extend_from_slice(&(distance ^ i16::MIN).to_be_bytes());
}

fn write_seconds(class: Class, seconds: Decimal, out: &mut Vec<u8>) {
    let parts = i128::from_be_bytes(seconds.to_be_bytes());
    out.push(class as u8);
    out.extend_from_slice(&(parts ^ i128::MIN).to_be_bytes());
}

/// Two keys, between which is that of every term whose stored form lies between two others, if their start tells it.
pub fn bounds(first: &[u8], last: &[u8]) -> Option<[Vec<u8>; 2]> {
    let shared = first.iter().zip(last).take_while(|(a, b)| a == b).count();
    let (kind, text) = first[..shared].split_first()?;
    let text = text.split(|byte| b"\\\">".contains(byte)).next()?;

    let class = match kind {
        b'<' => Class::Iri,
        b'"' if !may_have_value(text) => Class::Text,
        _ => return None,
    };
    let mut lowest = vec![class as u8];
    lowest.extend(text.iter().map(|byte| byte.saturating_add(1)));

    let highest = [lowest.as_slice(), &[u8::MAX]].concat();
    Some([lowest, highest])
}

/// Whether a number, date, duration or boolean can start so.
fn may_have_value(text: &[u8]) -> bool {
    let is_word = ["INF", "NaN", "true", "false"]
        .iter()
        .any(|word| word.as_bytes().starts_with(text));
    is_word
        || matches!(
            text,
            [b'0'..=b'9' | b'+' | b'-' | b'.', ..] | [b'P'] | [b'P', b'0'..=b'9' | b'T' | b'.', ..]
        )
}
