//! SPARQL.

pub mod dialect;
