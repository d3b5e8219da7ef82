//! The Human Phenotype Ontology's annotations of diseases, and of their genes.

mod genes;

use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::common::preamble::{StatedRow, WithPreamble};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Stance, Unconverted};
use crate::registry::is_number;
use genes::Denied;

/// What tells one annotation from another.
const KEY: [&str; 10] = [
    "database_id",
    "qualifier",
    "hpo_id",
    "reference",
    "evidence",
    "onset",
    "frequency",
    "sex",
    "modifier",
    "aspect",
];
/// The frequency "excluded".
const EXCLUDED: &str = "HP:0040285";

pub fn convert(job: &Job<'_>) -> Result {
    let table = Table::with_header(&KEY).required(&["disease_name", "biocuration"]);
    let denied = Denied::scan(job, &table)?;
    let annotations = WithPreamble {
        table,
        markers: ["#version:", "#date:"],
    };

    job.pass()
        .file("annotations", annotations, convert_row)
        .file("genes_to_disease", genes::diseases(), genes::disease)
        .file("genes_to_phenotype", genes::features(), |row, out| {
            genes::feature(row, out, &denied)
        })
        .run()
}

fn invalid(column: &str, value: &str) -> Unconverted {
    Unconverted::reject(format_args!("{} is not a valid {column}", excerpt(value)))
}

fn is_term(text: &str) -> bool {
    text.strip_prefix("HP:")
        .is_some_and(|digits| digits.len() == 7 && is_number(digits))
}

fn convert_row(record: &StatedRow<'_, 2>, out: &Output<'_>) -> Outcome {
    let row = record.row;
    let id = row.get("database_id");
    let name = row.get("disease_name");

    let (database, number) = id
        .split_once(':')
        .ok_or_else(|| invalid("database_id", id))?;
    let disease = out.record(database, number)?;
    annotation(row, disease)?;

    // Last, since nothing of a rejected row is kept.
    if record.seen.is_new(&[id, name]) {
        for version in record.stated {
            out.version(version);
        }
        disease.label(name).text("disease-name", name);
    }
    Ok(())
}

fn annotation(row: &Row<'_>, disease: Entity<'_, '_>) -> Outcome {
    let out = disease.output();
    let name = row.get("disease_name");
    let term = row.get("hpo_id");
    if !is_term(term) {
        return Err(invalid("hpo_id", term));
    }
    let feature = out.entity("hp", term);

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
    let has_zero_frequency = frequency(node, row.get("frequency"))?;
    let is_absent = has_zero_frequency || is_negated;

    // What is absent shares no class and no path with what is present, so no query can take one for the other.
    if is_absent {
        // A feature that men lack, or that is not there at birth, may still be one of the disease's.
        let is_narrowed = ["sex", "onset", "modifier"]
            .iter()
            .any(|column| !row.get(column).is_empty());
        let stance = if is_narrowed {
            Stance::Conditional
        } else {
            Stance::Asserted
        };
        disease
            .claim(stance, "lacks", feature)
            .link("negative-annotation", node);
        node.a("Negative-Annotation")
            .label(format_args!("{name} without {term}"))
            .link("excluded-sign", feature);
    } else {
        disease.link(relation, feature).link("annotation", node);
        node.a("Annotation")
            .label(format_args!("{name} with {term}"))
            .link("sign", feature);
    }

    qualifiers(row, node.link("disease", disease));
    Ok(())
}

/// The circumstances of an annotation, and its evidence.
fn qualifiers(row: &Row<'_>, node: Entity<'_, '_>) {
    node.xref("onset", "hp", row.get("onset"));
    for column in ["qualifier", "evidence", "sex", "aspect"] {
        node.text(column, row.get(column).to_uppercase());
    }

    for term in row.list("modifier", ";") {
        node.xref("modifier", "hp", term);
    }
    for reference in row.list("reference", ";") {
        node.link("reference", node.output().curie(reference));
    }
    for curation in row.list("biocuration", ";") {
        node.text("biocuration", curation);
    }
}

/// Writes the frequency, and returns whether it is zero. One that cannot be read might be, so it rejects the row.
fn frequency(node: Entity<'_, '_>, text: &str) -> std::result::Result<bool, Unconverted> {
    if text.is_empty() || is_term(text) {
        node.xref("frequency", "hp", text);
        Ok(text == EXCLUDED)
    } else if let Some((affected, examined)) = ratio(text) {
        node.integer("affected", affected)
            .integer("examined", examined);
        Ok(affected == 0)
    } else if let Some(percentage) = percentage(text) {
        node.decimal("percentage", percentage);
        Ok(percentage == 0.0)
    } else {
        Err(invalid("frequency", text))
    }
}

/// `7/13`: how many patients were affected, of how many examined.
fn ratio(text: &str) -> Option<(u32, u32)> {
    let (affected, examined) = text.split_once('/')?;
    let affected = affected.parse().ok()?;
    let examined = examined.parse().ok()?;

    (affected <= examined && examined > 0).then_some((affected, examined))
}

fn percentage(text: &str) -> Option<f64> {
    let number = text.strip_suffix('%')?.trim().parse().ok()?;
    (0.0..=100.0).contains(&number).then_some(number)
}
