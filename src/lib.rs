//! Biomedical databases as Bio2RDF-compatible linked data.

pub mod fetch;
pub mod formats;
pub mod index;
pub mod model;
pub mod query;
pub mod registry;
pub mod text;
