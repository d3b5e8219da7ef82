//! A record's concepts and their terms. Bio2RDF has some of their fields on the record itself, so those go on both.

use crate::formats::xml::Element;
use crate::rdfize::common::nlm::{date, link_registry_number, registry_number};
use crate::rdfize::{Entity, Output};

const RELATIONS: [(&str, &str); 3] = [
    ("NRW", "narrower-concept"),
    ("BRD", "broader-concept"),
    ("REL", "related-concept"),
];

/// What each kind of record calls the fields that it takes from its concepts and terms.
pub struct Predicates {
    other_term: &'static str,
    scope_note: &'static str,
    registry_number: &'static str,
    thesaurus: &'static str,
    entry_version: &'static str,
    sort_version: &'static str,
}

impl Predicates {
    pub const DESCRIPTOR: Self = Self {
        other_term: "entry-term",
        scope_note: "mesh-scope-note",
        registry_number: "registry-number",
        thesaurus: "mesh-heading-thesaurus-id",
        entry_version: "descriptor-entry-version",
        sort_version: "descriptor-sort-version",
    };
    pub const QUALIFIER: Self = Self {
        other_term: "qualifier-cross-reference",
        scope_note: "scope-note",
        registry_number: "registry-number",
        thesaurus: "thesaurus-id",
        entry_version: "qualifier-entry-version",
        sort_version: "qualifier-sort-version",
    };
    pub const SUPPLEMENT: Self = Self {
        other_term: "synonym",
        scope_note: "scope-note",
        registry_number: "cas-registry-number-or-ec-number",
        thesaurus: "nm-term-thesaurus-id",
        entry_version: "entry-version",
        sort_version: "sort-version",
    };
}

pub fn concepts(record: Element<'_>, heading: Entity<'_, '_>, predicates: &Predicates) {
    for element in record.list("ConceptList", "Concept") {
        concept(element, heading, predicates);
    }
}

fn concept(concept: Element<'_>, heading: Entity<'_, '_>, predicates: &Predicates) {
    let out = heading.output();
    let node = out
        .entity("mesh", concept.get("ConceptUI"))
        .a("Concept")
        .label(concept.get("ConceptName/String"));

    // A narrower concept, such as a salt, is another substance, so the record takes only the preferred one's fields.
    let is_preferred = concept.attribute("PreferredConceptYN") == "Y";
    let heading_if_preferred = if is_preferred { heading } else { out.absent() };
    heading_if_preferred
        .link("preferred-concept", node)
        .text(predicates.scope_note, concept.get("ScopeNote"))
        .text("cas-type-1-name", concept.get("CASN1Name"));

    heading.link("concept", node);
    node.text("scope-note", concept.get("ScopeNote"))
        .text("cas-type-1-name", concept.get("CASN1Name"))
        .text(
            "translators-english-scope-note",
            concept.get("TranslatorsEnglishScopeNote"),
        )
        .text(
            "translators-scope-note",
            concept.get("TranslatorsScopeNote"),
        );

    let numbers = concept
        .children("RegistryNumber")
        .chain(concept.list("RegistryNumberList", "RegistryNumber"));
    for number in numbers.map(registry_number) {
        node.text("registry-number", number);
        heading_if_preferred.text(predicates.registry_number, number);
        if heading_if_preferred.exists() {
            link_registry_number(heading, number);
        }
    }
    for related in concept.list("RelatedRegistryNumberList", "RelatedRegistryNumber") {
        heading.text("related-cas-registry-number", related.text());
        node.text("related-cas-registry-number", related.text());
    }

    for element in concept.list("ConceptRelationList", "ConceptRelation") {
        relation(element, out);
    }
    for element in concept.list("TermList", "Term") {
        term(element, node, heading, predicates);
    }
}

fn relation(relation: Element<'_>, out: &Output<'_>) {
    let first = out.entity("mesh", relation.get("Concept1UI"));
    let second = out.entity("mesh", relation.get("Concept2UI"));
    let name = relation.attribute("RelationName");
    let predicate = first.choose("concept relation", name, &RELATIONS);

    // `related-concept` would say that it is neither narrower nor broader.
    first.link(predicate.unwrap_or("rdfs:seeAlso"), second);
}

fn term<'d>(
    term: Element<'_>,
    concept: Entity<'_, 'd>,
    heading: Entity<'_, 'd>,
    predicates: &Predicates,
) {
    let out = heading.output();
    let text = term.get("String");
    let is_permuted = term.attribute("IsPermutedTermYN") == "Y";
    let names_concept = term.attribute("ConceptPreferredTermYN") == "Y";
    let names_record = term.attribute("RecordPreferredTermYN") == "Y";

    let node = out
        .entity("mesh", term.get("TermUI"))
        .a("Term")
        .text("lexical-tag", term.attribute("LexicalTag"))
        .date("date-of-entry", date(term.child("DateCreated")))
        .text("abbreviation", term.get("Abbreviation"))
        .text("entry-version", term.get("EntryVersion"))
        .text("sort-version", term.get("SortVersion"))
        .text("note", term.get("TermNote"));

    // A permutation has the identifier of the term that it was made from.
    if is_permuted {
        node.text("permuted-term", text);
    } else {
        node.label(text);
    }
    concept.link("term", node);

    if names_concept {
        concept.link("preferred-term", node);
    }
    if names_record {
        heading
            .link("preferred-term", node)
            .text("topical-qualifier-abbreviation", term.get("Abbreviation"))
            .text(predicates.entry_version, term.get("EntryVersion"))
            .text(predicates.sort_version, term.get("SortVersion"));
    } else {
        heading.text(predicates.other_term, text);
    }

    for thesaurus in term.list("ThesaurusIDlist", "ThesaurusID") {
        node.text("thesaurus-id", thesaurus.text());
        if names_record {
            heading.text(predicates.thesaurus, thesaurus.text());
        }
    }
}
