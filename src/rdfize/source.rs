//! A source: its two files, and the code that converts it.

use super::{Job, Mapping, Provenance, Rdfizer, Result};
use crate::formats::TomlFile;
use crate::meaning::Meaning;
use crate::registry::{BaseIri, Registry, SourceName};
use std::sync::Arc;

type AnyRdfizer = Arc<dyn Fn(&Job<'_>) -> Result + Send + Sync>;

/// An upstream database, and how to convert it.
pub struct Source {
    pub name: SourceName,
    pub provenance: Provenance,
    pub mapping: Mapping,
    pub(crate) rdfizer: AnyRdfizer,
    /// What its two files say, without their comments and layout. A change in it calls for a new conversion.
    pub definition: String,
    /// Whether the program brings a source of this name, even if the user has replaced its files.
    pub is_builtin: bool,
    /// Whether the definition is the user's, in whole or in part.
    pub is_users: bool,
}

impl Source {
    /// A source from the two files that describe it. Without an RDFizer, the mapping alone must say what to do.
    pub fn new(
        name: SourceName,
        provenance_file: &TomlFile,
        mapping_file: &TomlFile,
        rdfizer: Option<AnyRdfizer>,
    ) -> Result<Self> {
        Meaning::of(mapping_file)?;

        let definition = [content_of(provenance_file)?, content_of(mapping_file)?].join("\0");
        let provenance = Provenance::parse(provenance_file)?;
        let mapping = Mapping::parse(mapping_file, &provenance)?;
        check_files(provenance_file, &provenance, &mapping)?;

        let Some(rdfizer) = rdfizer.or(mapping.rdfizer().map(shared)) else {
            let cause =
                "a mapping needs [[tables]], or format = \"obo\", or `construct` and `from`";
            return Err(mapping_file.error(0, cause).into());
        };

        Ok(Self {
            name,
            provenance,
            mapping,
            rdfizer,
            definition,
            is_builtin: false,
            is_users: true,
        })
    }

    /// The name and text of its file, if that comes from the program and not from an upstream.
    pub(crate) fn supplied_file(&self, registry: &Registry) -> Option<(&'static str, String)> {
        (self.name.as_str() == "lsr").then(|| ("namespaces.tsv", registry.to_table()))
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
        if self.mapping.namespaces.is_empty() {
            vec![self.name.to_string()]
        } else {
            self.mapping.namespaces.clone()
        }
    }
}

/// A source has either files or a query.
fn check_files(file: &TomlFile, provenance: &Provenance, mapping: &Mapping) -> Result {
    let cause = match mapping.derivation {
        Some(_) if !provenance.files.is_empty() => {
            "the mapping has `construct`, so the source takes no [[files]]"
        }
        None if !file.parse::<toml::Table>()?.contains_key("files") => {
            "missing field `files`; only a source whose mapping has `construct` goes without"
        }
        _ => return Ok(()),
    };

    let offset = file.text.find("[[files]]").unwrap_or(0);
    Err(file.error(offset, cause).into())
}

fn content_of(file: &TomlFile) -> Result<String> {
    let mut content: toml::Table = file.parse()?;
    // It changes no quad, so it calls for no new conversion.
    content.remove("meaning");
    Ok(content.to_string())
}

/// A plain function as the RDFizer of a [`Source`], which may also be a closure.
pub fn shared(rdfizer: Rdfizer) -> AnyRdfizer {
    Arc::new(rdfizer)
}

/// A source that another program brings, with its code.
#[derive(Clone)]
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
        let mapping = TomlFile {
            name: String::new(),
            text: String::new(),
        };
        let mut source = Source::new(
            self.name.clone(),
            &self.provenance,
            &mapping,
            Some(Arc::clone(&self.rdfizer)),
        )?;
        source.definition.push_str(&self.version);
        source.mapping.single_valued.clone_from(&self.single_valued);
        Ok(source)
    }
}
