//! How a table writes its numbers.

use crate::formats::{DecimalMark, Number};
use crate::rdfize::Kind;
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub struct Notation {
    /// Without one, a number stays as it is written.
    decimal: Option<DecimalMark>,
    thousands: bool,
}

impl Notation {
    pub fn new(decimal: Option<DecimalMark>, thousands: bool) -> Self {
        Self {
            decimal: decimal.or(thousands.then_some(DecimalMark::Point)),
            thousands,
        }
    }

    /// The number as its literal spells it, or what is wrong with it.
    #[inline]
    pub fn respell(self, text: &str, kind: Kind) -> Result<Cow<'_, str>, &'static str> {
        const OTHER_MARK: &str = "has another decimal mark than the mapping's `decimal`";

        let Some(mark) = self.decimal else {
            let has_decimal_comma = text.contains(',')
                && kind != Kind::Integer
                && Number::parse(text, DecimalMark::Comma).is_some();
            return if has_decimal_comma {
                Err("is not a number; for decimal commas, set decimal = \",\" in the mapping")
            } else {
                Ok(text.into())
            };
        };

        let Some(number) = Number::parse(text, mark) else {
            let has_other_mark = Number::parse(text, mark.other()).is_some();
            return Err(if has_other_mark {
                OTHER_MARK
            } else {
                "is not a number"
            });
        };
        if mark.is_grouped(text) {
            if !self.thousands {
                return Err(
                    "has marks at its thousands, or another decimal mark; set `thousands` or `decimal` in the mapping",
                );
            }
        } else if kind == Kind::Integer && Number::is_ambiguous(text) {
            // Among integers, `15.000` is more likely fifteen thousand than 15.
            return Err(OTHER_MARK);
        }
        Ok(number.to_string().into())
    }
}
