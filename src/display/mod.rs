//! Sizes, excerpts and tables as people read and write them. It imports no other module, so any may use it.

mod aligned;
mod sheet;
mod size;

pub use aligned::{write_aligned, write_row};
pub use sheet::{Sheet, SheetFormat, write_tsv_row};
pub use size::ByteSize;

use std::borrow::Cow;
use std::error::Error;

const EXCERPT_BYTES: usize = 120;

/// The start of a text, short enough for a message.
pub fn excerpt(text: &str) -> String {
    let end = text.floor_char_boundary(EXCERPT_BYTES);
    let more = if end < text.len() { "…" } else { "" };
    format!("{:?}{more}", &text[..end])
}

/// Writes control characters as escapes, so that data cannot steer the terminal or forge a line.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }

    let mut escaped = String::new();
    for letter in text.chars() {
        if letter.is_control() {
            escaped.extend(letter.escape_default());
        } else {
            escaped.push(letter);
        }
    }
    escaped.into()
}

/// The innermost error, which is the one that says what happened.
pub fn root_cause<'a>(error: &'a (dyn Error + 'static)) -> &'a (dyn Error + 'static) {
    error.source().map_or(error, root_cause)
}
