//! What other programs may use. It wraps the inner types, so that those stay free to change.

mod error;
mod home;
pub mod rdfizer;
mod store;
mod term;

pub use crate::sparql::Inference;
pub use error::{Error, ErrorKind};
pub use home::{Home, Release, RunOptions};
pub use store::{Format, Solution, Store};
pub use term::Term;
