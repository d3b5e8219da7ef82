//! Numbers as people and programs write them: `1.200,5`, `1,200.5`, `1 200,5` and `1.2005e+03`.

use serde::Deserialize;
use std::fmt;

/// The marks that may group thousands, beside a point or a comma. Two are spaces that do not break.
const GROUP_MARKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];
/// The most digits that a number is padded to with zeros before it takes an exponent.
const MAX_WHOLE_DIGITS: i64 = 18;
/// The most zeros after the point before a number takes an exponent.
const MAX_LEADING_ZEROS: i64 = 3;
/// SPARQL engines need not compute with more places of an `xsd:decimal`.
const MAX_PLACES: i64 = 18;

/// What stands between a number's whole part and its fraction. The other of the two may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum DecimalMark {
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

impl DecimalMark {
    pub fn as_char(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    /// Whether a number that has this decimal mark also has marks at its thousands.
    pub fn is_grouped(self, number: &str) -> bool {
        number.contains(self.other().as_char()) || number.contains(GROUP_MARKS)
    }

    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// An exact number. It displays in one spelling, however it was written.
#[derive(Debug, PartialEq, Eq)]
pub enum Number {
    Finite {
        negative: bool,
        /// Without zeros at either end, so empty for zero.
        digits: String,
        /// How many digits stand before the point: 2 for 12.5, and -1 for 0.05.
        point: i64,
    },
    Infinite {
        negative: bool,
    },
}

impl Number {
    pub fn parse(text: &str, mark: DecimalMark) -> Option<Self> {
        let negative = text.starts_with(['-', '−']);
        let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        if unsigned.eq_ignore_ascii_case("inf") {
            return Some(Self::Infinite { negative });
        }

        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let exponent: i32 = exponent.parse().ok()?;
        let (whole, fraction) = mantissa
            .split_once(mark.as_char())
            .unwrap_or((mantissa, ""));

        let whole = ungrouped(whole, mark)?;
        if !is_digits(fraction) || (whole.is_empty() && fraction.is_empty()) {
            return None;
        }

        let written = whole + fraction;
        let significant = written.trim_start_matches('0');
        let point = significant.len() as i64 - fraction.len() as i64 + i64::from(exponent);
        let is_zero = significant.is_empty();
        Some(Self::Finite {
            negative: negative && !is_zero,
            digits: significant.trim_end_matches('0').to_owned(),
            point: if is_zero { 1 } else { point },
        })
    }

    /// Whether a text is one number with a decimal point and another with a decimal comma, as `1.200` is.
    pub fn is_ambiguous(text: &str) -> bool {
        let has_mark_at_thousands = matches!(text.as_bytes(), [.., b'.' | b',', _, _, _]);
        has_mark_at_thousands
            && Self::parse(text, DecimalMark::Point).is_some()
            && Self::parse(text, DecimalMark::Comma).is_some()
    }

    /// Whether it is a whole number that displays without an exponent.
    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Finite { digits, point, .. } if *point >= digits.len() as i64)
            && self.is_plain()
    }

    /// Whether it displays without an exponent, as an `xsd:decimal` must.
    pub fn is_plain(&self) -> bool {
        let Self::Finite { digits, point, .. } = self else {
            return false;
        };
        let length = digits.len() as i64;

        let is_huge = *point > MAX_WHOLE_DIGITS && length <= MAX_WHOLE_DIGITS;
        let is_tiny = -point > MAX_LEADING_ZEROS || length - point > MAX_PLACES;
        !is_huge && !is_tiny && point - length <= MAX_WHOLE_DIGITS
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of a whole part, if any marks in it are of one kind and stand at the thousands.
fn ungrouped(whole: &str, mark: DecimalMark) -> Option<String> {
    let Some(separator) = whole.chars().find(|letter| !letter.is_ascii_digit()) else {
        return Some(whole.to_owned());
    };
    if separator != mark.other().as_char() && !GROUP_MARKS.contains(&separator) {
        return None;
    }

    let mut groups = whole.split(separator);
    let first = groups.next()?;
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group));
    is_grouped.then(|| whole.replace(separator, ""))
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Finite { negative, .. } | Self::Infinite { negative }) = self;
        if *negative {
            f.write_str("-")?;
        }
        let Self::Finite { digits, point, .. } = self else {
            return f.write_str("INF");
        };

        if !self.is_plain() {
            let (first, rest) = digits.split_at(1);
            let mark = if rest.is_empty() { "" } else { "." };
            return write!(f, "{first}{mark}{rest}e{}", point - 1);
        }

        let distance = point.unsigned_abs() as usize;
        if *point <= 0 {
            write!(f, "0.{}{digits}", "0".repeat(distance))
        } else if distance >= digits.len() {
            write!(f, "{digits}{}", "0".repeat(distance - digits.len()))
        } else {
            write!(f, "{}.{}", &digits[..distance], &digits[distance..])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    #[test]
    fn every_spelling_of_a_number_displays_alike() {
        for (mark, spellings, shown) in [
            (
                Point,
                &["1200.5", "1,200.50", "1'200.5", "1.2005e+03"][..],
                "1200.5",
            ),
            (
                Comma,
                &["1200,5", "1.200,5", "1\u{202f}200,5", "1,2005E3"],
                "1200.5",
            ),
            (Comma, &["100.000", "1e+05", "100000,0"], "100000"),
            (Point, &["1e-04", ".0001"], "0.0001"),
            (Point, &["-0.000012", "−1.2E-5"], "-1.2e-5"),
            (Point, &["0", "-0.0", "0e9"], "0"),
            (Point, &["10e-401"], "1e-400"),
            (Point, &["-Inf", "-inf"], "-INF"),
            (
                Point,
                &["12345678901234567890123"],
                "12345678901234567890123",
            ),
        ] {
            for text in spellings {
                assert_eq!(Number::parse(text, mark).unwrap().to_string(), shown);
            }
        }
    }

    #[test]
    fn a_mark_that_is_not_at_the_thousands_is_no_number() {
        for text in [
            "0.930",
            "1.2",
            "12.34.567",
            "1.200 000",
            "1234.567",
            "",
            ",",
            "1e",
            "1,2,3",
        ] {
            assert_eq!(Number::parse(text, Comma), None, "{text}");
        }
    }
}
