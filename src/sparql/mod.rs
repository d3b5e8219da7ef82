//! SPARQL over a store.
//!
//! Oxigraph parses the query, computes its functions and comparisons, and writes the results. The joins, groups and
//! sorts are ours: they work on term numbers, are ordered by the index's counts, and can be stopped and budgeted.

mod algebra;
mod context;
pub mod dialect;
mod engine;
mod error;
mod expression;
mod graph_forms;
mod limits;
pub mod log;
mod operators;
mod output;
mod plan;
mod pool;
mod service;
#[cfg(test)]
mod tests;

pub use engine::{Engine, Form, Prepared, STACK_BYTES, on_large_stack};
pub use error::QueryError;
pub use limits::{Control, QueryLimits};
pub use output::{OutputFormat, RdfWriter};
pub use pool::MemoryPool;
#[cfg(any(fuzzing, test))]
pub use service::NoServices;
pub use service::{ServiceAnswer, ServiceClient, ServiceRequest, explain};

type Result<T> = std::result::Result<T, QueryError>;
