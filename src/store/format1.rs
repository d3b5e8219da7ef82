//! Reads a store of format 1, without changing it.
//!
//! That format has the quads in SPOG, POSG, OSPG and GSPO, and each release has its own dictionaries and text index.
//! The dictionaries and text indexes are read where they are. The tables that today's readers need are made from POSG
//! in a temporary folder.
//!
//! An order has blocks of 256 rows, each a directory entry of six numbers of which the last is its offset. A block is
//! four packed columns, and then for each its smallest value in 8 bytes, the bits of a value, and the length of its
//! palette. With a palette, the values are followed by an index into them for each row.

use super::block::{MAX_WIDTH, packed_bytes, packed_value, width_of};
use super::dictionary::{Lifetime, TermFile, TermFileWriter};
use super::file::{CheckedFile, u64_at};
use super::layout::{Layout, METADATA_PART, MemberLayout};
use super::links::link_to;
use super::member::{write_graph_names, write_list};
use super::numbering::Numbering;
use super::segment::TERMS;
use super::sorter::Sorter;
use super::table::{Row, TableWriter};
use super::{IndexError, Order, Result, Segment, SourceIndex, Store, derive};
use crate::registry::SourceName;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const ROWS_PER_BLOCK: u64 = 256;
const ENTRY_BYTES: u64 = 48;
const OFFSET_AT: usize = 40;
const DESCRIPTION_BYTES: usize = 10;
/// A reader has no budget of its own for this.
const MEMORY: usize = 512 << 20;

/// `folder` is the generation's, and `sources` has the indexes of its releases.
pub fn open(folder: &Path, sources: &BTreeMap<SourceName, SourceIndex>) -> Result<Store> {
    let terms = TermFile::open_any(folder, TERMS)?;
    let posg = OldOrder::open(folder, "posg")?;

    // The files stay mapped once their folder is gone.
    let scratch = tempfile::tempdir().map_err(IndexError::io(&std::env::temp_dir()))?;
    let scratch = scratch.path();

    let (orders, layout) = rayon::join(
        || write_tables(&posg, scratch, MEMORY),
        || write_members(&terms, sources, scratch),
    );
    orders?;

    let store = Store::with_members(Segment::open_with(terms, scratch, None)?, scratch, &layout);
    store.opened();
    Ok(store)
}

/// Writes a release's segment of format 1 anew, into a new folder. A segment of any other format is an error.
pub fn convert(old: &Path, folder: &Path, memory: usize) -> Result<Segment> {
    let posg = OldOrder::open(old, "posg")?;
    let terms = TermFile::open_any(old, TERMS)?;
    std::fs::create_dir_all(folder).map_err(IndexError::io(folder))?;

    let write_terms = || {
        let mut reader = terms.reader();
        let mut writer = TermFileWriter::create(folder, TERMS, Lifetime::Lasting)?;
        for position in 0..terms.count() {
            writer.add(reader.stored(position)?)?;
        }
        writer.finish()
    };
    let (terms, tables) = rayon::join(write_terms, || write_tables(&posg, folder, memory / 2));
    terms.and(tables)?;
    Segment::open(folder)
}

fn write_tables(posg: &OldOrder, folder: &Path, memory: usize) -> Result<()> {
    let (psog, posg) = rayon::join(
        || write_psog(posg, folder, memory),
        || TableWriter::write(folder, Order::Posg.name(), posg.rows()),
    );
    psog.and(posg)?;
    derive::derive(folder, memory)
}

fn write_psog(posg: &OldOrder, folder: &Path, memory: usize) -> Result<()> {
    let mut psog = TableWriter::create(folder, Order::Psog.name())?;
    let mut sorter = Sorter::new(folder, memory)?;
    let mut write_predicate = |sorter: &mut Sorter| {
        sorter.sorted()?.try_for_each(|key| psog.add(key?))?;
        sorter.clear();
        Ok(())
    };

    let mut current = None;
    for key in posg.rows() {
        let [predicate, object, subject, graph] = key?;
        if current.replace(predicate) != Some(predicate) {
            write_predicate(&mut sorter)?;
        }
        sorter.add([predicate, subject, object, graph])?;
    }

    write_predicate(&mut sorter)?;
    psog.finish()
}

/// A release's index may be gone. Its member then has no lists, which only makes text search scan.
fn write_members(
    terms: &TermFile,
    sources: &BTreeMap<SourceName, SourceIndex>,
    folder: &Path,
) -> Layout {
    let mut members = Vec::new();
    for (source, index) in sources {
        for (part, segment, text) in [
            (METADATA_PART, &index.metadata, None),
            (METADATA_PART + 1, &index.data, index.text.as_deref()),
        ] {
            let member = MemberLayout {
                source: source.clone(),
                part,
                lists: 0,
                text: text.map(|_| 0),
            };
            if let Err(error) = write_member(terms, segment, text, &member, folder) {
                tracing::warn!("{error}");
            }
            members.push(member);
        }
    }

    Layout {
        base: 0,
        has_delta: false,
        members,
    }
}

fn write_member(
    store_terms: &TermFile,
    segment: &Path,
    text: Option<&Path>,
    member: &MemberLayout,
    shared: &Path,
) -> Result<()> {
    let own_terms = TermFile::open_any(segment, TERMS)?;
    let mut own = own_terms.reader();
    let lists = shared.join(member.lists_name());

    // Only a segment of several graphs has a GSPO of its own.
    let graphs: Result<BTreeSet<u64>> = match OldOrder::open(segment, "gspo") {
        Ok(gspo) => gspo.rows().map(|key| Ok(key?[0])).collect(),
        Err(_) => {
            let spog = OldOrder::open(segment, "spog")?;
            spog.rows().take(1).map(|key| Ok(key?[3])).collect()
        }
    };
    write_graph_names(&lists, graphs?, |graph| Ok(own.stored(graph)?.to_vec()))?;

    if let Some((text, name)) = text.zip(member.text_name()) {
        link_to(text, &shared.join(name))?;
    }

    let mut in_store = store_terms.reader();
    let mut start = 0;
    let terms = (0..own_terms.count()).map(|position| {
        (start, _) = in_store.search_from(own.stored(position)?, start)?;
        Ok((position, start))
    });
    write_list(&lists, Numbering::default(), terms, |_, _| Ok(()))
}

struct OldOrder(CheckedFile);

impl OldOrder {
    fn open(folder: &Path, name: &str) -> Result<Self> {
        let file = CheckedFile::open_any(folder.join(name), name)?;
        file.expect_directory(file.items.div_ceil(ROWS_PER_BLOCK), ENTRY_BYTES)?;
        Ok(Self(file))
    }

    fn rows(&self) -> impl Iterator<Item = Result<Row>> {
        let blocks = 0..self.0.items.div_ceil(ROWS_PER_BLOCK);
        blocks.flat_map(|number| {
            let (rows, error) = match self.block(number) {
                Ok(rows) => (rows, None),
                Err(error) => (Vec::new(), Some(error)),
            };
            rows.into_iter().map(Ok).chain(error.map(Err))
        })
    }

    fn block(&self, number: u64) -> Result<Vec<Row>> {
        let at = self.0.directory + number * ENTRY_BYTES;
        let entries = self.0.read(at, at + 2 * ENTRY_BYTES)?;
        let start = u64_at(entries, OFFSET_AT);
        let end = u64_at(entries, ENTRY_BYTES as usize + OFFSET_AT);

        let count = ROWS_PER_BLOCK.min(self.0.items - number * ROWS_PER_BLOCK);
        decode(self.0.read(start, end)?, count as usize)
            .ok_or_else(|| self.0.damaged("a block is malformed"))
    }
}

fn decode(bytes: &[u8], count: usize) -> Option<Vec<Row>> {
    let (packed, descriptions) = bytes.split_last_chunk::<{ 4 * DESCRIPTION_BYTES }>()?;
    let (descriptions, _) = descriptions.as_chunks::<DESCRIPTION_BYTES>();

    let mut rows = vec![[0; 4]; count];
    let mut used = 0;
    for (column, description @ &[.., width, palette]) in descriptions.iter().enumerate() {
        let smallest = u64_at(description, 0);
        if width > MAX_WIDTH || width_of(smallest) > MAX_WIDTH {
            return None;
        }

        let values = used;
        let index_width = palette.checked_sub(1).map(|last| width_of(last.into()));
        used += packed_bytes(index_width.map_or(count, |_| palette.into()), width);
        let indexes = used;
        used += index_width.map_or(0, |width| packed_bytes(count, width));

        for (number, row) in rows.iter_mut().enumerate() {
            let index = index_width.map_or(number, |width| {
                packed_value(bytes, indexes, width, number) as usize
            });
            row[column] = smallest + packed_value(bytes, values, width, index);
            if width_of(row[column]) > MAX_WIDTH {
                return None;
            }
        }
    }
    (used == packed.len()).then_some(rows)
}
