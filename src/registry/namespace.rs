//! One row of the registry.

use std::sync::OnceLock;

use regex::bytes::{Regex, RegexBuilder};

use super::{Prefix, spelling};

/// Stands for the identifier in an IRI form.
pub(crate) const PLACEHOLDER: &str = "$1";

/// A database or ontology that gives out identifiers. A text field is empty where the row's cell is.
#[derive(Debug)]
pub struct Namespace {
    pub(super) prefix: Prefix,
    pub(super) title: Box<str>,
    pub(super) synonyms: Vec<Box<str>>,
    pub(super) pattern: Box<str>,
    pub(super) compiled: OnceLock<Option<Regex>>,
    pub(super) identifiers_org: Box<str>,
    pub(super) provider_iri: Box<str>,
    pub(super) provider_page: Box<str>,
    pub(super) other_iris: Box<str>,
}

impl Namespace {
    /// The preferred prefix.
    pub fn prefix(&self) -> &str {
        self.prefix.as_str()
    }

    /// The name of the database, or else its prefix.
    pub fn title(&self) -> &str {
        filled(&self.title).unwrap_or(self.prefix())
    }

    pub fn synonyms(&self) -> impl Iterator<Item = &str> {
        self.synonyms.iter().map(AsRef::as_ref)
    }

    pub(super) fn spellings(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.prefix()).chain(self.synonyms())
    }

    /// Trims `written` and strips this namespace's own prefixes from it: `5` for `HGNC:HGNC:5`.
    pub fn local_id<'a>(&self, written: &'a str) -> &'a str {
        let mut id = written.trim();
        while let Some((head, rest)) = id.split_once(':')
            && self.is_spelt(head)
        {
            id = rest.trim_start();
        }
        id
    }

    pub(super) fn is_spelt(&self, written: &str) -> bool {
        let is_known = |written| self.spellings().any(|known| spelling::same(known, written));
        is_known(written) || spelling::without_release_date(written).is_some_and(is_known)
    }

    /// The regular expression for local identifiers.
    pub fn pattern(&self) -> Option<&str> {
        filled(&self.pattern)
    }

    /// Whether the whole of a local identifier fits the pattern; `None` without a usable one.
    pub fn matches(&self, id: &str) -> Option<bool> {
        let regex = self.compiled.get_or_init(|| compile(self.pattern()?).ok());
        regex.as_ref().map(|regex| regex.is_match(id.as_bytes()))
    }

    /// Whether the namespace has a MIRIAM entry.
    pub fn in_identifiers_org(&self) -> bool {
        self.identifiers_org_prefix().is_some()
    }

    /// The prefix of the MIRIAM entry, which is not always ours: `ec-code` for `ec`.
    pub fn identifiers_org_prefix(&self) -> Option<&str> {
        filled(&self.identifiers_org)
    }

    /// The text before and after the identifier in the provider's own RDF IRI.
    pub fn provider_iri(&self) -> Option<(&str, &str)> {
        self.provider_iri.split_once(PLACEHOLDER)
    }

    /// The text before and after the identifier in the address of a record's web page.
    pub fn provider_page(&self) -> Option<(&str, &str)> {
        self.provider_page.split_once(PLACEHOLDER)
    }

    /// Further forms that are recognised but never written.
    pub fn other_iris(&self) -> impl Iterator<Item = (&str, &str)> {
        self.other_iris
            .split_whitespace()
            .filter_map(|form| form.split_once(PLACEHOLDER))
    }
}

fn filled(cell: &str) -> Option<&str> {
    (!cell.is_empty()).then_some(cell)
}

/// Anchored as a whole, since many patterns anchor only their outer alternatives. `\d` and `\w` are ASCII.
pub(super) fn compile(pattern: &str) -> Result<Regex, regex::Error> {
    RegexBuilder::new(&format!("^(?:{pattern})$"))
        .unicode(false)
        .build()
}
