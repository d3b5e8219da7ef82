//! What each key of an entry means. Its predicate is the key in lower case, unless stated.

use super::entry::Field;
use super::links::{self, bracketed, leading, tagged};
use super::{equation, targets};
use crate::rdfize::Entity;

pub fn convert(node: Entity<'_, '_>, id: &str, fields: &[Field<'_>]) {
    let out = node.output();
    let mut reference = node.output().absent();
    let mut references = 0;
    for field in fields {
        let predicate = out.term(field.key.to_lowercase().replace(' ', "-"));
        let each = |write: &dyn Fn(&str)| field.items().iter().for_each(|item| write(item));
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
            (_, "DESCRIPTION") => _ = node.description(field.text()),
            (_, "EXACT_MASS" | "MOL_WEIGHT" | "MASS") => {
                each(&|mass| _ = node.decimal(predicate, mass))
            }
            (
                _,
                "FORMULA" | "DEFINITION" | "SYSNAME" | "HISTORY" | "COMMENT" | "EFFICACY"
                | "SEQUENCE",
            ) => {
                node.text(predicate, field.text());
            }
            (_, "EQUATION") => equation::convert(node, id, &field.text()),
            (_, "CLASS" | "CATEGORY" | "ACTIVITY" | "TYPE") => field
                .lines
                .iter()
                .for_each(|line| classes(node, predicate, line)),
            (_, "PATHWAY") => each(&|line| match leading(line)[..] {
                [pathway, ..] => _ = node.link(predicate, links::map(out, pathway)),
                [] => _ = node.text("pathway-text", line),
            }),
            (_, "ALL_REAC") => {
                let text = field.text();
                for reaction in text
                    .split([' ', ';'])
                    .map(links::without_remark)
                    .filter(|word| links::is_id(word))
                {
                    node.link(predicate, out.entity("kegg", reaction));
                }
            }
            (_, "PRODUCT" | "PRODUCTS" | "GENERIC") => each(&|line| {
                node.xref(
                    "x-dailymed",
                    "dailymed",
                    &links::label_set(line).unwrap_or_default(),
                );
                if field.key == "PRODUCT" {
                    linked(node, field.key, line)
                } else {
                    _ = node.text(predicate, line)
                }
            }),
            (
                _,
                "ENZYME" | "REACTION" | "MODULE" | "DISEASE" | "COMPOUND" | "ORTHOLOGY"
                | "PATHWAY_MAP" | "STR_MAP" | "KO_PATHWAY" | "REL_PATHWAY" | "DIS_PATHWAY"
                | "NETWORK" | "ELEMENT" | "RCLASS" | "RPAIR" | "SUBSTRATE" | "COFACTOR" | "DRUG"
                | "COMPONENT" | "SOURCE" | "ORGANISM" | "PATHOGEN" | "CARCINOGEN" | "ENV_FACTOR"
                | "SUBGROUP" | "SUPERGRP",
            ) => each(&|line| linked(node, field.key, line)),
            (_, "GENE" | "MARKER") => each(&|line| gene(node, id, &field.key.to_lowercase(), line)),
            (_, "GENES") => each(&|line| organism_genes(node, line)),
            (_, "TARGET") => each(&|line| targets::target(node, line)),
            (_, "METABOLISM") => each(&|line| targets::relation(node, "Metabolism", line)),
            (_, "INTERACTION") => each(&|line| targets::relation(node, "Interaction", line)),
            (_, "REMARK") => each(&|line| remark(node, line)),
            (_, "DBLINKS" | "STRUCTURES") => each(&|line| links::database(node, line)),
            (_, key) => {
                out.warn(&format!("unknown key {key} is kept as text"), field.text());
                each(&|line| _ = node.text(predicate, line));
            }
        }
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

fn reference_part<'r, 'd>(reference: Entity<'r, 'd>, predicate: Entity<'r, 'd>, field: &Field<'_>) {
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
    names
        .split(';')
        .fold(node, |node, name| node.text(predicate, name));
}

/// A line that starts with identifiers, or else a text with identifiers in brackets.
fn linked(node: Entity<'_, '_>, key: &str, line: &str) {
    let out = node.output();
    let key = key.to_lowercase();
    let ids = leading(line);
    if ids.is_empty() {
        node.text(&*format!("{key}-text"), line);
        bracketed(line).into_iter().fold(node, |node, (tag, id)| {
            node.link(&*key, tagged(out, tag, id))
        });
    }
    ids.into_iter()
        .fold(node, |node, id| node.link(&*key, out.entity("kegg", id)));
}

/// In a pathway `10  NAT2; name [KO:K00622] [EC:2.3.1.5]`, and in a disease `MLH1 [HSA:4292] [KO:K08734]`.
fn gene(node: Entity<'_, '_>, id: &str, predicate: &str, line: &str) {
    let out = node.output();
    let organism = id.trim_end_matches(|letter: char| letter.is_ascii_digit());
    if let Some((locus, names)) = line
        .split_once("  ")
        .filter(|_| organism.starts_with(char::is_lowercase))
    {
        let names = names
            .split(" [KO:")
            .next()
            .and_then(|names| names.split(" [EC:").next())
            .unwrap_or_default();
        let gene = links::gene(out, organism, locus).a("Gene").label(names);
        node.link(predicate, gene);
        for (tag, id) in bracketed(line) {
            if let Some(predicate) =
                out.choose("tag", tag, &[("EC", "enzyme"), ("KO", "orthology")])
            {
                gene.link(predicate, tagged(out, tag, id));
            }
        }
        return;
    }
    node.text(&*format!("{predicate}-text"), line);
    for (tag, id) in bracketed(line) {
        node.link(
            &*format!("{}{predicate}", if tag == "KO" { "ko-" } else { "" }),
            tagged(out, tag, id),
        );
    }
}

/// `REH: H16_A1412(name) H16_B1918`. A name may hold spaces.
fn organism_genes(node: Entity<'_, '_>, line: &str) {
    let Some((organism, loci)) = line.split_once(": ") else {
        node.text("genes", line);
        return;
    };
    let mut open = 0;
    for word in loci.split_whitespace() {
        if open == 0 {
            node.link(
                "gene",
                links::gene(node.output(), organism, links::without_remark(word)),
            );
        }
        open = (open + word.matches('(').count()).saturating_sub(word.matches(')').count());
    }
}

fn remark(node: Entity<'_, '_>, line: &str) {
    let (name, values) = line.split_once(": ").unwrap_or_default();
    let values = values.split_whitespace();
    match name {
        "Same as" => values.fold(node, |node, id| node.xref("same-as", "kegg", id)),
        "Drug group" | "Chemical structure group" | "Chemical group" => {
            values.fold(node, |node, id| node.xref("drug-group", "kegg", id))
        }
        "ATC code" => values.fold(node, |node, code| node.xref("x-atc", "atc", code)),
        "Therapeutic category" => {
            values.fold(node, |node, code| node.text("therapeutic-category", code))
        }
        _ => node.text("remark", line),
    };
}
