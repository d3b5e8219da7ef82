//! Pathways, metabolic reactions, and the variants that change a drug's effect.

use super::links::content_of;
use crate::formats::xml::Element;
use crate::rdfize::Entity;

pub fn convert(xml: Element<'_>, drug: Entity<'_, '_>) {
    for element in xml.list("pathways", "pathway") {
        pathway(element, drug);
    }
    for element in xml.list("reactions", "reaction") {
        reaction(element, drug);
    }

    for effect in xml.list("snp-effects", "effect") {
        drug.link("snp-effect", variant(effect, drug).a("SNP-Effect"));
    }
    for reaction in xml.list("snp-adverse-drug-reactions", "reaction") {
        drug.link(
            "snp-adverse-drug-reaction",
            variant(reaction, drug).a("SNP-Adverse-Drug-Reaction"),
        );
    }
}

/// A drug, metabolite or enzyme. Only a metabolite has no description of its own elsewhere in the file.
fn mentioned<'r, 'd>(xml: Element<'_>, drug: Entity<'r, 'd>) -> Entity<'r, 'd> {
    let id = xml.get("drugbank-id");
    let name = xml.get("name");
    let entity = drug.output().entity("drugbank", id);
    if id.starts_with("DBMET") {
        entity.a("Metabolite").label(name)
    } else {
        entity
    }
}

fn pathway(xml: Element<'_>, drug: Entity<'_, '_>) {
    let pathway = drug
        .output()
        .entity("smpdb", xml.get("smpdb-id"))
        .a("Pathway")
        .label(xml.get("name"));
    pathway.text("pathway-category", xml.get("category"));
    drug.link("pathway", pathway);

    // `drug` and `enzyme` would mix pathways into the queries that ask for relations.
    for member in xml.list("drugs", "drug") {
        pathway.link("pathway-drug", mentioned(member, drug));
    }
    for enzyme in xml.list("enzymes", "uniprot-id") {
        pathway.xref("pathway-enzyme", "uniprot", enzyme.text());
    }
}

fn reaction(xml: Element<'_>, drug: Entity<'_, '_>) {
    let left = xml.child("left-element");
    let right = xml.child("right-element");
    let step = xml.get("sequence");
    let from = mentioned(left, drug);
    let to = mentioned(right, drug);

    let from_key = end_key(from, left);
    let to_key = end_key(to, right);
    let reaction = drug
        .output()
        .hashed(format_args!("{drug}|{step}|{from_key}|{to_key}"))
        .a("Reaction")
        .label(format_args!(
            "{} to {}",
            left.get("name"),
            right.get("name")
        ))
        .text("step", step)
        .link("left-element", from)
        .link("right-element", to);

    for enzyme in xml.list("enzymes", "enzyme") {
        let node = mentioned(enzyme, drug).xref("x-uniprot", "uniprot", enzyme.get("uniprot-id"));
        reaction.link("reaction-enzyme", node);
    }
    drug.link("reaction", reaction);
}

/// An end of a reaction that has no identifier has only its name to tell it from another.
fn end_key(end: Entity<'_, '_>, xml: Element<'_>) -> String {
    if end.exists() {
        end.to_string()
    } else {
        xml.get("name").to_owned()
    }
}

fn variant<'r, 'd>(xml: Element<'_>, drug: Entity<'r, 'd>) -> Entity<'r, 'd> {
    let node = drug
        .output()
        .hashed(format_args!("{drug}|{}", content_of(xml)));

    for field in xml.elements() {
        match field.name() {
            "uniprot-id" => node.xref("x-uniprot", "uniprot", field.text()),
            "rs-id" => node.xref("x-dbsnp", "dbsnp", field.text()),
            "pubmed-id" => node.xref("reference", "pubmed", field.text()),
            "description" => node.description(field.text()),
            name @ ("protein-name" | "gene-symbol" | "allele" | "defining-change"
            | "adverse-reaction") => node.text(name, field.text()),
            _ => node,
        };
    }
    node.label(format_args!(
        "{} variant and {drug}",
        xml.get("gene-symbol")
    ))
}
