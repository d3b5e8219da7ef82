//! BioModels: one BioPAX file for each model.

use crate::rdfize::common::biopax::{self, Exporter, FileContext, Labels};
use crate::rdfize::{Job, Result};
use crate::registry::is_number;

const EXPORTER: Exporter = Exporter {
    prefix: "biomodels",
    file_context,
    labels: Labels::Plain,
};

pub fn convert(job: &Job<'_>) -> Result {
    biopax::convert(job, &["models", "model"], &EXPORTER)
}

/// Identifiers such as `datasource_1` recur in every model, so the model's own goes before them.
fn file_context(file: &str, base: &str) -> std::result::Result<FileContext, String> {
    let name = file
        .rsplit(['/', '\\', ':'])
        .next()
        .unwrap_or(file)
        .to_ascii_uppercase();
    let mut words = name.split(|c: char| !c.is_ascii_alphanumeric());
    let model = words.find(|word| is_model(word)).ok_or(
        "the file's name must hold the model's identifier, as BIOMD0000000012-biopax3.owl does",
    )?;

    Ok(FileContext {
        base: base.to_owned(),
        scope: Some(format!("{model}_")),
        pathway: Some(model.to_owned()),
        version: None,
    })
}

/// `BIOMD` or `MODEL`, and ten digits.
fn is_model(word: &str) -> bool {
    let digits = word
        .strip_prefix("BIOMD")
        .or_else(|| word.strip_prefix("MODEL"));
    digits.is_some_and(|digits| digits.len() == 10 && is_number(digits))
}
