//! Targets, enzymes, carriers and transporters.

use super::chemistry::fasta;
use super::links::{external_identifiers, matched, references};
use crate::formats::xml::Element;
use crate::model::Entity;
use crate::sources::drugs::names::capitalised;

const ROLES: [(&str, &str); 4] =
    [("targets", "target"), ("enzymes", "enzyme"), ("carriers", "carrier"), ("transporters", "transporter")];

const POLYPEPTIDE_TEXTS: [&str; 10] = [
    "name",
    "general-function",
    "specific-function",
    "gene-name",
    "locus",
    "cellular-location",
    "transmembrane-regions",
    "signal-regions",
    "chromosome-location",
    "organism",
];

pub fn convert(xml: Element<'_>, drug: Entity<'_, '_>, drug_id: &str) {
    for (list, role) in ROLES {
        xml.list(list, role).for_each(|element| partner(element, drug, drug_id, role));
    }
}

fn partner(xml: Element<'_>, drug: Entity<'_, '_>, drug_id: &str, role: &str) {
    let (out, id, class) = (drug.output(), xml.get("id"), capitalised(role));
    if id.is_empty() {
        return out.warn("a partner of a drug has no id", xml.get("name"));
    }
    let partner = out.entity("drugbank", id).a(&*class).label(xml.get("name")).text("organism", xml.get("organism"));
    drug.link(role, partner);
    xml.children("polypeptide").for_each(|element| polypeptide(element, partner));

    let known = |field| Some(xml.get(field)).filter(|value| *value != "unknown").unwrap_or_default();
    let relation = out
        .resource(format_args!("{drug_id}_{id}"))
        .a(out.term(format_args!("{class}-Relation")))
        .label(format_args!("{drug} to {partner} relation"))
        .link("drug", drug)
        .link(role, partner)
        .integer("position", xml.attribute("position"));
    for field in ["known-action", "inhibition-strength", "induction-strength"] {
        relation.text(field, known(field));
    }
    for action in xml.list("actions", "action").map(Element::text) {
        relation.link("action", out.term(action.replace([' ', '/'], "-")).a("Action").label(action));
    }
    references(xml.child("references"), relation);
}

/// The polypeptides of a complex all describe the one partner.
fn polypeptide(xml: Element<'_>, partner: Entity<'_, '_>) {
    let out = partner.output();
    for field in POLYPEPTIDE_TEXTS {
        partner.text(field, xml.get(field));
    }
    partner
        .link("x-uniprot", matched(partner, "uniprot", xml.attribute("id")))
        .text("polypeptide-source", xml.attribute("source"))
        .decimal("theoretical-pi", xml.get("theoretical-pi"))
        .decimal("molecular-weight", xml.get("molecular-weight"))
        .xref("x-taxonomy", "taxonomy", xml.child("organism").attribute("ncbi-taxonomy-id"))
        .text("amino-acid-sequence", fasta(xml.child("amino-acid-sequence")))
        .text("gene-sequence", fasta(xml.child("gene-sequence")));
    external_identifiers(xml, partner, "iuphar");
    for synonym in xml.list("synonyms", "synonym") {
        partner.text("synonym", synonym.text());
    }
    for family in xml.list("pfams", "pfam") {
        partner.link("x-pfam", out.entity("pfam", family.get("identifier")).text("name", family.get("name")));
    }
    for term in xml.list("go-classifiers", "go-classifier") {
        partner.text(out.term(format_args!("go-{}", term.get("category"))), term.get("description"));
    }
}
