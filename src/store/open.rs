//! What queries read: one segment of all quads, and what is kept of the members that it was made of.

use super::layout::{DELTA, Layout, MemberLayout};
use super::member::{ADDED_LIST, Member, MemberTerms};
use super::table::Table;
use super::text::{TextError, TextIndex};
use super::{IndexError, Segment, TermId};
use crate::registry::SourceName;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub struct Store {
    pub segment: Segment,
    pub(super) members: Vec<MemberLayout>,
    /// The folder that generations share, and the base's in it.
    pub(super) shared: PathBuf,
    pub(super) base: u64,
    added_list: Option<Table>,
    /// Most queries need none of them. `None` if one does not open.
    opened: OnceLock<Option<Vec<Member>>>,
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
    /// `own` is the generation's folder.
    pub fn open(own: &Path, shared: &Path, layout: &Layout) -> Result<Self, IndexError> {
        let delta = layout.has_delta.then(|| own.join(DELTA));
        let base = shared.join(layout.base_name());
        let segment = Segment::open_with_delta(&base, delta.as_deref())?;

        let added_list = delta.map(|delta| Table::open(&delta, ADDED_LIST));
        Ok(Self {
            added_list: added_list.transpose()?,
            ..Self::with_members(segment, shared, layout)
        })
    }

    pub(super) fn with_members(segment: Segment, shared: &Path, layout: &Layout) -> Self {
        Self {
            members: layout.members.clone(),
            shared: shared.to_owned(),
            base: layout.base,
            ..Self::of_segment(segment)
        }
    }

    /// A store that was not made of sources, and so has no text index.
    pub fn of_segment(segment: Segment) -> Self {
        Self {
            segment,
            members: Vec::new(),
            shared: PathBuf::new(),
            base: 0,
            added_list: None,
            opened: OnceLock::new(),
        }
    }

    pub fn has_source(&self, name: &str) -> bool {
        let mut members = self.members.iter();
        members.any(|member| member.source.as_str() == name)
    }

    /// The graphs of a source's data, without its provenance and statistics. None if its files are gone, as they may be
    /// when a newer store is about to be served.
    pub fn data_graphs(&self, source: &SourceName) -> Result<Vec<TermId>, IndexError> {
        let mut graphs = Vec::new();
        for (layout, member) in self.members.iter().zip(self.opened().unwrap_or_default()) {
            if layout.source == *source && layout.is_data() {
                graphs.extend(self.graphs_of(member)?);
            }
        }

        graphs.sort_unstable();
        graphs.dedup();
        Ok(graphs)
    }

    pub(super) fn graphs_of(&self, member: &Member) -> Result<Vec<TermId>, IndexError> {
        let mut names = member.graphs.reader();
        let mut graphs = Vec::new();
        for position in 0..member.graphs.count() {
            graphs.extend(self.segment.terms.find_stored(names.stored(position)?)?);
        }
        Ok(graphs)
    }

    /// Checks every checksum but those of the text indexes.
    pub fn verify(&self) -> Result<(), IndexError> {
        self.segment.verify()?;
        self.added_list.iter().try_for_each(Table::verify)?;
        self.open_lists()?.iter().try_for_each(Member::verify)
    }

    /// The members, without their text indexes.
    pub(super) fn open_lists(&self) -> Result<Vec<Member>, IndexError> {
        let open = |member: &MemberLayout| Member::open(&self.shared.join(member.lists_name()));
        self.members.iter().map(open).collect()
    }

    /// The members, with their text indexes.
    pub(super) fn opened(&self) -> Option<&[Member]> {
        let open = || {
            let members = self.open_lists();
            let mut members = members
                .inspect_err(|error| tracing::warn!("text search will scan, because {error}"))
                .ok()?;

            for (member, layout) in members.iter_mut().zip(&self.members) {
                member.text = self.open_text(layout);
            }
            Some(members)
        };
        self.opened.get_or_init(open).as_deref()
    }

    fn open_text(&self, member: &MemberLayout) -> Option<TextIndex> {
        let source = &member.source;
        TextIndex::open(&self.shared.join(member.text_name()?))
            .inspect_err(|error| tracing::warn!("text search will scan {source}, because {error}"))
            .ok()
    }

    /// The terms of the member at this index.
    pub(super) fn terms_of<'a>(
        &'a self,
        index: usize,
        member: &'a Member,
    ) -> Result<MemberTerms<'a>, IndexError> {
        let numbering = self.segment.terms.numbering();
        MemberTerms::new(member, index, self.added_list.as_ref(), numbering)
    }
}
