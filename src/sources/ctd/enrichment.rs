//! The GO terms and pathways that are enriched among the genes of a chemical.

use super::columns::{CHEMICAL, PATHWAY, chemical, existing, local_id, pathway};
use super::{report, table};
use crate::formats::Row;
use crate::rdfize::common::versioned::VersionedTable;
use crate::rdfize::{Entity, Outcome, Output};

const GO_ASPECTS: [(&str, &str); 3] = [
    ("Biological Process", "is-participant-in"),
    ("Molecular Function", "has-function"),
    ("Cellular Component", "is-located-in"),
];
const ENRICHMENT_COUNTS: [(&str, &str); 4] = [
    ("TargetMatchQty", "target-match-count"),
    ("TargetTotalQty", "target-total-count"),
    ("BackgroundMatchQty", "background-match-count"),
    ("BackgroundTotalQty", "background-total-count"),
];

pub fn term_format() -> VersionedTable {
    format(&["Ontology", "GOTermName", "GOTermID", "HighestGOLevel"])
}

pub fn pathway_format() -> VersionedTable {
    format(&PATHWAY)
}

fn format(enriched: &[&str]) -> VersionedTable {
    report(table(&[
        &CHEMICAL,
        enriched,
        &["PValue", "CorrectedPValue"],
        &ENRICHMENT_COUNTS.map(|(column, _)| column),
    ]))
}

fn with_statistics<'r, 'd>(row: &Row<'_>, node: Entity<'r, 'd>) -> Entity<'r, 'd> {
    node.double("p-value", row.get("CorrectedPValue"))
        .double("uncorrected-p-value", row.get("PValue"));
    for (column, predicate) in ENRICHMENT_COUNTS {
        node.integer(predicate, row.get(column));
    }
    node
}

pub fn enriched_term(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let chemical = chemical(row, out)?;
    let term = existing(out.entity("go", row.get("GOTermID")), row, "GOTermID")?;

    let association = out.resource(format_args!(
        "{}_GO{}",
        local_id(row, "ChemicalID"),
        local_id(row, "GOTermID")
    ));

    let predicate = association.choose("ontology", row.get("Ontology"), &GO_ASPECTS);
    with_statistics(row, association)
        .a("Chemical-GO-Association")
        .label(format_args!(
            "{} is enriched among the genes of {}",
            row.get("GOTermName"),
            row.get("ChemicalName")
        ))
        .link("chemical", chemical)
        .link(predicate.unwrap_or("x-go"), term)
        .integer("highest-go-level", row.get("HighestGOLevel"));
    Ok(())
}

pub fn enriched_pathway(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let chemical = chemical(row, out)?;
    let pathway = pathway(row, out)?;
    let p_value = row.get("CorrectedPValue");

    let chemical_id = local_id(row, "ChemicalID");
    let pathway_id = local_id(row, "PathwayID");
    let association = out.resource(format_args!("{chemical_id}_{pathway_id}"));
    with_statistics(row, association)
        .a("Chemical-Pathway-Association")
        .label(format_args!(
            "Chemical-pathway association between {chemical} and {pathway} with p-value {p_value}"
        ))
        .link("chemical", chemical)
        .link("pathway", pathway);
    Ok(())
}
