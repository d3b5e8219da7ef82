//! Interactions between chemicals and genes, and the types of action that they have.

use super::columns::{CHEMICAL, GENE, chemical, cite_articles, existing, gene};
use super::{report, table};
use crate::formats::Row;
use crate::rdfize::common::versioned::VersionedTable;
use crate::rdfize::{Outcome, Output};

const INTERACTION: [&str; 6] = [
    "GeneForms",
    "Organism",
    "OrganismID",
    "Interaction",
    "InteractionActions",
    "PubMedIDs",
];

pub fn action_type_format() -> VersionedTable {
    report(table(&[&["TypeName", "Code", "Description", "ParentCode"]]))
}

pub fn action_type(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    existing(out.term(row.get("Code")), row, "Code")?
        .a("owl:Class")
        .label(row.get("TypeName"))
        .description(row.get("Description"))
        .subclass_of(out.term(row.get("ParentCode")));
    Ok(())
}

pub fn format() -> VersionedTable {
    report(table(&[&CHEMICAL, &GENE, &INTERACTION]))
}

pub fn interaction(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let chemical = chemical(row, out)?;
    let gene = gene(row, out)?;
    let taxon = row.get("OrganismID");
    let sentence = row.get("Interaction");
    let symbol = row.get("GeneSymbol");
    let name = row.get("ChemicalName");

    let association = out
        .hashed(format_args!("{chemical}|{gene}|{taxon}|{sentence}"))
        .a("Chemical-Gene-Association")
        .label(format_args!(
            "association between {symbol} ({gene}) and {name} ({chemical})"
        ))
        .link("chemical", chemical)
        .link("gene", gene)
        .link(
            "organism",
            out.entity("taxonomy", taxon)
                .text("organism-name", row.get("Organism")),
        )
        .text("rdfs:comment", sentence);

    for action in row.list("InteractionActions", "|") {
        association.text("action", action);
    }
    for form in row.list("GeneForms", "|") {
        association.text("gene-form", form);
    }
    cite_articles(row, association);
    Ok(())
}
