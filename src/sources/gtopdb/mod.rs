//! The IUPHAR/BPS Guide to Pharmacology: ligands, targets, and the affinities between them.
//!
//! Ligands, targets and families are numbered separately, and each kind has its own namespace.

mod interactions;
mod ligands;
mod targets;

use crate::formats::markup::plain_html;
use crate::formats::{Row, Table};
use crate::rdfize::common::versioned::VersionedTable;
use crate::rdfize::{Entity, Job, Result, Term};

pub fn convert(job: &Job<'_>) -> Result {
    job.pass()
        .file("ligands", versioned(ligands::table()), ligands::convert)
        .file(
            "ligand_ids",
            versioned(ligands::id_table()),
            ligands::convert_ids,
        )
        .file("targets", versioned(targets::table()), targets::convert)
        .file(
            "interactions",
            versioned(interactions::table()),
            interactions::convert,
        )
        .run()
}

/// The first line is `"# GtoPdb Version: 2026.3.1 - published: 2026-10-12"`. A spreadsheet drops the quotes.
fn versioned(table: Table) -> VersionedTable {
    VersionedTable {
        table: table
            .separated(b',', true)
            .comment("\"# ")
            .version_after("\"# GtoPdb Version:")
            .version_after("# GtoPdb Version:"),
        version: |rest| rest.split([' ', '"']).next().map(str::to_owned),
    }
}

/// Writes the label and the `name`. Names have HTML in them.
fn name<'r, 'd>(subject: Entity<'r, 'd>, html: &str) -> Entity<'r, 'd> {
    let name = plain_html(html);
    subject.label(&name).text("name", &name)
}

/// Writes each item of a list of names.
fn texts(subject: Entity<'_, '_>, predicate: impl Term, row: &Row<'_>, column: &str) {
    for html in row.list(column, "|") {
        subject.text(predicate, plain_html(html));
    }
}

/// Links to each item of a list of identifiers.
fn links(subject: Entity<'_, '_>, predicate: impl Term, namespace: &str, cell: &str) {
    for id in cell.split('|') {
        subject.xref(predicate, namespace, id);
    }
}
