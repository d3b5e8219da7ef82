//! The order of values in ORDER BY.

use super::small_integer;
use crate::store::term::View;
use oxsdatatypes::{DateTime, Decimal, Double};
use spareval::ExpressionTerm;

/// A value's place in ORDER BY. It is a total order that agrees with `<` wherever SPARQL defines that.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum SortKey {
    Unbound,
    Blank(Box<str>),
    Iri(Box<str>),
    /// The nearest double, as bits that sort; and for a large integer its distance from that.
    Number(i64, i64),
    /// Seconds since 1970; UTC where there is no zone.
    Instant(Decimal),
    Duration(Decimal),
    Boolean(bool),
    /// The text, and the language or datatype.
    Text(Box<str>, Box<str>),
}

impl SortKey {
    pub fn of(view: Option<View<'_>>) -> Self {
        match view {
            None => Self::Unbound,
            Some(View::Blank(label)) => Self::Blank(label.into()),
            Some(View::Iri(iri)) => Self::Iri(iri.into()),
            Some(View::String(text)) => Self::Text(text.into(), Box::default()),
            Some(View::Tagged(text, language)) => Self::Text(text.into(), language.into()),
            Some(ref view @ View::Typed(ref text, datatype)) => small_integer(view)
                .map(Self::integer)
                .or_else(|| Self::by_value(view.as_term().into_owned().into()))
                .unwrap_or_else(|| Self::Text(text.as_ref().into(), datatype.into())),
        }
    }

    fn by_value(term: ExpressionTerm) -> Option<Self> {
        let instant = |time: DateTime| {
            Some(Self::Instant(
                time.checked_sub("1970-01-01T00:00:00Z".parse::<DateTime>().ok()?)?
                    .as_seconds(),
            ))
        };
        match term {
            ExpressionTerm::IntegerLiteral(number) => Some(Self::integer(number.into())),
            ExpressionTerm::DecimalLiteral(number) => {
                Some(Self::number(number.to_string().parse().ok()?, 0))
            }
            ExpressionTerm::FloatLiteral(number) => {
                Some(Self::number(Double::from(number).into(), 0))
            }
            ExpressionTerm::DoubleLiteral(number) => Some(Self::number(number.into(), 0)),
            ExpressionTerm::BooleanLiteral(value) => Some(Self::Boolean(value.into())),
            ExpressionTerm::DateTimeLiteral(time) => instant(time),
            ExpressionTerm::DateLiteral(date) => instant(date.try_into().ok()?),
            ExpressionTerm::DayTimeDurationLiteral(duration) => {
                Some(Self::Duration(duration.as_seconds()))
            }
            _ => None,
        }
    }

    fn integer(number: i64) -> Self {
        Self::number(
            number as f64,
            (i128::from(number) - number as f64 as i128) as i64,
        )
    }

    fn number(number: f64, rest: i64) -> Self {
        // Adding zero makes negative zero positive.
        let bits = (number + 0.0).to_bits() as i64;
        Self::Number(if bits < 0 { bits ^ i64::MAX } else { bits }, rest)
    }

    /// Its size with what it holds on the heap.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Blank(text) | Self::Iri(text) => text.len() + 16,
                Self::Text(text, kind) => text.len() + kind.len() + 32,
                _ => 0,
            }
    }
}
