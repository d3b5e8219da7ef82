//! The products that a label lists, with their packages.

use super::quantity::{amount, ratio};
use super::{Label, NDC, coded, day, ingredient};
use crate::formats::markup::prose_with;
use crate::formats::xml::Element;
use crate::rdfize::{Entity, Output};
use std::collections::HashMap;

/// The NCI Thesaurus's "equal", which leads from a repackaged product to the original.
const SAME_PRODUCT: &str = "C64637";

/// A coded concept, with the name that the label gives it.
pub fn concept<'r, 'd>(out: &'r Output<'d>, xml: Element<'_>) -> Entity<'r, 'd> {
    coded(out, xml).text("name", xml.attribute("displayName"))
}

/// The products of one label so far.
#[derive(Default)]
pub struct Products {
    /// Without those of a kit's parts.
    pub names: Vec<String>,
    /// How often each code, or each text of a product without one, has come.
    listings: HashMap<String, usize>,
}

impl Products {
    /// A code may come again with other facts: as a part of two kits, or in each phase of a contraceptive.
    fn key(&mut self, inner: Element<'_>) -> String {
        let key = match inner.child("code").attribute("code") {
            "" => inner
                .peek()
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" "),
            code => code.to_owned(),
        };

        let count = self.listings.entry(key.clone()).or_default();
        *count += 1;
        if *count == 1 {
            key
        } else {
            format!("{key}|{count}")
        }
    }
}

/// The first child with one of the `names`. Older labels say `Medicine` where newer ones say `Product`.
fn first_child_among<'a>(xml: Element<'a>, names: &[&str]) -> Option<Element<'a>> {
    xml.elements().find(|child| names.contains(&child.name()))
}

/// The element that describes the product itself. The outer one adds how it is marketed and taken.
fn inner<'a>(outer: Element<'a>) -> Element<'a> {
    let names = [
        "manufacturedProduct",
        "manufacturedMedicine",
        "partProduct",
        "partMedicine",
    ];
    first_child_among(outer, &names).unwrap_or(outer)
}

/// A suffix has no space before it.
fn name(product: Element<'_>) -> String {
    prose_with(product.child("name"), &|part| {
        (part.name() == "suffix").then(|| format!(" {}", part.text()))
    })
}

/// A product that the label lists by itself, and not as a part of a kit.
pub fn listed<'r, 'd>(
    xml: Element<'_>,
    label: Label<'_, 'r, 'd>,
    products: &mut Products,
) -> Entity<'r, 'd> {
    let out = label.entity.output();
    let product = convert(xml, label, products);

    let name = name(inner(xml));
    if !name.is_empty() {
        products.names.push(name);
    }

    let code = inner(xml).child("code");
    if code.attribute("codeSystem") == NDC && out.fits("ndc", code.attribute("code")) {
        let listing = format_args!("{}_{}", code.attribute("code"), label.document_id);
        product.link("ndc-listing", out.entity("ndc", listing));
    }
    product
}

/// `xml` is a product's outer element, or a part of a kit.
fn convert<'r, 'd>(
    xml: Element<'_>,
    label: Label<'_, 'r, 'd>,
    products: &mut Products,
) -> Entity<'r, 'd> {
    let out = label.entity.output();
    let inner = inner(xml);
    let product = out
        .hashed(format_args!("{}|{}", label.set_id, products.key(inner)))
        .a("Product")
        .label(name(inner))
        .link("x-ndc", coded(out, inner.child("code")))
        .link("form", concept(out, inner.child("formCode")))
        .text("quantity", ratio(xml.child("quantity")));

    for generic in inner.list("asEntityWithGeneric", "genericMedicine") {
        product.text("generic-name", generic.get("name"));
    }
    for element in inner.children("asEquivalentEntity") {
        equivalent(element, product);
    }
    ingredient::convert(inner, product);

    for element in inner.children("asContent") {
        package(element, product, product);
    }
    for part in inner.children("part") {
        product.link("part", convert(part, label, products));
    }

    for route in xml.list("consumedIn", "substanceAdministration") {
        product.link("route", concept(out, route.child("routeCode")));
    }
    facts(xml, product);
    product
}

fn equivalent(xml: Element<'_>, product: Entity<'_, '_>) {
    xml.ignore();
    let other = coded(product.output(), xml.child("definingMaterialKind/code"));

    let predicate = match xml.child("code").attribute("code") {
        "" => Some("source-product"),
        code => product.choose("equivalence", code, &[(SAME_PRODUCT, "source-product")]),
    };
    product.link(predicate.unwrap_or("related-product"), other);
}

/// `content` is the product, or the package that this one holds.
fn package<'r, 'd>(xml: Element<'_>, product: Entity<'r, 'd>, content: Entity<'r, 'd>) {
    let out = product.output();
    let container = first_child_among(
        xml,
        &["containerPackagedProduct", "containerPackagedMedicine"],
    )
    .unwrap_or(xml);
    let ndc = coded(out, container.child("code"));
    let form = container.child("formCode");

    let quantity = ratio(xml.child("quantity"));
    let form_name = form.attribute("displayName");
    let joint = if quantity.is_empty() || form_name.is_empty() {
        ""
    } else {
        " in "
    };

    let node = out
        .hashed(format_args!("{content}|{ndc}|{quantity} in {form_name}"))
        .a("Package")
        .label(format_args!("{quantity}{joint}{form_name}"))
        .link("x-ndc", ndc)
        .link("form", concept(out, form))
        .link("contains", content)
        .text("quantity", &quantity);
    product.link("package", node);

    facts(xml, node);
    for outer in container.children("asContent") {
        package(outer, product, node);
    }
}

/// What `subjectOf` says of a product or package.
fn facts(xml: Element<'_>, subject: Entity<'_, '_>) {
    for fact in xml.children("subjectOf").flat_map(Element::elements) {
        match fact.name() {
            "approval" => approval(fact, subject),
            "marketingAct" => marketing(fact, subject),
            "policy" => subject.text("dea-schedule", fact.child("code").attribute("displayName")),
            "characteristic" => characteristic(fact, subject),
            _ => continue,
        };
        fact.ignore();
    }
}

fn approval<'r, 'd>(xml: Element<'_>, subject: Entity<'r, 'd>) -> Entity<'r, 'd> {
    let territory = xml.child("author/territorialAuthority/territory/code");
    subject
        .text("application-number", xml.child("id").attribute("extension"))
        .link(
            "marketing-category",
            concept(subject.output(), xml.child("code")),
        )
        .text("territory", territory.attribute("code"))
}

fn marketing<'r, 'd>(xml: Element<'_>, subject: Entity<'r, 'd>) -> Entity<'r, 'd> {
    subject
        .text(
            "marketing-status",
            xml.child("statusCode").attribute("code"),
        )
        .date("start-marketing-date", day(xml.child("effectiveTime/low")))
        .date("end-marketing-date", day(xml.child("effectiveTime/high")))
}

/// `SPLCOLOR` gives `color`, and likewise shape, size, score, imprint and flavour.
fn characteristic<'r, 'd>(xml: Element<'_>, subject: Entity<'r, 'd>) -> Entity<'r, 'd> {
    let name = xml
        .child("code")
        .attribute("code")
        .trim_start_matches("SPL");
    let value = xml.child("value");
    let predicate = subject.output().term(name.to_lowercase());

    subject
        .text(predicate, value.attribute("displayName"))
        .text(predicate, amount(value))
        .text(predicate, value.child("reference").attribute("value"))
        .text(predicate, value.text())
}
