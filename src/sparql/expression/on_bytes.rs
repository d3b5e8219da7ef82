//! The commonest functions of one text, computed on its stored form without taking that apart.
//!
//! They serve strings that have no escapes, with or without a language. Every other term goes the general way.

use super::Value;
use super::scalar::{RegexSource, Scalar};
use crate::sparql::algebra::Operation;
use crate::store::term;
use memchr::memmem::Finder;
use spargebra::algebra::Function;

/// Each thread has its own copy, since threads that share a regex queue for its working memory.
#[derive(Clone)]
pub enum ByteFunction {
    Length,
    Contains(Box<Finder<'static>>),
    StartsWith(String),
    EndsWith(String),
    Matches(regex::Regex),
    HasLanguage(String),
}

fn is_call_on_variable(scalar: &Scalar, function: &Function) -> bool {
    let Scalar::Call(Operation::Function(called), arguments) = scalar else {
        return false;
    };
    called == function && matches!(arguments[..], [Scalar::Argument(0)])
}

fn is_the_text(scalar: &Scalar) -> bool {
    matches!(scalar, Scalar::Argument(0)) || is_call_on_variable(scalar, &Function::Str)
}

impl ByteFunction {
    pub fn of(scalar: &Scalar) -> Option<Self> {
        let (operation, arguments) = match scalar {
            Scalar::Call(operation, arguments) => (operation, arguments.as_slice()),
            Scalar::Matches(text, RegexSource::Constant(regex)) if is_the_text(text) => {
                return regex.linear().cloned().map(Self::Matches);
            }
            _ => return None,
        };

        match (operation, arguments) {
            (Operation::Function(Function::StrLen), [text]) if is_the_text(text) => {
                Some(Self::Length)
            }
            (_, [first, Scalar::Constant(Some(second))]) => {
                let given = second.borrowed().into_simple()?.into_owned();
                match operation {
                    Operation::In if is_call_on_variable(first, &Function::Lang) => {
                        Some(Self::HasLanguage(given))
                    }
                    _ if !is_the_text(first) => None,
                    Operation::Function(Function::Contains) => {
                        Some(Self::Contains(Finder::new(&given).into_owned().into()))
                    }
                    Operation::Function(Function::StrStarts) => Some(Self::StartsWith(given)),
                    Operation::Function(Function::StrEnds) => Some(Self::EndsWith(given)),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// `None` for a term that it does not serve.
    #[inline]
    pub fn apply(&self, stored: &[u8]) -> Option<Value<'static>> {
        let (text, language) = term::plain_string(stored)?;
        Some(Value::Boolean(match self {
            Self::Length => {
                let starts_character = |byte: &u8| i64::from(byte & 0xc0 != 0x80);
                return Some(Value::integer(text.iter().map(starts_character).sum()));
            }
            Self::Contains(finder) => finder.find(text).is_some(),
            Self::StartsWith(start) => text.starts_with(start.as_bytes()),
            Self::EndsWith(end) => text.ends_with(end.as_bytes()),
            Self::Matches(regex) => regex.is_match(str::from_utf8(text).ok()?),
            Self::HasLanguage(wanted) => language == wanted.as_bytes(),
        }))
    }
}
