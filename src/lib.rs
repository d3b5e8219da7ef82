//! Biomedical databases as Bio2RDF-compatible linked data.

pub mod fetch;
pub mod index;
pub mod query;
pub mod registry;
