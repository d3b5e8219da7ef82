//! Makes the next generation of a store from the one before and a publication's changes.
//!
//! There are three ways, and the first that serves is taken:
//!
//! 1. A new delta over the old base, if it stays within its share of the base.
//! 2. If nothing of the old store stays, the largest incoming segment as the base, as it is, and the others as its delta.
//! 3. Compaction: all that stays and all that comes are merged into a new base.
//!
//! A publication replaces whole graphs. So sources that share a graph must change together; see [`Update::entangled`].

mod generation;

use super::layout::{Layout, METADATA_PART, MemberLayout};
use super::links::link;
use super::member::{Member, write_graphs};
use super::{IndexError, Result, Segment, Store};
use crate::registry::SourceName;
use generation::GenerationWriter;
use hashbrown::HashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The folders of a source's own segments, and of the text index of its data.
#[derive(Clone)]
pub struct SourceIndex {
    pub data: PathBuf,
    pub metadata: PathBuf,
    pub text: Option<PathBuf>,
}

/// What a publication does with one source.
#[derive(Clone)]
pub enum Change {
    Remove,
    Replace(SourceIndex),
    /// The index's data is what is added to the source's, and `removed` is the segment of what is taken from it.
    Patch {
        index: SourceIndex,
        removed: PathBuf,
    },
}

pub struct Update<'a> {
    pub old: Option<&'a Store>,
    pub changes: &'a BTreeMap<SourceName, Change>,
    /// The number of the new generation.
    pub generation: u64,
    /// How many quads a delta may add and remove, for each hundred of its base.
    pub max_delta_percent: f64,
    pub memory: usize,
}

/// A member of the old store, and its index there.
struct OldMember {
    index: usize,
    layout: MemberLayout,
    member: Member,
}

struct Incoming {
    layout: MemberLayout,
    folder: PathBuf,
    segment: Segment,
    text: Option<PathBuf>,
    /// For a patch.
    removed: Option<Segment>,
}

impl Update<'_> {
    /// The sources that keep data in a graph which changes. They must be replaced too.
    pub fn entangled(&self) -> Result<BTreeSet<SourceName>> {
        let (staying, leaving) = self.old_members()?;

        // Each graph that changes, with the source that changes it. A patched source does not entangle itself.
        let mut changing = BTreeMap::<Vec<u8>, BTreeSet<SourceName>>::new();
        let mut note = |name: &[u8], source: &SourceName| {
            let sources = changing.entry(name.to_vec()).or_default();
            sources.insert(source.clone());
        };
        for old in &leaving {
            let mut names = old.member.graphs.reader();
            for position in 0..old.member.graphs.count() {
                note(names.stored(position)?, &old.layout.source);
            }
        }
        for incoming in self.incoming(&staying)? {
            for segment in std::iter::once(&incoming.segment).chain(&incoming.removed) {
                let mut names = segment.terms.reader();
                for (graph, _) in segment.graphs()? {
                    note(names.stored(graph)?, &incoming.layout.source);
                }
            }
        }

        let mut entangled = BTreeSet::new();
        for old in staying {
            let mut names = old.member.graphs.reader();
            let mut start = 0;
            for (name, sources) in &changing {
                let (position, is_shared) = names.search_from(name, start)?;
                start = position;
                if is_shared && sources.iter().any(|source| *source != old.layout.source) {
                    entangled.insert(old.layout.source.clone());
                }
            }
        }
        Ok(entangled)
    }

    /// Writes the generation's own files into `own`, and the folders that it adds to the shared ones into `shared`.
    pub fn write(&self, own: &Path, shared: &Path) -> Result<Layout> {
        let (staying, leaving) = self.old_members()?;
        let incoming = self.incoming(&staying)?;

        let mut dropped_graphs = HashSet::new();
        if let Some(store) = self.old {
            for old in &leaving {
                dropped_graphs.extend(store.graphs_of(&old.member)?);
            }
        }

        for folder in [own, shared] {
            fs::create_dir_all(folder).map_err(IndexError::io(folder))?;
        }
        for incoming in &incoming {
            write_graphs(
                &incoming.segment,
                &shared.join(incoming.layout.lists_name()),
            )?;
            if let Some((text, name)) = incoming.text.as_ref().zip(incoming.layout.text_name()) {
                link(text, &shared.join(name))?;
            }
        }

        let writer = GenerationWriter {
            update: self,
            staying,
            dropped_graphs,
            incoming,
            own,
            shared,
        };
        writer.write()
    }

    /// The members that stay, and those that leave.
    fn old_members(&self) -> Result<(Vec<OldMember>, Vec<OldMember>)> {
        let Some(store) = self.old else {
            return Ok(Default::default());
        };

        let members = store.members.iter().zip(store.open_lists()?).enumerate();
        let members = members.map(|(index, (layout, member))| OldMember {
            index,
            layout: layout.clone(),
            member,
        });
        Ok(
            members.partition(|old| match self.changes.get(&old.layout.source) {
                None => true,
                Some(Change::Patch { .. }) => old.layout.is_data(),
                Some(Change::Remove | Change::Replace(_)) => false,
            }),
        )
    }

    fn incoming(&self, staying: &[OldMember]) -> Result<Vec<Incoming>> {
        let mut all = Vec::new();
        for (source, change) in self.changes {
            let (index, removed) = match change {
                Change::Remove => continue,
                Change::Replace(index) => (index, None),
                Change::Patch { index, removed } => (index, Some(Segment::open(removed)?)),
            };

            let parts = staying.iter().filter(|old| old.layout.source == *source);
            let last_part = parts.map(|old| old.layout.part).max();
            let data_part = last_part.unwrap_or(METADATA_PART).saturating_add(1);

            for (part, folder, text, removed) in [
                (METADATA_PART, &index.metadata, None, None),
                (data_part, &index.data, index.text.clone(), removed),
            ] {
                all.push(Incoming {
                    layout: MemberLayout {
                        source: source.clone(),
                        part,
                        lists: self.generation,
                        text: text.as_ref().map(|_| self.generation),
                    },
                    folder: folder.clone(),
                    segment: Segment::open(folder)?,
                    text,
                    removed,
                });
            }
        }
        Ok(all)
    }

    fn delta_limit(&self, base: &Segment) -> u64 {
        (base.count() as f64 * self.max_delta_percent / 100.0) as u64
    }
}
