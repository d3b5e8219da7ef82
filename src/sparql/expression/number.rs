//! XSD's numbers, and XPath's arithmetic on them.

use crate::store::term::Datatype;
use ethnum::I256;
use oxsdatatypes::{Decimal, Double, Float, Integer};
use std::cmp::Ordering;
use std::fmt;

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
/// A decimal is an integer of so many parts to the unit.
const DECIMAL_SCALE: i128 = 10_i128.pow(18);

#[derive(Clone, Copy, Debug)]
pub enum Number {
    Integer(i64),
    Decimal(Decimal),
    Float(f32),
    Double(f64),
}

/// Two numbers, promoted to one type.
enum Pair {
    Integers(i64, i64),
    Decimals(Decimal, Decimal),
    Floats(f32, f32),
    Doubles(f64, f64),
}

fn is_integer_type(name: &str) -> bool {
    matches!(
        name,
        "integer"
            | "long"
            | "int"
            | "short"
            | "byte"
            | "nonNegativeInteger"
            | "positiveInteger"
            | "nonPositiveInteger"
            | "negativeInteger"
            | "unsignedLong"
            | "unsignedInt"
            | "unsignedShort"
            | "unsignedByte"
    )
}

/// Rust also reads `inf` and `nan`, which are no numbers in XSD.
fn parse_floating<T: std::str::FromStr>(text: &str) -> Option<T> {
    let is_numeral = text.ends_with(|last: char| last.is_ascii_digit() || last == '.');
    let is_special = || matches!(text, "INF" | "+INF" | "-INF" | "NaN");
    text.parse().ok().filter(|_| is_numeral || is_special())
}

impl Number {
    /// `name` is the datatype's, without its namespace.
    #[inline]
    pub fn parse(text: &str, name: &str) -> Option<Self> {
        match name {
            "decimal" => text.parse().ok().map(Self::Decimal),
            "double" => parse_floating(text).map(Self::Double),
            "float" => parse_floating(text).map(Self::Float),
            _ if is_integer_type(name) => text.parse().ok().map(Self::Integer),
            _ => None,
        }
    }

    pub fn datatype(self) -> &'static str {
        use oxrdf::vocab::xsd;
        match self {
            Self::Integer(_) => xsd::INTEGER.as_str(),
            Self::Decimal(_) => xsd::DECIMAL.as_str(),
            Self::Float(_) => xsd::FLOAT.as_str(),
            Self::Double(_) => xsd::DOUBLE.as_str(),
        }
    }

    /// What follows the lexical form in the stored form.
    pub fn ending(self) -> [u8; 2] {
        match self {
            Self::Integer(_) => Datatype::Integer.ending(),
            Self::Decimal(_) => Datatype::Decimal.ending(),
            Self::Float(_) => Datatype::Float.ending(),
            Self::Double(_) => Datatype::Double.ending(),
        }
    }

    #[inline]
    pub fn as_double(self) -> f64 {
        match self {
            Self::Integer(value) => value as f64,
            Self::Decimal(value) => Double::from(value).into(),
            Self::Float(value) => value.into(),
            Self::Double(value) => value,
        }
    }

    pub fn as_float(self) -> f32 {
        self.as_double() as f32
    }

    pub fn as_decimal(self) -> Option<Decimal> {
        match self {
            Self::Integer(value) => Some(value.into()),
            Self::Decimal(value) => Some(value),
            Self::Float(value) => Float::from(value).try_into().ok(),
            Self::Double(value) => Double::from(value).try_into().ok(),
        }
    }

    /// Without its fraction.
    pub fn as_integer(self) -> Option<i64> {
        match self {
            Self::Integer(value) => Some(value),
            _ => Integer::try_from(self.as_decimal()?).ok().map(i64::from),
        }
    }

    /// Its effective boolean value.
    pub fn is_true(self) -> bool {
        let value = self.as_double();
        value != 0.0 && !value.is_nan()
    }

    #[inline]
    fn with(self, other: Self) -> Pair {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => Pair::Integers(a, b),
            (Self::Double(_), _) | (_, Self::Double(_)) => {
                Pair::Doubles(self.as_double(), other.as_double())
            }
            (Self::Float(_), _) | (_, Self::Float(_)) => {
                Pair::Floats(self.as_float(), other.as_float())
            }
            (Self::Decimal(a), Self::Decimal(b)) => Pair::Decimals(a, b),
            (Self::Decimal(a), Self::Integer(b)) => Pair::Decimals(a, b.into()),
            (Self::Integer(a), Self::Decimal(b)) => Pair::Decimals(a.into(), b),
        }
    }

    /// `None` if one is NaN.
    #[inline]
    pub fn compare(self, other: Self) -> Option<Ordering> {
        match self.with(other) {
            Pair::Integers(a, b) => Some(a.cmp(&b)),
            Pair::Decimals(a, b) => Some(a.cmp(&b)),
            Pair::Floats(a, b) => a.partial_cmp(&b),
            Pair::Doubles(a, b) => a.partial_cmp(&b),
        }
    }

    #[inline]
    pub fn add(self, other: Self) -> Option<Self> {
        Some(match self.with(other) {
            Pair::Integers(a, b) => Self::Integer(a.checked_add(b)?),
            Pair::Decimals(a, b) => Self::Decimal(a.checked_add(b)?),
            Pair::Floats(a, b) => Self::Float(a + b),
            Pair::Doubles(a, b) => Self::Double(a + b),
        })
    }

    pub fn subtract(self, other: Self) -> Option<Self> {
        Some(match self.with(other) {
            Pair::Integers(a, b) => Self::Integer(a.checked_sub(b)?),
            Pair::Decimals(a, b) => Self::Decimal(a.checked_sub(b)?),
            Pair::Floats(a, b) => Self::Float(a - b),
            Pair::Doubles(a, b) => Self::Double(a - b),
        })
    }

    /// Decimals past the eighteenth are dropped, here and in a quotient.
    pub fn multiply(self, other: Self) -> Option<Self> {
        Some(match self.with(other) {
            Pair::Integers(a, b) => Self::Integer(a.checked_mul(b)?),
            Pair::Decimals(a, b) => of_parts(parts(a) * parts(b) / DECIMAL_SCALE)?,
            Pair::Floats(a, b) => Self::Float(a * b),
            Pair::Doubles(a, b) => Self::Double(a * b),
        })
    }

    pub fn divide(self, other: Self) -> Option<Self> {
        let quotient =
            |a: Decimal, b: Decimal| of_parts((parts(a) * DECIMAL_SCALE).checked_div(parts(b))?);
        match self.with(other) {
            Pair::Integers(a, b) => quotient(a.into(), b.into()),
            Pair::Decimals(a, b) => quotient(a, b),
            Pair::Floats(a, b) => Some(Self::Float(a / b)),
            Pair::Doubles(a, b) => Some(Self::Double(a / b)),
        }
    }

    /// Applies a function that keeps the type.
    fn map(
        self,
        integer: fn(i64) -> Option<i64>,
        decimal: fn(Decimal) -> Option<Decimal>,
        double: fn(f64) -> f64,
    ) -> Option<Self> {
        match self {
            Self::Integer(value) => integer(value).map(Self::Integer),
            Self::Decimal(value) => decimal(value).map(Self::Decimal),
            Self::Float(value) => Some(Self::Float(double(value.into()) as f32)),
            Self::Double(value) => Some(Self::Double(double(value))),
        }
    }

    pub fn negate(self) -> Option<Self> {
        self.map(i64::checked_neg, Decimal::checked_neg, |value| -value)
    }

    pub fn abs(self) -> Option<Self> {
        self.map(i64::checked_abs, Decimal::checked_abs, f64::abs)
    }

    pub fn ceil(self) -> Option<Self> {
        self.map(Some, Decimal::checked_ceil, f64::ceil)
    }

    pub fn floor(self) -> Option<Self> {
        self.map(Some, Decimal::checked_floor, f64::floor)
    }

    /// A half goes up, also below zero.
    pub fn round(self) -> Option<Self> {
        let half_up = |value: f64| {
            if value - value.floor() == 0.5 {
                value.ceil()
            } else {
                value.round()
            }
        };
        self.map(Some, Decimal::checked_round, half_up)
    }

    /// As XPath casts it to a string: a float or double that is very large or small gets an exponent.
    pub fn cast_to_text(self) -> String {
        let size = self.as_double().abs();
        let is_plain = size == 0.0 || !size.is_finite() || (1e-6..1e6).contains(&size);
        let scientific = match self {
            Self::Float(value) if !is_plain => format!("{value:E}"),
            Self::Double(value) if !is_plain => format!("{value:E}"),
            _ => return self.to_string(),
        };

        if scientific.contains('.') {
            return scientific;
        }
        scientific.replace('E', ".0E")
    }
}

fn parts(value: Decimal) -> I256 {
    i128::from_be_bytes(value.to_be_bytes()).into()
}

fn of_parts(parts: I256) -> Option<Number> {
    let parts = i128::try_from(parts).ok()?;
    Some(Number::Decimal(Decimal::from_be_bytes(parts.to_be_bytes())))
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Integer(value) => value.fmt(out),
            Self::Decimal(value) => value.fmt(out),
            Self::Float(value) => Float::from(value).fmt(out),
            Self::Double(value) => Double::from(value).fmt(out),
        }
    }
}
