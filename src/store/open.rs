//! What queries read: one segment of all quads, and the text indexes of the sources that it was merged from.

use super::search::SourceText;
use super::text::TextError;
use super::{IndexError, Segment};
use crate::registry::SourceName;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::OnceLock;

/// Where one source's own segments and text index are. Only text search opens them.
pub struct SourceFolders {
    pub data: PathBuf,
    pub metadata: PathBuf,
    pub text: Option<PathBuf>,
}

pub struct Store {
    pub segment: Segment,
    pub(super) sources: BTreeMap<SourceName, SourceFolders>,
    pub(super) text: OnceLock<BTreeMap<SourceName, SourceText>>,
}

/// Why a store cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error(transparent)]
    Index(#[from] IndexError),
    #[error(transparent)]
    Text(#[from] TextError),
}

impl Store {
    pub fn new(segment: Segment, sources: BTreeMap<SourceName, SourceFolders>) -> Self {
        Self {
            segment,
            sources,
            text: OnceLock::new(),
        }
    }

    /// A store that was not merged from sources, and so has no text index.
    pub fn of_segment(segment: Segment) -> Self {
        Self::new(segment, BTreeMap::new())
    }

    pub fn has_source(&self, name: &str) -> bool {
        self.sources.keys().any(|source| source.as_str() == name)
    }
}
