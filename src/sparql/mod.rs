//! SPARQL over a store.
//!
//! A query is parsed in [`dialect`], lowered to our [`algebra`], and turned by [`plan`] into [`operators`]. Those pass
//! each other [batches](batch) of [term numbers](terms), on [several threads](parallel) when there is enough work.
//! Oxigraph's crates parse the text, compute the rarer functions, and write the results.

mod algebra;
mod answer_rows;
mod batch;
mod construction;
mod context;
pub mod dialect;
mod duplicates;
mod engine;
mod error;
mod expansion;
mod expression;
mod graph_forms;
mod inference;
mod limits;
pub mod log;
mod operators;
mod output;
mod parallel;
mod patterns;
mod plan;
mod pool;
mod service;
mod spill;
mod terms;
#[cfg(test)]
mod tests;
mod worker;

pub use construction::{Constructed, Construction, ConstructionError};
pub use engine::{Engine, Form, Prepared, STACK_BYTES, on_large_stack};
pub use error::QueryError;
pub use inference::Inference;
pub use limits::{Control, QueryLimits};
pub use output::{OutputFormat, RdfWriter};
pub use pool::MemoryPool;
#[cfg(any(fuzzing, test))]
pub use service::NoServices;
pub use service::{ServiceAnswer, ServiceClient, ServiceRequest, explain};

type Result<T> = std::result::Result<T, QueryError>;
