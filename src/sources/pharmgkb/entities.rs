//! Chemicals, genes, diseases and variants.

use super::accessions::NameIndex;
use super::lists::{items, unquoted};
use crate::formats::Row;
use crate::rdfize::{Entity, Outcome};

fn texts(row: &Row<'_>, subject: Entity<'_, '_>, lists: &[(&str, &str)]) {
    for &(column, predicate) in lists {
        for item in items(row.get(column)) {
            subject.text(predicate, item);
        }
    }
}

/// Before 2024 a lone name had no quotes, whatever commas it held.
fn names(row: &Row<'_>, subject: Entity<'_, '_>, vocabulary: &NameIndex, lists: &[(&str, &str)]) {
    for &(column, predicate) in lists {
        if vocabulary.has_old_lists && !row.get(column).contains('"') {
            subject.text(predicate, row.get(column));
        } else {
            texts(row, subject, &[(column, predicate)]);
        }
    }
}

fn links(row: &Row<'_>, subject: Entity<'_, '_>, lists: &[(&str, &str)]) {
    for &(column, prefix) in lists {
        for id in items(row.get(column)) {
            link(subject, prefix, &id);
        }
    }
}

pub fn chemical(row: &Row<'_>, chemical: Entity<'_, '_>, chemicals: &NameIndex) -> Outcome {
    chemical.label(unquoted(row.get("Name")));

    let lists = [
        ("Generic Names", "generic_name"),
        ("Trade Names", "trade_name"),
        ("Brand Mixtures", "brand_mixture"),
        ("Type", "drug_class"),
        ("Dosing Guideline Sources", "dosing-guideline-source"),
        ("In FDA PGx Association Sections", "fda-association-section"),
    ];
    names(row, chemical, chemicals, &lists);

    let identifiers = [
        ("RxNorm Identifiers", "rxnorm"),
        ("ATC Identifiers", "atc"),
        ("PubChem Compound Identifiers", "pubchemcompound"),
    ];
    links(row, chemical, &identifiers);
    cross_references(row.get("Cross-references"), chemical);
    cross_references(row.get("External Vocabulary"), chemical);
    Ok(())
}

pub fn gene(row: &Row<'_>, gene: Entity<'_, '_>, genes: &NameIndex) -> Outcome {
    let out = gene.output();
    let name = unquoted(row.get("Name"));
    gene.label(&name)
        .text("name", &name)
        .link("symbol", out.entity("symbol", row.get("Symbol")))
        .link(
            "x-hgnc.symbol",
            out.entity("hgnc.symbol", row.get("Symbol")),
        )
        .link(
            "rdfs:seeAlso",
            out.url(format_args!("http://pharmgkb.org/gene/{}", row.at(0))),
        );

    names(
        row,
        gene,
        genes,
        &[
            ("Alternate Names", "alternative-name"),
            ("Alternate Symbols", "alternate-symbol"),
        ],
    );
    links(
        row,
        gene,
        &[
            ("NCBI Gene ID", "ncbigene"),
            ("HGNC ID", "hgnc"),
            ("Ensembl Id", "ensembl"),
        ],
    );

    cross_references(row.get("Cross-references"), gene);
    Ok(())
}

pub fn disease(row: &Row<'_>, disease: Entity<'_, '_>, diseases: &NameIndex) -> Outcome {
    let name = unquoted(row.get("Name"));
    disease.label(&name).text("name", &name);
    names(row, disease, diseases, &[("Alternate Names", "synonym")]);

    for column in ["Cross-references", "External Vocabulary"] {
        cross_references(row.get(column), disease);
    }
    Ok(())
}

pub fn variant(row: &Row<'_>, variant: Entity<'_, '_>) -> Outcome {
    texts(row, variant, &[("Synonyms", "synonym")]);

    let name = row.get("Variant Name");
    let rs_number = if is_rs_number(name) { name } else { "" };
    variant.xref("x-dbsnp", "dbsnp", rs_number);
    Ok(())
}

pub fn is_rs_number(name: &str) -> bool {
    name.strip_prefix("rs")
        .is_some_and(|digits| digits.parse::<u64>().is_ok())
}

/// Items are `Resource:id`, and until 2025 those of a vocabulary ended with the term's name in brackets.
fn cross_references(cell: &str, subject: Entity<'_, '_>) {
    let out = subject.output();
    for item in items(cell) {
        let Some((resource, rest)) = item.split_once(':') else {
            out.warn("a cross-reference names no resource", &item);
            continue;
        };

        let (id, name) = rest
            .strip_suffix(')')
            .and_then(|rest| rest.split_once('('))
            .unwrap_or((rest, ""));

        let is_address = resource == "URL" || (rest.contains("://") && rest.starts_with("http"));
        if is_address {
            subject.link("rdfs:seeAlso", out.url(rest));
        } else if let Some(tag) = id.strip_prefix("pgkbTags:") {
            subject.link(
                "tag",
                out.resource(format_args!("tag-{tag}")).a("Tag").label(name),
            );
        } else {
            let resource = resource.to_lowercase().replace([' ', '-'], "");
            link(subject, &resource, id);
        }
    }
}

fn link(subject: Entity<'_, '_>, resource: &str, id: &str) {
    let prefix = match resource {
        "keggcompound" | "keggdrug" => "kegg",
        "uniprotkb" => "uniprot",
        "refseqdna" | "refseqrna" | "refseqprotein" | "ucscgenomebrowser" => "refseq",
        "genecard" => "genecards",
        "clinicaltrials.gov" => "clinicaltrials",
        "fdadruglabelatdailymed" => "dailymed",
        "comparativetoxicogenomicsdatabase" => "ctd",
        "humancycgene" => "humancyc",
        other => other,
    };

    let predicate = subject.output().term(format_args!("x-{prefix}"));
    subject.xref(predicate, prefix, id);
}
