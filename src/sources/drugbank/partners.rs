//! Targets, enzymes, carriers and transporters.

use super::chemistry::fasta;
use super::links::{external_identifiers, references, with_exact_match};
use crate::formats::xml::Element;
use crate::rdfize::common::names::capitalised;
use crate::rdfize::common::namesakes::FirstComers;
use crate::rdfize::{Entity, Kind};

const ROLES: [(&str, &str); 4] = [
    ("targets", "target"),
    ("enzymes", "enzyme"),
    ("carriers", "carrier"),
    ("transporters", "transporter"),
];

const POLYPEPTIDE_TEXTS: [&str; 8] = [
    "name",
    "general-function",
    "specific-function",
    "gene-name",
    "locus",
    "cellular-location",
    "chromosome-location",
    "organism",
];

/// What holds of one chain, and not of a complex that has it.
const MEASUREMENTS: [(&str, Kind); 4] = [
    ("theoretical-pi", Kind::Decimal),
    ("molecular-weight", Kind::Decimal),
    ("transmembrane-regions", Kind::Text),
    ("signal-regions", Kind::Text),
];

pub fn convert(xml: Element<'_>, drug: Entity<'_, '_>, drug_id: &str) {
    let mut names = FirstComers::default();
    for (list, role) in ROLES {
        for element in xml.list(list, role) {
            let key = relation_key(element, drug_id, role, &mut names);
            partner(element, drug, role, &key);
        }
    }
}

/// A protein may be a drug's target and also its enzyme, with other actions in each role.
fn relation_key(xml: Element<'_>, drug_id: &str, role: &str, names: &mut FirstComers) -> String {
    let pair = format!("{drug_id}_{}", xml.get("id"));
    let fact = format!("{role}|{}|{}", xml.attribute("position"), xml.peek());

    if names.take(&pair, &fact) {
        pair
    } else {
        names.name(&format!("{pair}_{role}"), &fact)
    }
}

fn partner(xml: Element<'_>, drug: Entity<'_, '_>, role: &str, relation_key: &str) {
    let out = drug.output();
    let partner = out.entity("drugbank", xml.get("id"));
    drug.link(role, partner);
    if !partner.exists() {
        return out.warn("a partner of a drug has no id", xml.get("name"));
    }

    let class = capitalised(role);
    partner
        .a(&*class)
        .label(xml.get("name"))
        .text("organism", xml.get("organism"));

    let is_complex = xml.children("polypeptide").count() > 1;
    for element in xml.children("polypeptide") {
        polypeptide(element, partner);
        measurements(element, partner, is_complex);
    }

    let relation = out
        .resource(relation_key)
        .a(out.term(format_args!("{class}-Relation")))
        .label(format_args!("{drug} to {partner} relation"))
        .link("drug", drug)
        .link(role, partner)
        .integer("position", xml.attribute("position"));

    describe_relation(xml, relation);
}

fn measurements(xml: Element<'_>, partner: Entity<'_, '_>, is_complex: bool) {
    for (field, kind) in MEASUREMENTS {
        if xml.get(field).is_empty() {
            continue;
        }

        let chain = if is_complex {
            member(xml, partner)
        } else {
            partner
        };
        chain.value(field, kind, xml.get(field));
    }
}

/// What the drug does to its partner, and who says so.
fn describe_relation(xml: Element<'_>, relation: Entity<'_, '_>) {
    let out = relation.output();
    for field in ["known-action", "inhibition-strength", "induction-strength"] {
        let known = match xml.get(field) {
            "unknown" => "",
            value => value,
        };
        relation.text(field, known);
    }

    for action in xml.list("actions", "action").map(Element::text) {
        let term = out.term(action.replace([' ', '/'], "-"));
        relation.link("action", term.a("Action").label(action));
    }
    references(xml.child("references"), relation);
}

/// One of the polypeptides of a complex or a family.
fn member<'r, 'd>(xml: Element<'_>, partner: Entity<'r, 'd>) -> Entity<'r, 'd> {
    let out = partner.output();
    let accession = xml.attribute("id");
    let gene = xml.get("gene-name");

    let node = out
        .node(&[&partner, &accession, &gene])
        .a("Polypeptide")
        .label(xml.get("name"));
    partner.link("polypeptide", node);
    node.text("gene-name", gene)
        .xref("x-uniprot", "uniprot", accession)
}

/// The names and links of a complex's polypeptides all lead to the one partner.
fn polypeptide(xml: Element<'_>, partner: Entity<'_, '_>) {
    let out = partner.output();
    for field in POLYPEPTIDE_TEXTS {
        partner.text(field, xml.get(field));
    }

    partner
        .link(
            "x-uniprot",
            with_exact_match(partner, "uniprot", xml.attribute("id")),
        )
        .text("polypeptide-source", xml.attribute("source"))
        .xref(
            "x-taxonomy",
            "taxonomy",
            xml.child("organism").attribute("ncbi-taxonomy-id"),
        )
        .text(
            "amino-acid-sequence",
            fasta(xml.child("amino-acid-sequence")),
        )
        .text("gene-sequence", fasta(xml.child("gene-sequence")));

    external_identifiers(xml, partner, "iuphar");
    for synonym in xml.list("synonyms", "synonym") {
        partner.text("synonym", synonym.text());
    }
    for family in xml.list("pfams", "pfam") {
        partner.link(
            "x-pfam",
            out.entity("pfam", family.get("identifier"))
                .text("name", family.get("name")),
        );
    }
    for term in xml.list("go-classifiers", "go-classifier") {
        partner.text(
            out.term(format_args!("go-{}", term.get("category"))),
            term.get("description"),
        );
    }
}
