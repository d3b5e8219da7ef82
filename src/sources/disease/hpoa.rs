//! The Human Phenotype Ontology's annotations of diseases.

use super::preamble::{StatedRow, WithPreamble};
use crate::formats::{Table, excerpt};
use crate::model::{Entity, Outcome, Output, Unconverted};
use crate::sources::{Job, Result};

/// What tells one annotation from another.
const KEY: [&str; 10] =
    ["database_id", "qualifier", "hpo_id", "reference", "evidence", "onset", "frequency", "sex", "modifier", "aspect"];
/// The frequency "excluded".
const EXCLUDED: &str = "HP:0040285";

pub fn convert(job: &Job<'_>) -> Result {
    let table = Table::with_header(&KEY).required(&["disease_name", "biocuration"]);
    job.pass().file("annotations", WithPreamble { table, markers: ["#version:", "#date:"] }, annotation).run()
}

fn invalid(column: &str, value: &str) -> Unconverted {
    Unconverted::reject(format_args!("{} is not a valid {column}", excerpt(value)))
}

fn is_term(text: &str) -> bool {
    text.strip_prefix("HP:").is_some_and(|digits| digits.len() == 7 && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

fn annotation(&StatedRow { row, stated }: &StatedRow<'_, 2>, out: &Output<'_>) -> Outcome {
    stated.iter().for_each(|version| out.version(version));
    let (id, name, term) = (row.get("database_id"), row.get("disease_name"), row.get("hpo_id"));
    let (database, number) = id.split_once(':').ok_or_else(|| invalid("database_id", id))?;
    let disease = out.record(database, number)?.text("disease-name", name);
    if !is_term(term) {
        return Err(invalid("hpo_id", term));
    }
    let relation = match row.get("aspect") {
        "P" => "has-phenotype",
        "I" => "has-inheritance",
        "C" => "has-clinical-course",
        "M" => "has-modifier",
        "H" => "has-past-medical-history",
        other => return Err(invalid("aspect", other)),
    };
    let is_negated = match row.get("qualifier") {
        "" => false,
        other if other.eq_ignore_ascii_case("NOT") => true,
        other => return Err(invalid("qualifier", other)),
    };
    let node = out.hashed(row.first::<{ KEY.len() }>().join("\t"));
    let is_absent = frequency(node, row.get("frequency"))? || is_negated;
    // What is absent shares no class and no path with what is present, so no query can take one for the other.
    if is_absent {
        disease.xref("lacks", "hp", term).link("negative-annotation", node);
        node.a("Negative-Annotation").label(format_args!("{name} without {term}")).xref("excluded-sign", "hp", term);
    } else {
        disease.xref(relation, "hp", term).link("annotation", node);
        node.a("Annotation").label(format_args!("{name} with {term}")).xref("sign", "hp", term);
    }
    node.link("disease", disease).xref("onset", "hp", row.get("onset"));
    for column in ["qualifier", "evidence", "sex", "aspect"] {
        node.text(column, row.get(column).to_uppercase());
    }
    row.list("modifier", ";").fold(node, |node, term| node.xref("modifier", "hp", term));
    row.list("reference", ";").fold(node, |node, reference| node.link("reference", out.curie(reference)));
    row.list("biocuration", ";").fold(node, |node, curation| node.text("biocuration", curation));
    Ok(())
}

/// Whether the frequency is zero. One that cannot be read might be, so it rejects the row.
fn frequency(node: Entity<'_, '_>, text: &str) -> std::result::Result<bool, Unconverted> {
    let ratio = text.split_once('/').and_then(|(a, b)| a.parse::<u32>().ok().zip(b.parse::<u32>().ok()));
    let percentage = text.strip_suffix('%').and_then(|number| number.trim().parse::<f64>().ok());
    if text.is_empty() || is_term(text) {
        node.xref("frequency", "hp", text);
        Ok(text == EXCLUDED)
    } else if let Some((affected, examined)) = ratio {
        node.integer("affected", affected).integer("examined", examined);
        Ok(affected == 0)
    } else if let Some(percentage) = percentage.filter(|number| (0.0..=100.0).contains(number)) {
        node.decimal("percentage", percentage);
        Ok(percentage == 0.0)
    } else {
        Err(invalid("frequency", text))
    }
}
