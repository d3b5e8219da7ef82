//! `bioquad.toml`.

mod server;

pub use server::ServerSettings;

use crate::display::ByteSize;
use crate::fetch::FetchLimits;
use crate::formats::{DateOrder, FormatError, TomlFile};
use crate::rdfize::Options;
use crate::registry::{BaseIri, SourceName};
use crate::release::Checks;
use crate::release::export::ExportFormat;
use crate::sparql::QueryLimits;
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor, value::MapAccessDeserializer};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub base: BaseIri,
    /// Whoever runs the program, as an IRI or a name.
    pub publisher: Option<String>,
    /// The address at which others reach `serve`.
    pub public_url: Option<String>,
    pub lean: bool,
    pub text_index: bool,
    /// Written with each release, besides the dump.
    pub formats: BTreeSet<ExportFormat>,
    pub memory: ByteSize,
    /// How many releases of each source are retained.
    pub keep_releases: NonZeroUsize,
    /// How many quads the store's delta may add and remove, for each hundred of its base, before the two are merged.
    pub max_delta_percent: f64,
    pub checks: Checks,
    pub fetch: FetchLimits,
    pub query: QueryLimits,
    pub server: ServerSettings,
    /// What `run` refreshes when it is given no source.
    #[serde(deserialize_with = "names_or_tables")]
    pub sources: BTreeMap<SourceName, SourceSettings>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            base: BaseIri::default(),
            publisher: None,
            public_url: None,
            lean: false,
            text_index: true,
            formats: BTreeSet::new(),
            memory: ByteSize(2 << 30),
            keep_releases: NonZeroUsize::new(3).expect("three is not zero"),
            max_delta_percent: 10.0,
            checks: Checks::default(),
            fetch: FetchLimits::default(),
            query: QueryLimits::default(),
            server: ServerSettings::default(),
            sources: BTreeMap::new(),
        }
    }
}

/// A `[sources.<name>]` table. It has no `Debug`, because an address may hold a password.
#[derive(Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SourceSettings {
    /// As `--files`.
    pub files: Vec<String>,
    /// As `--input`; relative to the home folder.
    pub input: Option<PathBuf>,
    /// As `--records`; relative to the home folder.
    pub records: Option<PathBuf>,
    /// As `--linked-from`.
    pub linked_from: Vec<SourceName>,
    /// A chosen record that was fetched longer ago is fetched again.
    pub max_record_age_days: Option<u32>,
    /// Of the chosen records.
    pub max_missing_percent: Option<f64>,
    /// The address of a source that has one download.
    pub url: Option<String>,
    /// Addresses by file id.
    pub urls: BTreeMap<String, String>,
    /// Replaces the scheme and host of every address.
    pub mirror: Option<String>,
    pub lean: Option<bool>,
    pub formats: Option<BTreeSet<ExportFormat>>,
    /// The whole dump is written this seldom, and the releases between have only patches.
    pub full_dump_days: Option<u32>,
    pub date_order: Option<DateOrder>,
    pub checks: Option<Checks>,
    pub options: Options,
}

impl SourceSettings {
    pub fn chooses_records(&self) -> bool {
        self.records.is_some() || !self.linked_from.is_empty()
    }
}

impl Settings {
    /// The defaults, if the home folder has no settings file.
    pub fn read(home: &Path) -> Result<Self, FormatError> {
        TomlFile::read(&home.join("bioquad.toml"))?
            .map_or_else(|| Ok(Self::default()), |file| file.parse())
    }

    pub fn formats_of(&self, source: &SourceName) -> &BTreeSet<ExportFormat> {
        self.sources
            .get(source)
            .and_then(|own| own.formats.as_ref())
            .unwrap_or(&self.formats)
    }

    pub fn of_source(&self, source: &SourceName) -> SourceSettings {
        self.sources.get(source).cloned().unwrap_or_default()
    }
}

/// `sources = ["hgnc"]` is short for an empty `[sources.hgnc]`.
fn names_or_tables<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<BTreeMap<SourceName, SourceSettings>, D::Error> {
    struct Sources;

    impl<'de> Visitor<'de> for Sources {
        type Value = BTreeMap<SourceName, SourceSettings>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a list of names, or a [sources.<name>] table for each source")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut names: A) -> Result<Self::Value, A::Error> {
            let names = std::iter::from_fn(|| names.next_element().transpose());
            names
                .map(|name| Ok((name?, SourceSettings::default())))
                .collect()
        }

        fn visit_map<A: MapAccess<'de>>(self, tables: A) -> Result<Self::Value, A::Error> {
            Deserialize::deserialize(MapAccessDeserializer::new(tables))
        }
    }

    deserializer.deserialize_any(Sources)
}
