//! How a drug is sold: brands, products, makers, prices, dosages and patents.

use super::chemistry::RANKS;
use super::links::content_of;
use crate::formats::xml::Element;
use crate::rdfize::common::namesakes::Namesakes;
use crate::rdfize::{Entity, Kind, md5};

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

/// Notes what a drug says under the names that are too short to tell mixtures, prices and patents apart.
pub fn note_names(xml: Element<'_>, namesakes: &mut Namesakes) {
    for mixture in xml.list("mixtures", "mixture") {
        namesakes.note(&dashed(mixture.get("name")), &content_of(mixture));
    }
    for price in xml.list("prices", "price") {
        namesakes.note(price.get("description"), &price_content(price));
    }
    for patent in xml.list("patents", "patent") {
        namesakes.note(&patent_key(patent), &content_of(patent));
    }

    // A category is named by its text too, and `Phenol` is both a substituent and a product.
    let ranks = xml.child("classification").elements();
    for category in ranks.filter(|rank| RANKS.contains(&rank.name())) {
        namesakes.note(category.text(), "category");
    }
}

pub fn convert(xml: Element<'_>, drug: Entity<'_, '_>, namesakes: &Namesakes) {
    companies(xml, drug);

    for element in xml.list("prices", "price") {
        price(element, drug, namesakes);
    }
    for element in xml.list("products", "product") {
        product(element, drug);
    }
    for element in xml.list("mixtures", "mixture") {
        mixture(element, drug, namesakes);
    }
    for element in xml.list("dosages", "dosage") {
        dosage(element, drug);
    }
    for element in xml.list("patents", "patent") {
        patent(element, drug, namesakes);
    }
}

/// Who brands, packs and makes the drug.
fn companies(xml: Element<'_>, drug: Entity<'_, '_>) {
    let out = drug.output();
    for brand in xml.list("international-brands", "international-brand") {
        let name = brand.get("name");
        let company = brand.get("company");
        let node = out
            .term(md5(&format!("{name}{company}")))
            .a("International-brand")
            .label(name);
        drug.link("brand", node.text("name", name).text("company", company));
    }

    for packager in xml.list("packagers", "packager") {
        let node = out
            .hashed(packager.get("name"))
            .a("Packager")
            .label(packager.get("name"));
        drug.link("packager", home_page(node, packager.get("url")));
    }

    for maker in xml.list("manufacturers", "manufacturer") {
        let node = out
            .hashed(maker.text())
            .a("Manufacturer")
            .label(maker.text())
            .text("rdf:value", maker.text());
        drug.link("manufacturer", home_page(node, maker.attribute("url")));
        // The flag is about this drug, and the node is shared with the maker's other drugs.
        if maker.attribute("generic") == "true" {
            drug.link("generic-manufacturer", node);
        }
    }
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
    let class = node.output().hashed_term(route).subclass_of("Route");
    node.link("route", class)
}

fn with_country<'r, 'd>(node: Entity<'r, 'd>, country: &str) -> Entity<'r, 'd> {
    let class = node
        .output()
        .hashed(country)
        .a("owl:Class")
        .subclass_of("Country")
        .label(country);
    node.link("country", class)
}

fn product(xml: Element<'_>, drug: Entity<'_, '_>) {
    let out = drug.output();
    let node = out
        .hashed(content_of(xml))
        .a("Marketed-Product")
        .label(xml.get("name"));

    for (field, kind) in PRODUCT_FIELDS {
        node.value(field, kind, xml.get(field));
    }
    node.boolean("is-approved", xml.get("approved"))
        .xref("x-ndc", "ndc", xml.get("ndc-product-code"))
        .link(
            "source",
            out.hashed(xml.get("source"))
                .a("Source")
                .label(xml.get("source")),
        );

    with_route(node, xml.get("route"));
    with_country(node, xml.get("country"));
    drug.link("marketed-product", node);
}

fn price_content(xml: Element<'_>) -> String {
    format!(
        "{}|{}",
        content_of(xml),
        xml.child("cost").attribute("currency")
    )
}

fn price(xml: Element<'_>, drug: Entity<'_, '_>, namesakes: &Namesakes) {
    let out = drug.output();
    let description = xml.get("description");
    let node = if namesakes.is_contested(description) {
        out.node(&[&"price", &price_content(xml)])
    } else {
        out.hashed(description)
    };

    node.a("Pharmaceutical")
        .label(description)
        .decimal("price", xml.get("cost"))
        .text("currency", xml.child("cost").attribute("currency"))
        .link("form", out.hashed_term(xml.get("unit")).a("Unit"));
    drug.link("product", node);
}

fn dashed(name: &str) -> String {
    name.trim().replace(' ', "-").replace('%', "percent")
}

fn mixture(xml: Element<'_>, drug: Entity<'_, '_>, namesakes: &Namesakes) {
    let out = drug.output();
    let name = xml.get("name");
    let ingredients = xml.get("ingredients");

    let key = dashed(name);
    let node = if namesakes.is_contested(&key) {
        out.node(&[&"mixture", &name, &ingredients])
    } else {
        out.hashed(key)
    };
    node.a("Mixture")
        .label(name)
        .text("ingredients", ingredients);

    for name in ingredients.split(" + ") {
        let ingredient = out.resource(dashed(name).replace(',', "-"));
        ingredient
            .a("owl:Class")
            .subclass_of("Ingredient")
            .label(name);
        node.link("ingredient", ingredient);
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

fn patent_key(xml: Element<'_>) -> String {
    format!(
        "patent-{}-{}",
        xml.get("country").replace(' ', "-"),
        xml.get("number")
    )
}

fn patent(xml: Element<'_>, drug: Entity<'_, '_>, namesakes: &Namesakes) {
    let out = drug.output();
    let number = xml.get("number");
    let country = xml.get("country");
    let key = patent_key(xml);

    let is_uspto = country == "United States" && out.fits("uspto", number);
    let patent = if is_uspto {
        out.entity("uspto", number)
    } else {
        out.resource(&key)
    };
    patent
        .a("Patent")
        .label(format_args!("{country} patent {number}"));
    drug.link("patent", with_country(patent, country));

    // An extension is granted for one drug, so a patent may expire on another day for each.
    let dated = if namesakes.is_contested(&key) {
        let patent_term = out.node(&[&drug, &content_of(xml)]).a("Patent-Term");
        drug.link("patent-term", patent_term);
        patent_term
            .label(format_args!("term of {country} patent {number} for {drug}"))
            .link("term-of", patent)
    } else {
        patent
    };
    dated
        .date("approved", xml.get("approved"))
        .date("expires", xml.get("expires"))
        .boolean("pediatric-extension", xml.get("pediatric-extension"));
}
