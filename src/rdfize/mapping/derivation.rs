//! `construct` and `from`: a mapping with a query in place of files.

use super::declaration::{Declaration, Format};
use crate::formats::{FormatError, TomlFile};
use crate::rdfize::{Job, Result, SourceError};
use crate::registry::SourceName;
use serde::Deserialize;
use std::collections::BTreeSet;
use std::fmt::Display;

/// How a source is made of other sources.
pub struct Derivation {
    pub query: String,
    pub from: BTreeSet<SourceName>,
    file: TomlFile,
    /// Where the two values start in the file.
    query_offset: usize,
    from_offset: usize,
}

impl Derivation {
    /// `None` if the mapping has neither key.
    pub(super) fn of(
        declaration: &Declaration,
        file: &TomlFile,
    ) -> std::result::Result<Option<Self>, FormatError> {
        let (query, from) = match (&declaration.construct, &declaration.from) {
            (None, None) => return Ok(None),
            (Some(query), Some(from)) => (query, from),
            (Some(query), None) => {
                let cause = "`construct` needs `from`, which lists the sources that it reads";
                return Err(file.error(query.span().start, cause));
            }
            (None, Some(from)) => {
                let cause = "`from` needs `construct`, the query that reads those sources";
                return Err(file.error(from.span().start, cause));
            }
        };

        if from.get_ref().is_empty() {
            return Err(file.error(from.span().start, "`from` needs at least one source"));
        }
        if !declaration.tables.is_empty() || !matches!(declaration.format, Format::Table) {
            let cause = "a mapping with `construct` reads no files, so it takes no [[tables]] and no format";
            return Err(file.error(query.span().start, cause));
        }

        Ok(Some(Self {
            query: query.get_ref().clone(),
            from: from.get_ref().iter().cloned().collect(),
            file: file.clone(),
            query_offset: query.span().start,
            from_offset: from.span().start,
        }))
    }

    /// What a mapping lists under `from`, even if the rest of it is faulty.
    pub fn inputs_in(file: &TomlFile) -> Vec<SourceName> {
        #[derive(Deserialize)]
        struct Inputs {
            from: Vec<SourceName>,
        }
        file.parse().map_or(Vec::new(), |Inputs { from }| from)
    }

    /// The query after enough empty lines for a parser to count its lines as the file does.
    pub fn query_at_its_line(&self) -> String {
        let (before, value) = self.file.text.split_at(self.query_offset);

        // TOML drops a line break that follows the opening quotes.
        let after_quotes = value.strip_prefix("\"\"\"").or(value.strip_prefix("'''"));
        let starts_below = after_quotes.is_some_and(|text| text.starts_with(['\r', '\n']));

        let lines = before.matches('\n').count() + usize::from(starts_below);
        "\n".repeat(lines) + &self.query
    }

    pub fn fault_of_query(&self, cause: impl Display) -> FormatError {
        self.file
            .error(self.query_offset, format_args!("`construct`: {cause}"))
    }

    pub fn fault_of_inputs(&self, cause: impl Display) -> FormatError {
        self.file
            .error(self.from_offset, format_args!("`from`: {cause}"))
    }
}

/// Stands where a source's RDFizer would. The pipeline runs the query, since only it has the store.
pub(super) fn refuse_files(job: &Job<'_>) -> Result {
    Err(SourceError::Usage(format!(
        "{} is derived by a query, and reads no files",
        job.source().name
    )))
}
