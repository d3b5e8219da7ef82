//! Reads HDT, and says how its literals are spelt, which the writer in `release` follows.

mod read;
pub mod spelling;

pub(crate) use read::{HdtFile, MAGIC};

/// The property of the file's first control block that says how its literals are spelt.
pub const SPELLING_PROPERTY: &str = "literals";
pub const SPO_ORDER: &str = "1";
