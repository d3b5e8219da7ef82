//! The associations of chemicals and of genes with diseases, curated or inferred.
//!
//! A curated association is named by its pair, as `D001241_D006261`. A pair may have rows with different kinds of
//! evidence, so the files are scanned for those first, and their names get the evidence too.

use super::columns::{CHEMICAL, DISEASE, GENE, chemical, cite_articles, disease, gene, local_id};
use super::{report, table};
use crate::formats::Row;
use crate::rdfize::common::namesakes::Namesakes;
use crate::rdfize::common::versioned::VersionedTable;
use crate::rdfize::{Entity, Job, Outcome, Output, Result};

pub const CHEMICAL_FILES: [&str; 2] = ["curated_chemicals_diseases", "chemicals_diseases"];
pub const GENE_FILES: [&str; 2] = ["curated_genes_diseases", "genes_diseases"];

const EVIDENCE: [&str; 2] = ["DirectEvidence", "PubMedIDs"];

/// What the diseases of a file are associated with. A chemical's are inferred through a gene, and a gene's through a
/// chemical.
struct SubjectKind {
    columns: &'static [&'static str],
    id_column: &'static str,
    inference_column: &'static str,
    inference_predicate: &'static str,
}

const CHEMICALS: SubjectKind = SubjectKind {
    columns: &CHEMICAL,
    id_column: "ChemicalID",
    inference_column: "InferenceGeneSymbol",
    inference_predicate: "inference-gene-symbol",
};
const GENES: SubjectKind = SubjectKind {
    columns: &GENE,
    id_column: "GeneID",
    inference_column: "InferenceChemicalName",
    inference_predicate: "inference-chemical-name",
};

pub fn chemical_format() -> VersionedTable {
    format(&CHEMICALS)
}

pub fn gene_format() -> VersionedTable {
    format(&GENES)
}

fn format(subject: &SubjectKind) -> VersionedTable {
    let optional = ["OmimIDs", subject.inference_column, "InferenceScore"];
    report(table(&[subject.columns, &DISEASE, &EVIDENCE]).optional(&optional))
}

/// The evidence that the curated rows give for each pair of a chemical or gene and a disease.
pub fn curated_pairs(job: &Job<'_>) -> Result<Namesakes> {
    let mut pairs = Namesakes::default();
    for (files, subject) in [(CHEMICAL_FILES, &CHEMICALS), (GENE_FILES, &GENES)] {
        for file in files {
            job.scan(file, &format(subject), |row| {
                if !row.get("DirectEvidence").is_empty() {
                    pairs.note(&pair(row, subject), &evidence(row));
                }
            })?;
        }
    }
    Ok(pairs)
}

/// `D001241_D006261`: the chemical or gene, and the disease.
fn pair(row: &Row<'_>, subject: &SubjectKind) -> String {
    format!(
        "{}_{}",
        local_id(row, subject.id_column),
        local_id(row, "DiseaseID")
    )
}

/// The kinds of curated evidence, as a part of a name.
fn evidence(row: &Row<'_>) -> String {
    let mut kinds: Vec<&str> = row.list("DirectEvidence", "|").collect();
    kinds.sort_unstable();
    kinds.join("_").replace(['/', ' '], "-")
}

/// Each curated row of a pair is one node, and each inference through a third party is another.
fn disease_association<'r, 'd>(
    row: &Row<'_>,
    disease: Entity<'r, 'd>,
    subject: &SubjectKind,
    pairs: &Namesakes,
) -> Entity<'r, 'd> {
    let out = disease.output();
    let pair = pair(row, subject);
    let inferred_through = row.get(subject.inference_column);
    let is_inferred = row.get("DirectEvidence").is_empty();
    let association = if is_inferred {
        out.hashed(format_args!("{pair}_{inferred_through}"))
    } else if pairs.is_contested(&pair) {
        out.resource(format_args!("{pair}_{}", evidence(row)))
    } else {
        out.resource(&pair)
    };

    association
        .link("disease", disease)
        .boolean("inferred", is_inferred)
        .text(subject.inference_predicate, inferred_through)
        .decimal("inference-score", row.get("InferenceScore"));
    for evidence in row.list("DirectEvidence", "|") {
        association.text("direct-evidence", evidence);
    }
    for id in row.list("OmimIDs", "|") {
        association.xref("disease", "omim", id);
    }
    cite_articles(row, association);
    association
}

pub fn chemical_disease(row: &Row<'_>, out: &Output<'_>, pairs: &Namesakes) -> Outcome {
    let chemical = chemical(row, out)?;
    let disease = disease(row, out)?;
    let id = local_id(row, "ChemicalID");
    let name = row.get("ChemicalName");
    let disease_name = row.get("DiseaseName");

    disease_association(row, disease, &CHEMICALS, pairs)
        .a("Chemical-Disease-Association")
        .label(format_args!(
            "association between {name} ({id}) and disease {disease_name} ({disease})"
        ))
        .link("chemical", chemical);
    Ok(())
}

pub fn gene_disease(row: &Row<'_>, out: &Output<'_>, pairs: &Namesakes) -> Outcome {
    let gene = gene(row, out)?;
    let disease = disease(row, out)?;

    disease_association(row, disease, &GENES, pairs)
        .a("Gene-Disease-Association")
        .label(format_args!(
            "{} ({gene}) - {} ({disease}) association",
            row.get("GeneSymbol"),
            row.get("DiseaseName")
        ))
        .link("gene", gene);
    Ok(())
}
