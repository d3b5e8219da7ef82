//! Runs an RDFizer over its files.

mod revisions;

pub use revisions::{Cache, Key, Revision};

use super::provenance::rank;
use super::workers::{Queue, distribute};
use super::{FileSpec, Input, MappedTable, Mapping, Rejects, Result, Source, SourceError};
use crate::formats::container::{self, Member};
use crate::formats::{Findings, Format, FormatError, Item, TextReader};
use crate::index::Builder;
use crate::model::{Dataset, Model, Outcome, Output, Place, Tally, Verdict, Writer};
use crate::registry::Registry;
use indicatif::ProgressBar;
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Settings that only one source knows, such as a list of taxa.
pub type Options = BTreeMap<String, toml::Value>;

/// What a conversion found, besides its quads.
#[derive(Debug, Default)]
pub struct Converted {
    pub tally: Tally,
    pub notices: Vec<String>,
    pub version: Option<String>,
}

impl Converted {
    const MAX_NOTICES: usize = 200;

    pub(super) fn note(&mut self, findings: Findings) {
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
    pub fn run(&self) -> Result<Converted> {
        let Self { source, model, registry, builder, .. } = *self;
        let (vocabulary, labels) = (source.mapping.vocabulary_prefix(&source.name), &source.mapping.vocabulary);
        let dataset = Dataset { source: &source.name, model, registry, vocabulary, labels };
        let writers = (0..builder.threads()).map(|_| Writer::new(&dataset)).collect();
        let job =
            Job { conversion: self, dataset: &dataset, writers: RefCell::new(writers), found: RefCell::default() };
        (source.rdfizer)(&job)?;
        let (mut found, mut chunks) = (job.found.into_inner(), Vec::new());
        for (chunk, tally, version) in job.writers.into_inner().into_iter().map(Writer::finish) {
            chunks.push(chunk);
            found.tally.absorb(tally);
            found.version = found.version.max(version);
        }
        chunks.into_par_iter().try_for_each(|chunk| builder.add(chunk))?;
        Ok(found)
    }

    /// Counts what became of one item of a batch.
    #[inline]
    fn settle<'d, R>(
        &self,
        writer: &mut Writer<'d>,
        item: Item<'_, R>,
        convert: impl FnOnce(&R, &Output<'d>) -> Outcome,
    ) -> Result {
        write_item(writer, item, convert, |Place { file, line }, cause| Ok(self.rejects.add(file, *line, &cause)?))?;
        self.flush_if_full(writer)
    }

    #[inline]
    fn flush_if_full(&self, writer: &mut Writer<'_>) -> Result {
        if self.builder.is_full(writer.chunk()) {
            self.builder.add(writer.take_chunk())?;
        }
        Ok(())
    }
}

/// Whether the item was a record, and was converted.
#[inline]
fn write_item<'d, R>(
    writer: &mut Writer<'d>,
    item: Item<'_, R>,
    convert: impl FnOnce(&R, &Output<'d>) -> Outcome,
    reject: impl FnOnce(&Place, String) -> Result,
) -> Result<bool> {
    let verdict = match item {
        Item::Record(record) => writer.record(|out| convert(record, out)),
        Item::Malformed(cause) => writer.record(|_| Err(crate::model::Unconverted::Rejected(cause))),
        Item::Warning(kind, example) => {
            writer.warn(kind, example);
            return Ok(false);
        }
    };
    let place = writer.place();
    match verdict {
        Verdict::Converted => Ok(true),
        Verdict::Skipped => Ok(false),
        Verdict::Rejected(cause) => reject(place, cause).map(|()| false),
        Verdict::Failed(cause) => Err(FormatError::new(&place.file, Some(place.line), cause).into()),
    }
}

/// An RDFizer's view of a conversion.
pub struct Job<'d> {
    conversion: &'d Conversion<'d>,
    dataset: &'d Dataset<'d>,
    writers: RefCell<Vec<Writer<'d>>>,
    found: RefCell<Converted>,
}

impl<'d> Job<'d> {
    /// Starts a list of files to convert in one reading of the inputs.
    pub fn pass(&self) -> Pass<'_, 'd> {
        Pass { job: self, handlers: Vec::new() }
    }

    /// Reads a file in order on this thread, to gather what another file's records need. Nothing is counted, so
    /// convert the file in a pass as well.
    pub fn scan<F: Format>(&self, id: &str, format: &F, mut visit: impl FnMut(&F::Record<'_>)) -> Result {
        self.read_files(self.conversion.inputs, &[id], &mut |_, _, input| {
            Ok(format.split(input, &mut |batch| {
                format.parse(&batch, &mut |_, item| {
                    if let Item::Record(record) = item {
                        visit(record);
                    }
                });
                true
            })?)
        })
    }

    /// Whether the inputs include this file, or its archive.
    pub fn has(&self, id: &str) -> bool {
        self.conversion.inputs.iter().any(|input| input.ids.iter().any(|other| other == id))
    }

    /// The names of the inputs, for a source whose version is in them.
    pub fn file_names(&self) -> Vec<String> {
        self.conversion.inputs.iter().map(Input::name).collect()
    }

    /// States the upstream version. Of several, the greatest text is kept.
    pub fn version(&self, version: String) {
        self.found.borrow_mut().note(Findings { notices: Vec::new(), version: Some(version) });
    }

    /// An option from the user's settings, else its default from the provenance file.
    pub fn option<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        let Conversion { source, options, .. } = self.conversion;
        let wrong = |cause: &str| SourceError::Usage(format!("the option `{name}` of {}: {cause}", source.name));
        let value = options.get(name).or(source.provenance.options.get(name)).ok_or_else(|| wrong("it is not set"))?;
        value.clone().try_into().map_err(|error| wrong(error.message()))
    }

    pub fn source(&self) -> &'d Source {
        self.conversion.source
    }

    pub fn mapping(&self) -> &'d Mapping {
        &self.conversion.source.mapping
    }

    /// The table that the mapping declares for a file.
    pub fn table(&self, id: &str) -> Result<&'d MappedTable> {
        let missing = || SourceError::Usage(format!("the mapping of {} has no table for `{id}`", self.source().name));
        self.mapping().tables.iter().find(|table| table.file == id).ok_or_else(missing)
    }

    pub fn registry(&self) -> &'d Registry {
        self.conversion.registry
    }

    /// Adds a line to the report.
    pub fn notice(&self, text: String) {
        self.found.borrow_mut().note(Findings { notices: vec![text], version: None });
    }

    /// Calls `read` with the place in `ids`, the name and the text of each such file.
    fn read_files(&self, inputs: &[Input], ids: &[&str], read: &mut ReadFile<'_>) -> Result {
        let Conversion { source, progress, downloaded, .. } = self.conversion;
        let spec = |id: &str| source.provenance.files.iter().find(|file| file.id == id);
        for input in inputs {
            let held = ids.iter().enumerate().filter(|(_, id)| input.ids.iter().any(|other| other == *id));
            let wanted: Vec<(usize, &FileSpec)> = held.filter_map(|(index, id)| Some((index, spec(id)?))).collect();
            if wanted.is_empty() {
                continue;
            }
            let (name, mut seen) = (input.name(), vec![false; ids.len()]);
            let unreadable = |error| FormatError::unreadable(&input.path.display().to_string(), None, &error);
            let file = std::fs::File::open(&input.path).map_err(unreadable)?;
            progress.reset();
            progress.set_length(file.metadata().map_err(unreadable)?.len());
            progress.set_message(format!("{}: reading {name}", source.name));
            container::walk(&name, progress.wrap_read(file), &mut |member: &Member<'_>,
                                                                   bytes: &mut dyn Read|
             -> Result {
                let by_name =
                    wanted.iter().find(|(_, file)| member.path.is_some_and(|path| rank(&file.names, path).is_some()));
                let stands_alone = member.alone && wanted.len() == 1 && (!input.is_archive || member.path.is_some());
                let is_other = |path| source.provenance.files.iter().any(|file| rank(&file.names, path).is_some());
                let only = wanted.first().filter(|_| stands_alone && !member.path.is_some_and(is_other));
                let Some(&(index, file)) = by_name.or(only) else {
                    // An archive that is no archive is most likely an error page, or empty.
                    return if member.path.is_some() { Ok(()) } else { Err(not_an_archive(member.name, bytes).into()) };
                };
                if std::mem::replace(&mut seen[index], true) && !file.many {
                    self.notice(format!(
                        "{}: not read, because the archive has another such file before it",
                        member.name
                    ));
                    return Ok(());
                }
                let mut text = TextReader::new(member.name, bytes)?;
                if !text.is_blank() {
                    read(index, member.name, &mut text)?;
                } else if !file.optional {
                    return Err(FormatError::new(member.name, None, "the file is empty").into());
                }
                self.found.borrow_mut().note(text.findings);
                Ok(())
            })?;
            let holds_none = !seen.contains(&true)
                && wanted.len() == input.ids.len()
                && wanted.iter().any(|(_, file)| !file.optional);
            for (_, file) in wanted.iter().filter(|(index, file)| !seen[*index] && !file.optional) {
                let cause = format!("it does not hold {}", file.names.join(" or "));
                if *downloaded || holds_none {
                    return Err(FormatError::new(&name, None, cause).into());
                }
                self.notice(format!("{name}: {cause}"));
            }
        }
        Ok(())
    }
}

fn no_records(name: &str) -> FormatError {
    FormatError::new(name, None, "the file holds no records; is it cut off after its header?")
}

fn not_an_archive(name: &str, bytes: &mut dyn Read) -> FormatError {
    match TextReader::new(name, bytes) {
        Ok(text) if text.is_blank() => FormatError::new(name, None, "the file is empty"),
        Err(error) if !error.cause.contains("binary") => error,
        _ => FormatError::new(name, None, "it is not a zip or tar archive, or is cut off"),
    }
}

type ReadFile<'a> = dyn FnMut(usize, &str, &mut TextReader<'_>) -> Result + 'a;
type Split<'a, 'd> = dyn Fn(&str, &mut TextReader<'_>, &mut Queue<'_, 'a, Writer<'d>>) -> Result + 'a;

struct Handler<'a, 'd> {
    id: &'a str,
    split: Box<Split<'a, 'd>>,
    has_records: Arc<AtomicBool>,
}

/// Files and the functions that convert their records, on all cores and in no order.
#[must_use = "a pass does nothing until it is run"]
pub struct Pass<'a, 'd> {
    job: &'a Job<'d>,
    handlers: Vec<Handler<'a, 'd>>,
}

impl<'a, 'd: 'a> Pass<'a, 'd> {
    /// Adds a file. It is passed over if the inputs do not include it.
    pub fn file<F: Format>(
        mut self,
        id: &'a str,
        format: F,
        convert: impl Fn(&F::Record<'_>, &Output<'_>) -> Outcome + Send + Sync + 'a,
    ) -> Self {
        let (conversion, has_records) = (self.job.conversion, Arc::new(AtomicBool::new(false)));
        let shared = Arc::new((format, convert, Arc::clone(&has_records)));
        let split = move |name: &str, input: &mut TextReader<'_>, queue: &mut Queue<'_, 'a, Writer<'d>>| {
            let file = Arc::<str>::from(name);
            Ok(shared.0.split(input, &mut |batch| {
                let (shared, file) = (Arc::clone(&shared), Arc::clone(&file));
                queue(Box::new(move |writer| {
                    let ((format, convert, has_records), mut result) = (&*shared, Ok(()));
                    writer.place().file = file;
                    format.parse(&batch, &mut |line, item| {
                        if !has_records.load(Relaxed) && !matches!(item, Item::Warning(..)) {
                            has_records.store(true, Relaxed);
                        }
                        if result.is_ok() {
                            writer.place().line = line;
                            result = conversion.settle(writer, item, convert);
                        }
                    });
                    result
                }))
            })?)
        };
        self.handlers.push(Handler { id, split: Box::new(split), has_records });
        self
    }

    /// Adds a file that the mapping converts with no help.
    pub fn mapped(self, table: &'a MappedTable) -> Self {
        self.file(&table.file, table.format.clone(), |row, out| table.convert(row, out).map(drop))
    }

    pub fn run(self) -> Result {
        let Self { job, handlers } = self;
        let ids: Vec<_> = handlers.iter().map(|handler| handler.id).collect();
        let mut names = vec![None; ids.len()];
        distribute(&mut job.writers.borrow_mut(), |queue| {
            job.read_files(job.conversion.inputs, &ids, &mut |index, name, input| {
                names[index].get_or_insert_with(|| name.to_owned());
                (handlers[index].split)(name, input, queue)
            })
        })?;
        for (handler, name) in handlers.iter().zip(names) {
            let optional = job.source().provenance.files.iter().any(|file| file.id == handler.id && file.optional);
            if let Some(name) = name.filter(|_| !optional && !handler.has_records.load(Relaxed)) {
                return Err(no_records(&name).into());
            }
        }
        Ok(())
    }
}
