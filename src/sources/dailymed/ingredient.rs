//! A product's ingredients, and their strengths.

use super::coded;
use super::quantity::ratio;
use crate::formats::xml::Element;
use crate::rdfize::{Entity, Output, Stance};

#[derive(Clone, Copy, PartialEq)]
enum IngredientClass {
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
const CLASSES: [(&str, IngredientClass); 14] = [
    ("ACTI", IngredientClass::Active(Basis::Ingredient)),
    ("ACTIB", IngredientClass::Active(Basis::Ingredient)),
    ("ACTIM", IngredientClass::Active(Basis::Moiety)),
    ("ACTIR", IngredientClass::Active(Basis::Reference)),
    ("IACT", IngredientClass::Inactive),
    ("INGR", IngredientClass::Other),
    ("ADJV", IngredientClass::Other),
    ("ADTV", IngredientClass::Other),
    ("BASE", IngredientClass::Other),
    ("COLR", IngredientClass::Other),
    ("FLVR", IngredientClass::Other),
    ("PRSV", IngredientClass::Other),
    ("STBL", IngredientClass::Other),
    ("CNTM", IngredientClass::Possible),
];

pub fn convert(xml: Element<'_>, product: Entity<'_, '_>) {
    for element in xml.children("ingredient") {
        let substance = element.child("ingredientSubstance");
        ingredient(element, substance, element.attribute("classCode"), product);
    }

    // Older labels have the role in the element's name.
    for (name, code) in [("activeIngredient", "ACTI"), ("inactiveIngredient", "IACT")] {
        for element in xml.children(name) {
            // Marked as read: the name says the same.
            element.attribute("classCode");
            let substance = element.child(&format!("{name}Substance"));
            ingredient(element, substance, code, product);
        }
    }
}

fn substance<'r, 'd>(out: &'r Output<'d>, xml: Element<'_>) -> Entity<'r, 'd> {
    let unii = coded(out, xml.child("code"));
    let node = if unii.exists() {
        unii
    } else {
        out.hashed(xml.get("name"))
    };
    node.text("name", xml.get("name"))
}

fn ingredient(xml: Element<'_>, substance_xml: Element<'_>, code: &str, product: Entity<'_, '_>) {
    let out = product.output();
    let ingredient = substance(out, substance_xml);
    let role = product.choose("ingredient-class", code, &CLASSES);
    match role {
        Some(IngredientClass::Active(_)) => product.link("active-ingredient", ingredient),
        Some(IngredientClass::Inactive) => product.link("inactive-ingredient", ingredient),
        Some(IngredientClass::Other) => product.link("other-ingredient", ingredient),
        Some(IngredientClass::Possible) => {
            product.claim(Stance::Uncertain, "ingredient", ingredient)
        }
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
        Some(IngredientClass::Active(Basis::Moiety)) => {
            let unnamed = format!("of the active moiety of {name}");
            strength_of_another(ingredient, code, &quantity, &moieties, &unnamed)
        }
        Some(IngredientClass::Active(Basis::Reference)) => {
            let unnamed = format!("of the reference substance of {name}");
            let references = references(substance_xml);
            strength_of_another(ingredient, code, &quantity, &references, &unnamed)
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
    let mut references = Vec::new();
    for equivalent in substance.children("asEquivalentSubstance") {
        equivalent.ignore();
        references.push(equivalent.child("definingSubstance"));
    }
    references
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
