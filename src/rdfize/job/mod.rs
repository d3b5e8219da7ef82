//! What an RDFizer can ask for.

mod conversion;
mod files;
mod pass;
mod revisions;
mod shard_input;
mod shard_result;

pub use conversion::{Conversion, Converted};
pub use pass::Pass;
pub use revisions::{Cache, Difference, Key, Revision, SeriesUpdate};
pub use shard_input::{Shard, ShardInput};
pub use shard_result::ShardResult;

use super::mapping::Repeats;
use super::{Dataset, Input, MappedTable, Mapping, Result, Source, SourceError, Writer};
use crate::formats::{Findings, Format, Item, ReleaseNote};
use crate::registry::Registry;
use serde::de::DeserializeOwned;
use shard_result::{Reading, Series};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

/// The id of a file that states the version of the others.
pub const VERSION_FILE: &str = "version";

/// Settings that only one source knows, such as a list of taxa.
pub type Options = BTreeMap<String, toml::Value>;

/// An RDFizer's view of a conversion.
pub struct Job<'d> {
    conversion: &'d Conversion<'d>,
    dataset: &'d Dataset<'d>,
    writers: RefCell<Vec<Writer<'d>>>,
    found: RefCell<Converted>,
    readings: RefCell<Vec<Reading>>,
    series: RefCell<Option<Series>>,
    /// The indexes of the downloads whose checksums this conversion has confirmed.
    confirmed: RefCell<BTreeSet<usize>>,
}

impl<'d> Job<'d> {
    /// Starts a list of files to convert in one reading of the inputs.
    pub fn pass(&self) -> Pass<'_, 'd> {
        Pass::new(self)
    }

    /// Reads a file in order on this thread, to gather what another file's records need. Nothing is counted, so
    /// convert the file in a pass as well. Every shard reads all of it.
    pub fn scan<F: Format>(
        &self,
        id: &str,
        format: &F,
        mut visit: impl FnMut(&F::Record<'_>),
    ) -> Result {
        self.read_files(0..self.conversion.inputs.len(), &[id], &mut |_, input| {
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
        self.conversion
            .inputs
            .iter()
            .any(|input| input.ids.iter().any(|other| other == id))
    }

    /// The names of the inputs, for a source whose version is in them.
    pub fn file_names(&self) -> Vec<String> {
        self.conversion.inputs.iter().map(Input::name).collect()
    }

    /// States the upstream version. Of several, the greatest text is kept.
    pub fn version(&self, version: String) {
        self.found.borrow_mut().note(Findings {
            notices: Vec::new(),
            version: Some(version),
        });
    }

    /// Records the version that follows `marker` in the [`VERSION_FILE`], if the inputs include one.
    pub fn note_version(&self, marker: &'static str) -> Result {
        self.scan(VERSION_FILE, &ReleaseNote(marker), |()| {})
    }

    /// An option from the user's settings, else its default from the provenance file.
    pub fn option<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        let Conversion {
            source, options, ..
        } = self.conversion;
        let wrong = |cause: &str| {
            SourceError::Usage(format!("the option `{name}` of {}: {cause}", source.name))
        };
        let value = options
            .get(name)
            .or(source.provenance.options.get(name))
            .ok_or_else(|| wrong("it is not set"))?;
        value
            .clone()
            .try_into()
            .map_err(|error| wrong(error.message()))
    }

    /// Whether the user's settings have this option.
    pub(crate) fn is_set(&self, option: &str) -> bool {
        self.conversion.options.contains_key(option)
    }

    pub fn source(&self) -> &'d Source {
        self.conversion.source
    }

    pub fn mapping(&self) -> &'d Mapping {
        &self.conversion.source.mapping
    }

    /// The table that the mapping declares for a file.
    pub fn table(&self, id: &str) -> Result<&'d MappedTable> {
        let missing = || {
            SourceError::Usage(format!(
                "the mapping of {} has no table for `{id}`",
                self.source().name
            ))
        };
        self.mapping()
            .tables
            .iter()
            .find(|table| table.file == id)
            .ok_or_else(missing)
    }

    pub fn registry(&self) -> &'d Registry {
        self.conversion.registry
    }

    /// Counts the rows of a table that merge with earlier ones. Of several shards, one does.
    pub(super) fn count_repeats(&self, table: &MappedTable) -> Result {
        if !self.conversion.leads(0) {
            return Ok(());
        }

        let mut repeats = Repeats::default();
        self.scan(&table.file, &table.format, |row| {
            repeats.observe(table, row)
        })?;
        repeats.report(&mut self.found.borrow_mut().tally);
        Ok(())
    }

    /// Adds a line to the report.
    pub fn notice(&self, text: String) {
        self.found.borrow_mut().note(Findings {
            notices: vec![text],
            version: None,
        });
    }
}
