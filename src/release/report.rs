use super::ReleaseName;
use crate::export::ExportFormat;
use crate::metadata::{ExportedFile, InputFile, NamespaceLinks};
use crate::model::{BaseIri, SourceName, Tally};
use crate::sources::About;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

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
    #[serde(flatten)]
    pub tally: Tally,
    pub notices: Vec<String>,
    pub links: Vec<NamespaceLinks>,
    pub inputs: Vec<InputFile>,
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
}

/// How the runs of a source have gone.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Activity {
    /// When a run last published the source or found it up to date.
    pub last_success: Option<Timestamp>,
    pub last_failure: Option<Failure>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Failure {
    pub time: Timestamp,
    pub message: String,
}
