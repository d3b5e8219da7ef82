//! Why a query is refused.

use super::token::Token;

/// How many characters of the user's text a message shows.
const MAX_QUOTED: usize = 40;

/// Lines and columns count from 1, in characters of the text as the user wrote it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum DialectError {
    #[error("syntax error at line {line}, column {column}: {message}")]
    Syntax {
        line: usize,
        column: usize,
        message: String,
    },
    #[error("{construct} at line {line}, column {column} is not supported; {instead}")]
    Unsupported {
        line: usize,
        column: usize,
        construct: String,
        instead: &'static str,
    },
    #[error("this is an update, and the store is read-only")]
    Update,
    #[error("the query is {bytes} bytes long, and the limit is {limit}")]
    TooLarge { bytes: usize, limit: usize },
    #[error("brackets nest more than {limit} deep at line {line}, column {column}")]
    TooDeep {
        line: usize,
        column: usize,
        limit: usize,
    },
    #[error("the query is too complex: {reason}")]
    TooComplex { reason: &'static str },
    /// The fault is in the settings, not in the query.
    #[error("<{iri}> cannot serve as a base or a namespace: {cause}")]
    BadIri { iri: String, cause: String },
}

impl DialectError {
    pub(super) fn syntax(text: &str, offset: usize, message: impl Into<String>) -> Self {
        let (line, column) = line_and_column(text, offset);
        Self::Syntax {
            line,
            column,
            message: message.into(),
        }
    }

    pub(super) fn bad_iri(iri: &str, cause: impl ToString) -> Self {
        Self::BadIri {
            iri: iri.into(),
            cause: cause.to_string(),
        }
    }
}

/// A construct of Virtuoso's that has no meaning here.
pub(super) struct Unsupported {
    pub offset: usize,
    pub construct: String,
    /// What to write in its place.
    pub instead: &'static str,
}

impl Unsupported {
    pub fn at(token: &Token, construct: impl Into<String>, instead: &'static str) -> Self {
        Self {
            offset: token.offset,
            construct: construct.into(),
            instead,
        }
    }

    pub fn in_text(self, text: &str) -> DialectError {
        let (line, column) = line_and_column(text, self.offset);
        DialectError::Unsupported {
            line,
            column,
            construct: self.construct,
            instead: self.instead,
        }
    }
}

pub(super) fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    let line_start = before.rfind('\n').map_or(0, |at| at + 1);
    let line = before.matches('\n').count() + 1;
    let column = before[line_start..].chars().count() + 1;
    (line, column)
}

/// The user's text, made short and printable for a message.
pub(super) fn quoted(text: &str) -> String {
    let mut characters = text.chars().map(|character| {
        if character.is_control() {
            '\u{FFFD}'
        } else {
            character
        }
    });

    let start: String = characters.by_ref().take(MAX_QUOTED).collect();
    let ellipsis = if characters.next().is_some() {
        "…"
    } else {
        ""
    };
    format!("`{start}{ellipsis}`")
}
