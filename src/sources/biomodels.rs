//! BioModels: one BioPAX file for each model.

use crate::rdfize::common::biopax::{self, Dialect, Labels, Origin};
use crate::rdfize::{Job, Result};

const DIALECT: Dialect = Dialect {
    prefix: "biomodels",
    origin,
    labels: Labels::Plain,
};

pub fn convert(job: &Job<'_>) -> Result {
    biopax::convert(job, &["models", "model"], &DIALECT)
}

/// Identifiers such as `datasource_1` recur in every model, so the model's own goes before them.
fn origin(file: &str, base: &str) -> std::result::Result<Origin, String> {
    let name = file
        .rsplit(['/', '\\', ':'])
        .next()
        .unwrap_or(file)
        .to_ascii_uppercase();
    let is_model = |word: &&str| {
        let digits = word
            .strip_prefix("BIOMD")
            .or_else(|| word.strip_prefix("MODEL"));
        digits.is_some_and(|digits| {
            digits.len() == 10 && digits.bytes().all(|byte| byte.is_ascii_digit())
        })
    };
    let model = name
        .split(|c: char| !c.is_ascii_alphanumeric())
        .find(is_model);
    let model = model.ok_or(
        "the file's name must hold the model's identifier, as BIOMD0000000012-biopax3.owl does",
    )?;
    let scope = Some(format!("{model}_"));
    let pathway = Some(model.to_owned());
    Ok(Origin {
        base: base.to_owned(),
        scope,
        pathway,
        version: None,
    })
}
