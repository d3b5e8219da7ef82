//! Chemicals, genes, diseases and variants, and the relationships between them.

use super::lists::{is_old, items, unquoted};
use crate::formats::{Row, Table};
use crate::model::{Entity, Outcome, Output, Unconverted};

pub fn texts(row: &Row<'_>, subject: Entity<'_, '_>, lists: &[(&str, &str)]) {
    for &(column, predicate) in lists {
        items(row.get(column)).iter().fold(subject, |subject, item| subject.text(predicate, item));
    }
}

/// Before 2024 a lone name had no quotes, whatever commas it held. The row's `references` show the era.
fn names(row: &Row<'_>, subject: Entity<'_, '_>, references: &str, lists: &[(&str, &str)]) {
    for &(column, predicate) in lists {
        if is_old(row.get(references)) && !row.get(column).contains('"') {
            subject.text(predicate, row.get(column));
        } else {
            texts(row, subject, &[(column, predicate)]);
        }
    }
}

fn links(row: &Row<'_>, subject: Entity<'_, '_>, lists: &[(&str, &str)]) {
    for &(column, prefix) in lists {
        items(row.get(column)).iter().for_each(|id| link(subject, prefix, id));
    }
}

pub fn chemical(row: &Row<'_>, chemical: Entity<'_, '_>) -> Outcome {
    chemical.label(unquoted(row.get("Name")));
    let lists = [
        ("Generic Names", "generic_name"),
        ("Trade Names", "trade_name"),
        ("Brand Mixtures", "brand_mixture"),
        ("Type", "drug_class"),
        ("Dosing Guideline Sources", "dosing-guideline-source"),
        ("In FDA PGx Association Sections", "fda-association-section"),
    ];
    names(row, chemical, "Cross-references", &lists);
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

pub fn gene(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    let (out, name) = (gene.output(), unquoted(row.get("Name")));
    gene.label(&name)
        .text("name", &name)
        .link("symbol", out.entity("symbol", row.get("Symbol")))
        .link("x-hgnc.symbol", out.entity("hgnc.symbol", row.get("Symbol")))
        .link("rdfs:seeAlso", out.url(format_args!("http://pharmgkb.org/gene/{}", row.at(0))));
    names(
        row,
        gene,
        "Cross-references",
        &[("Alternate Names", "alternative-name"), ("Alternate Symbols", "alternate-symbol")],
    );
    links(row, gene, &[("NCBI Gene ID", "ncbigene"), ("HGNC ID", "hgnc"), ("Ensembl Id", "ensembl")]);
    cross_references(row.get("Cross-references"), gene);
    Ok(())
}

pub fn disease(row: &Row<'_>, disease: Entity<'_, '_>) -> Outcome {
    let name = unquoted(row.get("Name"));
    names(row, disease.label(&name).text("name", &name), "External Vocabulary", &[("Alternate Names", "synonym")]);
    for column in ["Cross-references", "External Vocabulary"] {
        cross_references(row.get(column), disease);
    }
    Ok(())
}

pub fn variant(row: &Row<'_>, variant: Entity<'_, '_>) -> Outcome {
    texts(row, variant, &[("Synonyms", "synonym")]);
    variant.xref(
        "x-dbsnp",
        "dbsnp",
        Some(row.get("Variant Name")).filter(|name| is_rs_number(name)).unwrap_or_default(),
    );
    Ok(())
}

pub fn is_rs_number(name: &str) -> bool {
    name.strip_prefix("rs").is_some_and(|digits| digits.parse::<u64>().is_ok())
}

/// Items are `Resource:id`, and until 2025 those of a vocabulary ended with the term's name in brackets.
fn cross_references(cell: &str, subject: Entity<'_, '_>) {
    let out = subject.output();
    for item in items(cell) {
        let Some((resource, rest)) = item.split_once(':') else {
            out.warn("a cross-reference names no resource", &item);
            continue;
        };
        let (id, name) = rest.strip_suffix(')').and_then(|rest| rest.split_once('(')).unwrap_or((rest, ""));
        if resource == "URL" {
            subject.link("rdfs:seeAlso", out.url(rest));
        } else if let Some(tag) = id.strip_prefix("pgkbTags:") {
            subject.link("tag", out.resource(format_args!("tag-{tag}")).a("Tag").label(name));
        } else {
            link(subject, &resource.to_lowercase().replace([' ', '-'], ""), id);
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
    subject.xref(subject.output().term(format_args!("x-{prefix}")), prefix, id);
}

pub fn relationship_table() -> Table {
    let ends = ["Entity1_id", "Entity1_name", "Entity1_type", "Entity2_id", "Entity2_name", "Entity2_type"];
    let table = Table::with_header(&ends).required(&["Evidence", "Association"]).optional(&["PK", "PD", "PMIDs"]);
    table.separated(b'\t', true)
}

pub fn relationship(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id1, name1, type1, id2, name2, type2, _, verdict] = row.first();
    if [id1, type1, id2, type2].contains(&"") {
        return Err(Unconverted::reject("an end of the relationship has no id or no type"));
    }
    // Sorted, so that the two directions of a pair are one node.
    let mut ends = [(type1, id1, name1), (type2, id2, name2)];
    ends.sort_unstable();
    let [(type1, id1, name1), (type2, id2, name2)] = ends;
    let (first, second) = (out.entity("pharmgkb", id1), out.entity("pharmgkb", id2));
    let (to_first, to_second) = (out.term(type1.to_lowercase()), out.term(type2.to_lowercase()));
    let verdict = verdict.replace(' ', "-");
    let flag = |column| if row.get(column).is_empty() { "" } else { "true" };
    let association = out
        .resource(format_args!("{id1}_{id2}_{verdict}"))
        .a(out.term(format_args!("{type1}-{type2}-Assocation")))
        .label(format_args!("{name1} - {name2} association"))
        .link(to_first, first)
        .link(to_second, second)
        .link("association", out.term(&verdict))
        .boolean("pk_relationship", flag("PK"))
        .boolean("pd_relationship", flag("PD"));
    for evidence in row.list("Evidence", ",") {
        association.link("annotation-type", out.term(evidence));
    }
    for id in row.list("PMIDs", ";") {
        association.xref("article", "pubmed", id);
    }
    if verdict != "not-associated" {
        first.link(to_second, second.link(to_first, first));
    }
    Ok(())
}
