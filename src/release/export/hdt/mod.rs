//! HDT, with a dictionary of four sections and bitmap triples in SPO order.
//!
//! The `hdt` crate reads and writes each part. Its whole-file type is not used: that builds search indexes which
//! neither direction needs, at many times the memory, and it panics on files that do not add up.

mod dictionary;
mod header;
#[cfg(test)]
mod tests;
mod write;

use crate::rdfize::import::hdt::{SPELLING_PROPERTY, SPO_ORDER};
pub(super) use write::write;
