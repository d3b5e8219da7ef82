//! HDT, with a dictionary of four sections and bitmap triples in SPO order.
//!
//! The `hdt` crate reads and writes each part. Its whole-file type is not used: that builds search indexes which
//! neither direction needs, at many times the memory, and it panics on files that do not add up.

mod dictionary;
mod header;
mod read;
mod spelling;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use read::{HdtFile, MAGIC};
pub(super) use write::write;

/// The property of the file's first control block that says how its literals are spelt.
const SPELLING_PROPERTY: &str = "literals";
const SPO_ORDER: &str = "1";
