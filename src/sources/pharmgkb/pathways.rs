//! Pathways: a file for each, named `<accession>-<name>.tsv`, with a row for each step.

use super::accessions::{Accessions, NameIndex};
use super::lists::items;
use crate::formats::{Row, Table};
use crate::rdfize::{Outcome, Output, Unconverted};

const COLUMNS: [&str; 10] = [
    "From",
    "To",
    "Reaction Type",
    "Controller",
    "Control Type",
    "Cell Type",
    "PMIDs",
    "Genes",
    "Drugs",
    "Diseases",
];

pub fn table() -> Table {
    Table::with_header(&COLUMNS)
        .optional(&["Summary"])
        .alias("PMIDs", "PubMed Id")
        .separated(b'\t', true)
}

/// Older files put no space between controllers, so only the step's genes and drugs tell `A,B` from `2,3-dihydro…`.
fn controllers(row: &Row<'_>) -> Vec<String> {
    let participants = [items(row.get("Genes")), items(row.get("Drugs"))].concat();
    let is_participant = |name: &str| participants.iter().any(|participant| participant == name);

    let mut controllers = Vec::new();
    for item in items(row.get("Controller")) {
        if item.split(',').any(is_participant) {
            controllers.extend(item.split(',').map(str::to_owned));
        } else {
            controllers.push(item);
        }
    }
    controllers
}

pub fn step(file: &str, row: &Row<'_>, out: &Output<'_>, accessions: &Accessions) -> Outcome {
    let stem = file.split_once(".tsv").map_or(file, |(stem, _)| stem);
    let unnamed =
        || Unconverted::Failed("a pathway's file must be named <accession>-<name>.tsv".into());
    let (id, name) = stem
        .split_once('-')
        .filter(|(id, _)| id.starts_with("PA"))
        .ok_or_else(unnamed)?;
    let name = name.replace('_', " ");
    let pathway = out.record("pharmgkb", id)?.a("Pathway").label(&name);

    let cells = row.first::<{ COLUMNS.len() }>();
    let kind = row.get("Reaction Type");
    let named = |text: &str| out.hashed(text).label(text);
    let step = out
        .hashed(format_args!("{id}|{}", cells.join("|")))
        .a(out.term(kind.replace(' ', "-")))
        .label(format_args!("{kind} in {name}"))
        .description(row.get("Summary"))
        .link("pathway", pathway)
        .link("from", named(row.get("From")))
        .link("to", named(row.get("To")));
    pathway.link("pathway-component", step);

    for controller in controllers(row) {
        step.link("controller", named(&controller));
    }
    for control in row.list("Control Type", ",") {
        step.link("control-type", named(control).a("Control-Type"));
    }
    for cell in items(row.get("Cell Type")) {
        step.link("cell-type", named(&cell).a("Cell-Type"));
    }
    for id in row.list("PMIDs", ",") {
        step.xref("x-pubmed", "pubmed", id);
    }

    let link_each = |column: &str, predicate: &str, names: &NameIndex| {
        for name in names.in_cell(row.get(column)) {
            step.link(predicate, names.get(out, &name));
        }
    };
    link_each("Genes", "gene", &accessions.genes);
    link_each("Drugs", "drug", &accessions.chemicals);
    link_each("Diseases", "disease", &accessions.diseases);
    Ok(())
}
