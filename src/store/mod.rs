//! Immutable, memory-mapped quad indexes.
//!
//! A [`Segment`] is a sorted dictionary of terms and the quads, as term numbers, in two orders. A [`Builder`] makes one
//! within a memory budget. A [`Store`] is one segment of all sources, made of a base and at most one delta, and an
//! [`Update`] makes its next generation.

mod block;
mod builder;
mod chunk;
mod cursor;
mod delta;
mod derive;
mod dictionary;
mod error;
mod file;
pub mod format1;
mod layout;
mod links;
mod matcher;
mod member;
mod merge;
mod numbering;
mod open;
mod pairs;
mod permutation;
mod pieces;
mod quad;
mod scan;
mod scratch;
mod search;
mod segment;
mod sorter;
pub mod spread;
mod subject_scan;
mod subset;
mod table;
pub mod term;
mod term_merge;
#[cfg(test)]
mod tests;
pub mod text;
mod update;

pub use builder::Builder;
pub use chunk::{Chunk, LocalId};
pub use cursor::Cursor;
pub use dictionary::{Dictionary, Lifetime, TermReader};
pub use error::IndexError;
pub use layout::Layout;
pub use links::link;
pub use matcher::{Matcher, Ranges, matches};
pub use open::{Store, StoreError};
pub use pairs::PairCursor;
pub use permutation::Permutation;
pub use quad::{GRAPH, OBJECT, Order, PREDICATE, Pattern, Quad, SUBJECT, TermId};
pub use scan::Scan;
pub use scratch::ScratchTable;
pub use search::LITERALS_PER_DOCUMENT;
pub use segment::{Part, Segment};
pub use subject_scan::SubjectScan;
pub use update::{Change, SourceIndex, Update};

use quad::GRAPH_COLUMN;

type Result<T> = std::result::Result<T, IndexError>;
