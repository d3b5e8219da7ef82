//! The built-in sources, and those that the home folder adds or overrides.

use super::bundles::{BUNDLES, Bundle};
use crate::formats::{FormatError, TomlFile, suggestion};
use crate::meaning::Meaning;
use crate::rdfize::{Derivation, Result, Source, SourceError, Supplied, shared};
use crate::registry::SourceName;
use crate::sources::{BUILTIN, Builtin};
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// Finds sources by name. Each is read when asked for, so a mistake in one does not stop the others.
#[derive(Clone)]
pub struct Catalogue {
    home: PathBuf,
    supplied: BTreeMap<SourceName, Supplied>,
}

impl Catalogue {
    pub fn new(home: &Path) -> Self {
        Self {
            home: home.to_owned(),
            supplied: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, source: Supplied) {
        self.supplied.insert(source.name.clone(), source);
    }

    pub fn names(&self) -> BTreeSet<SourceName> {
        let mut names: BTreeSet<SourceName> = self.supplied.keys().cloned().collect();
        names.extend(BUILTIN.iter().filter_map(|source| source.name.parse().ok()));

        if let Ok(entries) = std::fs::read_dir(self.home.join("provenance")) {
            let name_of = |file: OsString| file.to_str()?.strip_suffix(".toml")?.parse().ok();
            names.extend(
                entries
                    .flatten()
                    .filter_map(|entry| name_of(entry.file_name())),
            );
        }
        names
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

        if let Some(bundle) = Bundle::named(name) {
            return Err(SourceError::Usage(format!(
                "`{name}` is a bundle, and here a source is needed; its sources are {}",
                bundle.sources.join(", ")
            )));
        }

        let bundles = BUNDLES.iter().map(|bundle| bundle.name);
        let hint = suggestion(
            name.as_str(),
            names.iter().map(SourceName::as_str).chain(bundles),
        );
        Err(SourceError::Usage(format!(
            "there is no source `{name}` (`bioquad sources` lists them){hint}"
        )))
    }

    /// What the source's mapping lists under `from`.
    pub(super) fn direct_inputs(&self, name: &SourceName) -> Vec<SourceName> {
        match TomlFile::read(&self.home.join(format!("mappings/{name}.toml"))) {
            Ok(Some(file)) if !self.supplied.contains_key(name) => Derivation::inputs_in(&file),
            _ => Vec::new(),
        }
    }

    /// The bundles whose names no source has.
    pub fn bundles(&self) -> Vec<&'static Bundle> {
        let names = self.names();
        let is_taken = |bundle: &Bundle| names.iter().any(|name| name.as_str() == bundle.name);
        BUNDLES.iter().filter(|bundle| !is_taken(bundle)).collect()
    }

    /// The names with each bundle's sources in its place, each once. A source, or one of `others`, wins over a bundle.
    pub fn unbundled(&self, names: &[SourceName], others: &[SourceName]) -> Vec<SourceName> {
        let known = self.names();
        let mut sources = Vec::new();
        for name in names {
            match Bundle::named(name) {
                Some(bundle) if !known.contains(name) && !others.contains(name) => {
                    sources.extend(bundle.source_names());
                }
                _ => sources.push(name.clone()),
            }
        }

        let mut seen = BTreeSet::new();
        sources.retain(|source| seen.insert(source.clone()));
        sources
    }

    /// Whether the present provenance file of the source, or of one that it is derived from, forbids redistribution.
    pub fn restricts(&self, name: &SourceName) -> bool {
        let forbids = |name: &SourceName| self.forbids_redistribution(name);
        forbids(name) || self.inputs(name).iter().any(forbids)
    }

    /// A provenance file that cannot be read does.
    fn forbids_redistribution(&self, name: &SourceName) -> bool {
        #[derive(serde::Deserialize)]
        struct TermsOfUse {
            redistributable: bool,
        }
        let forbids = |text: &str| match toml::from_str::<TermsOfUse>(text) {
            Ok(terms) => !terms.redistributable,
            Err(_) => true,
        };

        if let Some(supplied) = self.supplied.get(name) {
            return forbids(&supplied.provenance.text);
        }
        match TomlFile::read(&self.home.join(format!("provenance/{name}.toml"))) {
            Ok(Some(file)) => forbids(&file.text),
            Ok(None) => BUILTIN
                .iter()
                .any(|source| source.name == name.as_str() && forbids(source.provenance)),
            Err(_) => true,
        }
    }

    pub fn get(&self, name: &SourceName) -> Result<Source> {
        self.expect(name)?;
        if let Some(supplied) = self.supplied.get(name) {
            return supplied.source();
        }

        let builtin = BUILTIN.iter().find(|source| source.name == name.as_str());
        let provenance =
            self.definition_file(name, "provenance", builtin.map(|source| source.provenance))?;
        let mapping =
            self.definition_file(name, "mappings", builtin.map(|source| source.mapping))?;
        let is_users = builtin.is_none_or(|source| {
            source.provenance != provenance.text || source.mapping != mapping.text
        });

        let builtin = builtin.filter(|source| !is_namesake(source, &provenance, &mapping));
        let rdfizer = builtin.and_then(|source| source.rdfizer).map(shared);
        let mut source = Source {
            is_builtin: builtin.is_some(),
            is_users,
            ..Source::new(name.clone(), &provenance, &mapping, rdfizer)?
        };
        if source.mapping.derivation.is_some() && self.restricts(name) {
            source.provenance.redistributable = false;
        }
        Ok(source)
    }

    /// What the source's vocabulary means. An import can have a mapping for this alone.
    pub fn meaning(&self, name: &SourceName) -> Result<Meaning> {
        let own = TomlFile::read(&self.home.join(format!("mappings/{name}.toml")))?;
        if let Some(file) = &own
            && let Some(meaning) = Meaning::of(file)?
        {
            return Ok(meaning);
        }

        // A user's copy of a built-in mapping may be older than the declarations.
        let builtin = BUILTIN.iter().find(|source| source.name == name.as_str());
        let Some(builtin) = builtin.filter(|_| !self.supplied.contains_key(name)) else {
            return Ok(Meaning::default());
        };
        let file = TomlFile {
            name: format!("mappings/{name}.toml"),
            text: builtin.mapping.into(),
        };

        // Tables of the user's own under a built-in name have another vocabulary.
        if own.is_some_and(|own| has_tables(&own.text) && !has_tables(&file.text)) {
            return Ok(Meaning::default());
        }
        Ok(Meaning::of(&file)?.unwrap_or_default())
    }

    /// The home's own file for a source in `folder`, or else the built-in text.
    fn definition_file(
        &self,
        name: &SourceName,
        folder: &str,
        builtin: Option<&str>,
    ) -> std::result::Result<TomlFile, FormatError> {
        let relative = format!("{folder}/{name}.toml");
        let path = self.home.join(&relative);
        if let Some(file) = TomlFile::read(&path)? {
            return Ok(file);
        }

        match builtin {
            Some(text) => Ok(TomlFile {
                name: relative,
                text: text.into(),
            }),
            None => Err(FormatError::new(
                &path.display().to_string(),
                None,
                "the source needs this file too",
            )),
        }
    }
}

/// Whether the user's source only shares its name with a built-in one, which may have been added after it.
/// It declares tables of its own, whose columns the built-in RDFizer would not know.
fn is_namesake(builtin: &Builtin, provenance: &TomlFile, mapping: &TomlFile) -> bool {
    builtin.provenance != provenance.text
        && has_tables(&mapping.text)
        && !has_tables(builtin.mapping)
}

fn has_tables(mapping: &str) -> bool {
    toml::from_str::<toml::Table>(mapping).is_ok_and(|mapping| mapping.contains_key("tables"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_builtin_source_is_described_in_full() {
        let home = tempfile::tempdir().unwrap();
        let catalogue = Catalogue::new(home.path());
        assert_eq!(catalogue.names().len(), BUILTIN.len());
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
