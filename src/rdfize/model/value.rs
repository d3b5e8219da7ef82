//! Checks a value against its declared kind, and writes the lexical form.

use crate::formats::{DateError, DateOrder, parse_date};
use crate::store::term::{self, Datatype};
use serde::Deserialize;
use std::io::Write;

/// The declared type of a field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    #[default]
    Text,
    Integer,
    Decimal,
    Double,
    Boolean,
    Date,
    DateTime,
}

/// Why a value gives no literal.
pub enum ValueError {
    Invalid,
    AmbiguousDate,
}

impl Kind {
    pub(super) fn complaint(self, text: &str) -> &'static str {
        match self {
            // Spreadsheets count days from 1900 or from 1904, and the number does not say which.
            Self::Date if text.len() == 5 && text.parse::<u32>().is_ok() => {
                "is a spreadsheet's day number; save dates as YYYY-MM-DD"
            }
            Self::Text => "is not text",
            Self::Integer => "is not an integer",
            Self::Decimal | Self::Double => "is not a number",
            Self::Boolean => "is not a yes or no",
            Self::Date => "is not a date",
            Self::DateTime => "is not a date and time",
        }
    }

    /// Appends the stored form of the literal.
    #[inline]
    pub(super) fn encode(
        self,
        text: &str,
        order: Option<DateOrder>,
        out: &mut Vec<u8>,
    ) -> Result<(), ValueError> {
        out.push(b'"');

        let datatype = match self {
            Self::Text => {
                term::escape(text, out);
                Datatype::String
            }
            Self::Integer => {
                integer(text, out).ok_or(ValueError::Invalid)?;
                Datatype::Integer
            }
            Self::Decimal => {
                decimal(text, out).ok_or(ValueError::Invalid)?;
                Datatype::Decimal
            }
            Self::Double => {
                if !matches!(text, "INF" | "-INF") {
                    finite(text).ok_or(ValueError::Invalid)?;
                }
                out.extend_from_slice(text.as_bytes());
                Datatype::Double
            }
            Self::Boolean => {
                let truth = boolean(text).ok_or(ValueError::Invalid)?;
                out.extend_from_slice(if truth { b"true" } else { b"false" });
                Datatype::Boolean
            }
            Self::Date => {
                let date = parse_date(text, order).map_err(|error| match error {
                    DateError::Ambiguous => ValueError::AmbiguousDate,
                    DateError::NotADate => ValueError::Invalid,
                })?;
                write!(out, "{date}").map_err(|_| ValueError::Invalid)?;
                Datatype::Date
            }
            Self::DateTime => {
                date_time(text, out).ok_or(ValueError::Invalid)?;
                Datatype::DateTime
            }
        };

        out.extend_from_slice(&datatype.ending());
        Ok(())
    }
}

/// Whether it is negative, and the digits before and after the point.
fn plain_number(text: &str) -> Option<(bool, &str, &str)> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let all_digits = whole
        .bytes()
        .chain(fraction.bytes())
        .all(|byte| byte.is_ascii_digit());
    if !all_digits || (whole.is_empty() && fraction.is_empty()) {
        return None;
    }
    Some((text.starts_with('-'), whole, fraction))
}

/// Canonical, since a query for `7` matches the term and would miss `007`.
fn integer(text: &str, out: &mut Vec<u8>) -> Option<()> {
    // `12.0` is how data frames write 12, but `12.000` may be twelve thousand.
    let (negative, whole, _) =
        plain_number(text).filter(|(_, _, fraction)| matches!(*fraction, "" | "0" | "00"))?;

    let digits = whole.trim_start_matches('0');
    if digits.is_empty() {
        out.push(b'0');
        return Some(());
    }

    if negative {
        out.push(b'-');
    }
    out.extend_from_slice(digits.as_bytes());
    Some(())
}

fn decimal(text: &str, out: &mut Vec<u8>) -> Option<()> {
    match plain_number(text) {
        Some(_) => out.write_all(text.as_bytes()).ok(),
        None => write!(out, "{}", finite(text)?).ok(),
    }
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

fn boolean(text: &str) -> Option<bool> {
    let is_any = |words: [&str; 5]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_any(["1", "true", "yes", "y", "t"]) {
        Some(true)
    } else {
        is_any(["0", "false", "no", "n", "f"]).then_some(false)
    }
}

/// As written if XSD allows that, else respelt, with or without a time zone.
fn date_time(text: &str, out: &mut Vec<u8>) -> Option<()> {
    match text.parse::<oxsdatatypes::DateTime>() {
        Ok(_) => out.write_all(text.as_bytes()).ok(),
        Err(_) => match text.parse::<jiff::Timestamp>() {
            Ok(instant) => write!(out, "{instant}").ok(),
            Err(_) => write!(out, "{}", text.parse::<jiff::civil::DateTime>().ok()?).ok(),
        },
    }
}

/// Appends `text` as an absolute IRI, percent-encoding what may not stand in one. False if it cannot be one.
pub fn absolute_iri(text: &str, out: &mut String) -> bool {
    use std::fmt::Write;
    let start = out.len();
    out.push_str(text);
    if oxiri::Iri::parse(text).is_ok() {
        return true;
    }

    out.truncate(start);
    let last_hash = text.rfind('#');
    for (at, byte) in text.bytes().enumerate() {
        let is_escape = || {
            text.as_bytes()
                .get(at + 1..at + 3)
                .is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit))
        };
        let allowed = byte.is_ascii_alphanumeric() || b"-._~:/?@!$&'()*+,;=".contains(&byte);
        if allowed || Some(at) == last_hash || (byte == b'%' && is_escape()) {
            out.push(char::from(byte));
        } else if write!(out, "%{byte:02X}").is_err() {
            return false;
        }
    }

    oxiri::Iri::parse(&out[start..]).is_ok()
}
