//! DailyMed: the FDA's structured product labels.
//!
//! A label is an HL7 version 3 document: a tree of sections, of which one lists the products. A coded value has a
//! `code`, and a `codeSystem` that is the OID of its vocabulary.

mod ingredient;
mod product;
mod quantity;

use crate::formats::markup::prose;
use crate::formats::xml::{Element, Xml};
use crate::rdfize::{Entity, Job, Outcome, Output, Result};
use product::Products;

// LOINC's codes of sections.
const INDICATIONS: &str = "34067-9";
const UNCLASSIFIED: &str = "42229-5";

// The OIDs of code systems.
const LOINC: &str = "2.16.840.1.113883.6.1";
const NDC: &str = "2.16.840.1.113883.6.69";
const UNII: &str = "2.16.840.1.113883.4.9";
const NCI_THESAURUS: &str = "2.16.840.1.113883.3.26.1.1";
const DUNS: &str = "1.3.6.1.4.1.519.1";

pub fn convert(job: &Job<'_>) -> Result {
    job.pass()
        .file("labels", Xml::new("document", &["document"]), document)
        .run()
}

/// The label being converted.
#[derive(Clone, Copy)]
struct Label<'a, 'r, 'd> {
    entity: Entity<'r, 'd>,
    set_id: &'a str,
    /// Of this version.
    document_id: &'a str,
}

fn document(xml: &Element<'_>, out: &Output<'_>) -> Outcome {
    let [set_id, document_id] = ["setId", "id"].map(|name| xml.child(name).attribute("root"));
    let entity = out.record("dailymed", set_id)?;
    let label = Label {
        entity,
        set_id,
        document_id,
    };

    let title = prose(xml.child("title"));
    let kind = xml.child("code");
    entity
        .a("Drug-Label")
        .a(coded(out, kind).label(kind.attribute("displayName")))
        .text("document-id", document_id)
        .text("document-title", &title)
        .integer("version", xml.child("versionNumber").attribute("value"))
        .date("effective-date", day(xml.child("effectiveTime")));

    for author in xml.children("author") {
        author.child("time").ignore();
        let labeller = author.child("assignedEntity/representedOrganization");
        entity.link("labeller", organisation(labeller, entity));
    }

    let mut products = Products::default();
    let body = xml.child("component/structuredBody");
    for element in body.list("component", "section") {
        entity.link("section", section(element, label, false, &mut products));
    }

    let mut names = products.names;
    names.sort();
    names.dedup();
    entity.label(if names.is_empty() {
        title
    } else {
        names.join("; ")
    });
    Ok(())
}

/// HL7 times may go on after the day.
fn day<'a>(time: Element<'a>) -> &'a str {
    let value = time.attribute("value");
    value.get(.."YYYYMMDD".len()).unwrap_or(value)
}

/// The concept that `code` and `codeSystem` name.
fn coded<'r, 'd>(out: &'r Output<'d>, xml: Element<'_>) -> Entity<'r, 'd> {
    xml.ignore();
    let prefix = match xml.attribute("codeSystem") {
        LOINC => "loinc",
        NDC => "ndc",
        UNII => "unii",
        NCI_THESAURUS => "ncit",
        other => {
            if !xml.attribute("code").is_empty() {
                out.warn("a code of an unknown system is not converted", other);
            }
            return out.absent();
        }
    };
    out.entity(prefix, xml.attribute("code"))
}

/// The labeller holds the registrant, which holds the establishments that make the product.
fn organisation<'r, 'd>(xml: Element<'_>, label: Entity<'r, 'd>) -> Entity<'r, 'd> {
    let out = label.output();
    let name = xml.get("name");

    // An establishment may also have a number of the FDA's, which is reported as not converted.
    let id = xml
        .children("id")
        .find(|id| ["", DUNS].contains(&id.attribute("root")));
    let duns = id.map_or("", |id| id.attribute("extension"));

    let node = if duns.is_empty() {
        out.hashed(name)
    } else {
        out.resource(format_args!("duns-{duns}"))
    };

    for assigned in xml.children("assignedEntity") {
        let other = organisation(assigned.child("assignedOrganization"), label);
        label.link("organization", other);
        for operation in assigned.list("performance", "actDefinition") {
            // The products that it applies to are listed in their own section.
            operation.ignore();
            other.link("operation", product::concept(out, operation.child("code")));
        }
    }
    node.a("Organization").label(name).text("duns", duns)
}

fn section<'r, 'd>(
    xml: Element<'_>,
    label: Label<'_, 'r, 'd>,
    within_indications: bool,
    products: &mut Products,
) -> Entity<'r, 'd> {
    let out = label.entity.output();
    let code = xml.child("code");
    // An anchor for links within the page.
    xml.attribute("ID");

    let title = prose(xml.child("title"));
    let text = prose(xml.child("text"));
    let id = xml.child("id").attribute("root");
    let node = out
        .hashed(format_args!("{}|{id}|{title}|{text}", label.set_id))
        .a("Section")
        .a(coded(out, code))
        .text("heading", &title)
        .text("rdf:value", &text)
        .text("highlight", prose(xml.child("excerpt/highlight/text")))
        .date("effective-date", day(xml.child("effectiveTime")));

    // A sub-section with a code of its own, such as the contraindications, is what its code says.
    let is_indication = match code.attribute("code") {
        INDICATIONS => true,
        "" | UNCLASSIFIED => within_indications,
        _ => false,
    };
    if is_indication && !text.is_empty() {
        node.a("Indication-Section")
            .label("indication section")
            .integer("strlen", text.chars().count());
        label.entity.link("indicationSection", node);
    } else if title.is_empty() {
        node.label(code.attribute("displayName"));
    } else {
        node.label(&title);
    }

    for element in xml.list("subject", "manufacturedProduct") {
        label
            .entity
            .link("product", product::listed(element, label, products));
    }
    for element in xml.list("component", "section") {
        node.link(
            "subsection",
            section(element, label, is_indication, products),
        );
    }
    for image in xml.list("component", "observationMedia") {
        image.ignore();
        node.text("image-caption", image.get("text"))
            .text("image", image.child("value/reference").attribute("value"));
    }
    node
}
