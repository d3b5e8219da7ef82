//! DrugBank: the full database in XML, and the open vocabulary.

mod chemistry;
mod links;
mod market;
mod mechanisms;
mod partners;

use crate::display::excerpt;
use crate::formats::Row;
use crate::formats::markup::plain;
use crate::formats::xml::{Element, Xml};
use crate::rdfize::common::names::{capitalised, class_name};
use crate::rdfize::common::namesakes::Namesakes;
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};

const DATABASE: Xml = Xml::new("drugbank", &["drug"]).version_in("drugbank", "exported-on");

/// Each is a node of its own, with the text as its description.
const TEXTS: [&str; 12] = [
    "synthesis-reference",
    "indication",
    "pharmacodynamics",
    "mechanism-of-action",
    "toxicity",
    "metabolism",
    "absorption",
    "half-life",
    "protein-binding",
    "route-of-elimination",
    "volume-of-distribution",
    "clearance",
];

pub fn convert(job: &Job<'_>) -> Result {
    let table = job.table("vocabulary")?;

    let mut namesakes = Namesakes::default();
    job.scan("database", &DATABASE, |xml| {
        market::note_names(*xml, &mut namesakes)
    })?;

    job.pass()
        .file("database", DATABASE, |xml, out| drug(*xml, out, &namesakes))
        .file("vocabulary", table.format.clone(), |row, out| {
            vocabulary_row(row, table.convert(row, out)?)
        })
        .run()
}

fn vocabulary_row(row: &Row<'_>, drug: Entity<'_, '_>) -> Outcome {
    web_pages(drug, row.get("DrugBank ID"));
    for name in row.list("Synonyms", " | ") {
        synonym(drug, name);
    }
    Ok(())
}

fn drug(xml: Element<'_>, out: &Output<'_>, namesakes: &Namesakes) -> Outcome {
    let primary = xml
        .children("drugbank-id")
        .filter(|id| id.attribute("primary") == "true")
        .last();
    let id = primary.unwrap_or(xml.child("drugbank-id")).text();
    let is_drug_id = id
        .strip_prefix("DB")
        .is_some_and(|digits| digits.parse::<u32>().is_ok());
    if !is_drug_id {
        xml.ignore();
        return Err(Unconverted::reject(format_args!(
            "{} is not a valid drugbank-id",
            excerpt(id)
        )));
    }

    let drug = out.record("drugbank", id)?;
    let kind = xml.attribute("type");
    drug.a("Drug")
        .a(out.term(class_name(kind)))
        .label(xml.get("name"))
        .description(plain(xml.get("description")))
        .date("created", xml.attribute("created"))
        .date("updated", xml.attribute("updated"))
        .text("state", xml.get("state"));
    web_pages(drug, id);
    for other in xml.children("drugbank-id") {
        drug.text("drugbank-id", other.text());
    }

    texts(xml, drug);
    groupings(xml, drug);
    interactions(xml, drug, id);
    chemistry::convert(xml, drug, id);
    market::convert(xml, drug, namesakes);
    mechanisms::convert(xml, drug);
    partners::convert(xml, drug, id);
    links::convert(xml, drug);
    Ok(())
}

fn texts(xml: Element<'_>, drug: Entity<'_, '_>) {
    let out = drug.output();
    for field in TEXTS {
        let text = xml.get(field);
        if text.is_empty() {
            continue;
        }

        let node = out
            .hashed(format_args!("{field}{text}"))
            .a(out.term(capitalised(field)))
            .label(format_args!("{field} for {drug}"))
            .description(plain(text));
        drug.link(field, node);
    }
}

fn web_pages(drug: Entity<'_, '_>, id: &str) {
    let out = drug.output();
    drug.link(
        "owl:sameAs",
        out.url(format_args!("http://identifiers.org/drugbank/{id}")),
    )
    .link(
        "rdfs:seeAlso",
        out.url(format_args!("http://www.drugbank.ca/drugs/{id}")),
    );
}

fn synonym<'r, 'd>(drug: Entity<'r, 'd>, name: &str) -> Entity<'r, 'd> {
    let synonym = drug.output().hashed_term(name).a("Synonym");
    drug.link("synonym", synonym);
    synonym
}

fn groupings(xml: Element<'_>, drug: Entity<'_, '_>) {
    let out = drug.output();
    let term = |name: &str| {
        out.term(capitalised(&name.replace([' ', '[', ']', ','], "-")))
            .label(name)
    };

    for group in xml.list("groups", "group") {
        drug.link("group", term(group.text()).a("Group"));
    }
    for category in xml.list("categories", "category") {
        let node = term(category.get("category")).a("Category");
        node.xref("x-mesh", "mesh", category.get("mesh-id"));
        drug.link("category", node);
    }

    for name in xml.list("synonyms", "synonym") {
        synonym(drug, name.text())
            .text("language", name.attribute("language"))
            .text("coder", name.attribute("coder"));
    }
    for organism in xml.list("affected-organisms", "affected-organism") {
        drug.link(
            "affected-organism",
            out.hashed_term(organism.text()).a("Affected-organism"),
        );
    }
}

fn interactions(xml: Element<'_>, drug: Entity<'_, '_>, id: &str) {
    let out = drug.output();
    let name = xml.get("name");

    for element in xml.list("food-interactions", "food-interaction") {
        let advice = element.text();
        let node = out
            .hashed(advice)
            .a("Food-interaction")
            .label(advice)
            .text("rdf:value", advice);
        drug.link("food-interaction", node);
    }

    for interaction in xml.list("drug-interactions", "drug-interaction") {
        let [other_id, other_name, effect] =
            ["drugbank-id", "name", "description"].map(|field| interaction.get(field));
        let other = out.entity("drugbank", other_id);
        if !other.exists() {
            out.warn("an interaction names no other drug", effect);
            continue;
        }

        let node = out.resource(format_args!("{}_{}", id.min(other_id), id.max(other_id)));
        node.a("Drug-Drug-Interaction").description(effect);
        // Both drugs list the pair, perhaps in other words, and it should have one label.
        if id <= other_id {
            node.label(format_args!(
                "DDI between {name} and {other_name} - {effect}"
            ));
        }

        drug.link("ddi-interactor-in", node);
        other.link("ddi-interactor-in", node);
    }
}
