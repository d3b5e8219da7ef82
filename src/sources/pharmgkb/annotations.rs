//! Summary annotations, and the variant annotations that are their evidence.

use super::accessions::{Accessions, NameIndex};
use super::entities::is_rs_number;
use super::lists::{is_quoted, items, items_by};
use crate::formats::Row;
use crate::rdfize::{Entity, Outcome};

/// A haplotype's name starts with its gene, and may go on with commas: `G6PD Canton, Taiwan-Hakka`.
fn starts_variant(text: &str) -> bool {
    let is_gene =
        |word: &str| word.len() > 1 && !word.replace("orf", "").contains(char::is_lowercase);
    is_rs_number(text)
        || text.contains(['*', ':'])
        || text.split_once(' ').is_some_and(|(word, _)| is_gene(word))
}

/// A phenotype starts with its kind: `Disease:`, `Side Effect:` and so on.
fn starts_phenotype(text: &str) -> bool {
    let is_kind = |kind: &str| {
        kind.starts_with(char::is_uppercase)
            && kind
                .chars()
                .all(|letter| letter.is_alphabetic() || " /".contains(letter))
    };
    text.split_once(':')
        .is_some_and(|(kind, name)| is_kind(kind) && !name.starts_with(' '))
}

fn phenotypes(cell: &str, diseases: &NameIndex) -> Vec<String> {
    if starts_phenotype(cell) {
        items_by(cell, starts_phenotype)
    } else {
        diseases.in_cell(cell)
    }
}

fn drugs(row: &Row<'_>, chemicals: &NameIndex) -> Vec<String> {
    let cell = row.get("Drug(s)");
    let names = chemicals.in_cell(cell);
    if names.len() < 2 || is_quoted(cell) || names.iter().all(|name| chemicals.knows(name)) {
        return names;
    }

    // The sentence joins several drugs with `and` or `or`, so it repeats the cell only if that is one name.
    let is_one_name =
        row.get("Multiple drugs And/or").is_empty() && row.get("Sentence").contains(cell);
    if is_one_name {
        vec![cell.to_owned()]
    } else {
        names
    }
}

fn alleles(row: &Row<'_>, annotation: Entity<'_, '_>) {
    for name in items_by(row.get("Variant/Haplotypes"), starts_variant) {
        if is_rs_number(&name) {
            annotation.xref("x-dbsnp", "dbsnp", &name);
        } else {
            annotation.text("star-allele", &name);
        }
    }
}

pub fn summary(row: &Row<'_>, annotation: Entity<'_, '_>, accessions: &Accessions) -> Outcome {
    alleles(row, annotation);

    let link_each = |column: &str, predicate: &str, names: &NameIndex| {
        for name in row.list(column, ";") {
            annotation.link(predicate, names.get(annotation.output(), name));
        }
    };
    link_each("Gene", "gene", &accessions.genes);
    link_each("Drug(s)", "related-drug", &accessions.chemicals);
    link_each("Phenotype(s)", "related-disease", &accessions.diseases);
    Ok(())
}

/// The annotation in a column, which the row's subject belongs to.
fn owner<'r, 'd>(
    row: &Row<'_>,
    column: &str,
    predicate: &str,
    part: Entity<'r, 'd>,
) -> Entity<'r, 'd> {
    part.output()
        .entity("pharmgkb", row.get(column))
        .link(predicate, part)
}

pub fn allele(row: &Row<'_>, allele: Entity<'_, '_>) -> Outcome {
    owner(row, "Summary Annotation ID", "genotype_phenotype", allele);
    Ok(())
}

pub fn evidence(row: &Row<'_>, evidence: Entity<'_, '_>) -> Outcome {
    let annotation = owner(row, "Summary Annotation ID", "evidence", evidence);
    annotation.xref("article", "pubmed", row.get("PMID"));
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
    let out = annotation.output();
    let Accessions {
        genes,
        chemicals,
        diseases,
    } = accessions;

    alleles(row, annotation);
    for name in items(row.get("Gene")) {
        annotation.link("gene", genes.get(out, &name));
    }
    for name in drugs(row, chemicals) {
        annotation.link("drug", chemicals.get(out, &name));
    }

    for category in items(row.get("Phenotype Category")) {
        annotation.text("annotation-type", category.to_lowercase());
    }
    for (column, predicate) in [
        ("Phenotype", "phenotype"),
        ("Population Phenotypes or diseases", "population-phenotype"),
    ] {
        for phenotype in phenotypes(row.get(column), diseases) {
            annotation.text(predicate, phenotype);
        }
    }
    Ok(())
}
