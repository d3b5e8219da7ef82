//! The pathways of genes, and those that are inferred for diseases.

use super::columns::{DISEASE, GENE, PATHWAY, disease, gene, local_id, pathway};
use super::{report, table};
use crate::formats::Row;
use crate::rdfize::common::versioned::VersionedTable;
use crate::rdfize::{Outcome, Output};

pub fn gene_format() -> VersionedTable {
    report(table(&[&GENE, &PATHWAY]))
}

pub fn gene_pathway(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    gene(row, out)?.link("pathway", pathway(row, out)?);
    Ok(())
}

pub fn disease_format() -> VersionedTable {
    report(table(&[&DISEASE, &PATHWAY, &["InferenceGeneSymbol"]]))
}

pub fn disease_pathway(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let disease = disease(row, out)?;
    let pathway = pathway(row, out)?;

    let disease_id = local_id(row, "DiseaseID");
    let pathway_id = local_id(row, "PathwayID");
    out.resource(format_args!("{disease_id}_{pathway_id}"))
        .a("Disease-Pathway-Association")
        .label(format_args!("association between {disease} and {pathway}"))
        .link("disease", disease.link("pathway", pathway))
        .link("pathway", pathway)
        .text("inference-gene-symbol", row.get("InferenceGeneSymbol"));
    Ok(())
}
