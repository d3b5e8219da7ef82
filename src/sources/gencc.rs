//! GenCC: how well each submitter finds the link between a gene and a disease supported.

use crate::formats::{Row, Table};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Stance, Unconverted};

/// The numbers are no ranking.
const CLASSIFICATIONS: [(&str, (&str, Stance)); 9] = [
    ("GENCC:100001", ("Definitive", Stance::Asserted)),
    ("GENCC:100002", ("Strong", Stance::Asserted)),
    ("GENCC:100003", ("Moderate", Stance::Asserted)),
    ("GENCC:100009", ("Supportive", Stance::Asserted)),
    ("GENCC:100004", ("Limited", Stance::Asserted)),
    ("GENCC:100005", ("Disputed Evidence", Stance::Uncertain)),
    ("GENCC:100006", ("Refuted Evidence", Stance::Refuted)),
    ("GENCC:100007", ("Animal Model Only", Stance::Conditional)),
    (
        "GENCC:100008",
        ("No Known Disease Relationship", Stance::Negated),
    ),
];
/// The root of the modes of inheritance, which here means that the mode is unknown.
const UNKNOWN_INHERITANCE: &str = "HP:0000005";

/// The submitter's own wording of what other columns have as identifiers. It may contradict them, and is left out.
#[rustfmt::skip]
const RAW_WORDING: [&str; 10] = [
    "submitted_as_hgnc_id", "submitted_as_hgnc_symbol", "submitted_as_disease_id", "submitted_as_disease_name",
    "submitted_as_moi_id", "submitted_as_moi_name", "submitted_as_submitter_id", "submitted_as_submitter_name",
    "submitted_as_classification_id", "submitted_as_classification_name",
];

pub fn convert(job: &Job<'_>) -> Result {
    let table = Table::with_header(&["gene_curie", "disease_curie", "classification_curie"])
        .optional(&["sgc_id", "version_number", "uuid", "classification_title"])
        .optional(&["gene_symbol", "disease_title", "moi_curie", "moi_title"])
        .optional(&["disease_original_curie", "disease_original_title"])
        .optional(&["submitter_curie", "submitter_title", "submitted_run_date"])
        .optional(&["submitted_as_date", "submitted_as_submission_id"])
        .optional(&["submitted_as_public_report_url", "submitted_as_notes"])
        .optional(&["submitted_as_pmids", "submitted_as_assertion_criteria_url"])
        .optional(&RAW_WORDING)
        .separated(b'\t', true)
        .comment("");

    job.pass().file("submissions", table, convert_row).run()
}

fn convert_row(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let submission = submission(row, out)?;
    let gene = out.record("hgnc", row.get("gene_curie"))?;
    let disease = out.curie(row.get("disease_curie"));
    let original = out.curie(row.get("disease_original_curie"));
    if disease == out.absent() && original == out.absent() {
        return Err(Unconverted::reject("the row names no disease"));
    }

    let code = row.get("classification_curie");
    let (classification, stance) = submission
        .choose("classification", code, &CLASSIFICATIONS)
        .unwrap_or(("", Stance::Uncertain));

    // A claim that is doubted or denied shares no class and no path with one that is supported.
    let class = if stance == Stance::Asserted {
        "Association"
    } else {
        "Unsupported-Claim"
    };
    let symbol = row.get("gene_symbol");
    let disease_name = row.get("disease_title");
    let verdict = match classification {
        "" => "unclassified",
        known => known,
    };
    submission
        .a(class)
        .label(format_args!("{symbol} and {disease_name}: {verdict}"))
        .text("classification", classification)
        .link("gene", gene)
        .claim(stance, "disease", disease)
        .claim(stance, "original-disease", original);

    gene.text("gene-symbol", symbol)
        .claim(stance, "associated-with", disease);
    disease.text("disease-name", disease_name);
    original.text("disease-name", row.get("disease_original_title"));

    let inheritance = row.get("moi_curie");
    if inheritance != UNKNOWN_INHERITANCE {
        submission.xref("inheritance", "hp", inheritance);
    }
    submission.text("inheritance-name", row.get("moi_title"));

    evidence(row, submission);
    Ok(())
}

/// The former layout has a `uuid` in place of `sgc_id`. It is made of other columns, and two rows may share it.
fn submission<'r, 'd>(
    row: &Row<'_>,
    out: &'r Output<'d>,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let uuid = row.get("uuid");
    if uuid.is_empty() {
        let submission = out.record("gencc", row.get("sgc_id"))?;
        return Ok(submission.integer("version", row.get("version_number")));
    }

    let date = row.get("submitted_as_date");
    let submitters_id = row.get("submitted_as_submission_id");
    Ok(out.node(&[&uuid, &date, &submitters_id]).text("uuid", uuid))
}

/// Who made the claim, when, and on what grounds.
fn evidence(row: &Row<'_>, submission: Entity<'_, '_>) {
    let out = submission.output();
    let number = row.get("submitter_curie").trim_start_matches("GENCC:");
    let submitter = out
        .entity("gencc", number)
        .a("Submitter")
        .label(row.get("submitter_title"));

    submission
        .link("submitter", submitter)
        .text("submission-id", row.get("submitted_as_submission_id"))
        .date("date-evaluated", row.get("submitted_as_date"))
        .date("date-submitted", row.get("submitted_run_date"))
        .text("notes", row.get("submitted_as_notes"));

    let is_separator = |c: char| matches!(c, ',' | ';') || c.is_whitespace();
    for pmid in row.get("submitted_as_pmids").split(is_separator) {
        submission.xref("article", "pubmed", pmid.trim_start_matches("PMID:"));
    }

    for (column, link, text) in [
        ("submitted_as_public_report_url", "report", "report-text"),
        (
            "submitted_as_assertion_criteria_url",
            "criteria",
            "criteria-text",
        ),
    ] {
        // `PMID: 28106320` would pass for an IRI.
        let cell = row.get(column);
        if cell.starts_with("http") && !cell.contains(char::is_whitespace) {
            submission.link(link, out.url(cell));
        } else {
            submission.text(text, cell);
        }
    }
}
