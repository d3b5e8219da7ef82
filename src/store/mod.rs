//! Immutable, memory-mapped quad indexes.
//!
//! A [`Segment`] is a sorted dictionary of terms and the quads, as term numbers, in four orders.
//! A [`Builder`] makes one within a memory budget, and [`merge`] makes one out of several.

mod block;
mod builder;
mod chunk;
mod dictionary;
mod error;
mod file;
mod merge;
mod open;
mod permutation;
mod quad;
mod scratch;
mod search;
mod segment;
pub mod term;
#[cfg(test)]
mod tests;
pub mod text;

pub use builder::Builder;
pub use chunk::{Chunk, LocalId};
pub use dictionary::{Dictionary, TERMS_PER_BLOCK, TermReader};
pub use error::IndexError;
pub use merge::merge;
pub use open::{SourceFolders, Store, StoreError};
pub use permutation::{Cursor, Permutation, Scan};
pub use quad::{GRAPH, OBJECT, Order, PREDICATE, Pattern, Quad, SUBJECT, TermId};
pub use scratch::ScratchTable;
pub use segment::Segment;

type Result<T> = std::result::Result<T, IndexError>;
