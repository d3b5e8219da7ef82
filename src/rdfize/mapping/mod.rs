//! `mappings/<source>.toml`: a source's vocabulary, and how its tables become quads.

mod choice;
mod declaration;
mod derivation;
mod draft;
mod notation;
mod repeats;
mod symbols;
mod table;
mod template;

pub use derivation::Derivation;
pub use draft::{DraftOptions, HeaderLine, SourceDraft, Understanding};
pub(super) use repeats::Repeats;
pub use table::MappedTable;

use super::{Job, Provenance, Rdfizer, Result, obo};
use crate::formats::workbook::SheetChoice;
use crate::formats::{FormatError, TomlFile};
use crate::registry::SourceName;
use declaration::{Declaration, Format};
use std::collections::BTreeMap;

pub struct Mapping {
    format: Format,
    /// The namespaces whose records the source describes, where they are not just its name.
    pub namespaces: Vec<String>,
    /// Labels of classes and predicates, where the term with spaces for hyphens will not do.
    pub vocabulary: BTreeMap<String, String>,
    /// The predicates that a node has only once.
    pub single_valued: Vec<String>,
    pub tables: Vec<MappedTable>,
    pub derivation: Option<Derivation>,
}

impl Mapping {
    pub(super) fn parse(
        file: &TomlFile,
        provenance: &Provenance,
    ) -> std::result::Result<Self, FormatError> {
        let declaration: Declaration = file.parse()?;
        let derivation = Derivation::of(&declaration, file)?;

        let Declaration {
            format,
            namespaces,
            vocabulary,
            single_valued,
            tables: declared,
            ..
        } = declaration;
        let mut tables = Vec::new();
        for table in declared {
            let table = MappedTable::new(table, file, provenance, &tables)?;
            tables.push(table);
        }
        Ok(Self {
            format,
            namespaces,
            vocabulary,
            single_valued,
            tables,
            derivation,
        })
    }

    /// What converts a source that has no module of its own.
    pub(super) fn rdfizer(&self) -> Option<Rdfizer> {
        match self.format {
            Format::Obo => Some(obo::convert),
            Format::Table if self.derivation.is_some() => Some(derivation::refuse_files),
            Format::Table if self.tables.is_empty() => None,
            Format::Table => Some(convert_tables),
        }
    }

    /// What to read if the file with this id is a workbook.
    pub(super) fn sheet_of(&self, id: &str) -> SheetChoice {
        let table = self.tables.iter().find(|table| table.file == id);
        table.map(|table| table.sheet.clone()).unwrap_or_default()
    }

    pub(super) fn vocabulary_prefix<'a>(&self, source: &'a SourceName) -> &'a str {
        match self.format {
            Format::Obo => "obo",
            Format::Table => source.as_str(),
        }
    }
}

fn convert_tables(job: &Job<'_>) -> Result {
    let mut pass = job.pass();
    for table in &job.mapping().tables {
        if !job.source().is_builtin && !table.merges_rows {
            job.count_repeats(table)?;
        }
        pass = pass.mapped(table);
    }
    pass.run()
}
