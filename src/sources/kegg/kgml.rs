//! A pathway map: its boxes, the relations between them, and its reactions.

use super::links::{is_id, reference_pathway, tagged};
use crate::display::excerpt;
use crate::formats::xml::{Element, Xml};
use crate::rdfize::common::namesakes::FirstComers;
use crate::rdfize::{Entity, Outcome, Output, Unconverted};
use std::collections::HashMap;

pub const FORMAT: Xml = Xml::new("pathway", &["pathway"]);

const ENTRY_CLASSES: [(&str, &str); 9] = [
    ("ortholog", "Ortholog-Group"),
    ("enzyme", "Ortholog-Group"),
    ("gene", "Ortholog-Group"),
    ("reaction", "Map-Entry"),
    ("group", "Map-Entry"),
    ("compound", "Map-Entry"),
    ("map", "Map-Entry"),
    ("brite", "Map-Entry"),
    ("other", "Map-Entry"),
];
const REACTION_CLASSES: [(&str, &str); 2] = [
    ("reversible", "Reversible-Reaction"),
    ("irreversible", "Irreversible-Reaction"),
];

/// Links to each of `ko:K00001 hsa:10`.
fn link_named(node: Entity<'_, '_>, predicate: &str, names: &str) {
    for (tag, id) in names
        .split_whitespace()
        .filter_map(|name| name.split_once(':'))
    {
        node.link(predicate, tagged(node.output(), tag, id));
    }
}

pub fn pathway(element: Element<'_>, out: &Output<'_>) -> Outcome {
    let id = element.attribute("name").trim_start_matches("path:");
    if !is_id(id) {
        element.ignore();
        return Err(Unconverted::reject(format_args!(
            "{} is not the name of a pathway",
            excerpt(id)
        )));
    }

    let node = out
        .record("kegg", id)?
        .a("Pathway")
        .label(element.attribute("title"));
    node.link("rdfs:seeAlso", out.url(element.attribute("link")));
    node.link("foaf:depiction", out.url(element.attribute("image")));
    reference_pathway(node, id);

    // The two halves of the name.
    element.attribute("org");
    element.attribute("number");

    let map = PathwayMap { node, id };
    let mut box_names = HashMap::new();
    for entry in element.children("entry") {
        box_names.insert(entry.attribute("id"), entry.attribute("name"));
        map.entry(entry);
    }

    let mut keys = FirstComers::default();
    for relation in element.children("relation") {
        map.relation(relation, &box_names, &mut keys);
    }
    for reaction in element.children("reaction") {
        map.reaction(reaction, &mut keys);
    }
    Ok(())
}

struct PathwayMap<'a, 'r, 'd> {
    node: Entity<'r, 'd>,
    id: &'a str,
}

impl<'r, 'd> PathwayMap<'_, 'r, 'd> {
    fn part(&self, key: &str) -> Entity<'r, 'd> {
        self.node
            .output()
            .resource(format_args!("{}.{key}", self.id))
    }

    fn entry(&self, entry: Element<'_>) {
        let out = self.node.output();
        let [key, name, kind] = ["id", "name", "type"].map(|name| entry.attribute(name));

        let node = self
            .part(key)
            .label(name)
            .link("pathway", self.node)
            .text("type", kind);
        let class = out.choose("entry-type", kind, &ENTRY_CLASSES);
        node.a(class.unwrap_or("Map-Entry"));
        node.link("rdfs:seeAlso", out.url(entry.attribute("link")));

        link_named(node, "member", name);
        link_named(node, "reaction", entry.attribute("reaction"));
        for component in entry.children("component") {
            node.link("component", self.part(component.attribute("id")));
        }
        entry.children("graphics").for_each(Element::ignore);
    }

    fn relation(
        &self,
        relation: Element<'_>,
        box_names: &HashMap<&str, &str>,
        keys: &mut FirstComers,
    ) {
        let [from, to, kind] = ["entry1", "entry2", "type"].map(|name| relation.attribute(name));
        let [source, target] = [from, to].map(|key| box_names.get(key).copied().unwrap_or(key));
        let subtypes: Vec<[&str; 2]> = relation
            .children("subtype")
            .map(|subtype| ["name", "value"].map(|name| subtype.attribute(name)))
            .collect();

        // Two arrows may join the same boxes, one of which activates and one inhibits.
        let key = keys.name(&format!("{from}.{to}.{kind}"), &subtypes.concat().join("|"));
        let node = self
            .part(&key)
            .a("Pathway-Relation")
            .label(format_args!(
                "{kind} relation between {source} and {target}"
            ))
            .text("type", kind)
            .link("pathway", self.node)
            .link("source", self.part(from))
            .link("target", self.part(to));

        for [name, value] in subtypes {
            node.text("subtype", name);
            // Otherwise the value is only the arrow to draw.
            if name.ends_with("compound") {
                node.link("compound", self.part(value));
            }
        }
    }

    fn reaction(&self, reaction: Element<'_>, keys: &mut FirstComers) {
        let [id, name, kind] = ["id", "name", "type"].map(|name| reaction.attribute(name));
        let [substrates, products] = ["substrate", "product"].map(|role| compounds(reaction, role));

        // A map may draw one reaction twice, once in each direction.
        let key = name.replace("rn:", "").replace(' ', "_");
        let node = self.part(&keys.name(&key, &format!("{kind}|{substrates}|{products}")));
        node.a("Reaction").label(name).link("pathway", self.node);

        if let Some(class) = node.choose("type", kind, &REACTION_CLASSES) {
            node.a(class);
        }

        link_named(node, "reaction", name);
        link_named(node, "substrate", &substrates);
        link_named(node, "product", &products);
        if !id.is_empty() {
            node.link("catalyst", self.part(id));
        }
    }
}

/// The names on one side of a reaction, sorted.
fn compounds(reaction: Element<'_>, role: &str) -> String {
    let mut names = Vec::new();
    for compound in reaction.children(role) {
        // The box that draws it.
        compound.attribute("id");
        names.push(compound.attribute("name"));
    }

    names.sort_unstable();
    names.join(" ")
}
