//! Runs an RDFizer, and accounts for each of its records.

use super::{Cache, Job, Options, SeriesUpdate, ShardInput, ShardResult};
use crate::formats::{Findings, FormatError, Item};
use crate::rdfize::{
    Dataset, Input, Location, Model, Outcome, Output, Rejects, Result, Source, Tally, Unconverted,
    Verdict, Writer,
};
use crate::registry::Registry;
use crate::store::Builder;
use indicatif::ProgressBar;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;

/// What a conversion found, besides its quads.
#[derive(Debug, Default, Deserialize, Serialize)]
pub struct Converted {
    pub tally: Tally,
    #[serde(default)]
    pub records_by_file: std::collections::BTreeMap<String, u64>,
    pub notices: Vec<String>,
    pub version: Option<String>,
}

impl Converted {
    const MAX_NOTICES: usize = 200;

    pub(in crate::rdfize) fn note(&mut self, findings: Findings) {
        for notice in findings.notices {
            if !self.notices.contains(&notice) && self.notices.len() < Self::MAX_NOTICES {
                self.notices.push(notice);
            }
        }
        self.version = self.version.take().max(findings.version);
    }
}

/// Everything that a conversion needs.
pub struct Conversion<'a> {
    pub source: &'a Source,
    pub inputs: &'a [Input],
    /// Whether the inputs are downloads, whose archives must hold every file that is not optional.
    pub downloaded: bool,
    /// The part to convert, where the work is split.
    pub shard: Option<&'a ShardInput>,
    /// What to find in place of all quads, if the source is a series.
    pub update: Option<&'a SeriesUpdate>,
    pub options: &'a Options,
    pub model: &'a Model,
    pub registry: &'a Registry,
    pub builder: &'a Builder,
    pub rejects: &'a Rejects,
    pub progress: &'a ProgressBar,
    pub cache: &'a Cache,
}

impl Conversion<'_> {
    /// Leaves the quads in the builder. Call it from outside rayon's threads.
    pub fn run(&self) -> Result<ShardResult> {
        let Self {
            source,
            model,
            registry,
            builder,
            ..
        } = *self;
        let vocabulary = source.mapping.vocabulary_prefix(&source.name);
        let labels = &source.mapping.vocabulary;
        let dataset = Dataset {
            source: &source.name,
            is_builtin: source.is_builtin,
            model,
            registry,
            vocabulary,
            labels,
        };

        let writers = (0..builder.threads())
            .map(|_| Writer::new(&dataset))
            .collect();
        let job = Job {
            conversion: self,
            dataset: &dataset,
            writers: RefCell::new(writers),
            found: RefCell::default(),
            readings: RefCell::default(),
            series: RefCell::default(),
            confirmed: RefCell::default(),
        };

        (source.rdfizer)(&job)?;

        let mut found = job.found.into_inner();
        let mut chunks = Vec::new();
        for (chunk, tally, version) in job.writers.into_inner().into_iter().map(Writer::finish) {
            chunks.push(chunk);
            found.tally.absorb(tally);
            found.version = found.version.max(version);
        }

        chunks
            .into_par_iter()
            .try_for_each(|chunk| builder.add(chunk))?;

        Ok(ShardResult {
            found,
            readings: job.readings.into_inner(),
            series: job.series.into_inner(),
        })
    }

    /// Whether this conversion may have batches of the input at this index.
    pub(super) fn reads(&self, input: usize) -> bool {
        self.shard.is_none_or(|shard| shard.reads(input))
    }

    pub(super) fn owns(&self, input: usize, batch: usize) -> bool {
        self.shard.is_none_or(|shard| shard.owns(input, batch))
    }

    /// Whether this conversion answers for what concerns an input as a whole, as exactly one shard does.
    pub(super) fn leads(&self, input: usize) -> bool {
        self.owns(input, 0)
    }

    /// Counts what became of one item of a batch.
    #[inline]
    pub(super) fn settle<'d, R>(
        &self,
        writer: &mut Writer<'d>,
        item: Item<'_, R>,
        convert: impl FnOnce(&R, &Output<'d>) -> Outcome,
    ) -> Result {
        write_item(writer, item, convert, |Location { file, line }, cause| {
            Ok(self.rejects.add(file, *line, &cause)?)
        })?;
        self.flush_if_full(writer)
    }

    #[inline]
    pub(super) fn flush_if_full(&self, writer: &mut Writer<'_>) -> Result {
        if self.builder.is_full(writer.chunk()) {
            self.builder.add(writer.take_chunk())?;
        }
        Ok(())
    }
}

/// Writes a record or counts a warning. True if the item was a record, and was converted.
#[inline]
pub(super) fn write_item<'d, R>(
    writer: &mut Writer<'d>,
    item: Item<'_, R>,
    convert: impl FnOnce(&R, &Output<'d>) -> Outcome,
    reject: impl FnOnce(&Location, String) -> Result,
) -> Result<bool> {
    let verdict = match item {
        Item::Record(record) => writer.record(|out| convert(record, out)),
        Item::Malformed(cause) => writer.record(|_| Err(Unconverted::Rejected(cause))),
        Item::Unread(..) if !writer.converted_last() => return Ok(false),
        Item::Warning(kind, example) | Item::Unread(kind, example) => {
            writer.warn(kind, example);
            return Ok(false);
        }
    };

    let location = writer.location();
    match verdict {
        Verdict::Converted => Ok(true),
        Verdict::Skipped => Ok(false),
        Verdict::Rejected(cause) => reject(location, cause).map(|()| false),
        Verdict::Failed(cause) => {
            Err(FormatError::new(&location.file, Some(location.line), cause).into())
        }
    }
}
