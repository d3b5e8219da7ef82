//! The vocabularies. `mappings/ctd.toml` declares the plain columns of chemicals and genes.

use super::columns::{self, DISEASE, PATHWAY};
use super::{report, table};
use crate::formats::Row;
use crate::rdfize::common::versioned::VersionedTable;
use crate::rdfize::{Entity, Outcome, Output};

const DISEASE_LISTS: [(&str, &str); 4] = [
    ("TreeNumbers", "tree-number"),
    ("ParentTreeNumbers", "parent-tree-number"),
    ("Synonyms", "synonym"),
    ("SlimMappings", "slim-mapping"),
];

pub fn chemical(row: &Row<'_>, chemical: Entity<'_, '_>) -> Outcome {
    let substance = row.get("PubChemSID").trim_start_matches("SID:");
    chemical.xref("x-pubchem.substance", "pubchem.substance", substance);
    Ok(())
}

pub fn gene(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    let name = match row.get("GeneName") {
        "" => row.get("GeneSymbol"),
        name => name,
    };
    gene.label(name);
    Ok(())
}

pub fn disease_format() -> VersionedTable {
    report(table(&[
        &DISEASE,
        &["AltDiseaseIDs", "Definition", "ParentIDs"],
        &DISEASE_LISTS.map(|(column, _)| column),
    ]))
}

pub fn disease(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let disease = columns::disease(row, out)?.description(row.get("Definition"));

    for id in row.list("AltDiseaseIDs", "|") {
        disease.link("alternative-id", out.curie(id));
    }
    for id in row.list("ParentIDs", "|") {
        disease.link("parent", out.curie(id));
    }
    for (column, predicate) in DISEASE_LISTS {
        for item in row.list(column, "|") {
            disease.text(predicate, item);
        }
    }
    Ok(())
}

pub fn pathway_format() -> VersionedTable {
    report(table(&[&PATHWAY]))
}

pub fn pathway(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    columns::pathway(row, out).map(drop)
}
