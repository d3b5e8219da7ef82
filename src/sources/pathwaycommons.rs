//! Pathway Commons.

use crate::rdfize::common::biopax::{self, Dialect, Labels, Origin};
use crate::rdfize::{Job, Result};

const DIALECT: Dialect = Dialect {
    prefix: "pathwaycommons",
    origin,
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
    biopax::convert(job, &["biopax"], &DIALECT)
}

/// Its own identifiers are digests, which mean the same in all its files. Those of other exports may be counters.
fn origin(_file: &str, base: &str) -> std::result::Result<Origin, String> {
    let address = base
        .split_once("://")
        .map_or(base, |(_, rest)| rest)
        .trim_start_matches("www.");
    let version = BASES
        .iter()
        .find_map(|start| address.strip_prefix(start))
        .map(|rest| rest.trim_end_matches(['/', ':', '#']));
    let version = version
        .filter(|number| number.parse::<u32>().is_ok())
        .map(str::to_owned);
    Ok(Origin {
        base: base.to_owned(),
        scope: version.as_ref().map(|_| String::new()),
        version,
        pathway: None,
    })
}
