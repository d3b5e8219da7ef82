//! Faults that are found in the algebra, which has no positions, and the tokens to blame for them.

use super::error::{DialectError, Unsupported};
use super::token::{Token, TokenKind};

pub(super) enum Misuse {
    /// Of `bif:contains`.
    Search {
        message: String,
        text_expression: Option<String>,
    },
    Function {
        /// Without its prefix.
        name: String,
        construct: String,
        instead: &'static str,
    },
    Subquery {
        construct: &'static str,
        instead: &'static str,
    },
    TooComplex(&'static str),
}

impl Misuse {
    pub fn of_search(message: &str) -> Self {
        Self::Search {
            message: message.into(),
            text_expression: None,
        }
    }

    pub fn of_subquery(construct: &'static str, instead: &'static str) -> Self {
        Self::Subquery { construct, instead }
    }

    pub fn locate(self, text: &str, tokens: &[Token]) -> DialectError {
        match self {
            Self::Search {
                message,
                text_expression,
            } => {
                let at_fault = search_at_fault(tokens, text_expression.as_deref());
                DialectError::syntax(text, at_fault.map_or(0, |token| token.offset), message)
            }
            Self::Function {
                name,
                construct,
                instead,
            } => {
                Unsupported::at(&tokens[first_use(tokens, &name)], construct, instead).in_text(text)
            }
            Self::Subquery { construct, instead } => {
                let first = tokens
                    .windows(2)
                    .position(|pair| pair[0].is("(") && pair[1].is("SELECT"));
                Unsupported::at(&tokens[first.unwrap_or(0)], construct, instead).in_text(text)
            }
            Self::TooComplex(reason) => DialectError::TooComplex { reason },
        }
    }
}

fn first_use(tokens: &[Token], function: &str) -> usize {
    let is_function =
        |token: &Token| token.is_name() && token.text.trim_end_matches('>').ends_with(function);
    tokens.iter().position(is_function).unwrap_or(0)
}

/// The string at fault, or else the first `bif:contains`.
fn search_at_fault<'t>(
    tokens: &'t [Token<'t>],
    text_expression: Option<&str>,
) -> Option<&'t Token<'t>> {
    let unquoted = |string: &str| string.replace(['\\', '"', '\''], "");
    let wanted = text_expression.map(unquoted);

    let candidates = &tokens[first_use(tokens, "contains")..];
    candidates
        .iter()
        .find(|token| token.kind == TokenKind::String && Some(unquoted(&token.text)) == wanted)
        .or(candidates.first())
}
