//! Pathway Commons.

use crate::rdfize::common::biopax::{self, Exporter, FileContext, Labels};
use crate::rdfize::{Job, Result};

const EXPORTER: Exporter = Exporter {
    prefix: "pathwaycommons",
    file_context,
    labels: Labels::Plain,
};
/// What comes before the version in the bases that its releases have had, after any scheme.
const BASES: [&str; 4] = [
    "purl.org/pc2/",
    "pathwaycommons.org/pc2/",
    "pathwaycommons.org/pc",
    "pc",
];

pub fn convert(job: &Job<'_>) -> Result {
    biopax::convert(job, &["biopax"], &EXPORTER)
}

/// Its own identifiers are digests, which mean the same in all its files. Those of other exports may be counters.
fn file_context(_file: &str, base: &str) -> std::result::Result<FileContext, String> {
    let address = base
        .split_once("://")
        .map_or(base, |(_, rest)| rest)
        .trim_start_matches("www.");
    let version = BASES
        .iter()
        .find_map(|start| address.strip_prefix(start))
        .map(|rest| rest.trim_end_matches(['/', ':', '#']))
        .filter(|number| number.parse::<u32>().is_ok())
        .map(str::to_owned);

    // Its own identifiers are unique as they are, so their scope is empty.
    let is_own_export = version.is_some();
    Ok(FileContext {
        base: base.to_owned(),
        scope: is_own_export.then(String::new),
        version,
        pathway: None,
    })
}
