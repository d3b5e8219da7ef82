//! The products that a label lists, with their ingredients and packages.

use super::{Label, coded, day};
use crate::formats::markup::prose;
use crate::formats::xml::Element;
use crate::model::{Entity, Output};

/// A coded concept, with the name that the label gives it.
pub fn concept<'r, 'd>(out: &'r Output<'d>, xml: Element<'_>) -> Entity<'r, 'd> {
    coded(out, xml).text("name", xml.attribute("displayName"))
}

/// `xml` is a product's outer element, or a part of a kit. Its name is added to `names`.
pub fn convert<'r, 'd>(xml: Element<'_>, label: Label<'_, 'r, 'd>, names: &mut Vec<String>) -> Entity<'r, 'd> {
    let out = label.entity.output();
    let spellings = ["manufacturedProduct", "manufacturedMedicine", "partProduct", "partMedicine"];
    let inner = spellings.map(|name| xml.child(name)).into_iter().find(|inner| inner.exists()).unwrap_or(xml);
    let (name, code) = (prose(inner.child("name")), inner.child("code").attribute("code"));
    let ndc = coded(out, inner.child("code"));
    // The parts of a kit often have no code, and then only their contents tell them apart.
    let contents = || inner.peek().split_whitespace().collect::<Vec<_>>().join(" ");
    let product = out
        .hashed(format_args!("{}|{}", label.set_id, if code.is_empty() { contents() } else { code.to_owned() }))
        .a("Product")
        .label(&name)
        .link("x-ndc", ndc)
        .link("form", concept(out, inner.child("formCode")))
        .text("quantity", ratio(xml.child("quantity")));
    if ndc.exists() {
        product.link("ndc-listing", out.entity("ndc", format_args!("{code}_{}", label.document_id)));
    }
    names.extend(Some(name).filter(|name| !name.is_empty()));
    for generic in inner.list("asEntityWithGeneric", "genericMedicine") {
        product.text("generic-name", generic.get("name"));
    }
    for equivalent in inner.children("asEquivalentEntity") {
        equivalent.ignore();
        product.link("source-product", coded(out, equivalent.child("definingMaterialKind/code")));
    }
    inner.children("ingredient").for_each(|element| ingredient(element, product));
    inner.children("asContent").for_each(|element| package(element, product, product));
    for part in inner.children("part") {
        product.link("part", convert(part, label, &mut Vec::new()));
    }
    for route in xml.list("consumedIn", "substanceAdministration") {
        product.link("route", concept(out, route.child("routeCode")));
    }
    facts(xml, product);
    product
}

/// `5 mg`, or `5 mg/10 mL`. The unit `1` counts things, which a translation may name.
fn ratio(xml: Element<'_>) -> String {
    xml.ignore();
    let [above, below] = ["numerator", "denominator"].map(|part| {
        let (amount, things) = (xml.child(part), xml.child(part).child("translation").attribute("displayName"));
        let unit = Some(amount.attribute("unit")).filter(|unit| !matches!(*unit, "" | "1")).unwrap_or(things);
        format!("{} {unit}", amount.attribute("value")).trim().to_owned()
    });
    if matches!(&*below, "" | "1") { above } else { format!("{above}/{below}") }
}

fn substance<'r, 'd>(out: &'r Output<'d>, xml: Element<'_>) -> Entity<'r, 'd> {
    let unii = coded(out, xml.child("code"));
    if unii.exists() { unii } else { out.hashed(xml.get("name")) }.text("name", xml.get("name"))
}

fn ingredient(xml: Element<'_>, product: Entity<'_, '_>) {
    let (out, role, strength) = (product.output(), xml.attribute("classCode"), ratio(xml.child("quantity")));
    let element = xml.child("ingredientSubstance");
    let substance = substance(out, element);
    let predicate = match role {
        "ACTIB" | "ACTIM" | "ACTIR" => "active-ingredient",
        "IACT" => "inactive-ingredient",
        _ => "other-ingredient",
    };
    product.link(predicate, substance);
    for moiety in element.list("activeMoiety", "activeMoiety") {
        substance.link("active-moiety", self::substance(out, moiety));
    }
    if !strength.is_empty() {
        let node = out
            .hashed(format_args!("{substance}|{role}|{strength}"))
            .a("Strength")
            .label(format_args!("{strength} {}", element.get("name")))
            .link("substance", substance)
            .text("basis", role)
            .text("quantity", &strength);
        product.link("strength", node);
    }
}

/// `content` is the product, or the package that this one holds.
fn package<'r, 'd>(xml: Element<'_>, product: Entity<'r, 'd>, content: Entity<'r, 'd>) {
    let (out, container, quantity) =
        (product.output(), xml.child("containerPackagedProduct"), ratio(xml.child("quantity")));
    let (ndc, form) = (coded(out, container.child("code")), container.child("formCode"));
    let description = format!("{quantity} in {}", form.attribute("displayName"));
    let node = out
        .hashed(format_args!("{content}|{ndc}|{description}"))
        .a("Package")
        .label(&description)
        .link("x-ndc", ndc)
        .link("form", concept(out, form))
        .link("contains", content)
        .text("quantity", &quantity);
    product.link("package", node);
    facts(xml, node);
    container.children("asContent").for_each(|outer| package(outer, product, node));
}

/// What `subjectOf` says of a product or package.
fn facts(xml: Element<'_>, subject: Entity<'_, '_>) {
    let out = subject.output();
    for fact in xml.children("subjectOf").flat_map(Element::elements) {
        match fact.name() {
            "approval" => subject
                .text("application-number", fact.child("id").attribute("extension"))
                .link("marketing-category", concept(out, fact.child("code")))
                .text("territory", fact.child("author/territorialAuthority/territory/code").attribute("code")),
            "marketingAct" => subject
                .text("marketing-status", fact.child("statusCode").attribute("code"))
                .date("start-marketing-date", day(fact.child("effectiveTime/low")))
                .date("end-marketing-date", day(fact.child("effectiveTime/high"))),
            "policy" => subject.text("dea-schedule", fact.child("code").attribute("displayName")),
            "characteristic" => characteristic(fact, subject),
            _ => continue,
        };
        fact.ignore();
    }
}

/// `SPLCOLOR` gives `color`, and likewise shape, size, score, imprint and flavour.
fn characteristic<'r, 'd>(xml: Element<'_>, subject: Entity<'r, 'd>) -> Entity<'r, 'd> {
    let (name, value) = (xml.child("code").attribute("code").trim_start_matches("SPL"), xml.child("value"));
    let predicate = subject.output().term(name.to_lowercase());
    subject
        .text(predicate, value.attribute("displayName"))
        .text(predicate, format_args!("{} {}", value.attribute("value"), value.attribute("unit")))
        .text(predicate, value.child("reference").attribute("value"))
        .text(predicate, value.text())
}
