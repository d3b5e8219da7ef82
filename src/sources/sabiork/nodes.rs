//! The names and terms of the BioPAX export, so that queries written for it also answer on the JSON.

use crate::formats::json::Field;
use crate::rdfize::common::biopax::{BIOPAX, TermKind, declare};
use crate::rdfize::{Entity, Kind, Output};

const SBPAX: &str = "http://vcell.org/sbpax3#";
const UNITS: &str = "http://www.sbpax.org/uome/core.owl#";

pub const IDENTICAL_TO: &str = "biopax_vocabulary:identical-to";
pub const RELATED_TO: &str = "biopax_vocabulary:related-to";

pub fn biopax<'r, 'd>(out: &'r Output<'d>, name: &str) -> Entity<'r, 'd> {
    term(out, BIOPAX, name)
}

pub fn sbpax<'r, 'd>(out: &'r Output<'d>, name: &str) -> Entity<'r, 'd> {
    term(out, SBPAX, name)
}

pub fn units<'r, 'd>(out: &'r Output<'d>, name: &str) -> Entity<'r, 'd> {
    term(out, UNITS, name)
}

fn term<'r, 'd>(out: &'r Output<'d>, namespace: &str, name: &str) -> Entity<'r, 'd> {
    let kind = match name {
        "eCNumber" | "hasNumber" | "unitSymbol" => TermKind::Value,
        _ if name.starts_with(char::is_uppercase) => TermKind::Class,
        _ => TermKind::Link,
    };
    declare(out, &[namespace, name].concat(), kind)
}

/// A value as text. `-` stands for none.
pub fn text(field: Field<'_>, path: &str) -> String {
    let text = field.get(path).to_string();
    if text == "-" { String::new() } else { text }
}

/// `sabiork:<kind><number>`, if there is a number. Zero stands for none.
pub fn numbered<'r, 'd>(out: &'r Output<'d>, kind: &str, number: Field<'_>) -> Entity<'r, 'd> {
    match number.to_string().parse::<u64>() {
        Ok(0) => out.absent(),
        Ok(number) => out.entity("sabiork", format_args!("{kind}{number}")),
        Err(_) if number.exists() => {
            out.warn(
                &format!("the identifier of a {kind} is not a number"),
                number.content(),
            );
            out.absent()
        }
        Err(_) => out.absent(),
    }
}

/// Each item is a path and a predicate.
pub fn copy(node: Entity<'_, '_>, field: Field<'_>, kind: Kind, items: &[(&str, &str)]) {
    for (path, predicate) in items {
        node.value(*predicate, kind, text(field, path));
    }
}

/// `sbTerm`, to a node that is identical to a term of the Systems Biology Ontology.
pub fn classify(node: Entity<'_, '_>, term: &str) {
    let out = node.output();
    if matches!(term, "" | "-") {
        return;
    }
    if !out.fits("sbo", term) {
        // This links nothing, but keeps the term as text.
        node.xref(sbpax(out, "sbTerm"), "sbo", term);
        return;
    }

    let vocabulary = out
        .unchecked("sabiork", term)
        .a(sbpax(out, "SBVocabulary"))
        .xref(IDENTICAL_TO, "sbo", term);
    node.link(sbpax(out, "sbTerm"), vocabulary);
}
