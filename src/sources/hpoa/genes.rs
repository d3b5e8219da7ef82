//! The genes of diseases, and the features that HPO derives for each gene from its diseases.
//!
//! These nodes share no class and no link with a disease's annotations, so a query for those finds no genes.

use super::{frequency, invalid, is_term};
use crate::formats::{Row, Table};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Stance, Unconverted};
use std::collections::BTreeSet;

/// The link from gene to disease for each type. Only the first says that the gene is the cause.
const ASSOCIATION_TYPES: [(&str, &str); 3] = [
    ("MENDELIAN", "has-mendelian-disease"),
    ("POLYGENIC", "has-polygenic-disease"),
    ("UNKNOWN", NEUTRAL_LINK),
];
const NEUTRAL_LINK: &str = "has-associated-disease";

pub fn diseases() -> Table {
    Table::with_header(&["ncbi_gene_id", "disease_id", "association_type"])
        .optional(&["gene_symbol", "source"])
        .null("-")
}

pub fn features() -> Table {
    Table::with_header(&["ncbi_gene_id", "disease_id", "hpo_id", "frequency"])
        .optional(&["gene_symbol", "hpo_name"])
        .null("-")
}

/// The pairs of disease and term that `phenotype.hpoa` marks `NOT`. The genes' file repeats them without the mark.
pub struct Denied(BTreeSet<(String, String)>);

impl Denied {
    pub fn scan(job: &Job<'_>, annotations: &Table) -> Result<Self> {
        let mut pairs = BTreeSet::new();
        if job.has("genes_to_phenotype") {
            job.scan("annotations", annotations, |row| {
                if row.get("qualifier").eq_ignore_ascii_case("NOT") {
                    pairs.insert((row.get("database_id").into(), row.get("hpo_id").into()));
                }
            })?;
        }
        Ok(Self(pairs))
    }

    /// How far a row without a frequency holds.
    fn stance(&self, disease: &str, term: &str) -> Stance {
        if self.0.contains(&(disease.into(), term.into())) {
            Stance::Negated
        } else if disease.starts_with("ORPHA") {
            // Orphanet gives a frequency for each feature that a disease has.
            Stance::Uncertain
        } else {
            Stance::Asserted
        }
    }
}

pub fn disease(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let (gene, disease) = gene_and_disease(row, out)?;
    let kind = row.get("association_type").to_uppercase();

    let node = out
        .node(&[&gene, &disease, &kind])
        .a("Gene-Disease-Association")
        .label(format_args!("{} and {disease}", gene_name(row)))
        .link("gene", gene)
        .link("gene-disease", disease)
        .link("source", out.url(row.get("source")));

    let link = node.choose("association type", &kind, &ASSOCIATION_TYPES);
    if link.is_some() {
        node.text("association-type", &kind);
    }
    gene.link(link.unwrap_or(NEUTRAL_LINK), disease);
    Ok(())
}

pub fn feature(row: &Row<'_>, out: &Output<'_>, denied: &Denied) -> Outcome {
    let (gene, disease) = gene_and_disease(row, out)?;
    let term = row.get("hpo_id");
    if !is_term(term) {
        return Err(invalid("hpo_id", term));
    }
    let feature = out.entity("hp", term);

    let how_often = row.get("frequency");
    let node = out.node(&[&gene, &disease, &feature, &how_often]);
    let stance = if frequency(node, how_often)? {
        Stance::Negated
    } else if how_often.is_empty() {
        denied.stance(row.get("disease_id"), term)
    } else {
        Stance::Asserted
    };

    let (class, word) = match stance {
        Stance::Asserted => ("Gene-Annotation", "with"),
        Stance::Negated => ("Negative-Gene-Annotation", "without"),
        _ => ("Uncertain-Gene-Annotation", "perhaps without"),
    };
    node.a(class)
        .label(format_args!(
            "{} in {disease} {word} {term}",
            gene_name(row)
        ))
        .link("gene", gene)
        .link("gene-disease", disease)
        .claim(stance, "feature", feature);

    // What one disease lacks, another disease of the gene may have. So an absence says nothing of the gene.
    if stance == Stance::Asserted {
        gene.link("annotated-with", feature);
    }
    Ok(())
}

fn gene_and_disease<'r, 'd>(
    row: &Row<'_>,
    out: &'r Output<'d>,
) -> std::result::Result<(Entity<'r, 'd>, Entity<'r, 'd>), Unconverted> {
    let gene = out.record("ncbigene", row.get("ncbi_gene_id"))?;
    gene.text("gene-symbol", row.get("gene_symbol"));

    let id = row.get("disease_id");
    let (database, number) = id
        .split_once(':')
        .ok_or_else(|| invalid("disease_id", id))?;
    Ok((gene, out.record(database, number)?))
}

fn gene_name<'a>(row: &Row<'a>) -> &'a str {
    match row.get("gene_symbol") {
        "" => row.get("ncbi_gene_id"),
        symbol => symbol,
    }
}
