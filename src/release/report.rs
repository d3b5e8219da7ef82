//! A release's report, which the checks compare and `status` shows.

use super::{PatchSummary, ReleaseName};
use crate::rdfize::{About, Tally};
use crate::registry::{BaseIri, SourceName};
use crate::release::export::ExportFormat;
use crate::release::metadata::{DerivedFrom, ExportedFile, InputFile, NamespaceLinks};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// `report.json`: what went into a release, and what came out.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Report {
    pub source: SourceName,
    pub release: ReleaseName,
    pub previous: Option<ReleaseName>,
    pub created: Timestamp,
    pub program_version: String,
    pub upstream_version: Option<String>,
    /// The lines of the dump.
    pub quads: u64,
    /// If not, the release is its patch, applied to the release before.
    #[serde(default = "always")]
    pub has_dump: bool,
    /// The changes since `previous`.
    #[serde(default)]
    pub patch: Option<PatchSummary>,
    /// The checksum of `counts.json`.
    #[serde(default)]
    pub counts_sha256: Option<String>,
    #[serde(flatten)]
    pub tally: Tally,
    /// The records read, by kind of file.
    #[serde(default)]
    pub records_by_file: BTreeMap<String, u64>,
    pub notices: Vec<String>,
    pub links: Vec<NamespaceLinks>,
    pub inputs: Vec<InputFile>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub derived_from: Option<DerivedFrom>,
    pub about: About,
    pub base: BaseIri,
    /// The namespaces whose records the source describes.
    pub namespaces: Vec<String>,
    pub imported: bool,
    pub text_index: bool,
    /// The other formats that the settings asked for.
    #[serde(default)]
    pub formats: BTreeSet<ExportFormat>,
    /// Those that could be written.
    #[serde(default)]
    pub exports: Vec<ExportedFile>,
    /// Covers the input, mappings, settings and program version.
    pub fingerprint: String,
    /// Absent from the releases of version 0.1.0, like the counts of misfits and the sizes.
    #[serde(default)]
    pub made_with: Option<MadeWith>,
    /// The bytes of each of the release's other files, by which a run notices that one is cut off.
    #[serde(default)]
    pub sizes: BTreeMap<String, u64>,
}

fn always() -> bool {
    true
}

impl Report {
    /// The words of `--files`; none if the release is of all the files.
    pub fn chosen_files(&self) -> &[String] {
        self.made_with
            .as_ref()
            .map_or(&[], |made_with| &made_with.files)
    }
}

/// The user's part in a release, so that a change of theirs is not put down to upstream. Most are digests.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct MadeWith {
    pub files: Vec<String>,
    /// Of the mapping, provenance and registry files in the home folder.
    pub mapping: String,
    pub options: String,
    pub publisher: Option<String>,
}

impl MadeWith {
    pub fn differences(&self, other: &Self) -> impl Iterator<Item = &'static str> {
        let parts = [
            (self.files != other.files, "the choice of files"),
            (self.mapping != other.mapping, "the mapping"),
            (self.options != other.options, "the options or settings"),
        ];
        parts
            .into_iter()
            .filter_map(|(differs, what)| differs.then_some(what))
    }
}
