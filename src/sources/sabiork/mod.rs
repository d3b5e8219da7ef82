//! SABIO-RK: its retired BioPAX export, and the JSON that replaced it.

mod entry;
mod measurements;
mod nodes;
mod reaction;

use crate::formats::json::Json;
use crate::rdfize::common::biopax::{self, Exporter, FileContext, Labels};
use crate::rdfize::{Job, Result};

const EXPORTER: Exporter = Exporter {
    prefix: "sabiork",
    file_context,
    labels: Labels::PlainOrIdentifier,
};
const BASE: &str = "http://sabio.h-its.org/biopax#";

pub fn convert(job: &Job<'_>) -> Result {
    let pages = Json::Documents {
        list: "data",
        beside: &["meta"],
    };
    job.pass()
        .file("entries", pages, |entry, out| entry::convert(*entry, out))
        .run()?;
    biopax::convert(job, &["biopax"], &EXPORTER)
}

/// Identifiers under its base are the database's own keys, and mean the same in every file.
fn file_context(_file: &str, declared: &str) -> std::result::Result<FileContext, String> {
    let base = if declared.is_empty() { BASE } else { declared };
    let is_own = base.trim_end_matches('#') == BASE.trim_end_matches('#');
    Ok(FileContext {
        base: base.to_owned(),
        scope: is_own.then(String::new),
        ..FileContext::default()
    })
}
