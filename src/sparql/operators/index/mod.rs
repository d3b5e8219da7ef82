//! Operators that read one triple pattern from the index.

mod counts;
mod loaded;
mod lookup;
mod matcher;
mod reader;
mod scan;
mod spans;

pub use counts::{CountedBy, Counts};
pub use lookup::Lookup;
pub use matcher::Matcher;
pub use reader::Access;
pub use scan::Scan;
