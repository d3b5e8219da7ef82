//! A pathway map: its boxes, the relations between them, and its reactions.

use super::links::{is_id, reference_pathway, tagged};
use crate::formats::excerpt;
use crate::formats::xml::{Element, Xml};
use crate::model::{Entity, Outcome, Output, Unconverted};
use std::collections::HashMap;

pub const FORMAT: Xml = Xml::new("pathway", &["pathway"]);

/// Links to each of `ko:K00001 hsa:10`.
fn link_named(node: Entity<'_, '_>, predicate: &str, names: &str) {
    for (tag, id) in names.split_whitespace().filter_map(|name| name.split_once(':')) {
        node.link(predicate, tagged(node.output(), tag, id));
    }
}

pub fn pathway(element: Element<'_>, out: &Output<'_>) -> Outcome {
    let id = element.attribute("name").trim_start_matches("path:");
    if !is_id(id) {
        element.ignore();
        return Err(Unconverted::reject(format_args!("{} is not the name of a pathway", excerpt(id))));
    }
    let node = out.record("kegg", id)?.a("Pathway").label(element.attribute("title"));
    node.link("rdfs:seeAlso", out.url(element.attribute("link")));
    reference_pathway(node.link("foaf:depiction", out.url(element.attribute("image"))), id);
    // The two halves of the name.
    _ = ["org", "number"].map(|name| element.attribute(name));
    let part = |key: &str| out.resource(format_args!("{id}.{key}"));

    let mut names = HashMap::new();
    for entry in element.children("entry") {
        let (key, name) = (entry.attribute("id"), entry.attribute("name"));
        names.insert(key, name);
        let group = part(key).a("Ortholog-Group").label(name).link("pathway", node);
        group.text("type", entry.attribute("type")).link("rdfs:seeAlso", out.url(entry.attribute("link")));
        link_named(group, "member", name);
        link_named(group, "reaction", entry.attribute("reaction"));
        entry.children("component").fold(group, |group, inner| group.link("component", part(inner.attribute("id"))));
        entry.children("graphics").for_each(Element::ignore);
    }
    for relation in element.children("relation") {
        let [from, to, kind] = ["entry1", "entry2", "type"].map(|name| relation.attribute(name));
        let [source, target] = [from, to].map(|key| names.get(key).copied().unwrap_or(key));
        let link = part(&format!("{from}.{to}.{kind}")).a("Pathway-Relation").text("type", kind);
        link.label(format_args!("{kind} relation between {source} and {target}")).link("pathway", node);
        link.link("source", part(from)).link("target", part(to));
        for subtype in relation.children("subtype") {
            // Otherwise the value is only the arrow to draw.
            let (name, value) = (subtype.attribute("name"), subtype.attribute("value"));
            if name.ends_with("compound") {
                link.link("compound", part(value));
            }
            link.text("subtype", name);
        }
    }
    for reaction in element.children("reaction") {
        let name = reaction.attribute("name");
        let step = part(&name.replace("rn:", "").replace(' ', "_")).a("Reaction").label(name).link("pathway", node);
        match reaction.attribute("type") {
            "reversible" => step.a("Reversible-Reaction"),
            "irreversible" => step.a("Irreversible-Reaction"),
            other => step.text("type", other),
        };
        link_named(step, "reaction", name);
        if !reaction.attribute("id").is_empty() {
            step.link("catalyst", part(reaction.attribute("id")));
        }
        for role in ["substrate", "product"] {
            for compound in reaction.children(role) {
                link_named(step, role, compound.attribute("name"));
                compound.attribute("id");
            }
        }
    }
    Ok(())
}
