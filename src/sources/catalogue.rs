//! The built-in sources, and those that the home folder adds or overrides.

use super::builtin;
use super::mapping::Mapping;
use super::{Job, Provenance, Rdfizer, Result, SourceError};
use crate::formats::{FormatError, TomlFile, suggestion};
use crate::model::{BaseIri, SourceName};
use crate::registry::Registry;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

type AnyRdfizer = Arc<dyn Fn(&Job<'_>) -> Result + Send + Sync>;

/// An upstream database, and how to convert it.
pub struct Source {
    pub name: SourceName,
    pub provenance: Provenance,
    pub mapping: Mapping,
    pub(super) rdfizer: AnyRdfizer,
    /// What its two files say, without their comments and layout. A change in it calls for a new conversion.
    pub definition: String,
    /// Whether the definition is the user's, in whole or in part.
    pub is_users: bool,
}

impl Source {
    /// A source from the two files that describe it. Without an RDFizer, the mapping alone must say what to do.
    pub fn new(
        name: SourceName,
        provenance: &TomlFile,
        mapping: &TomlFile,
        rdfizer: Option<AnyRdfizer>,
    ) -> Result<Self> {
        let definition = [content_of(provenance)?, content_of(mapping)?].join("\0");
        let provenance = Provenance::parse(provenance)?;
        let (file, mapping) = (mapping, Mapping::parse(mapping, &provenance)?);
        let rdfizer = rdfizer.or(mapping.rdfizer().map(shared));
        let rdfizer = rdfizer.ok_or_else(|| file.error(0, "a mapping needs [[tables]], or format = \"obo\""))?;
        Ok(Self { name, provenance, mapping, rdfizer, definition, is_users: true })
    }

    /// The name and text of its file, if that comes from the program and not from an upstream.
    pub(crate) fn supplied_file(&self, registry: &Registry) -> Option<(&'static str, String)> {
        (self.name.as_str() == "lsr").then(|| ("namespaces.tsv", registry.to_table()))
    }

    pub fn is_builtin(&self) -> bool {
        builtin::all().any(|builtin| builtin.name == self.name.as_str())
    }

    /// The IRIs of the predicates that a node has only once.
    pub fn single_valued(&self, base: &BaseIri, registry: &Registry) -> Vec<String> {
        let vocabulary = self.mapping.vocabulary_prefix(&self.name);
        let iri = |name: &String| match registry.normalize(name) {
            Ok(name) => name.iri(base.as_str()),
            Err(_) => format!("{}{vocabulary}_vocabulary:{name}", base.as_str()),
        };
        self.mapping.single_valued.iter().map(iri).collect()
    }

    /// The namespaces whose records this source describes.
    pub fn namespaces(&self) -> Vec<String> {
        if self.mapping.namespaces.is_empty() { vec![self.name.to_string()] } else { self.mapping.namespaces.clone() }
    }
}

fn content_of(file: &TomlFile) -> Result<String> {
    Ok(file.parse::<toml::Table>()?.to_string())
}

fn shared(rdfizer: Rdfizer) -> AnyRdfizer {
    Arc::new(rdfizer)
}

/// A source that another program brings, with its code.
pub struct Supplied {
    pub name: SourceName,
    /// Stands for the code in a release's fingerprint.
    pub version: String,
    pub provenance: TomlFile,
    pub single_valued: Vec<String>,
    pub rdfizer: AnyRdfizer,
}

impl Supplied {
    pub fn source(&self) -> Result<Source> {
        let mapping = TomlFile { name: String::new(), text: String::new() };
        let mut source = Source::new(self.name.clone(), &self.provenance, &mapping, Some(Arc::clone(&self.rdfizer)))?;
        source.definition.push_str(&self.version);
        source.mapping.single_valued.clone_from(&self.single_valued);
        Ok(source)
    }
}

/// Finds sources by name. Each is read when asked for, so a mistake in one does not stop the others.
pub struct Catalogue {
    home: PathBuf,
    supplied: BTreeMap<SourceName, Supplied>,
}

impl Catalogue {
    pub fn new(home: &Path) -> Self {
        Self { home: home.to_owned(), supplied: BTreeMap::new() }
    }

    pub fn add(&mut self, source: Supplied) {
        self.supplied.insert(source.name.clone(), source);
    }

    pub fn names(&self) -> BTreeSet<SourceName> {
        let own = std::fs::read_dir(self.home.join("provenance")).into_iter().flatten().flatten();
        let own = own.filter_map(|entry| entry.file_name().to_str()?.strip_suffix(".toml")?.parse().ok());
        builtin::all()
            .filter_map(|source| source.name.parse().ok())
            .chain(own)
            .chain(self.supplied.keys().cloned())
            .collect()
    }

    /// Fails, with a suggestion, unless there is a source of this name.
    pub fn expect(&self, name: &SourceName) -> Result {
        self.expect_among(name, &[])
    }

    /// As [`expect`](Self::expect), with further names that count, such as those of imports.
    pub fn expect_among(&self, name: &SourceName, others: &[SourceName]) -> Result {
        let mut names = self.names();
        names.extend(others.iter().cloned());
        if names.contains(name) {
            return Ok(());
        }
        let hint = suggestion(name.as_str(), names.iter().map(SourceName::as_str));
        Err(SourceError::Usage(format!("there is no source `{name}` (`bioquad sources` lists them){hint}")))
    }

    /// Whether the source's present provenance file forbids redistribution. One that cannot be read does.
    pub fn restricts(&self, name: &SourceName) -> bool {
        #[derive(serde::Deserialize)]
        struct Terms {
            redistributable: bool,
        }
        let forbids = |text: &str| !toml::from_str(text).is_ok_and(|terms: Terms| terms.redistributable);

        if let Some(supplied) = self.supplied.get(name) {
            return forbids(&supplied.provenance.text);
        }
        match TomlFile::read(&self.home.join(format!("provenance/{name}.toml"))) {
            Ok(Some(file)) => forbids(&file.text),
            Ok(None) => builtin::all().any(|source| source.name == name.as_str() && forbids(source.provenance)),
            Err(_) => true,
        }
    }

    pub fn get(&self, name: &SourceName) -> Result<Source> {
        self.expect(name)?;
        if let Some(supplied) = self.supplied.get(name) {
            return supplied.source();
        }
        let builtin = builtin::all().find(|source| source.name == name.as_str());
        let file = |folder: &str, builtin: Option<&str>| {
            let relative = format!("{folder}/{name}.toml");
            let path = self.home.join(&relative);
            let file = TomlFile::read(&path)?.or(builtin.map(|text| TomlFile { name: relative, text: text.into() }));
            file.ok_or_else(|| FormatError::new(&path.display().to_string(), None, "the source needs this file too"))
        };
        let provenance = file("provenance", builtin.map(|source| source.provenance))?;
        let mapping = file("mappings", builtin.map(|source| source.mapping))?;
        let is_users =
            builtin.is_none_or(|source| source.provenance != provenance.text || source.mapping != mapping.text);

        let rdfizer = builtin.and_then(|source| source.rdfizer).map(shared);
        Ok(Source { is_users, ..Source::new(name.clone(), &provenance, &mapping, rdfizer)? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_builtin_source_is_described_in_full() {
        let home = tempfile::tempdir().unwrap();
        let catalogue = Catalogue::new(home.path());
        assert_eq!(catalogue.names().len(), builtin::all().count());
        for name in catalogue.names() {
            let about = catalogue.get(&name).unwrap().provenance.about();
            assert!(
                !about.description.is_empty()
                    && about.license.or(about.license_note).is_some()
                    && about.publisher.is_some(),
                "{name}"
            );
        }
    }
}
