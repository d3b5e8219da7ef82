//! ClinVar's variant summary: the columns that `mappings/clinvar.toml` cannot declare. A row is one allele on one
//! assembly.

use crate::formats::Row;
use crate::rdfize::common::conditions::{
    is_placeholder, is_placeholder_concept, link_condition, link_rs_number, link_variant,
};
use crate::rdfize::{Entity, Job, Outcome, Result};

pub fn convert(job: &Job<'_>) -> Result {
    let table = job.table("variant_summary")?;
    job.pass()
        .file(&table.file, table.format.clone(), |row, out| {
            allele(row, table.convert(row, out)?)
        })
        .run()
}

fn allele(row: &Row<'_>, allele: Entity<'_, '_>) -> Outcome {
    let out = allele.output();
    if !row.get("VariationID").is_empty() {
        let variation = out
            .numbered_record("clinvar", row.get("VariationID"))?
            .a("Variation")
            .label(row.get("Name"));
        allele.link("variation", variation.link("allele", allele));
    }

    for number in row.list("RS# (dbSNP)", ",") {
        link_rs_number(allele, "x-dbsnp", number);
    }

    for other in other_ids(row.get("OtherIDs")) {
        match other.split_once(':') {
            Some((database, id)) => link_variant(allele, database, id),
            None => _ = allele.text("other-id", other),
        }
    }

    genes(row.get("GeneSymbol"), allele);
    location(row, allele);
    records(row, allele);
    Ok(())
}

/// A comma with a space after it is part of a submitter's name.
fn other_ids(cell: &str) -> impl Iterator<Item = &str> {
    let separators = cell
        .match_indices([',', '|'])
        .map(|(at, _)| at)
        .filter(|&at| !cell[at..].starts_with(", "));

    let mut start = 0;
    separators.chain([cell.len()]).map(move |end| {
        let item = &cell[start..end];
        start = end + 1;
        item.trim()
    })
}

/// A large variant has a sentence: `subset of 121 genes: A:B`, or `covers 26 genes, none of which curated to…`.
fn genes(cell: &str, allele: Entity<'_, '_>) {
    let is_symbol = |name: &&str| !name.contains(char::is_whitespace);
    let subset = cell
        .strip_prefix("subset of ")
        .and_then(|rest| rest.split_once(" genes:"));

    let names: Vec<_> = match subset {
        Some((_, names)) => names.split([':', ';']).map(str::trim).collect(),
        None => cell.split(';').map(str::trim).collect(),
    };

    for symbol in names.iter().copied().filter(is_symbol) {
        if symbol != "-" {
            allele.text("gene-symbol", symbol);
        }
    }

    let has_prose = !names.iter().all(is_symbol);
    if subset.is_some() || has_prose {
        allele.text("gene-note", cell);
    }
    if has_prose && !cell.starts_with("covers ") {
        allele.output().unknown("GeneSymbol", cell);
    }
}

fn location(row: &Row<'_>, allele: Entity<'_, '_>) {
    let assembly = row.get("Assembly");
    let chromosome = row.get("Chromosome");
    let start = row.get("Start");
    if assembly.is_empty() && chromosome.is_empty() && start.is_empty() {
        return;
    }

    let node = allele.output().resource(format_args!(
        "allele-{}-{assembly}-{chromosome}-{start}",
        row.get("AlleleID")
    ));
    node.a("Location")
        .label(format_args!("{assembly} {chromosome}:{start}"));
    allele.link("location", node);

    node.text("assembly", assembly)
        .text("chromosome", chromosome)
        .xref("x-refseq", "refseq", row.get("ChromosomeAccession"));
    node.integer("start", start)
        .integer("stop", row.get("Stop"))
        .integer("vcf-position", row.get("PositionVCF"));
    node.text("reference-allele", row.get("ReferenceAllele"))
        .text("alternate-allele", row.get("AlternateAllele"));
    node.text("vcf-reference-allele", row.get("ReferenceAlleleVCF"));
    node.text("vcf-alternate-allele", row.get("AlternateAlleleVCF"));
}

/// Two lists side by side if they are equally long. Otherwise no item is known to belong to another.
fn paired<'a>(left: &'a str, right: &'a str, separator: char) -> Vec<(&'a str, &'a str)> {
    let items = |list: &'a str| {
        list.split(separator)
            .map(str::trim)
            .map(|item| if matches!(item, "-" | "na") { "" } else { item })
    };

    if right.is_empty() {
        items(left).map(|item| (item, "")).collect()
    } else if left.is_empty() {
        items(right).map(|item| ("", item)).collect()
    } else if items(left).count() == items(right).count() {
        items(left).zip(items(right)).collect()
    } else {
        items(left)
            .map(|item| (item, ""))
            .chain(items(right).map(|item| ("", item)))
            .collect()
    }
}

/// Today `|` separates the RCV records in all three columns. In 2017 `;` did, and the columns were not parallel.
fn records(row: &Row<'_>, allele: Entity<'_, '_>) {
    let out = allele.output();
    let accessions = row.get("RCVaccession");
    for accession in accessions.split(['|', ';']) {
        allele.xref("record", "clinvar.record", accession);
    }

    let ids = row.get("PhenotypeIDS");
    let names = row.get("PhenotypeList");
    let record_count = accessions.split('|').count();
    let fits_records = |list: &str| list.is_empty() || list.split('|').count() == record_count;
    let are_parallel = !accessions.contains(';') && fits_records(ids) && fits_records(names);

    let mut accessions = accessions.split('|');
    for (ids, names) in paired(ids, names, '|') {
        let accession = if are_parallel {
            accessions.next()
        } else {
            None
        };
        let record = out.entity("clinvar.record", accession.unwrap_or_default());

        // One record may have several conditions.
        for (ids, name) in paired(ids, names, ';') {
            condition(allele, record, ids, name);
        }
    }
}

/// Links an allele and its record to one condition, or leaves a note if that names no disease.
fn condition<'r, 'd>(allele: Entity<'r, 'd>, record: Entity<'r, 'd>, ids: &str, name: &str) {
    let is_no_disease = is_placeholder(name)
        || ids
            .strip_prefix("MedGen:")
            .is_some_and(is_placeholder_concept);
    let is_unidentified = name.is_empty() && !ids.contains(':');
    if is_no_disease || is_unidentified {
        allele.text("condition-note", if name.is_empty() { ids } else { name });
        return;
    }

    let condition = allele
        .output()
        .hashed(format_args!("{name}|{ids}"))
        .a("Condition")
        .label(name);
    for id in ids.split(',') {
        match id.split_once(':') {
            Some((database, id)) => link_condition(condition, database.trim(), id.trim()),
            None => _ = condition.text("other-id", id),
        }
    }

    allele.link("condition", condition);
    record.link("condition", condition);
}
