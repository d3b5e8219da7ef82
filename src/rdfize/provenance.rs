//! `provenance/<source>.toml`: who publishes a source, on what terms, and as which files.

use super::Options;
use crate::display::ByteSize;
use crate::fetch::{Login, RecordService, Service};
use crate::formats::container::bare_name;
use crate::formats::{FormatError, TomlFile};
use crate::registry::SourceName;
use oxrdf::NamedNode;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use toml::Spanned;
use wildmatch::WildMatch;

/// The facts about a source that go into each of its releases.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct About {
    pub title: String,
    pub description: String,
    pub publisher: Option<String>,
    pub homepage: Option<String>,
    pub license: Option<String>,
    pub license_note: Option<String>,
    pub redistributable: bool,
    pub frequency: Option<String>,
    /// Only of a release that has some of its source's records.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub selection: Option<RecordSelection>,
}

impl About {
    pub fn of_selection(self, selection: &RecordSelection) -> Self {
        let description = format!(
            "{} This is a selection, and not the whole source: it was made of the {} identifier(s) {}.",
            self.description,
            selection.identifiers,
            selection.criteria()
        );
        Self {
            title: format!("{} (selection)", self.title),
            description: description.trim_start().to_owned(),
            selection: Some(selection.clone()),
            ..self
        }
    }
}

/// How the records of a release were chosen.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct RecordSelection {
    /// The name of the file that lists them.
    pub list: Option<String>,
    pub linked_from: BTreeSet<SourceName>,
    /// How many were asked for.
    pub identifiers: usize,
    /// Of those identifiers, sorted and one to a line.
    pub sha256: String,
}

impl RecordSelection {
    /// Such as `linked from hgnc, omim`.
    pub fn criteria(&self) -> String {
        let mut criteria = Vec::from_iter(self.list.iter().map(|list| format!("listed in {list}")));
        if !self.linked_from.is_empty() {
            let sources: Vec<_> = self.linked_from.iter().map(SourceName::as_str).collect();
            criteria.push(format!("linked from {}", sources.join(", ")));
        }
        criteria.join(" or ")
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Provenance {
    title: String,
    #[serde(default)]
    description: String,
    publisher: Option<Spanned<String>>,
    homepage: Option<Spanned<String>>,
    license: Option<Spanned<String>>,
    license_note: Option<String>,
    pub(crate) redistributable: bool,
    /// A term of the Dublin Core frequency vocabulary.
    frequency: Option<Spanned<String>>,
    /// A few words on upstream for the list of sources, such as `retired`.
    pub status: Option<String>,
    /// How to get the files, where that takes a login or a licence, or upstream is gone.
    pub access: Option<String>,
    /// A cap on the setting `retries`, where upstream allows only a few downloads a day.
    pub max_retries: Option<u32>,
    /// The upstream version, where it never changes.
    pub version: Option<String>,
    /// Where upstream states its current version, which replaces `{version}` in addresses.
    pub version_page: Option<VersionPage>,
    /// What the names of numbered files start with, as a wildcard pattern. The number follows it, and counts from 1.
    series: Option<String>,
    /// The options that the RDFizer reads, with their defaults.
    #[serde(default)]
    pub options: Options,
    /// Where single records are to be had.
    pub records: Option<RecordService>,
    /// A derived source has none.
    #[serde(default)]
    pub files: Vec<FileSpec>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct VersionPage {
    pub url: String,
    /// A regular expression whose first group is a version. Of several, the highest counts.
    pub pattern: String,
    pub login: Option<Login>,
}

/// One kind of file of a source.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FileSpec {
    /// What the RDFizer and `--files` call it.
    pub id: String,
    /// Its upstream names, the usual one first. `*` stands for anything; compression suffixes do not matter.
    pub names: Vec<String>,
    /// The names of the archives that hold it, if any.
    #[serde(default)]
    pub archives: Vec<String>,
    /// A `*` in the last segment means every such file in the directory's listing. `{name}` stands for an option or
    /// for the version, and `{name:dashes}` for it with dashes in place of dots. An option that is a list gives an
    /// address for each item.
    pub url: Option<String>,
    /// Names in the listing that fit `url`, but are not downloaded.
    #[serde(default)]
    except: Vec<String>,
    /// Roughly how large the download is with the default options.
    pub size: Option<ByteSize>,
    /// Where to look if upstream has nothing at `url`.
    pub fallback_url: Option<String>,
    /// A page that links to the files, where their directory has no listing.
    pub index: Option<String>,
    /// The address of a checksum file, or a suffix such as `.md5` that gives it.
    pub checksum: Option<String>,
    pub login: Option<Login>,
    /// Makes `url` the start of a walk through a service, whose replies are kept in the first of `archives`.
    pub service: Option<Service>,
    /// Whether it is any number of files, where otherwise the first match is taken.
    #[serde(default)]
    pub many: bool,
    /// Whether it may be empty, or missing from its archive.
    #[serde(default)]
    pub optional: bool,
    /// Whether it is downloaded only when asked for by name.
    #[serde(default)]
    pub on_request: bool,
    /// Whether the source is usable without it. A mirror may lack it, and a user's own address or lone file is not it.
    #[serde(default)]
    pub supplement: bool,
    /// Whether upstream never changes a file of a given name.
    #[serde(default)]
    pub immutable: bool,
}

/// Which of `patterns` a file's name fits first.
pub(super) fn rank(patterns: &[String], name: &str) -> Option<usize> {
    let name = bare_name(name);
    patterns
        .iter()
        .position(|pattern| WildMatch::new(&bare_name(pattern)).matches(&name))
}

impl FileSpec {
    /// Whether the user's word is this file's id, or a name of it or of its archive.
    pub fn answers_to(&self, word: &str) -> bool {
        self.id.eq_ignore_ascii_case(word)
            || rank(&self.names, word)
                .or(rank(&self.archives, word))
                .is_some()
    }

    /// Whether a name in upstream's listing is passed over.
    pub fn excepts(&self, name: &str) -> bool {
        rank(&self.except, name).is_some()
    }
}

const FREQUENCIES: [&str; 9] = [
    "daily",
    "weekly",
    "biweekly",
    "monthly",
    "bimonthly",
    "quarterly",
    "semiannual",
    "annual",
    "irregular",
];

impl Provenance {
    pub(super) fn parse(file: &TomlFile) -> Result<Self, FormatError> {
        let provenance: Self = file.parse()?;
        provenance.check_iris(file)?;
        provenance.check_frequency(file)?;
        provenance.check_files(file)?;
        Ok(provenance)
    }

    fn check_iris(&self, file: &TomlFile) -> Result<(), FormatError> {
        for iri in [&self.publisher, &self.homepage, &self.license]
            .into_iter()
            .flatten()
        {
            if NamedNode::new(iri.get_ref()).is_err() {
                let cause = format!("{:?} is not an absolute IRI", iri.get_ref());
                return Err(file.error(iri.span().start, cause));
            }
        }
        Ok(())
    }

    fn check_frequency(&self, file: &TomlFile) -> Result<(), FormatError> {
        if let Some(word) = &self.frequency
            && !FREQUENCIES.contains(&word.get_ref().as_str())
        {
            let cause = format!("the frequency must be one of {}", FREQUENCIES.join(", "));
            return Err(file.error(word.span().start, cause));
        }
        Ok(())
    }

    fn check_files(&self, file: &TomlFile) -> Result<(), FormatError> {
        for (index, spec) in self.files.iter().enumerate() {
            let is_repeated = self.files[..index]
                .iter()
                .any(|earlier| earlier.id == spec.id);
            if is_repeated || spec.names.is_empty() {
                let heading = file.text.match_indices("[[files]]").nth(index);
                let offset = heading.map_or(0, |(offset, _)| offset);
                let cause = format!(
                    "the file {:?} needs an id of its own and at least one name",
                    spec.id
                );
                return Err(file.error(offset, cause));
            }
        }

        let kind_of_records = self
            .records
            .as_ref()
            .and_then(|records| records.file.as_ref());
        match kind_of_records {
            Some(id) if self.files.iter().all(|spec| spec.id != *id) => {
                let offset = file.text.find("[records]").unwrap_or(0);
                Err(file.error(
                    offset,
                    format!("the records are of the file {id:?}, and there is none"),
                ))
            }
            _ => Ok(()),
        }
    }

    /// The series that a file belongs to and its number there: `pubmed26n` and 5 for `pubmed26n0005.xml.gz`.
    pub fn number_in_series<'a>(&self, name: &'a str) -> Option<(&'a str, u64)> {
        let stem = name.split('.').next()?;
        let series = stem.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = stem[series.len()..].parse().ok()?;

        WildMatch::new(self.series.as_ref()?)
            .matches(series)
            .then_some((series, number))
    }

    /// The size of each download that a run makes by default, where it is known.
    pub fn download_sizes(&self) -> Vec<Option<ByteSize>> {
        // Files that come in one archive share an address, and one of them has its size.
        let mut sizes = BTreeMap::new();
        for file in self.files.iter().filter(|file| !file.on_request) {
            if let Some(url) = &file.url {
                let size = sizes.entry(url).or_insert(None);
                *size = file.size.or(*size);
            }
        }
        sizes.into_values().collect()
    }

    pub fn about(&self) -> About {
        let plain =
            |text: &Option<Spanned<String>>| text.as_ref().map(|text| text.get_ref().clone());
        About {
            title: self.title.clone(),
            description: self.description.clone(),
            publisher: plain(&self.publisher),
            homepage: plain(&self.homepage),
            license: plain(&self.license),
            license_note: self.license_note.clone(),
            redistributable: self.redistributable,
            frequency: plain(&self.frequency),
            selection: None,
        }
    }
}
