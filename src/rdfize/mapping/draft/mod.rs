//! A first provenance file and mapping for a user's own table or ontology.

mod column;
mod header;
mod ontology;
mod table;

use crate::formats::container::{self, bare_name};
use crate::formats::{FormatError, TextReader, TomlFile};
use crate::rdfize::{Result, Source};
use crate::registry::{Registry, SourceName};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

/// What the drafts call the source's one file.
const FILE_ID: &str = "data";

pub struct SourceDraft {
    provenance: TomlFile,
    mapping: TomlFile,
}

impl SourceDraft {
    /// Reads all of the file, so that what is drafted holds for every row.
    pub fn of(name: &SourceName, path: &Path, registry: &Registry) -> Result<Self> {
        let shown = path.display().to_string();
        let file =
            File::open(path).map_err(|error| FormatError::unreadable(&shown, None, &error))?;

        let mut mapping = None;
        container::walk(&shown, file, &mut |member, bytes| {
            if mapping.is_some() {
                return Err(FormatError::new(
                    &shown,
                    None,
                    "the archive holds several files; unpack it and name one",
                ));
            }
            mapping = draft_mapping(name, &mut TextReader::new(member.name, bytes)?, registry)?;
            Ok(())
        })?;
        let mapping = mapping.ok_or_else(|| FormatError::new(&shown, None, "the file is empty"))?;

        let file = |folder: &str, text| TomlFile {
            name: format!("{folder}/{name}.toml"),
            text,
        };
        let draft = Self {
            provenance: file("provenance", provenance(name, path)),
            mapping: file("mappings", mapping),
        };

        // A draft that could not be loaded is not offered.
        Source::new(name.clone(), &draft.provenance, &draft.mapping, None)?;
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

/// `None` for a blank file.
fn draft_mapping(
    name: &SourceName,
    text: &mut TextReader<'_>,
    registry: &Registry,
) -> std::result::Result<Option<String>, FormatError> {
    if text.is_blank() {
        return Ok(None);
    }

    let start = text.pending().trim_start();
    let is_obo =
        start.starts_with("format-version:") || start.lines().any(|line| line.trim() == "[Term]");
    if is_obo {
        return ontology::draft(text, registry).map(Some);
    }

    if start.starts_with(['<', '{', '@']) {
        let cause = "it is neither a table nor an OBO ontology; for RDF, use `bioquad import`";
        return Err(FormatError::new(text.name(), None, cause));
    }
    table::draft(name, text, registry).map(Some)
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
