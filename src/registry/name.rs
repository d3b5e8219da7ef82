//! Normalised prefixes and names.

use std::fmt;
use std::sync::Arc;

use super::{encoding, spelling, standard_term, standard_vocabulary};

/// A normalised prefix, safe in an IRI. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Prefix {
    text: Arc<str>,
    known: bool,
}

impl Prefix {
    pub(super) fn known(text: &str) -> Prefix {
        Prefix {
            text: text.into(),
            known: true,
        }
    }

    pub(super) fn unknown(text: &str) -> Prefix {
        Prefix {
            text: text.into(),
            known: false,
        }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The prefix without its `_vocabulary` or `_resource` suffix.
    pub fn root(&self) -> &str {
        spelling::split_suffix(&self.text).0
    }

    /// Whether the root is in the registry or is a standard vocabulary.
    pub fn is_known(&self) -> bool {
        self.known
    }
}

impl fmt::Display for Prefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// An identifier in its namespace. Displays as `prefix:identifier`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    pub prefix: Prefix,
    /// Not percent-encoded.
    pub identifier: String,
}

impl Name {
    /// The IRI under `base`, or the provider's for a term of a standard vocabulary.
    pub fn iri(&self, base: &str) -> String {
        let (mut iri, identifier) = match standard_vocabulary(self.prefix.as_str()) {
            Some(namespace) => (namespace.to_owned(), standard_term(&self.identifier)),
            None => (format!("{base}{}:", self.prefix), self.identifier.as_str()),
        };
        iri.extend(encoding::encoded(identifier));
        iri
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.prefix, self.identifier)
    }
}
