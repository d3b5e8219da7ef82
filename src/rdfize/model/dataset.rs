//! The names and settings that hold for a whole conversion.

use crate::formats::DateOrder;
use crate::registry::{BaseIri, Registry, SourceName};
use serde::Serialize;
use std::collections::BTreeMap;

/// The user's choices about the shape of the data.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Model {
    pub base: BaseIri,
    /// Write the per-entity triples for a source's own records only.
    pub lean: bool,
    pub date_order: Option<DateOrder>,
}

/// One source being converted.
pub struct Dataset<'a> {
    pub source: &'a SourceName,
    pub is_builtin: bool,
    pub model: &'a Model,
    pub registry: &'a Registry,
    /// What stands before `_vocabulary`: the source's name, or `obo` for all ontologies.
    pub vocabulary: &'a str,
    /// Labels of vocabulary terms, where the term with spaces for hyphens will not do.
    pub labels: &'a BTreeMap<String, String>,
}
