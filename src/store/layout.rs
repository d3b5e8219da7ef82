//! Which folders make up one generation of a store.
//!
//! A generation's own folder has its delta. All else is in a folder that the generations share, under names that start
//! with the number of the generation that wrote it: the base, each member's lists, and each text index.

use crate::registry::SourceName;
use serde::{Deserialize, Serialize};

/// In a generation's own folder.
pub(super) const DELTA: &str = "delta";
/// The part of a source that holds its provenance and statistics. Its data is the next, and each patch adds one.
pub(super) const METADATA_PART: u32 = 0;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Layout {
    /// The generation that wrote the base.
    pub(super) base: u64,
    pub(super) has_delta: bool,
    /// In order.
    pub(super) members: Vec<MemberLayout>,
}

/// One of the segments that a store was made of.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub(super) struct MemberLayout {
    pub source: SourceName,
    pub part: u32,
    /// The generation that wrote its lists.
    pub lists: u64,
    /// The generation that brought its text index.
    pub text: Option<u64>,
}

impl Layout {
    pub(super) fn base_name(&self) -> String {
        base_name(self.base)
    }

    /// The names of the shared folders that this generation needs.
    pub fn shared_names(&self) -> Vec<String> {
        let mut names = vec![self.base_name()];
        names.extend(self.members.iter().map(MemberLayout::lists_name));
        names.extend(self.text_names());
        names
    }

    pub fn text_names(&self) -> impl Iterator<Item = String> {
        self.members.iter().filter_map(MemberLayout::text_name)
    }
}

pub(super) fn base_name(generation: u64) -> String {
    format!("{generation}-base")
}

impl MemberLayout {
    pub fn is_data(&self) -> bool {
        self.part != METADATA_PART
    }

    pub fn lists_name(&self) -> String {
        format!("{}-lists-{}-{}", self.lists, self.source, self.part)
    }

    pub fn text_name(&self) -> Option<String> {
        Some(format!("{}-text-{}-{}", self.text?, self.source, self.part))
    }
}
