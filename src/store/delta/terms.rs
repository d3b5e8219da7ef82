//! Writes the terms of a delta, and finds the numbering that has room for them.

use crate::store::Result;
use crate::store::dictionary::{Lifetime, TermFile, TermFileWriter};
use crate::store::merge::{Kept, MergeInput, Renumbering, merge_terms};
use crate::store::numbering::Numbering;
use crate::store::segment::{GAPS, TERMS};
use crate::store::table::{Table, TableWriter};
use std::path::Path;

/// Writes those of the inputs' terms that the base lacks. `None` if too many of them fall in one gap.
pub fn write(
    base: &TermFile,
    inputs: &[MergeInput<'_>],
    folder: &Path,
    memory: usize,
) -> Result<Option<(Numbering, Renumbering)>> {
    let mut terms = TermFileWriter::create(folder, TERMS, Lifetime::Lasting)?;
    let mut gaps = TableWriter::create(folder, GAPS)?;
    let mut reader = base.reader();

    let mut gap = 0;
    let mut first_in_gap = 0;
    let mut largest_gap = 0;

    // Until the largest gap is known, a term gets its position in its file, and a last bit that says which file.
    let mut renumbering = merge_terms(inputs, Kept::AddedOnly, folder, memory, |stored| {
        let (position, is_in_base) = reader.search_from(stored, gap)?;
        if position != gap {
            gap = position;
            first_in_gap = terms.count();
        }
        if is_in_base {
            return Ok(position << 1);
        }

        let position = terms.add(stored)?;
        let offset = position.saturating_sub(first_in_gap);
        gaps.add([gap, offset, 0, 0])?;
        largest_gap = largest_gap.max(offset + 1);
        Ok(position << 1 | 1)
    })?;
    terms.finish()?;
    gaps.finish()?;

    let Some(numbering) = Numbering::with_gaps_for(largest_gap, base.count()) else {
        return Ok(None);
    };

    let gaps = Table::open(folder, GAPS)?;
    let mut gaps = gaps.cursor();
    renumbering.revise(|number| {
        let position = number >> 1;
        if number & 1 == 0 {
            return Ok(numbering.of_base(position).0);
        }
        let [gap, offset, ..] = gaps.row(position)?;
        Ok(numbering.in_gap(gap, offset).0)
    })?;
    Ok(Some((numbering, renumbering)))
}
