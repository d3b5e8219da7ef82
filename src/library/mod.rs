//! What other programs may use. It wraps the inner types, so that those stay free to change.

mod biology;
mod error;
mod home;
pub mod rdfizer;
mod store;
mod term;

pub use crate::lookup::biology::description::{Description, Fact, Table, Value};
pub use crate::lookup::biology::hits::{SearchAnswer, SearchHit};
pub use crate::lookup::biology::mapping::{MapResults, MapRow, MapStatus};
pub use crate::sparql::Inference;
pub use biology::MapOptions;
pub use error::{Error, ErrorKind};
pub use home::{Home, Release, RunOptions};
pub use store::{Format, Solution, Store};
pub use term::Term;
