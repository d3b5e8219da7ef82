//! Prefixes and identifiers, however a source spells them, to normalised IRIs.

mod dataset;
mod encoding;
mod fit;
mod name;
mod namespace;
mod normalize;
mod record;
mod rewrite;
mod spelling;
mod table;
mod url_index;
mod vocabulary;

use std::path::Path;
use std::sync::OnceLock;
use std::{fs, io};

use hashbrown::{HashMap, HashSet};

pub use dataset::{BaseIri, SourceName};
pub use encoding::{decode_identifier, encode_identifier};
pub(crate) use fit::Fit;
pub use name::{Name, Prefix};
pub use namespace::Namespace;
pub(crate) use namespace::PLACEHOLDER;
pub(crate) use record::{is_insdc, is_number, is_refseq, unversioned};
pub(crate) use table::COLUMNS;
pub use table::RegistryError;
use url_index::UrlIndex;
pub use vocabulary::{standard_term, standard_vocabulary};

/// The known namespaces, and every spelling of their prefixes.
#[derive(Debug)]
pub struct Registry {
    namespaces: Vec<Namespace>,
    /// From the loose key of a spelling to a position in `namespaces`.
    by_spelling: HashMap<String, usize>,
    urls: OnceLock<UrlIndex>,
}

impl Registry {
    /// The registry compiled into the program.
    pub fn builtin() -> Result<Registry, RegistryError> {
        table::builtin().map(Registry::index)
    }

    /// The built-in registry, and over it the file at `path` if there is one.
    ///
    /// A row of the file replaces each built-in row whose prefix it spells, and takes its synonyms from the others.
    pub fn with_overrides(path: &Path) -> Result<Registry, RegistryError> {
        let mut namespaces = match fs::read(path) {
            Ok(bytes) => table::overrides(path, &bytes)?,
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Registry::builtin(),
            Err(cause) => {
                return Err(RegistryError::Unreadable {
                    file: path.to_owned(),
                    cause,
                });
            }
        };

        let claimed: HashSet<String> = namespaces
            .iter()
            .flat_map(Namespace::spellings)
            .map(spelling::key)
            .collect();
        let is_free = |written: &str| !claimed.contains(&spelling::key(written));

        for mut namespace in table::builtin()?
            .into_iter()
            .filter(|namespace| is_free(namespace.prefix()))
        {
            namespace.synonyms.retain(|synonym| is_free(synonym));
            namespaces.push(namespace);
        }

        namespaces.sort_by(|a, b| a.prefix().cmp(b.prefix()));
        Ok(Registry::index(namespaces))
    }

    fn index(namespaces: Vec<Namespace>) -> Registry {
        let mut by_spelling = HashMap::with_capacity(2 * namespaces.len());
        for (position, namespace) in namespaces.iter().enumerate() {
            by_spelling.extend(
                namespace
                    .spellings()
                    .map(|written| (spelling::key(written), position)),
            );
        }
        Registry {
            namespaces,
            by_spelling,
            urls: OnceLock::new(),
        }
    }

    /// The registry in the form of `namespaces.tsv`.
    pub(crate) fn to_table(&self) -> String {
        let rows = self.namespaces.iter().map(table::line);
        [COLUMNS.join("\t")]
            .into_iter()
            .chain(rows)
            .map(|line| line + "\n")
            .collect()
    }

    /// The namespace with this prefix or synonym, whatever its case, punctuation or trailing release date.
    pub fn lookup(&self, written: &str) -> Option<&Namespace> {
        let loosely = |written| self.by_spelling.get(&spelling::key(written));
        // No two namespaces share a loose key, so an exact match is a loose one. Most prefixes are their own key.
        let position = (self.by_spelling.get(written))
            .or_else(|| loosely(written))
            .or_else(|| loosely(spelling::without_release_date(written)?))?;
        Some(&self.namespaces[*position])
    }

    /// The preferred prefix, keeping a `_vocabulary` or `_resource` suffix.
    ///
    /// An unknown prefix is lower-cased and made safe for an IRI. `None` if it has no letter or digit.
    pub fn prefix(&self, written: &str) -> Option<Prefix> {
        let tidy = spelling::tidy(written);
        let (root, suffix) = spelling::split_suffix(&tidy);
        if !root.chars().any(char::is_alphanumeric) {
            return None;
        }
        Some(match self.lookup(root) {
            Some(namespace) if suffix.is_empty() => namespace.prefix.clone(),
            Some(namespace) => Prefix::known(&[namespace.prefix(), suffix].concat()),
            None if standard_vocabulary(root).is_some() => Prefix::known(&tidy),
            None => Prefix::unknown(&spelling::to_ascii(&tidy)),
        })
    }
}

#[cfg(test)]
mod tests;
