//! What articles and books have in common: abstracts, keywords, grants and publication types.

use super::{Citation, completeness};
use crate::formats::xml::Element;
use crate::rdfize::Entity;
use crate::rdfize::common::nlm::joined;
use std::fmt::Display;

pub fn main_abstract(citation: Citation<'_, '_>, document: Element<'_>) {
    let element = document.child("Abstract");
    if element.exists() {
        write_abstract(citation, "ABSTRACT", element)
            .label(format_args!("Abstract for PMID:{}", citation.pmid));
    }
}

pub fn other_abstracts(citation: Citation<'_, '_>, medline: Element<'_>) {
    for (number, other) in (1..).zip(medline.children("OtherAbstract")) {
        write_abstract(citation, format_args!("oa_{number}"), other)
            .label(format_args!("Other abstract for PMID:{}", citation.pmid))
            .text("abstract-type", other.attribute("Type"))
            .text("dc:language", other.attribute("Language"));
    }
}

fn write_abstract<'r, 'd>(
    citation: Citation<'r, 'd>,
    name: impl Display,
    element: Element<'_>,
) -> Entity<'r, 'd> {
    let node = citation.part(&name);
    let sections = || element.children("AbstractText");
    citation.record.link("dc:abstract", node);

    let is_headed = |section: &Element<'_>| {
        !section.attribute("Label").is_empty() || !section.attribute("NlmCategory").is_empty()
    };
    for (number, section) in (1..).zip(sections().filter(is_headed)) {
        let part = citation
            .part(format_args!("{name}_SECTION_{number}"))
            .integer("order", number)
            .text("label", section.attribute("Label"))
            .text("nlm-section-type", section.attribute("NlmCategory"))
            .text("text", section.text());
        node.link("section", part);
    }

    node.a("Article-Abstract")
        .text(
            "abstract-text",
            joined(" ", || sections().map(Element::text)),
        )
        .text("copyright", element.get("CopyrightInformation"))
}

pub fn keywords(citation: Citation<'_, '_>, document: Element<'_>) {
    for list in document.children("KeywordList") {
        citation
            .record
            .text("keyword-owner", list.attribute("Owner"));
        for keyword in list.children("Keyword") {
            citation.record.text("keyword", keyword.text());
            if keyword.attribute("MajorTopicYN") == "Y" {
                citation.record.text("major-keyword", keyword.text());
            }
        }
    }
}

pub fn grants(citation: Citation<'_, '_>, list: Element<'_>) {
    completeness(citation.record, "grant-list-complete", list);

    for (number, grant) in (1..).zip(list.children("Grant")) {
        let id = grant.get("GrantID");
        citation
            .item("grant", "GRANT", number)
            .a("Grant")
            .label(format_args!(
                "{} for pubmed:{}",
                joined(" ", || ["Grant", id]),
                citation.pmid
            ))
            .text("grant-identifier", id)
            .text("grant-acronym", grant.get("Acronym"))
            .text("grant-agency", grant.get("Agency"))
            .text("grant-country", grant.get("Country"));
    }
}

pub fn publication_types<'a>(citation: Citation<'_, '_>, types: impl Iterator<Item = Element<'a>>) {
    for kind in types {
        let class =
            citation
                .shared(kind.text(), "owl:Class")
                .xref("x-mesh", "mesh", kind.attribute("UI"));
        citation.record.link("publication-type", class);
    }
}
