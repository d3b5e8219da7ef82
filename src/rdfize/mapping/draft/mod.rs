//! A first provenance file and mapping for a user's own table or ontology.

mod column;
mod decimal;
mod file;
mod header;
mod identifiers;
mod ontology;
mod profile;
mod separator;
mod subject;
mod table;
#[cfg(test)]
mod tests;
mod trial;

pub use trial::Understanding;

use crate::formats::container::bare_name;
use crate::formats::{DecimalMark, FormatError, Syntax, TextReader, TomlFile};
use crate::rdfize::{Model, Result, Source};
use crate::registry::{Registry, SourceName};
use file::DraftedFile;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

/// What the drafts call the source's one file.
const FILE_ID: &str = "data";

/// What the user has said about a table. All else is found from the file.
#[derive(Default)]
pub struct DraftOptions {
    pub sheet: Option<String>,
    pub(crate) syntax: Option<Syntax>,
    pub(crate) decimal: Option<DecimalMark>,
    pub header: HeaderLine,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum HeaderLine {
    #[default]
    Unknown,
    Absent,
    At(u64),
}

pub struct SourceDraft {
    provenance: TomlFile,
    mapping: TomlFile,
    /// For a table.
    pub understanding: Option<Understanding>,
}

impl SourceDraft {
    /// Reads all of the file, so that what is drafted holds for every row.
    pub fn of(
        name: &SourceName,
        path: &Path,
        options: &DraftOptions,
        model: &Model,
        registry: &Registry,
    ) -> Result<Self> {
        let mut file = DraftedFile::open(path, options)?;
        let (mapping, understanding) = if file.read(is_ontology)? {
            (file.read(|text| ontology::draft(text, registry))?, None)
        } else {
            let (mapping, understanding) = table::draft(name, &mut file, options, registry)?;
            (mapping, Some(understanding))
        };

        let toml_file = |folder: &str, text| TomlFile {
            name: format!("{folder}/{name}.toml"),
            text,
        };
        let mut draft = Self {
            provenance: toml_file("provenance", provenance(name, path)),
            mapping: toml_file("mappings", mapping),
            understanding,
        };

        // A draft that could not be loaded is not offered.
        let source = Source::new(name.clone(), &draft.provenance, &draft.mapping, None)?;
        if let Some(understanding) = &mut draft.understanding {
            file.read(|text| understanding.try_out(&source, text, model, registry))?;
        }
        Ok(draft)
    }

    /// Writes both files or neither, never over another, and returns their paths.
    pub fn save(&self, home: &Path) -> Result<Vec<PathBuf>> {
        let mut written = Vec::new();
        for TomlFile { name, text } in [&self.mapping, &self.provenance] {
            let path = home.join(name);
            let saved = fs::create_dir_all(path.parent().unwrap_or(home)).and_then(|()| {
                let mut file = File::create_new(&path)?;
                written.push(path.clone());
                file.write_all(text.as_bytes())
            });
            if let Err(error) = saved {
                for path in &written {
                    drop(fs::remove_file(path));
                }
                return Err(FormatError::new(&path.display().to_string(), None, error).into());
            }
        }
        Ok(written)
    }
}

/// Fails unless the text is an OBO ontology or may be a table.
fn is_ontology(text: &mut TextReader<'_>) -> std::result::Result<bool, FormatError> {
    let start = text.pending().trim_start();
    if text.is_sheet() {
        return Ok(false);
    }
    if start.starts_with("format-version:") || start.lines().any(|line| line.trim() == "[Term]") {
        return Ok(true);
    }

    if start.starts_with(['<', '{', '@']) {
        let cause = "it is neither a table nor an OBO ontology; for RDF, use `bioquad import`";
        return Err(FormatError::new(text.name(), None, cause));
    }
    Ok(false)
}

/// A TOML string.
fn quoted(text: &str) -> toml::Value {
    text.into()
}

fn provenance(name: &SourceName, path: &Path) -> String {
    let file_name = path.file_name().unwrap_or_default().to_string_lossy();
    let title = quoted(name.as_str());
    let description = quoted(&format!("Converted from {}.", bare_name(&file_name)));
    let file_name = quoted(&file_name);
    format!(
        r#"title = {title}
description = {description}
# publisher = "https://example.org/"
# license = "https://creativecommons.org/licenses/by/4.0/"
# Set this to true if the licence lets you pass the data on.
redistributable = false

[[files]]
id = "{FILE_ID}"
names = [{file_name}]
# With an address, `bioquad run {name}` needs no --input.
# url = "https://example.org/path/to/the/file"
"#
    )
}
