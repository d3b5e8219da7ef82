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

pub use cache::Cache;

use super::conversion::write_item;
use super::files::no_records;
use super::shard_result::Series;
use super::{Conversion, Job};
use crate::formats::{Batch, Findings, Format, FormatError};
use crate::rdfize::workers::distribute;
use crate::rdfize::{Output, Place, Result, Tally, Unconverted, Writer};
use current::{Change, Current};
use entry::{Entry, EntryWriter, Parsed};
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
            share,
            ..
        } = *self.conversion;
        if share.is_none() {
            cache.prune(inputs)?;
        }
        let mut series: Vec<_> = cache.entries(inputs).into_iter().enumerate().collect();
        series.sort_by_cached_key(|(place, _)| inputs[*place].name().to_lowercase());
        let parsed = self.fill_cache(&series, format, convert)?;
        self.series.replace(Some(Series {
            files: series.len(),
            parsed,
        }));
        let mut current = Current::default();
        for (_, path) in &series {
            Entry::open(path)?
                .changes()?
                .into_iter()
                .for_each(|change| current.apply(change));
        }
        self.write_current(&series, current)
    }

    /// Returns the places of the inputs that had to be parsed.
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
            .partition(|(place, _)| conversion.reads(*place));
        // In one order, all shards would be parsing the same missing file at once.
        fastrand::shuffle(&mut others);
        for &(place, ref path) in own.into_iter().chain(others) {
            let name = conversion.inputs[place].name();
            conversion
                .progress
                .set_message(format!("{}: checking {name}", self.source().name));
            let is_forced = !conversion.cache.reuse && conversion.leads(place);
            let is_usable = if conversion.reads(place) {
                Entry::is_sound
            } else {
                Entry::has_sound_changes
            };
            if is_forced || !is_usable(path) {
                let (entry, findings) = self.parse(place, path, format, convert)?;
                // Another shard may have been quicker, and over NFS replacing its entry would break those reading it.
                if is_forced || !Entry::is_sound(path) {
                    entry.finish(findings)?;
                }
                parsed.insert(place);
            }
        }
        Ok(parsed)
    }

    /// Makes the cache's entry for one file, short of bringing it into view. It depends on no other file.
    fn parse<F: Format>(
        &self,
        place: usize,
        path: &Path,
        format: &F,
        convert: &Convert<'_, F>,
    ) -> Result<(EntryWriter, Findings)> {
        let Conversion {
            inputs,
            cache,
            share,
            ..
        } = *self.conversion;
        let input = &inputs[place];
        let scratch = share.map_or(&cache.folder, |share| &share.scratch);
        let entry = EntryWriter::create(path, scratch, &input.path)?;
        let dataset = self.dataset;
        let pack = |place: usize, file: Arc<str>, batch: Batch<F::Context>| {
            let mut writer = Writer::packing(dataset);
            let mut parsed = Parsed::default();
            let mut result = Ok(());
            writer.place().file = file;
            format.parse(&batch, &mut |line, item| {
                if result.is_err() {
                    return;
                }
                writer.place().line = line;
                let mut revision = None;
                let convert = |record: &F::Record<'_>, out: &Output<'_>| {
                    if let Revision::Deletions(_) = revision.insert(convert(record, out)?) {
                        out.not_a_record();
                    }
                    Ok(())
                };
                let reject = |place: &Place, cause| {
                    parsed
                        .rejects
                        .push((place.file.to_string(), place.line, cause));
                    Ok(())
                };
                result = write_item(&mut writer, item, convert, reject).map(|kept| match revision
                    .filter(|_| kept)
                {
                    Some(Revision::Record(key)) => parsed.changes.push(Change::Record(key)),
                    Some(Revision::Deletions(keys)) => parsed
                        .changes
                        .extend(keys.into_iter().map(Change::Deletion)),
                    None => {}
                });
            });
            result?;
            (parsed.records, parsed.tally, parsed.version) = writer.into_packed();
            Ok(entry.add(place, parsed)?)
        };
        let ids: Vec<_> = input.ids.iter().map(String::as_str).collect();
        let of_other_files = self.found.take();
        let mut batches = 0;
        distribute(&mut vec![(); self.conversion.builder.threads()], |queue| {
            self.read_files([place], &ids, &mut |_, text| {
                let file = Arc::<str>::from(text.name());
                Ok(format.split(text, &mut |batch| {
                    let place = batches;
                    let file = Arc::clone(&file);
                    let pack = &pack;
                    batches += 1;
                    queue(Box::new(move |()| pack(place, file, batch)))
                })?)
            })
        })?;
        let found = self.found.replace(of_other_files);
        let is_optional = self
            .source()
            .provenance
            .files
            .iter()
            .any(|file| ids.contains(&&*file.id) && file.optional);
        // Among millions of records, the limit on rejects would not notice one file in a new layout.
        let Tally {
            records,
            rejected,
            warnings,
            ..
        } = entry.tally();
        let has_only_unknown_elements =
            records == 0 && warnings.keys().any(|kind| kind.starts_with("unknown"));
        if has_only_unknown_elements || rejected == records && rejected > FEW_RECORDS {
            let cause = "none of its records can be converted; the layout has changed";
            return Err(FormatError::new(&input.name(), None, cause).into());
        }
        if entry.is_empty() && !is_optional {
            return Err(no_records(&input.name()).into());
        }
        Ok((
            entry,
            Findings {
                notices: found.notices,
                version: found.version,
            },
        ))
    }

    /// Goes from the last record to the first, so that of equal versions the latest is met first.
    fn write_current(&self, series: &[(usize, PathBuf)], mut current: Current) -> Result {
        let conversion = self.conversion;
        conversion.progress.unset_length();
        distribute(&mut self.writers.borrow_mut(), |queue| {
            for (earlier, &(place, ref path)) in series.iter().enumerate().rev() {
                conversion.progress.set_message(format!(
                    "{}: indexing, {} files to go",
                    self.source().name,
                    earlier + 1
                ));
                let mut entry = Entry::open(path)?;
                let mut stands = Vec::new();
                for key in entry
                    .changes()?
                    .into_iter()
                    .rev()
                    .filter_map(Change::record)
                {
                    stands.push(current.claim(key));
                    if stands.last() == Some(&false) {
                        entry
                            .summary
                            .tally
                            .withdraw("replaced by a later record or a higher version, or deleted");
                    }
                }
                for (batch, block) in entry.summary.blocks.iter().enumerate() {
                    let wanted: Vec<_> = (0..block.records).map_while(|_| stands.pop()).collect();
                    if !wanted.contains(&true) || !conversion.owns(place, batch) {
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
                if !conversion.leads(place) {
                    continue;
                }
                let summary = entry.summary;
                let found = &mut *self.found.borrow_mut();
                summary.rejects.iter().try_for_each(|(file, line, cause)| {
                    conversion.rejects.add(file, *line, cause)
                })?;
                found.tally.absorb(summary.tally);
                found.note(Findings {
                    notices: summary.notices,
                    version: summary.version,
                });
            }
            Ok(())
        })
    }
}
