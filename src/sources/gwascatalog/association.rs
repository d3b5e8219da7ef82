//! One finding: a variant, a haplotype or an interaction of variants, with its place and the genes near it.

use super::{link_traits, statistics, study};
use crate::formats::{Row, Table};
use crate::rdfize::common::preamble::StatedRow;
use crate::rdfize::{Entity, Outcome, Output, Unconverted};
use crate::registry::is_number;

/// What tells one finding from another. The mapped genes are not among it, since they change with Ensembl.
const KEY: [&str; 11] = [
    "STUDY ACCESSION",
    "SNPS",
    "STRONGEST SNP-RISK ALLELE",
    "CHR_ID",
    "CHR_POS",
    "P-VALUE",
    "P-VALUE (TEXT)",
    "OR or BETA",
    "95% CI (TEXT)",
    "RISK ALLELE FREQUENCY",
    "MAPPED_TRAIT_URI",
];
/// Between the variants of an interaction, and between their genes and places.
const TIMES: &str = " x ";

pub fn table() -> Table {
    study::shared_table()
        .required(&["SNPS", "P-VALUE"])
        .optional(&["STRONGEST SNP-RISK ALLELE", "MERGED", "SNP_ID_CURRENT"])
        .optional(&["REGION", "CHR_ID", "CHR_POS", "CONTEXT", "INTERGENIC"])
        .optional(&["REPORTED GENE(S)", "MAPPED_GENE", "SNP_GENE_IDS"])
        .optional(&["UPSTREAM_GENE_ID", "UPSTREAM_GENE_DISTANCE"])
        .optional(&["DOWNSTREAM_GENE_ID", "DOWNSTREAM_GENE_DISTANCE"])
        .optional(&["PVALUE_MLOG", "P-VALUE (TEXT)", "RISK ALLELE FREQUENCY"])
        .optional(&["OR or BETA", "95% CI (TEXT)", "CNV"])
}

pub fn convert(record: &StatedRow<'_, 0>, out: &Output<'_>) -> Outcome {
    let row = record.row;
    let study = out.record("gcst", row.get("STUDY ACCESSION"))?;
    let names = row.get("SNPS");
    if names.is_empty() {
        return Err(Unconverted::reject("the column SNPS is empty"));
    }

    let association = out
        .hashed(KEY.map(|column| row.get(column)).join("\t"))
        .a("Association")
        .label(format_args!("{names} and {}", row.get("DISEASE/TRAIT")))
        .link("study", study)
        .text("trait-name", row.get("MAPPED_TRAIT"));
    link_traits(association, "trait", row.get("MAPPED_TRAIT_URI"));

    variants(row, association);
    place(row, association);
    genes(row, association);
    statistics::write(row, association);

    if record.seen.is_new(&row.first::<{ study::COLUMNS.len() }>()) {
        study::describe(row, study);
    }
    Ok(())
}

/// A finding about several variants holds for none of them alone, so it has no `variant`.
fn variants(row: &Row<'_>, association: Entity<'_, '_>) {
    let names = row.get("SNPS");
    association.text("variant-name", names);

    let predicate = if names.contains(TIMES) {
        association.a("Interaction-Association");
        "interacting-variant"
    } else if names.contains(';') {
        association.a("Haplotype-Association");
        "haplotype-variant"
    } else if names.contains(',') {
        let out = association.output();
        out.warn("a list of variants is no haplotype or interaction", names);
        "listed-variant"
    } else {
        return single_variant(row, association, names);
    };

    for name in parts(names).filter(|name| is_rs_number(name)) {
        association.xref(predicate, "dbsnp", name);
    }
    association.text("risk-alleles", row.get("STRONGEST SNP-RISK ALLELE"));
}

fn single_variant(row: &Row<'_>, association: Entity<'_, '_>, name: &str) {
    let out = association.output();
    let reported = if is_rs_number(name) {
        out.entity("dbsnp", name)
    } else {
        out.absent()
    };

    // dbSNP describes a merged variant under its current number.
    let current = row.get("SNP_ID_CURRENT");
    if row.get("MERGED") == "1" && is_number(current) {
        association
            .link("variant", out.entity("dbsnp", format_args!("rs{current}")))
            .link("reported-variant", reported);
    } else {
        association.link("variant", reported);
    }

    let strongest = row.get("STRONGEST SNP-RISK ALLELE");
    let allele = strongest
        .strip_prefix(name)
        .and_then(|rest| rest.trim_start().strip_prefix('-'));
    match allele.map(str::trim) {
        Some("?") => association,
        Some(allele) => association.text("risk-allele", allele),
        None => association.text("risk-alleles", strongest),
    };
}

fn is_rs_number(name: &str) -> bool {
    name.split_at_checked(2)
        .is_some_and(|(start, number)| start.eq_ignore_ascii_case("rs") && is_number(number))
}

fn place(row: &Row<'_>, association: Entity<'_, '_>) {
    for (column, predicate) in [
        ("REGION", "region"),
        ("CHR_ID", "chromosome"),
        ("CONTEXT", "context"),
    ] {
        for part in parts(row.get(column)) {
            association.text(predicate, part);
        }
    }

    // Nothing says which of several positions is which variant's.
    match row.get("CHR_POS") {
        position if is_number(position) => association.integer("position", position),
        positions => association.text("positions", positions),
    };
    association
        .boolean("intergenic", row.get("INTERGENIC"))
        .boolean("copy-number-variant", row.get("CNV"));
}

fn genes(row: &Row<'_>, association: Entity<'_, '_>) {
    for name in parts(row.get("REPORTED GENE(S)")).filter(|name| *name != "NR") {
        association.text("reported-gene", name);
    }

    // ` - ` stands between the two genes that flank a variant. A symbol has no space, and a remark has.
    let mapped = parts(row.get("MAPPED_GENE")).flat_map(|part| part.split(" - "));
    for symbol in mapped.filter(|symbol| !symbol.contains(' ')) {
        association.text("mapped-gene-symbol", symbol);
    }

    for (column, predicate) in [
        ("SNP_GENE_IDS", "overlapping-gene"),
        ("UPSTREAM_GENE_ID", "upstream-gene"),
        ("DOWNSTREAM_GENE_ID", "downstream-gene"),
    ] {
        for id in parts(row.get(column)) {
            if id.starts_with("ENSG") {
                association.xref(predicate, "ensembl", id);
            } else {
                association.unknown("gene", id);
            }
        }
    }

    association
        .integer("upstream-distance", row.get("UPSTREAM_GENE_DISTANCE"))
        .integer("downstream-distance", row.get("DOWNSTREAM_GENE_DISTANCE"));
}

/// The values of a cell that has one or more for each variant.
fn parts(cell: &str) -> impl Iterator<Item = &str> {
    cell.split([';', ','])
        .flat_map(|part| part.split(TIMES))
        .map(str::trim)
        .filter(|part| !part.is_empty())
}
