//! A study: one analysis of one trait. A paper may have thousands.

use super::link_traits;
use crate::formats::{Row, Table};
use crate::rdfize::{Entity, Outcome, Output};

/// The columns about the study that both files have. They are declared first.
pub const COLUMNS: [&str; 13] = [
    "STUDY ACCESSION",
    "PUBMEDID",
    "DISEASE/TRAIT",
    "DATE ADDED TO CATALOG",
    "FIRST AUTHOR",
    "DATE",
    "JOURNAL",
    "LINK",
    "STUDY",
    "INITIAL SAMPLE SIZE",
    "REPLICATION SAMPLE SIZE",
    "PLATFORM [SNPS PASSING QC]",
    "GENOTYPING TECHNOLOGY",
];

/// The columns that both files have.
pub fn shared_table() -> Table {
    let (required, optional) = COLUMNS.split_at(3);
    Table::with_header(required)
        .optional(optional)
        .optional(&["MAPPED_TRAIT", "MAPPED_TRAIT_URI"])
        .alias("PUBMEDID", "PUBMED ID")
        .null("NR")
        .null("NA")
}

pub fn table() -> Table {
    shared_table().required(&["ASSOCIATION COUNT"]).optional(&[
        "SUBMISSION DATE",
        "STATISTICAL MODEL",
        "BACKGROUND TRAIT",
        "MAPPED BACKGROUND TRAIT",
        "MAPPED BACKGROUND TRAIT URI",
        "COHORT",
        "FULL SUMMARY STATISTICS",
        "SUMMARY STATS LOCATION",
        "GxE",
    ])
}

pub fn convert(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let study = out.record("gcst", row.get("STUDY ACCESSION"))?;
    describe(row, study);

    // A background trait is one that all participants have, and is not what the variants are associated with.
    link_traits(study, "studied-trait", row.get("MAPPED_TRAIT_URI"));
    link_traits(
        study,
        "background-trait",
        row.get("MAPPED BACKGROUND TRAIT URI"),
    );

    for cohort in row.list("COHORT", "|") {
        study.text("cohort", cohort);
    }
    study
        .text("studied-trait-name", row.get("MAPPED_TRAIT"))
        .text("reported-background-trait", row.get("BACKGROUND TRAIT"))
        .text("background-trait-name", row.get("MAPPED BACKGROUND TRAIT"))
        .integer("association-count", row.get("ASSOCIATION COUNT"))
        .date("submission-date", row.get("SUBMISSION DATE"))
        .text("statistical-model", row.get("STATISTICAL MODEL"))
        .boolean("gene-by-environment", row.get("GxE"))
        .boolean("has-summary-statistics", row.get("FULL SUMMARY STATISTICS"))
        .link(
            "summary-statistics",
            out.url(row.get("SUMMARY STATS LOCATION")),
        );
    Ok(())
}

/// Writes [`COLUMNS`]. `LINK` is only the paper's page in PubMed.
pub fn describe(row: &Row<'_>, study: Entity<'_, '_>) {
    study
        .a("Study")
        .label(row.get("DISEASE/TRAIT"))
        .xref("x-pubmed", "pubmed", row.get("PUBMEDID"))
        .date("date-added", row.get("DATE ADDED TO CATALOG"))
        .date("publication-date", row.get("DATE"));

    for (column, predicate) in [
        ("DISEASE/TRAIT", "reported-trait"),
        ("FIRST AUTHOR", "first-author"),
        ("JOURNAL", "journal"),
        ("STUDY", "publication-title"),
        ("INITIAL SAMPLE SIZE", "initial-sample"),
        ("REPLICATION SAMPLE SIZE", "replication-sample"),
        ("PLATFORM [SNPS PASSING QC]", "platform"),
        ("GENOTYPING TECHNOLOGY", "genotyping-technology"),
    ] {
        study.text(predicate, row.get(column));
    }
}
