//! Summary annotations, and the variant annotations that are their evidence.

use super::accessions::Accessions;
use super::entities::{is_rs_number, texts};
use super::lists::items;
use crate::formats::Row;
use crate::model::{Entity, Outcome};

fn alleles(row: &Row<'_>, annotation: Entity<'_, '_>) {
    for name in items(row.get("Variant/Haplotypes")) {
        if is_rs_number(&name) {
            annotation.xref("x-dbsnp", "dbsnp", &name);
        } else {
            annotation.text("star-allele", &name);
        }
    }
}

pub fn summary(row: &Row<'_>, annotation: Entity<'_, '_>, accessions: &Accessions) -> Outcome {
    alleles(row, annotation);
    let Accessions { genes, chemicals, diseases } = accessions;
    for (column, predicate, names) in
        [("Gene", "gene", genes), ("Drug(s)", "related-drug", chemicals), ("Phenotype(s)", "related-disease", diseases)]
    {
        for name in row.list(column, ";") {
            annotation.link(predicate, names.get(annotation.output(), name));
        }
    }
    Ok(())
}

/// The annotation in a column, which the row's subject belongs to.
fn owner<'r, 'd>(row: &Row<'_>, column: &str, predicate: &str, part: Entity<'r, 'd>) -> Entity<'r, 'd> {
    part.output().entity("pharmgkb", row.get(column)).link(predicate, part)
}

pub fn allele(row: &Row<'_>, allele: Entity<'_, '_>) -> Outcome {
    owner(row, "Summary Annotation ID", "genotype_phenotype", allele);
    Ok(())
}

pub fn evidence(row: &Row<'_>, evidence: Entity<'_, '_>) -> Outcome {
    let annotation =
        owner(row, "Summary Annotation ID", "evidence", evidence).xref("article", "pubmed", row.get("PMID"));
    if row.get("Evidence Type").starts_with("Variant") {
        annotation.xref("variant", "pharmgkb", row.get("Evidence ID"));
    }
    Ok(())
}

pub fn study(row: &Row<'_>, study: Entity<'_, '_>) -> Outcome {
    owner(row, "Variant Annotation ID", "study-parameter", study);
    Ok(())
}

pub fn variant(row: &Row<'_>, annotation: Entity<'_, '_>, accessions: &Accessions) -> Outcome {
    alleles(row, annotation);
    for (column, predicate, names) in [("Gene", "gene", &accessions.genes), ("Drug(s)", "drug", &accessions.chemicals)]
    {
        for name in items(row.get(column)) {
            annotation.link(predicate, names.get(annotation.output(), &name));
        }
    }
    for category in items(row.get("Phenotype Category")) {
        annotation.text("annotation-type", category.to_lowercase());
    }
    texts(
        row,
        annotation,
        &[("Phenotype", "phenotype"), ("Population Phenotypes or diseases", "population-phenotype")],
    );
    Ok(())
}
