//! A record's concepts and their terms. Bio2RDF has some of their fields on the record itself, so those go on both.

use crate::formats::xml::Element;
use crate::rdfize::Entity;
use crate::rdfize::common::nlm::{date, link_registry_number, registry_number};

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
    let out = heading.output();
    for concept in record.list("ConceptList", "Concept") {
        let node = out
            .entity("mesh", concept.get("ConceptUI"))
            .a("Concept")
            .label(concept.get("ConceptName/String"));
        let if_preferred = if concept.attribute("PreferredConceptYN") == "Y" {
            heading
        } else {
            out.absent()
        };
        if_preferred
            .link("preferred-concept", node)
            .text(predicates.scope_note, concept.get("ScopeNote"));
        // A narrower concept, such as a salt, is another substance with another name.
        if_preferred.text("cas-type-1-name", concept.get("CASN1Name"));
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
            if if_preferred
                .text(predicates.registry_number, number)
                .exists()
            {
                link_registry_number(heading, number);
            }
        }
        for related in concept.list("RelatedRegistryNumberList", "RelatedRegistryNumber") {
            heading.text("related-cas-registry-number", related.text());
            node.text("related-cas-registry-number", related.text());
        }
        for relation in concept.list("ConceptRelationList", "ConceptRelation") {
            let [first, second] =
                ["Concept1UI", "Concept2UI"].map(|id| out.entity("mesh", relation.get(id)));
            let predicate = first.choose(
                "concept relation",
                relation.attribute("RelationName"),
                &RELATIONS,
            );
            // `related-concept` would say that it is neither narrower nor broader.
            first.link(predicate.unwrap_or("rdfs:seeAlso"), second);
        }
        concept
            .list("TermList", "Term")
            .for_each(|element| term(element, node, heading, predicates));
    }
}

fn term<'d>(
    term: Element<'_>,
    concept: Entity<'_, 'd>,
    heading: Entity<'_, 'd>,
    predicates: &Predicates,
) {
    let out = heading.output();
    let text = term.get("String");
    let [is_permuted, names_concept, names_record] = [
        "IsPermutedTermYN",
        "ConceptPreferredTermYN",
        "RecordPreferredTermYN",
    ]
    .map(|flag| term.attribute(flag) == "Y");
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
    concept.link(
        "term",
        if is_permuted {
            node.text("permuted-term", text)
        } else {
            node.label(text)
        },
    );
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
