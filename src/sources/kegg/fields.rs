//! What each key of an entry means. Its predicate is the key in lower case, unless stated.

use super::entry::FlatField;
use super::links::{self, bracketed, leading, tagged};
use super::{equation, targets};
use crate::rdfize::Entity;

pub fn convert(node: Entity<'_, '_>, id: &str, fields: &[FlatField<'_>]) {
    let out = node.output();
    let mut reference = out.absent();
    let mut references = 0;

    for field in fields {
        let predicate = out.term(field.key.to_lowercase().replace(' ', "-"));

        match (field.parent, field.key) {
            ("", "REFERENCE") => {
                references += 1;
                reference = out
                    .resource(format_args!("{id}.ref.{references}"))
                    .a("Reference");
                node.link("reference", cite(reference, &field.text()));
            }
            ("REFERENCE", _) => reference_part(reference, predicate, field),
            // Drawings, and places in hierarchies that are records of their own.
            ("BRACKET", _) | (_, "ENTRY" | "NAME" | "ATOM" | "BOND" | "BRACKET" | "BRITE") => {}
            _ => convert_field(node, id, predicate, field),
        }
    }
}

fn convert_field<'r, 'd>(
    node: Entity<'r, 'd>,
    id: &str,
    predicate: Entity<'r, 'd>,
    field: &FlatField<'_>,
) {
    let out = node.output();
    let each = |write: &dyn Fn(&str)| {
        for item in field.items() {
            write(&item);
        }
    };

    match field.key {
        "DESCRIPTION" => _ = node.description(field.text()),
        "EXACT_MASS" | "MOL_WEIGHT" | "MASS" => each(&|mass| _ = node.decimal(predicate, mass)),
        "FORMULA" | "DEFINITION" | "SYSNAME" | "HISTORY" | "COMMENT" | "EFFICACY" | "SEQUENCE" => {
            node.text(predicate, field.text());
        }
        "EQUATION" => equation::convert(node, id, &field.text()),
        "CLASS" | "CATEGORY" | "ACTIVITY" | "TYPE" => {
            for line in &field.lines {
                classes(node, predicate, line);
            }
        }
        "PATHWAY" => each(&|line| pathway(node, predicate, line)),
        "ALL_REAC" => all_reactions(node, predicate, &field.text()),
        "PRODUCT" | "PRODUCTS" | "GENERIC" => {
            each(&|line| product(node, predicate, field.key, line))
        }
        "ENZYME" | "REACTION" | "MODULE" | "DISEASE" | "COMPOUND" | "ORTHOLOGY" | "PATHWAY_MAP"
        | "STR_MAP" | "KO_PATHWAY" | "REL_PATHWAY" | "DIS_PATHWAY" | "NETWORK" | "ELEMENT"
        | "RCLASS" | "RPAIR" | "SUBSTRATE" | "COFACTOR" | "DRUG" | "COMPONENT" | "SOURCE"
        | "ORGANISM" | "PATHOGEN" | "CARCINOGEN" | "ENV_FACTOR" | "SUBGROUP" | "SUPERGRP" => {
            each(&|line| linked(node, field.key, line))
        }
        "GENE" | "MARKER" => each(&|line| gene(node, id, &field.key.to_lowercase(), line)),
        "GENES" => each(&|line| organism_genes(node, line)),
        "TARGET" => each(&|line| targets::target(node, line)),
        "METABOLISM" => each(&|line| targets::relation(node, "Metabolism", line)),
        "INTERACTION" => each(&|line| targets::relation(node, "Interaction", line)),
        "REMARK" => each(&|line| remark(node, line)),
        "DBLINKS" | "STRUCTURES" => each(&|line| links::database(node, line)),
        key => {
            out.warn(&format!("unknown key {key} is kept as text"), field.text());
            each(&|line| _ = node.text(predicate, line));
        }
    }
}

fn pathway<'r, 'd>(node: Entity<'r, 'd>, predicate: Entity<'r, 'd>, line: &str) {
    match leading(line).first() {
        Some(id) => node.link(predicate, links::map(node.output(), id)),
        None => node.text("pathway-text", line),
    };
}

/// `R00623 > R00754 R02124; (other) R07105`.
fn all_reactions<'r, 'd>(node: Entity<'r, 'd>, predicate: Entity<'r, 'd>, text: &str) {
    for word in text.split([' ', ';']).map(links::without_remark) {
        if links::is_id(word) {
            node.link(predicate, node.output().entity("kegg", word));
        }
    }
}

/// An enzyme's `PRODUCT` is a compound. A drug's products are brands, which may name their label in DailyMed.
fn product<'r, 'd>(node: Entity<'r, 'd>, predicate: Entity<'r, 'd>, key: &str, line: &str) {
    let set_id = links::dailymed_set_id(line).unwrap_or_default();
    node.xref("x-dailymed", "dailymed", &set_id);

    if key == "PRODUCT" {
        linked(node, key, line);
    } else {
        node.text(predicate, line);
    }
}

/// `PMID:9705852 (remark)`, `2  [PMID:2857161]` or just a number.
fn cite<'r, 'd>(reference: Entity<'r, 'd>, line: &str) -> Entity<'r, 'd> {
    let pmid = line
        .split_once("PMID:")
        .and_then(|(_, rest)| rest.split(|letter: char| !letter.is_ascii_digit()).next());
    let remark = line
        .split_once('(')
        .map_or("", |(_, remark)| remark.strip_suffix(')').unwrap_or(remark));
    reference
        .xref("x-pubmed", "pubmed", pmid.unwrap_or_default())
        .text("remark", remark)
}

fn reference_part<'r, 'd>(
    reference: Entity<'r, 'd>,
    predicate: Entity<'r, 'd>,
    field: &FlatField<'_>,
) {
    let text = field.text();
    match (field.key, text.split_once("DOI:")) {
        ("TITLE", _) => reference.label(&text),
        ("JOURNAL", Some((journal, doi))) => {
            reference.text(predicate, journal).xref("x-doi", "doi", doi)
        }
        _ => reference.text(predicate, &text),
    };
}

/// A drug's classes are a tree of drug groups; other entries have names with semicolons between.
fn classes<'r, 'd>(node: Entity<'r, 'd>, predicate: Entity<'r, 'd>, line: &str) {
    let mut names = line.trim();
    if let [group] = leading(line)[..] {
        node.xref("drug-group", "kegg", group);
        names = names.trim_start_matches(group);
    }

    for name in names.split(';') {
        node.text(predicate, name);
    }
}

/// A line that starts with identifiers, or else a text with identifiers in brackets.
fn linked(node: Entity<'_, '_>, key: &str, line: &str) {
    let out = node.output();
    let key = key.to_lowercase();
    let ids = leading(line);

    if ids.is_empty() {
        node.text(&*format!("{key}-text"), line);
        for (tag, id) in bracketed(line) {
            node.link(&*key, tagged(out, tag, id));
        }
    }
    for id in ids {
        node.link(&*key, out.entity("kegg", id));
    }
}

/// In a pathway `10  NAT2; name [KO:K00622] [EC:2.3.1.5]`, and in a disease `MLH1 [HSA:4292] [KO:K08734]`.
fn gene(node: Entity<'_, '_>, id: &str, predicate: &str, line: &str) {
    let out = node.output();
    let organism = id.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let is_organism_pathway = organism.starts_with(char::is_lowercase);
    if is_organism_pathway && let Some((locus, names)) = line.split_once("  ") {
        let gene = links::gene(out, organism, locus)
            .a("Gene")
            .label(before_links(names));
        node.link(predicate, gene);
        gene_functions(gene, line);
        return;
    }

    node.text(&*format!("{predicate}-text"), line);
    for (tag, id) in bracketed(line) {
        let prefix = if tag == "KO" { "ko-" } else { "" };
        node.link(&*format!("{prefix}{predicate}"), tagged(out, tag, id));
    }
}

fn before_links(names: &str) -> &str {
    let names = names.split(" [KO:").next().unwrap_or_default();
    names.split(" [EC:").next().unwrap_or_default()
}

fn gene_functions(gene: Entity<'_, '_>, line: &str) {
    let out = gene.output();
    for (tag, id) in bracketed(line) {
        if let Some(predicate) = out.choose("tag", tag, &[("EC", "enzyme"), ("KO", "orthology")]) {
            gene.link(predicate, tagged(out, tag, id));
        }
    }
}

/// `REH: H16_A1412(name) H16_B1918`. A name may hold spaces.
fn organism_genes(node: Entity<'_, '_>, line: &str) {
    let Some((organism, loci)) = line.split_once(": ") else {
        node.text("genes", line);
        return;
    };

    // Within parentheses, the words are those of a name.
    let mut depth = 0;
    for word in loci.split_whitespace() {
        if depth == 0 {
            let locus = links::without_remark(word);
            node.link("gene", links::gene(node.output(), organism, locus));
        }
        depth = (depth + word.matches('(').count()).saturating_sub(word.matches(')').count());
    }
}

fn remark(node: Entity<'_, '_>, line: &str) {
    let (name, values) = line.split_once(": ").unwrap_or_default();
    let link_each = |predicate: &str, prefix: &str| {
        for id in values.split_whitespace() {
            node.xref(predicate, prefix, id);
        }
    };

    match name {
        "Same as" => link_each("same-as", "kegg"),
        "Drug group" | "Chemical structure group" | "Chemical group" => {
            link_each("drug-group", "kegg")
        }
        "ATC code" => link_each("x-atc", "atc"),
        "Therapeutic category" => {
            for code in values.split_whitespace() {
                node.text("therapeutic-category", code);
            }
        }
        _ => _ = node.text("remark", line),
    }
}
