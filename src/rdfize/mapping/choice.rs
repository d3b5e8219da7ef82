//! Columns whose value decides a class, a predicate, or whether a statement holds.

use super::declaration;
use crate::formats::{FormatError, Row, TomlFile, suggestion};
use crate::rdfize::{Entity, Stance, same_value};
use toml::Spanned;

/// A column, and what each of its known values means.
pub struct Choice<T> {
    column: usize,
    name: String,
    meanings: Vec<(String, T)>,
}

impl<T> Choice<T> {
    fn new(
        column: Spanned<String>,
        meanings: Vec<(String, T)>,
        columns: &[String],
        file: &TomlFile,
    ) -> Result<Self, FormatError> {
        let Some(position) = columns.iter().position(|name| name == column.get_ref()) else {
            let hint = suggestion(column.get_ref(), columns.iter().map(String::as_str));
            return Err(file.error(
                column.span().start,
                format_args!("`{column}` is not among the columns{hint}"),
            ));
        };
        Ok(Self {
            column: position,
            name: column.into_inner(),
            meanings,
        })
    }

    /// `None` for an empty cell, and for an unknown value, which is counted and kept on `subject`.
    pub fn of(&self, row: &Row<'_>, subject: Entity<'_, '_>) -> Option<&T> {
        let value = row.at(self.column);
        let exact = self.meanings.iter().find(|(known, _)| known == value);
        let found = exact.or_else(|| {
            self.meanings
                .iter()
                .find(|(known, _)| same_value(known, value))
        });

        if found.is_none() {
            subject.unknown(&self.name, value);
        }
        found.map(|(_, meaning)| meaning)
    }
}

impl Choice<String> {
    pub fn of_terms(
        choice: declaration::Choice,
        columns: &[String],
        file: &TomlFile,
    ) -> Result<Self, FormatError> {
        if choice.values.values().any(String::is_empty) {
            return Err(file.error(
                choice.column.span().start,
                "a value stands for an empty class or predicate",
            ));
        }
        Self::new(
            choice.column,
            choice.values.into_iter().collect(),
            columns,
            file,
        )
    }
}

impl Choice<Stance> {
    pub fn of_stances(
        negation: declaration::Negation,
        columns: &[String],
        file: &TomlFile,
    ) -> Result<Self, FormatError> {
        let negative = negation
            .negative
            .into_iter()
            .map(|value| (value, Stance::Negated));
        let positive = negation
            .positive
            .into_iter()
            .chain([String::new()])
            .map(|value| (value, Stance::Asserted));

        Self::new(
            negation.column,
            negative.chain(positive).collect(),
            columns,
            file,
        )
    }

    pub fn stance(&self, row: &Row<'_>, subject: Entity<'_, '_>) -> Stance {
        self.of(row, subject).copied().unwrap_or(Stance::Uncertain)
    }
}
