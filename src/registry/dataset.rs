//! The name of a source, and the base of every IRI.

use oxrdf::NamedNode;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// The name of a source. It is safe in an IRI and as a folder's name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize)]
#[serde(try_from = "String")]
pub struct SourceName(String);

impl SourceName {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl TryFrom<String> for SourceName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let allowed = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
        if name.starts_with(|c: char| c.is_ascii_alphanumeric())
            && name.len() <= 64
            && name.chars().all(allowed)
        {
            Ok(Self(name.to_ascii_lowercase()))
        } else {
            Err(format!(
                "{name:?} is no source name: use up to 64 letters, digits, `.`, `_` and `-`, starting with a letter or digit"
            ))
        }
    }
}

impl FromStr for SourceName {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        name.to_owned().try_into()
    }
}

impl fmt::Display for SourceName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// What every `namespace:identifier` is appended to.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(try_from = "String")]
pub struct BaseIri(String);

impl BaseIri {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The graph of a source's data, and the object of `void:inDataset`.
    pub fn data_graph(&self, source: &SourceName) -> NamedNode {
        NamedNode::new_unchecked(format!(
            "{}{source}_resource:bio2rdf.dataset.{source}",
            self.0
        ))
    }

    pub fn provenance_graph(&self, source: &SourceName) -> NamedNode {
        NamedNode::new_unchecked(format!("{}bio2rdf-{source}-provenance", self.0))
    }

    pub fn statistics_graph(&self, source: &SourceName) -> NamedNode {
        NamedNode::new_unchecked(format!("{}bio2rdf-{source}-statistics", self.0))
    }
}

impl Default for BaseIri {
    fn default() -> Self {
        Self("http://bio2rdf.org/".into())
    }
}

impl TryFrom<String> for BaseIri {
    type Error = String;

    fn try_from(base: String) -> Result<Self, String> {
        match NamedNode::new(format!("{base}a:b")) {
            Ok(_) if base.ends_with('/') => Ok(Self(base)),
            _ => Err(format!(
                "the base {base:?} must be an absolute IRI that ends with `/`"
            )),
        }
    }
}
