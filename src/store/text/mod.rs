//! Full-text search: the language of `bif:contains`, and an index that narrows down where to look.

mod build;
mod checked;
mod index;
mod layout;
mod query;
mod syntax;
#[cfg(test)]
mod tests;
mod words;

use std::path::{Path, PathBuf};

pub use build::{build_index, join_ranges, push_new_words};
pub use index::{Afford, TextIndex};
pub use query::TextQuery;

/// Why a text expression or a text index cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum TextError {
    #[error("bad text expression: {0}")]
    Syntax(String),
    #[error("text index {}: {cause}", folder.display())]
    Index { folder: PathBuf, cause: String },
}

impl TextError {
    fn index(folder: &Path, cause: impl ToString) -> Self {
        Self::Index {
            folder: folder.to_owned(),
            cause: cause.to_string(),
        }
    }
}
