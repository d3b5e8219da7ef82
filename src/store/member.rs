//! What a store keeps of each segment that it was made of: its graphs, its terms, and its text index.
//!
//! The graphs say which quads go when the member does. The terms say which of the store's are still in use, and lead
//! from a text index, which counts the terms of the member's own dictionary, to the store's numbers. So a text index is
//! built once, and outlives every renumbering.
//!
//! A member's list has a row for each of its terms that the base has: its own position, and that in the base. Its other
//! terms are in one list for all members, which is written anew with each delta.

use super::dictionary::{Lifetime, TermFile, TermFileWriter};
use super::numbering::Numbering;
use super::sorter::merged;
use super::table::{Bound, Table, TableWriter};
use super::text::TextIndex;
use super::{IndexError, Result, Segment, TermId};
use std::ops::Range;
use std::path::Path;

pub(super) const GRAPHS: &str = "graphs";
const LIST: &str = "terms";
/// In a delta. A row is a member's index in the layout, a term's own position, and its number in the store.
pub(super) const ADDED_LIST: &str = "member-terms";

pub(super) struct Member {
    pub graphs: TermFile,
    list: Table,
    pub text: Option<TextIndex>,
}

impl Member {
    pub fn open(folder: &Path) -> Result<Self> {
        Ok(Self {
            graphs: TermFile::open(folder, GRAPHS)?,
            list: Table::open(folder, LIST)?,
            text: None,
        })
    }

    pub fn verify(&self) -> Result<()> {
        self.graphs.verify()?;
        self.list.verify()
    }
}

/// A member's terms, by their positions in its own dictionary.
pub(super) struct MemberTerms<'a> {
    list: &'a Table,
    /// The list of the delta, and this member's rows in it.
    added: Option<(&'a Table, Range<u64>)>,
    index: u64,
    numbering: Numbering,
}

impl<'a> MemberTerms<'a> {
    pub fn new(
        member: &'a Member,
        index: usize,
        added_list: Option<&'a Table>,
        numbering: Numbering,
    ) -> Result<Self> {
        let index = index as u64;
        let own_rows = |list: &'a Table| Ok((list, list.cursor().range(&[index])?));
        Ok(Self {
            list: &member.list,
            added: added_list.map(own_rows).transpose()?,
            index,
            numbering,
        })
    }

    /// Each term's own position and its number, in order.
    pub fn all(&self) -> Result<impl Iterator<Item = Result<(u64, TermId)>> + use<'a>> {
        let numbering = self.numbering;
        let in_base = self.list.all_rows().map(move |row| {
            let [position, in_base, ..] = row?;
            Ok((position, numbering.of_base(in_base)))
        });

        let lists: Vec<Box<dyn Iterator<Item = _>>> =
            vec![Box::new(in_base), Box::new(self.added())];
        merged(lists)
    }

    /// As [`all`](Self::all), for the terms that the base lacks.
    pub fn added(&self) -> impl Iterator<Item = Result<(u64, TermId)>> + use<'a> {
        let lists = self.added.clone().into_iter();
        lists.flat_map(|(list, rows)| list.rows(rows)).map(|row| {
            let [_, position, id, _] = row?;
            Ok((position, TermId(id)))
        })
    }

    /// Looks up runs of positions, fastest in ascending order, and appends their terms' numbers.
    pub fn finder(&self) -> impl FnMut(Range<u64>, &mut Vec<TermId>) -> Result<()> {
        let mut list = self.list.cursor();
        let mut added = self.added.as_ref().map(|(list, _)| list.cursor());

        move |positions, ids| {
            let start = list.search(0, &[positions.start], Bound::Lower)?;
            for row in start..list.search(0, &[positions.end], Bound::Lower)? {
                ids.push(self.numbering.of_base(list.get(row, 1)?));
            }

            if let Some(added) = &mut added {
                let start = added.search(0, &[self.index, positions.start], Bound::Lower)?;
                for row in start..added.search(0, &[self.index, positions.end], Bound::Lower)? {
                    ids.push(TermId(added.get(row, 2)?));
                }
            }
            Ok(())
        }
    }

    /// How many of its terms have a number below this one.
    pub fn count_below(&self, id: TermId) -> Result<u64> {
        let [position, _] = self.numbering.gap_of(id);
        let in_base = self.list.cursor().search(1, &[position], Bound::Lower)?;
        let Some((list, rows)) = &self.added else {
            return Ok(in_base);
        };

        let mut cursor = list.cursor();
        let mut unknown = rows.clone();
        while !unknown.is_empty() {
            let middle = unknown.start.midpoint(unknown.end);
            if cursor.get(middle, 2)? < id.0 {
                unknown.start = middle + 1;
            } else {
                unknown.end = middle;
            }
        }
        Ok(in_base + (unknown.start - rows.start))
    }

    pub fn has(&self, id: TermId) -> Result<bool> {
        Ok(self.count_below(id.next())? > self.count_below(id)?)
    }
}

/// Writes the names of a segment's graphs into a new folder.
pub(super) fn write_graphs(segment: &Segment, folder: &Path) -> Result<()> {
    let graphs = segment.graphs()?.into_iter().map(|(graph, _)| graph);
    let mut reader = segment.terms.reader();
    write_graph_names(folder, graphs, |graph| Ok(reader.stored(graph)?.to_vec()))
}

pub(super) fn write_graph_names<T>(
    folder: &Path,
    graphs: impl IntoIterator<Item = T>,
    mut name_of: impl FnMut(T) -> Result<Vec<u8>>,
) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(IndexError::io(folder))?;

    let mut writer = TermFileWriter::create(folder, GRAPHS, Lifetime::Lasting)?;
    for graph in graphs {
        writer.add(&name_of(graph)?)?;
    }
    writer.finish()
}

/// Writes a member's list from its terms' own positions and new numbers, and passes on those that the base lacks.
pub(super) fn write_list(
    folder: &Path,
    numbering: Numbering,
    terms: impl Iterator<Item = Result<(u64, u64)>>,
    mut added: impl FnMut(u64, u64) -> Result<()>,
) -> Result<()> {
    let mut list = TableWriter::create(folder, LIST)?;
    for term in terms {
        let (position, id) = term?;
        match numbering.base_position(TermId(id)) {
            Some(in_base) => list.add([position, in_base, 0, 0])?,
            None => added(position, id)?,
        }
    }
    list.finish()
}
