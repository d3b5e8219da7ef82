//! The Comparative Toxicogenomics Database: its vocabularies, and the associations between their members.

mod columns;
mod diseases;
mod enrichment;
mod interactions;
mod pathways;
mod vocabularies;

use crate::formats::{Table, parse_date};
use crate::rdfize::common::versioned::VersionedTable;
use crate::rdfize::{Job, Result};

pub fn convert(job: &Job<'_>) -> Result {
    let chemicals = job.table("chemicals")?;
    let genes = job.table("genes")?;
    let pairs = &diseases::curated_pairs(job)?;

    let mut pass = job
        .pass()
        .file("chemicals", report(chemicals.format.clone()), |row, out| {
            vocabularies::chemical(row, chemicals.convert(row, out)?)
        })
        .file("genes", report(genes.format.clone()), |row, out| {
            vocabularies::gene(row, genes.convert(row, out)?)
        })
        .file(
            "diseases",
            vocabularies::disease_format(),
            vocabularies::disease,
        )
        .file(
            "pathways",
            vocabularies::pathway_format(),
            vocabularies::pathway,
        )
        .file(
            "chem_gene_ixn_types",
            interactions::action_type_format(),
            interactions::action_type,
        )
        .file(
            "chem_gene_ixns",
            interactions::format(),
            interactions::interaction,
        );

    for file in diseases::CHEMICAL_FILES {
        pass = pass.file(file, diseases::chemical_format(), move |row, out| {
            diseases::chemical_disease(row, out, pairs)
        });
    }
    for file in diseases::GENE_FILES {
        pass = pass.file(file, diseases::gene_format(), move |row, out| {
            diseases::gene_disease(row, out, pairs)
        });
    }

    pass.file(
        "genes_pathways",
        pathways::gene_format(),
        pathways::gene_pathway,
    )
    .file(
        "diseases_pathways",
        pathways::disease_format(),
        pathways::disease_pathway,
    )
    .file(
        "chem_go_enriched",
        enrichment::term_format(),
        enrichment::enriched_term,
    )
    .file(
        "chem_pathways_enriched",
        enrichment::pathway_format(),
        enrichment::enriched_pathway,
    )
    .run()
}

/// A table whose header has each of these groups of columns.
fn table(groups: &[&[&str]]) -> Table {
    Table::with_header(&groups.concat())
}

/// One of CTD's reports, whose version is the day on which it was created.
fn report(table: Table) -> VersionedTable {
    VersionedTable {
        table: table.version_after("# Report created:"),
        version: day_of,
    }
}

/// `2025-03-27` for `Thu Mar 27 13:46:33 EDT 2025`.
fn day_of(created: &str) -> Option<String> {
    let words: Vec<&str> = created.split_whitespace().collect();
    let [_, month, day, .., year] = words[..] else {
        return None;
    };

    let date = parse_date(&format!("{month} {day} {year}"), None).ok()?;
    Some(date.to_string())
}
