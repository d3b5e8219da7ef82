//! How a drug is sold: brands, products, makers, prices, dosages and patents.

use super::links::content_of;
use crate::formats::xml::Element;
use crate::model::{Entity, Kind, md5};

const PRODUCT_FIELDS: [(&str, Kind); 14] = [
    ("labeller", Kind::Text),
    ("ndc-id", Kind::Text),
    ("dpd-id", Kind::Text),
    ("ema-product-code", Kind::Text),
    ("ema-ma-number", Kind::Text),
    ("started-marketing-on", Kind::Date),
    ("ended-marketing-on", Kind::Date),
    ("dosage-form", Kind::Text),
    ("strength", Kind::Text),
    ("fda-application-number", Kind::Text),
    ("generic", Kind::Boolean),
    ("over-the-counter", Kind::Boolean),
    ("name", Kind::Text),
    ("ndc-product-code", Kind::Text),
];

pub fn convert(xml: Element<'_>, drug: Entity<'_, '_>) {
    let out = drug.output();
    for brand in xml.list("international-brands", "international-brand") {
        let (name, company) = (brand.get("name"), brand.get("company"));
        let node = out.term(md5(&format!("{name}{company}"))).a("International-brand").label(name);
        drug.link("brand", node.text("name", name).text("company", company));
    }
    for packager in xml.list("packagers", "packager") {
        let node = out.hashed(packager.get("name")).a("Packager").label(packager.get("name"));
        drug.link("packager", home_page(node, packager.get("url")));
    }
    for maker in xml.list("manufacturers", "manufacturer") {
        let node = out.hashed(maker.text()).a("Manufacturer").label(maker.text()).text("rdf:value", maker.text());
        drug.link("manufacturer", home_page(node, maker.attribute("url")));
        // The flag is about this drug, and the node is shared with the maker's other drugs.
        if maker.attribute("generic") == "true" {
            drug.link("generic-manufacturer", node);
        }
    }
    for price in xml.list("prices", "price") {
        let node = out
            .hashed(price.get("description"))
            .a("Pharmaceutical")
            .label(price.get("description"))
            .decimal("price", price.get("cost"))
            .text("currency", price.child("cost").attribute("currency"))
            .link("form", out.hashed_term(price.get("unit")).a("Unit"));
        drug.link("product", node);
    }
    xml.list("products", "product").for_each(|element| product(element, drug));
    xml.list("mixtures", "mixture").for_each(|element| mixture(element, drug));
    xml.list("dosages", "dosage").for_each(|element| dosage(element, drug));
    xml.list("patents", "patent").for_each(|element| patent(element, drug));
}

/// Some addresses lack their scheme, and some are no address at all.
fn home_page<'r, 'd>(company: Entity<'r, 'd>, url: &str) -> Entity<'r, 'd> {
    if url.contains("://") && !url.contains(' ') {
        company.link("rdfs:seeAlso", company.output().url(url))
    } else {
        company.text("url", url)
    }
}

fn with_route<'r, 'd>(node: Entity<'r, 'd>, route: &str) -> Entity<'r, 'd> {
    node.link("route", node.output().hashed_term(route).subclass_of("Route"))
}

fn with_country<'r, 'd>(node: Entity<'r, 'd>, country: &str) -> Entity<'r, 'd> {
    node.link("country", node.output().hashed(country).a("owl:Class").subclass_of("Country").label(country))
}

fn product(xml: Element<'_>, drug: Entity<'_, '_>) {
    let out = drug.output();
    let node = out.hashed(content_of(xml)).a("Marketed-Product").label(xml.get("name"));
    for (field, kind) in PRODUCT_FIELDS {
        node.value(field, kind, xml.get(field));
    }
    node.boolean("is-approved", xml.get("approved"))
        .xref("x-ndc", "ndc", xml.get("ndc-product-code"))
        .link("source", out.hashed(xml.get("source")).a("Source").label(xml.get("source")));
    drug.link("marketed-product", with_country(with_route(node, xml.get("route")), xml.get("country")));
}

fn mixture(xml: Element<'_>, drug: Entity<'_, '_>) {
    let (out, name, ingredients) = (drug.output(), xml.get("name"), xml.get("ingredients"));
    let key = |text: &str| text.trim().replace(' ', "-").replace('%', "percent");
    let node = out.hashed(key(name)).a("Mixture").label(name).text("ingredients", ingredients);
    for name in ingredients.split(" + ") {
        let ingredient = out.resource(key(name).replace(',', "-"));
        node.link("ingredient", ingredient.a("owl:Class").subclass_of("Ingredient").label(name));
    }
    drug.link("mixture", node);
}

fn dosage(xml: Element<'_>, drug: Entity<'_, '_>) {
    let out = drug.output();
    let [strength, form, route] = ["strength", "form", "route"].map(|field| xml.get(field));
    let node = out
        .hashed(format_args!("{strength}{form}{route}"))
        .a("Dosage")
        .label(format_args!("{strength} {form} form with {route} route"))
        .text("strength", strength)
        .link("form", out.hashed_term(form).subclass_of("Form"));
    drug.link("dosage", with_route(node, route));
}

fn patent(xml: Element<'_>, drug: Entity<'_, '_>) {
    let (out, number, country) = (drug.output(), xml.get("number"), xml.get("country"));
    let node = match country {
        "United States" => out.entity("uspto", number),
        _ => out.resource(format_args!("patent-{}-{number}", country.replace(' ', "-"))),
    };
    node.a("Patent")
        .label(format_args!("{country} patent {number}"))
        .date("approved", xml.get("approved"))
        .date("expires", xml.get("expires"))
        .boolean("pediatric-extension", xml.get("pediatric-extension"));
    drug.link("patent", with_country(node, country));
}
