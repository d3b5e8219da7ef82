//! Values as people read and write them. Both wings use it, and it uses neither.

mod aligned;
mod size;

pub use aligned::{printable, write_aligned, write_row};
pub use size::ByteSize;

use std::error::Error;

const EXCERPT_BYTES: usize = 120;

/// The start of a text, short enough for a message.
pub fn excerpt(text: &str) -> String {
    let end = text.floor_char_boundary(EXCERPT_BYTES);
    let more = if end < text.len() { "…" } else { "" };
    format!("{:?}{more}", &text[..end])
}

/// The innermost error, which is the one that says what happened.
pub fn root_cause<'a>(error: &'a (dyn Error + 'static)) -> &'a (dyn Error + 'static) {
    error.source().map_or(error, root_cause)
}
