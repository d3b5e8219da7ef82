//! The FDA's National Drug Code Directory: the columns that make further nodes.

use crate::formats::Row;
use crate::rdfize::common::names::{capitalised, class_name};
use crate::rdfize::{Entity, Job, Outcome, Result};
use regex::Regex;
use std::sync::LazyLock;

/// In a package's description, `>` or `/` leads to the next level, and `*` to the next part of a kit.
static BETWEEN_COMPONENTS: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\s[>/*]\s").expect("the pattern is valid"));

pub fn convert(job: &Job<'_>) -> Result {
    let products = job.table("products")?;
    let packages = job.table("packages")?;

    job.pass()
        .file("products", products.format.clone(), |row, out| {
            product(row, products.convert(row, out)?)
        })
        .file("packages", packages.format.clone(), |row, out| {
            package(row, packages.convert(row, out)?)
        })
        .file(
            "unfinished_products",
            products.format.clone(),
            |row, out| product(row, products.convert(row, out)?.a("Unfinished-Product")),
        )
        .file(
            "unfinished_packages",
            packages.format.clone(),
            |row, out| package(row, packages.convert(row, out)?),
        )
        .run()
}

fn product(row: &Row<'_>, product: Entity<'_, '_>) -> Outcome {
    let out = product.output();
    let term = |name: &str| out.term(class_name(&name.replace(',', "").to_lowercase()));
    let name = match row.get("PROPRIETARYNAME") {
        "" => row.get("NONPROPRIETARYNAME"),
        brand => brand,
    };
    let code = row.get("PRODUCTNDC");
    let kind = row.get("PRODUCTTYPENAME");
    let form = row.get("DOSAGEFORMNAME");
    let labeller = row.get("LABELERNAME");

    product
        .label(name)
        .link(
            "product-code",
            out.entity("ndc", code).a("Product-Code").label(code),
        )
        .link(
            "product-type",
            term(kind)
                .a("Product-Type")
                .label(capitalised(&kind.to_lowercase())),
        )
        .link(
            "dosage-form",
            term(form).a("Dosage-Form").label(form.to_lowercase()),
        )
        .link(
            "labeller",
            out.hashed(labeller).a("Labeller").label(labeller),
        );
    for route in row.list("ROUTENAME", ";") {
        product.link("route", term(route).a("Route").label(route.to_lowercase()));
    }

    pharmacological_classes(row.get("PHARM_CLASSES"), product);
    substances(row, product);
    Ok(())
}

/// The names hold commas of their own, but each ends with its kind in brackets.
fn pharmacological_classes(cell: &str, product: Entity<'_, '_>) {
    let mut rest = cell;
    while !rest.is_empty() {
        let end = rest.find("],").map_or(rest.len(), |bracket| bracket + 1);
        let (name, after) = rest.split_at(end);

        let class = product
            .output()
            .hashed_term(name)
            .a("Pharmacological-Class");
        product.link("pharmacological-class", class);
        rest = after.trim_start_matches([',', ' ']);
    }
}

/// Three parallel lists. If their lengths differ, no strength can be trusted to belong to a name.
fn substances(row: &Row<'_>, product: Entity<'_, '_>) {
    let out = product.output();
    let items = |column: &str| -> Vec<&str> { row.get(column).split(';').map(str::trim).collect() };
    let names = items("SUBSTANCENAME");
    let amounts = items("ACTIVE_NUMERATOR_STRENGTH");
    let units = items("ACTIVE_INGRED_UNIT");

    let are_parallel = names.len() == amounts.len() && names.len() == units.len();
    if !are_parallel {
        out.warn(
            "substances, strengths and units are lists of different lengths",
            row.get("SUBSTANCENAME"),
        );
    }

    for (index, name) in names.iter().map(|name| name.to_lowercase()).enumerate() {
        let ingredient = out.hashed(&name).a("Ingredient").label(&name);
        product.link("ingredient", ingredient);
        if are_parallel && ingredient.exists() && !amounts[index].is_empty() {
            let label = format!("{} {} {name}", amounts[index], units[index]);
            let substance = out
                .hashed(&label)
                .a("Substance")
                .label(&label)
                .link("substance-ingredient", ingredient)
                .decimal("amount", amounts[index])
                .link("amount_unit", out.hashed_term(units[index]).a("Unit"));
            product.link("has-part", substance);
        }
    }
}

fn package(row: &Row<'_>, package: Entity<'_, '_>) -> Outcome {
    let out = package.output();
    out.entity("ndc", row.get("PRODUCTID"))
        .link("has-package", package)
        .text("ndc-product-id", row.get("PRODUCTNDC"));

    for component in BETWEEN_COMPONENTS.split(row.get("PACKAGEDESCRIPTION")) {
        let part = out
            .hashed(component)
            .a("Package-Component")
            .label(component);
        package.link("has-part", part);
    }
    Ok(())
}
