//! Biomedical databases as Bio2RDF-compatible linked data.

pub mod export;
pub mod fetch;
pub mod formats;
pub mod index;
pub mod metadata;
pub mod model;
pub mod pipeline;
pub mod query;
pub mod registry;
pub mod release;
pub mod server;
pub mod settings;
pub mod sources;
pub mod text;
