//! A mapping as it is written.
//!
//! serde quotes the names of these types in its messages, so they are the plain words of the file.

use crate::formats::DecimalMark;
use crate::rdfize::Kind;
use crate::registry::SourceName;
use serde::Deserialize;
use std::collections::BTreeMap;
use toml::Spanned;

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    #[default]
    Table,
    Obo,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Declaration {
    pub format: Format,
    pub namespaces: Vec<String>,
    pub vocabulary: BTreeMap<String, String>,
    pub single_valued: Vec<String>,
    pub construct: Option<Spanned<String>>,
    pub from: Option<Spanned<Vec<SourceName>>>,
    pub tables: Vec<Table>,
    /// Read by `Meaning::of`.
    #[serde(rename = "meaning")]
    _meaning: Option<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    /// An id from the provenance file.
    pub file: Spanned<String>,
    /// `prefix:{column}`.
    pub subject: Spanned<String>,
    pub class: Option<String>,
    /// Further classes, by the value of a column.
    pub class_by: Option<Choice>,
    pub label: Option<Spanned<String>>,
    pub description: Option<Spanned<String>>,
    pub header: Option<bool>,
    /// How many lines at the start of the file are passed over.
    #[serde(default)]
    pub skip: usize,
    /// Whether the header may lack a cell for the first column.
    #[serde(default)]
    pub row_names: bool,
    /// Of a workbook.
    pub sheet: Option<String>,
    /// One character, or `whitespace`.
    pub separator: Option<Spanned<String>>,
    pub quoted: Option<bool>,
    pub comment: Option<String>,
    #[serde(default)]
    pub nulls: Vec<String>,
    #[serde(default)]
    pub unquoted_nulls: Vec<String>,
    pub decimal: Option<DecimalMark>,
    /// Whether numbers may have marks at their thousands.
    #[serde(default)]
    pub thousands: bool,
    /// Whether rows are meant to share a subject.
    #[serde(default)]
    pub merge_rows: bool,
    /// The start of the comment line that states the upstream version.
    pub version_after: Option<String>,
    pub columns: Vec<Column>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Column {
    pub name: Spanned<String>,
    /// Other names that the header may have.
    #[serde(default)]
    pub aliases: Vec<String>,
    #[serde(default)]
    pub required: bool,
    /// Only older files have it.
    #[serde(default)]
    pub retired: bool,
    /// Without one the column is known, and left to the templates or to the source's module.
    pub predicate: Option<String>,
    pub kind: Option<Kind>,
    /// A prefix; or `curie` where each value carries its own, or `url`.
    pub link: Option<String>,
    /// What separates several values.
    pub list: Option<String>,
    #[serde(default)]
    pub nulls: Vec<String>,
    /// A regular expression that every value must fit, or the row is rejected.
    pub pattern: Option<Spanned<String>>,
    /// The closed set of its values.
    #[serde(default)]
    pub values: Vec<String>,
    /// What replaces `predicate`, by the value of another column.
    pub predicate_by: Option<Choice>,
    pub negated_by: Option<Negation>,
}

/// A term for each known value of a column.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Choice {
    pub column: Spanned<String>,
    pub values: BTreeMap<String, String>,
}

/// A column that says whether a statement holds. An empty cell says that it does.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Negation {
    pub column: Spanned<String>,
    pub negative: Vec<String>,
    #[serde(default)]
    pub positive: Vec<String>,
}
