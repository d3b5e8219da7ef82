//! Sources whose later files replace and delete the records of earlier ones.
//!
//! Each file is parsed once, on its own, into an entry of the cache. A run works out the current records from the
//! entries' keys and writes only those, so it gives the same quads whichever entries it found there.
//!
//! A shard needs the keys of every file, and the records of its own. It parses whatever is not in the cache yet, so it
//! never waits for another, and shards that run together share the parsing.

mod cache;
mod current;
mod entry;
mod support;
mod update;

pub use cache::Cache;
pub use update::{Difference, SeriesUpdate};

use super::conversion::write_item;
use super::files::no_records;
use super::shard_result::Series;
use super::{Conversion, Job};
use crate::formats::{Batch, Findings, Format, FormatError, Item};
use crate::rdfize::workers::distribute;
use crate::rdfize::{Input, Location, Output, Result, Tally, Unconverted, Writer};
use current::{Change, Current};
use entry::{CacheEntry, EntryWriter, Parsed, Summary};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// So many records may all be faulty by chance.
const FEW_RECORDS: u64 = 10;

/// Which record, in which version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub number: u64,
    pub version: u32,
}

/// What a record of the file does.
pub enum Revision {
    /// It replaces the record of this number, unless that has a higher version.
    Record(Key),
    /// It deletes these records, unless they have a higher version, and is not a record itself.
    Deletions(Vec<Key>),
}

type Convert<'a, F> = dyn Fn(&<F as Format>::Record<'_>, &Output<'_>) -> std::result::Result<Revision, Unconverted>
    + Sync
    + 'a;

impl Job<'_> {
    /// Converts all inputs as a series, in the order of their names, and keeps the records that stand at its end.
    pub fn series<F: Format>(&self, format: &F, convert: &Convert<'_, F>) -> Result {
        let Conversion {
            inputs,
            cache,
            shard,
            ..
        } = *self.conversion;
        if shard.is_none() {
            cache.prune(inputs)?;
        }

        let mut series: Vec<_> = cache.entries(inputs).into_iter().enumerate().collect();
        series.sort_by_cached_key(|(index, _)| inputs[*index].name().to_lowercase());
        let parsed = self.fill_cache(&series, format, convert)?;
        self.series.replace(Some(Series {
            files: series.len(),
            parsed,
        }));

        match self.conversion.update {
            Some(update) => self.write_difference(&series, update),
            None => self.write_current(&series),
        }
    }

    /// Returns the indexes of the inputs that had to be parsed.
    fn fill_cache<F: Format>(
        &self,
        series: &[(usize, PathBuf)],
        format: &F,
        convert: &Convert<'_, F>,
    ) -> Result<BTreeSet<usize>> {
        let conversion = self.conversion;
        let mut parsed = BTreeSet::new();
        let (own, mut others): (Vec<_>, Vec<_>) = series
            .iter()
            .partition(|(index, _)| conversion.reads(*index));
        // In one order, all shards would be parsing the same missing file at once.
        fastrand::shuffle(&mut others);

        for &(index, ref path) in own.into_iter().chain(others) {
            let name = conversion.inputs[index].name();
            conversion
                .progress
                .set_message(format!("{}: checking {name}", self.source().name));

            let is_forced = !conversion.cache.reuse && conversion.leads(index);
            // Of a file that only other shards convert, the changes are all that this one needs. An update needs
            // little more, and checks that as it reads.
            let is_usable = if conversion.reads(index) && conversion.update.is_none() {
                CacheEntry::is_sound
            } else {
                CacheEntry::has_sound_changes
            };

            if is_forced || !is_usable(path) {
                let (entry, findings) = self.parse(index, path, format, convert)?;
                // Another shard may have been quicker, and over NFS replacing its entry would break those reading it.
                if is_forced || !CacheEntry::is_sound(path) {
                    entry.finish(findings)?;
                }
                parsed.insert(index);
            }
        }
        Ok(parsed)
    }

    /// Makes the cache's entry for one file, short of bringing it into view. It depends on no other file.
    fn parse<F: Format>(
        &self,
        index: usize,
        path: &Path,
        format: &F,
        convert: &Convert<'_, F>,
    ) -> Result<(EntryWriter, Findings)> {
        let Conversion {
            inputs,
            cache,
            shard,
            ..
        } = *self.conversion;
        let input = &inputs[index];
        let scratch = shard.map_or(&cache.folder, |shard| &shard.scratch);
        let entry = EntryWriter::create(path, scratch, &input.path)?;

        let dataset = self.dataset;
        let pack = |number: usize, file: Arc<str>, batch: Batch<F::Context>| {
            let parsed = parse_batch(Writer::packing(dataset), file, &batch, format, convert)?;
            Ok(entry.add(number, parsed)?)
        };

        let ids: Vec<_> = input.ids.iter().map(String::as_str).collect();
        // The entry must hold the findings of this file alone, so the others are set aside meanwhile.
        let of_other_files = self.found.take();
        let mut batches = 0;
        distribute(&mut vec![(); self.conversion.builder.threads()], |queue| {
            self.read_files([index], &ids, &mut |_, text| {
                let file = Arc::<str>::from(text.name());
                Ok(format.split(text, &mut |batch| {
                    let number = batches;
                    let file = Arc::clone(&file);
                    let pack = &pack;
                    batches += 1;
                    queue(Box::new(move |()| pack(number, file, batch)))
                })?)
            })
        })?;

        let found = self.found.replace(of_other_files);
        self.check_parsed(input, &entry)?;

        Ok((
            entry,
            Findings {
                notices: found.notices,
                version: found.version,
            },
        ))
    }

    /// Among millions of records, the limit on rejects would not notice one file in a new layout.
    fn check_parsed(&self, input: &Input, entry: &EntryWriter) -> Result {
        let Tally {
            records, rejected, ..
        } = entry.tally();

        let has_only_strays = records == 0 && entry.has_strays();
        let has_only_rejects = rejected == records && rejected > FEW_RECORDS;
        if has_only_strays || has_only_rejects {
            let cause = "none of its records can be converted; the layout has changed";
            return Err(FormatError::new(&input.name(), None, cause).into());
        }

        let files = &self.source().provenance.files;
        let is_optional = files
            .iter()
            .any(|file| input.ids.contains(&file.id) && file.optional);
        if entry.is_empty() && !is_optional {
            return Err(no_records(&input.name()).into());
        }
        Ok(())
    }

    /// Goes from the last record to the first, so that of equal versions the latest is met first.
    fn write_current(&self, series: &[(usize, PathBuf)]) -> Result {
        let mut current = current_after(series)?;
        let conversion = self.conversion;
        conversion.progress.unset_length();
        distribute(&mut self.writers.borrow_mut(), |queue| {
            for (earlier, &(index, ref path)) in series.iter().enumerate().rev() {
                conversion.progress.set_message(format!(
                    "{}: indexing, {} files to go",
                    self.source().name,
                    earlier + 1
                ));

                let mut entry = CacheEntry::open(path)?;
                // From the last record to the first, so popping gives them in the order of the file.
                let mut verdicts = claim_records(&mut entry, &mut current)?;

                for (batch, block) in entry.summary.blocks.iter().enumerate() {
                    let wanted: Vec<_> = (0..block.records).map_while(|_| verdicts.pop()).collect();
                    if !wanted.contains(&true) || !conversion.owns(index, batch) {
                        continue;
                    }

                    let compressed = entry.read(&block.bytes)?;
                    let write = move |writer: &mut Writer<'_>| {
                        let records = entry::decompress(path, &compressed)?;
                        writer
                            .unpack(&records, &wanted)
                            .ok_or_else(|| entry::damaged(path))?;
                        conversion.flush_if_full(writer)
                    };
                    if !queue(Box::new(write)) {
                        return Ok(());
                    }
                }

                if conversion.leads(index) {
                    self.account_for(entry.summary)?;
                }
            }
            Ok(())
        })
    }

    /// Adds a file's counts, rejects and findings to the conversion's.
    fn account_for(&self, summary: Summary) -> Result {
        for (file, line, cause) in &summary.rejects {
            self.conversion.rejects.add(file, *line, cause)?;
        }

        let found = &mut *self.found.borrow_mut();
        found.tally.absorb(summary.tally);
        found.note(Findings {
            notices: summary.notices,
            version: summary.version,
        });
        Ok(())
    }
}

/// Which records stand at the end of these files.
fn current_after(series: &[(usize, PathBuf)]) -> Result<Current> {
    let mut current = Current::default();
    for (_, path) in series {
        for change in CacheEntry::open(path)?.changes()? {
            current.apply(change);
        }
    }
    Ok(current)
}

/// Packs the records of a batch, and lists what they replace and delete.
fn parse_batch<F: Format>(
    mut writer: Writer<'_>,
    file: Arc<str>,
    batch: &Batch<F::Context>,
    format: &F,
    convert: &Convert<'_, F>,
) -> Result<Parsed> {
    let mut parsed = Parsed::default();
    let mut result = Ok(());
    writer.location().file = file;

    format.parse(batch, &mut |line, item| {
        if result.is_err() {
            return;
        }
        writer.location().line = line;
        parsed.has_strays |= matches!(item, Item::Warning(..));

        let mut revision = None;
        let convert = |record: &F::Record<'_>, out: &Output<'_>| {
            let converted = convert(record, out)?;
            if matches!(converted, Revision::Deletions(_)) {
                out.not_a_record();
            }
            revision = Some(converted);
            Ok(())
        };
        let reject = |at: &Location, cause| {
            parsed.rejects.push((at.file.to_string(), at.line, cause));
            Ok(())
        };

        let is_kept = write_item(&mut writer, item, convert, reject);
        match (is_kept, revision) {
            (Err(error), _) => result = Err(error),
            (Ok(true), Some(Revision::Record(key))) => parsed.changes.push(Change::Record(key)),
            (Ok(true), Some(Revision::Deletions(keys))) => parsed
                .changes
                .extend(keys.into_iter().map(Change::Deletion)),
            (Ok(_), _) => {}
        }
    });
    result?;

    parsed.iris = writer.packed_iris();
    (parsed.records, parsed.tally, parsed.version) = writer.into_packed();
    Ok(parsed)
}

/// Whether each record of the entry stands, from its last to its first. The others are counted as skipped.
fn claim_records(entry: &mut CacheEntry, current: &mut Current) -> Result<Vec<bool>> {
    let mut verdicts = Vec::new();
    for key in entry
        .changes()?
        .into_iter()
        .rev()
        .filter_map(Change::record)
    {
        let stands = current.claim(key);
        if !stands {
            let reason = "replaced by a later record or a higher version, or deleted";
            entry.summary.tally.withdraw(reason);
        }
        verdicts.push(stands);
    }
    Ok(verdicts)
}
