//! Sources whose later files replace and delete the records of earlier ones.
//!
//! Each file is parsed once, on its own, into an entry of the cache. A run works out the current records from the
//! entries' keys and writes only those, so it gives the same quads whichever entries it found there.

mod cache;
mod current;
mod entry;

pub use cache::Cache;

use super::Job;
use super::conversion::write_item;
use super::files::no_records;
use crate::formats::{Batch, Findings, Format, FormatError};
use crate::model::{Output, Place, Tally, Unconverted, Writer};
use crate::sources::workers::distribute;
use crate::sources::{Input, Result};
use current::{Change, Current};
use entry::{Entry, EntryWriter, Parsed};
use std::path::Path;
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

type Convert<'a, F> =
    dyn Fn(&<F as Format>::Record<'_>, &Output<'_>) -> std::result::Result<Revision, Unconverted> + Sync + 'a;

impl Job<'_> {
    /// Converts all inputs as a series, in the order of their names, and keeps the records that stand at its end.
    pub fn series<F: Format>(&self, format: &F, convert: &Convert<'_, F>) -> Result {
        let (inputs, cache) = (self.conversion.inputs, self.conversion.cache);
        let mut series: Vec<_> = inputs.iter().zip(cache.prepare(inputs)?).collect();
        series.sort_by_cached_key(|(input, _)| input.name().to_lowercase());
        let (mut current, mut parsed, mut reused) = (Current::default(), 0, 0);
        for (input, path) in &series {
            self.conversion.progress.set_message(format!("{}: checking {}", self.source().name, input.name()));
            if cache.reuse && Entry::is_sound(path) {
                reused += 1;
            } else {
                self.parse(input, path, format, convert)?;
                parsed += 1;
            }
            Entry::open(path)?.changes()?.into_iter().for_each(|change| current.apply(change));
        }
        let mut tally = Tally::default();
        let files = tally.files.get_or_insert_default();
        (files.parsed, files.reused) = (parsed, reused);
        self.found.borrow_mut().tally.absorb(tally);
        self.notice(format!("{parsed} file(s) parsed, {reused} reused from the cache"));
        self.write_current(series.iter().map(|(_, path)| path.as_path()), current)
    }

    /// Makes the cache's entry for one file. It depends on no other file.
    fn parse<F: Format>(&self, input: &Input, path: &Path, format: &F, convert: &Convert<'_, F>) -> Result {
        let (entry, dataset) = (EntryWriter::create(path, &input.path)?, self.dataset);
        let pack = |place: usize, file: Arc<str>, batch: Batch<F::Context>| {
            let (mut writer, mut parsed, mut result) = (Writer::packing(dataset), Parsed::default(), Ok(()));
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
                    parsed.rejects.push((place.file.to_string(), place.line, cause));
                    Ok(())
                };
                result = write_item(&mut writer, item, convert, reject).map(|kept| match revision.filter(|_| kept) {
                    Some(Revision::Record(key)) => parsed.changes.push(Change::Record(key)),
                    Some(Revision::Deletions(keys)) => parsed.changes.extend(keys.into_iter().map(Change::Deletion)),
                    None => {}
                });
            });
            result?;
            (parsed.records, parsed.tally, parsed.version) = writer.into_packed();
            Ok(entry.add(place, parsed)?)
        };
        let ids: Vec<_> = input.ids.iter().map(String::as_str).collect();
        let (of_other_files, mut batches) = (self.found.take(), 0);
        distribute(&mut vec![(); self.conversion.builder.threads()], |queue| {
            self.read_files(std::slice::from_ref(input), &ids, &mut |_, name, text| {
                let file = Arc::<str>::from(name);
                Ok(format.split(text, &mut |batch| {
                    let (place, file, pack) = (batches, Arc::clone(&file), &pack);
                    batches += 1;
                    queue(Box::new(move |()| pack(place, file, batch)))
                })?)
            })
        })?;
        let found = self.found.replace(of_other_files);
        let is_optional = self.source().provenance.files.iter().any(|file| ids.contains(&&*file.id) && file.optional);
        // Among millions of records, the limit on rejects would not notice one file in a new layout.
        let Tally { records, rejected, warnings, .. } = entry.tally();
        let has_only_unknown_elements = records == 0 && warnings.keys().any(|kind| kind.starts_with("unknown"));
        if has_only_unknown_elements || rejected == records && rejected > FEW_RECORDS {
            let cause = "none of its records can be converted; the layout has changed";
            return Err(FormatError::new(&input.name(), None, cause).into());
        }
        if entry.is_empty() && !is_optional {
            return Err(no_records(&input.name()).into());
        }
        Ok(entry.finish(Findings { notices: found.notices, version: found.version })?)
    }

    /// Goes from the last record to the first, so that of equal versions the latest is met first.
    fn write_current<'p>(
        &self,
        entries: impl DoubleEndedIterator<Item = &'p Path> + ExactSizeIterator,
        mut current: Current,
    ) -> Result {
        let conversion = self.conversion;
        conversion.progress.unset_length();
        distribute(&mut self.writers.borrow_mut(), |queue| {
            for (place, path) in entries.enumerate().rev() {
                conversion.progress.set_message(format!("{}: indexing, {} files to go", self.source().name, place + 1));
                let mut entry = Entry::open(path)?;
                let mut stands = Vec::new();
                for key in entry.changes()?.into_iter().rev().filter_map(Change::record) {
                    stands.push(current.claim(key));
                    if stands.last() == Some(&false) {
                        entry.summary.tally.withdraw("replaced by a later record or a higher version, or deleted");
                    }
                }
                for block in &entry.summary.blocks {
                    let wanted: Vec<_> = (0..block.records).map_while(|_| stands.pop()).collect();
                    if !wanted.contains(&true) {
                        continue;
                    }
                    let compressed = entry.read(&block.bytes)?;
                    let write = move |writer: &mut Writer<'_>| {
                        let records = entry::decompress(path, &compressed)?;
                        writer.unpack(&records, &wanted).ok_or_else(|| entry::damaged(path))?;
                        conversion.flush_if_full(writer)
                    };
                    if !queue(Box::new(write)) {
                        return Ok(());
                    }
                }
                let (summary, found) = (entry.summary, &mut *self.found.borrow_mut());
                summary
                    .rejects
                    .iter()
                    .try_for_each(|(file, line, cause)| conversion.rejects.add(file, *line, cause))?;
                found.tally.absorb(summary.tally);
                found.note(Findings { notices: summary.notices, version: summary.version });
            }
            Ok(())
        })
    }
}
