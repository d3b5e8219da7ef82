//! What later files change in a series, found without converting the records that they leave alone.
//!
//! The records that no longer stand and those that newly do are each written to a segment. What only the second has is
//! added. What only the first has is removed, unless a record that still stands [has it too](super::support).

use super::entry::{self, CacheEntry};
use super::{Job, claim_records, current_after, support};
use crate::rdfize::{Dataset, Result, Writer};
use crate::store::{Builder, Lifetime, Part, Quad};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// A larger share of the records is as quickly converted whole.
const MAX_CHANGED_SHARE: u64 = 4;
/// But any number up to this one is taken, which costs little either way.
const FEW_RECORDS: u64 = 100;
/// What is held in memory for each quad of the two segments, from here until the release is written.
const BYTES_PER_QUAD: u64 = 150;

/// Asks a conversion for its difference from an earlier one, if the source can give that.
pub struct SeriesUpdate {
    /// The indexes of the inputs that the earlier conversion had.
    known: BTreeSet<usize>,
    scratch: PathBuf,
    memory: usize,
    difference: Mutex<Option<Difference>>,
}

pub struct Difference {
    /// The quads of the records that newly stand, and those of them that the withdrawn ones lack, in PSOG order.
    /// Other records may have had them already.
    pub arriving: Part,
    pub added: Vec<Quad>,
    /// The quads of the records that no longer stand, and those of them that no record has now, in PSOG order.
    pub withdrawn: Part,
    pub removed: Vec<Quad>,
}

impl SeriesUpdate {
    pub fn new(known: BTreeSet<usize>, scratch: &Path, memory: usize) -> Self {
        Self {
            known,
            scratch: scratch.to_owned(),
            memory,
            difference: Mutex::new(None),
        }
    }

    /// `None` if the conversion has written all quads to its builder instead.
    pub fn into_difference(self) -> Option<Difference> {
        self.difference.into_inner().ok().flatten()
    }
}

/// One file of the series, and for each of its records whether that stood before and whether it stands now.
pub(super) struct Verdicts<'a> {
    pub path: &'a Path,
    pub records: Vec<[bool; 2]>,
}

pub(super) const STAYING: [bool; 2] = [true, true];
const WITHDRAWN: [bool; 2] = [true, false];
const ARRIVING: [bool; 2] = [false, true];

impl Job<'_> {
    pub(super) fn write_difference(
        &self,
        series: &[(usize, PathBuf)],
        update: &SeriesUpdate,
    ) -> Result {
        let known = update.known.len().min(series.len());
        let is_extended = series[..known]
            .iter()
            .all(|(index, _)| update.known.contains(index));
        if !is_extended {
            return self.write_current(series);
        }

        let mut before = current_after(&series[..known])?;
        let mut now = current_after(series)?;
        let mut files = Vec::new();
        let mut summaries = Vec::new();
        for (position, (_, path)) in series.iter().enumerate().rev() {
            let stood = match position < known {
                true => claim_records(&mut CacheEntry::open(path)?, &mut before)?,
                false => Vec::new(),
            };
            let mut entry = CacheEntry::open(path)?;
            let stands = claim_records(&mut entry, &mut now)?;

            let both = |at: usize| [stood.get(at) == Some(&true), stands[at]];
            let records = (0..stands.len()).rev().map(both).collect();
            files.push(Verdicts { path, records });
            entry.summary.blocks = Vec::new();
            summaries.push(entry.summary);
        }

        let Some(difference) = self.difference(&files, update)? else {
            return self.write_current(series);
        };
        for summary in summaries {
            self.account_for(summary)?;
        }
        if let Ok(mut slot) = update.difference.lock() {
            *slot = Some(difference);
        }
        Ok(())
    }

    /// `None` if it is too large to be worth it, or for the memory.
    fn difference(
        &self,
        files: &[Verdicts<'_>],
        update: &SeriesUpdate,
    ) -> Result<Option<Difference>> {
        let count = |verdict| {
            let records = files.iter().flat_map(|file| &file.records);
            records.filter(|&&record| record == verdict).count() as u64
        };
        let changed = count(WITHDRAWN) + count(ARRIVING);
        if changed > FEW_RECORDS.max(count(STAYING) / MAX_CHANGED_SHARE) {
            return Ok(None);
        }

        let dataset = self.dataset;
        let write = |verdict, name| {
            part_of(
                dataset,
                files,
                verdict,
                &update.scratch.join(name),
                update.memory / 2,
            )
        };
        let (withdrawn, arriving) = rayon::join(
            || write(WITHDRAWN, "withdrawn"),
            || write(ARRIVING, "arriving"),
        );
        let withdrawn = withdrawn?;
        let arriving = arriving?;
        if (withdrawn.count() + arriving.count()) * BYTES_PER_QUAD > update.memory as u64 {
            self.notice("all files were converted, because the changes need more `memory`".into());
            return Ok(None);
        }

        let (added, dropped) = rayon::join(
            || arriving.without(&withdrawn),
            || withdrawn.without(&arriving),
        );
        let removed =
            support::unsupported(self.conversion, self.dataset, files, &withdrawn, dropped?)?;
        Ok(Some(Difference {
            added: added?,
            arriving,
            removed,
            withdrawn,
        }))
    }
}

/// The quads of the records that have this verdict.
fn part_of(
    dataset: &Dataset<'_>,
    files: &[Verdicts<'_>],
    verdict: [bool; 2],
    folder: &Path,
    memory: usize,
) -> Result<Part> {
    let builder = Builder::new(folder, memory);
    let mut writer = Writer::new(dataset);

    for &Verdicts { path, ref records } in files {
        if !records.contains(&verdict) {
            continue;
        }

        let entry = CacheEntry::open(path)?;
        let mut records = records.iter().map(|&record| record == verdict);
        for block in &entry.summary.blocks {
            let wanted: Vec<_> = records.by_ref().take(block.records).collect();
            if !wanted.contains(&true) {
                continue;
            }

            let packed = entry::decompress(path, &entry.read(&block.bytes)?)?;
            let unpacked = writer.unpack(&packed, &wanted);
            unpacked.ok_or_else(|| entry::damaged(path))?;

            if builder.is_full(writer.chunk()) {
                builder.add(writer.take_chunk())?;
            }
        }
    }

    builder.add(writer.take_chunk())?;
    Ok(builder.finish_part(Lifetime::Temporary)?)
}
