//! The templates that give a row's subject, label and description.

use crate::formats::{Row, suggestion};
use std::fmt;

/// Text with `{column}` in it.
pub struct Template {
    /// Each piece of text, and the column after it.
    pieces: Vec<(String, usize)>,
    end: String,
}

impl Template {
    pub fn parse(mut text: &str, columns: &[&str]) -> Result<Self, String> {
        let mut pieces = Vec::new();
        while let Some((before, rest)) = text.split_once('{') {
            let (name, after) = rest.split_once('}').ok_or("a `{` is never closed")?;
            let unknown = || {
                format!(
                    "`{name}` is not among the columns{}",
                    suggestion(name, columns.iter().copied())
                )
            };
            let column = columns
                .iter()
                .position(|column| *column == name)
                .ok_or_else(unknown)?;

            pieces.push((before.to_owned(), column));
            text = after;
        }

        Ok(Self {
            pieces,
            end: text.to_owned(),
        })
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.pieces.iter().map(|(_, column)| *column)
    }

    /// Empty if all of its columns are.
    pub fn fill(&self, row: &Row<'_>) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            if !self.pieces.is_empty() && self.columns().all(|column| row.at(column).is_empty()) {
                return Ok(());
            }

            for (text, column) in &self.pieces {
                write!(f, "{text}{}", row.at(*column))?;
            }
            f.write_str(&self.end)
        })
    }
}
