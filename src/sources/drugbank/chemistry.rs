//! What a drug is made of: identifiers of the substance, classification, salts, sequences and properties.

use crate::formats::xml::Element;
use crate::rdfize::common::names::{capitalised, class_name};
use crate::rdfize::{Entity, md5};

/// The elements of a `classification` that name a category.
pub const RANKS: [&str; 7] = [
    "direct-parent",
    "kingdom",
    "superclass",
    "class",
    "subclass",
    "alternative-parent",
    "substituent",
];

pub fn convert(xml: Element<'_>, drug: Entity<'_, '_>, id: &str) {
    substance(xml, drug);
    for element in xml.list("salts", "salt") {
        salt(element, drug);
    }
    classify(xml.child("classification"), drug);

    for sequence in xml.list("sequences", "sequence") {
        drug.text("sequence", fasta(sequence));
    }
    for group in ["calculated-properties", "experimental-properties"] {
        for element in xml.list(group, "property") {
            property(element, drug, id, group);
        }
    }
}

fn salt(xml: Element<'_>, drug: Entity<'_, '_>) {
    let node = drug
        .output()
        .entity("drugbank", xml.get("drugbank-id"))
        .a("Salt")
        .label(xml.get("name"));
    for id in xml.children("drugbank-id") {
        id.ignore();
        node.text("drugbank-id", id.text());
    }

    substance(xml, node);
    drug.link("salt", node);
}

fn classify(classification: Element<'_>, drug: Entity<'_, '_>) {
    let out = drug.output();
    drug.text(
        "classification-description",
        classification.get("description"),
    );

    for rank in RANKS {
        for name in classification.children(rank).map(Element::text) {
            let category = out
                .hashed(name)
                .a("Drug-Classification-Category")
                .label(name);
            drug.link("drug-classification-category", category)
                .link(rank, category);
        }
    }
}

/// A sequence, whose `format` is always FASTA.
pub fn fasta<'a>(sequence: Element<'a>) -> &'a str {
    sequence.attribute("format");
    sequence.text()
}

fn substance(xml: Element<'_>, substance: Entity<'_, '_>) {
    substance
        .xref("x-cas", "cas", xml.get("cas-number"))
        .xref("x-unii", "unii", xml.get("unii"))
        .xref("x-inchikey", "inchikey", xml.get("inchikey"))
        .decimal("average-mass", xml.get("average-mass"))
        .decimal("monoisotopic-mass", xml.get("monoisotopic-mass"));
}

fn property(xml: Element<'_>, drug: Entity<'_, '_>, id: &str, group: &str) {
    let out = drug.output();
    let [kind, value, source] = ["kind", "value", "source"].map(|field| xml.get(field));
    let class = out
        .term(class_name(kind))
        .subclass_of(out.term(capitalised(group)));

    let from = if source.is_empty() { "" } else { " from " };
    let digest = md5(&format!("{kind}|{value}|{source}"));
    let node = out
        .resource(format_args!("{group}-{id}-{digest}"))
        .a(class)
        .label(format_args!("{kind}: {value}{from}{source}"))
        .text("value", value)
        .link("source", out.hashed(source).a("Source").label(source));
    drug.link(group, node);
}
