//! A product's ingredients, and their strengths.

use super::coded;
use super::quantity::ratio;
use crate::formats::xml::Element;
use crate::rdfize::{Entity, Output, Stance};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Active(Basis),
    Inactive,
    Other,
    /// The product may contain it.
    Possible,
}

/// What the amount of an active ingredient is an amount of.
#[derive(Clone, Copy, PartialEq)]
enum Basis {
    Ingredient,
    Moiety,
    Reference,
}

/// By `classCode`.
const ROLES: [(&str, Role); 14] = [
    ("ACTI", Role::Active(Basis::Ingredient)),
    ("ACTIB", Role::Active(Basis::Ingredient)),
    ("ACTIM", Role::Active(Basis::Moiety)),
    ("ACTIR", Role::Active(Basis::Reference)),
    ("IACT", Role::Inactive),
    ("INGR", Role::Other),
    ("ADJV", Role::Other),
    ("ADTV", Role::Other),
    ("BASE", Role::Other),
    ("COLR", Role::Other),
    ("FLVR", Role::Other),
    ("PRSV", Role::Other),
    ("STBL", Role::Other),
    ("CNTM", Role::Possible),
];

pub fn convert(xml: Element<'_>, product: Entity<'_, '_>) {
    for element in xml.children("ingredient") {
        ingredient(
            element,
            element.child("ingredientSubstance"),
            element.attribute("classCode"),
            product,
        );
    }

    // Older labels have the role in the element's name.
    for (name, code) in [("activeIngredient", "ACTI"), ("inactiveIngredient", "IACT")] {
        for element in xml.children(name) {
            element.attribute("classCode");
            ingredient(
                element,
                element.child(&format!("{name}Substance")),
                code,
                product,
            );
        }
    }
}

fn substance<'r, 'd>(out: &'r Output<'d>, xml: Element<'_>) -> Entity<'r, 'd> {
    let unii = coded(out, xml.child("code"));
    if unii.exists() {
        unii
    } else {
        out.hashed(xml.get("name"))
    }
    .text("name", xml.get("name"))
}

fn ingredient(xml: Element<'_>, substance_xml: Element<'_>, code: &str, product: Entity<'_, '_>) {
    let out = product.output();
    let ingredient = substance(out, substance_xml);
    let role = product.choose("ingredient-class", code, &ROLES);
    match role {
        Some(Role::Active(_)) => product.link("active-ingredient", ingredient),
        Some(Role::Inactive) => product.link("inactive-ingredient", ingredient),
        Some(Role::Other) => product.link("other-ingredient", ingredient),
        Some(Role::Possible) => product.claim(Stance::Uncertain, "ingredient", ingredient),
        None => product.link("listed-substance", ingredient),
    };

    let moieties: Vec<Element<'_>> = substance_xml.list("activeMoiety", "activeMoiety").collect();
    for &moiety in &moieties {
        ingredient.link("active-moiety", substance(out, moiety));
    }

    let quantity = ratio(xml.child("quantity"));
    if quantity.is_empty() {
        return;
    }

    let name = substance_xml.get("name");
    let strength = match role {
        Some(Role::Active(Basis::Moiety)) => {
            let unnamed = format!("of the active moiety of {name}");
            strength_of_another(ingredient, code, &quantity, &moieties, &unnamed)
        }
        Some(Role::Active(Basis::Reference)) => {
            let unnamed = format!("of the reference substance of {name}");
            strength_of_another(
                ingredient,
                code,
                &quantity,
                &references(substance_xml),
                &unnamed,
            )
        }
        Some(_) => out
            .hashed(format_args!("{ingredient}|{code}|{quantity}"))
            .label(format_args!("{quantity} {name}")),
        None => out
            .hashed(format_args!("{ingredient}|{code}|{quantity}"))
            .label(&quantity),
    };
    strength
        .a("Strength")
        .link("substance", ingredient)
        .text("basis", code)
        .text("quantity", &quantity);
    product.link("strength", strength);
}

fn references<'a>(substance: Element<'a>) -> Vec<Element<'a>> {
    let equivalents = substance
        .children("asEquivalentSubstance")
        .inspect(|equivalent| equivalent.ignore());
    equivalents
        .map(|equivalent| equivalent.child("definingSubstance"))
        .collect()
}

/// An amount of one of the `candidates`, and not of the ingredient. Only a lone candidate can be named.
fn strength_of_another<'r, 'd>(
    ingredient: Entity<'r, 'd>,
    code: &str,
    quantity: &str,
    candidates: &[Element<'_>],
    unnamed: &str,
) -> Entity<'r, 'd> {
    let out = ingredient.output();
    let (basis, name) = match *candidates {
        [only] => (substance(out, only), only.get("name")),
        _ => {
            out.warn(
                "a strength does not say which substance it measures",
                unnamed,
            );
            (out.absent(), unnamed)
        }
    };

    let strength = out.node(&[&ingredient, &code, &quantity, &basis]);
    strength
        .label(format_args!("{quantity} {name}"))
        .link("basis-of-strength", basis)
}
