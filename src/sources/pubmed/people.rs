//! Authors, editors, investigators, and the people whom an article is about.

use super::{Citation, completeness};
use crate::formats::xml::Element;
use crate::rdfize::common::nlm::joined;
use crate::rdfize::{Entity, Stance};

/// The terms for the members of one type of list.
#[derive(Clone, Copy)]
struct ListTerms {
    predicate: &'static str,
    /// In the name of a member's node.
    kind: &'static str,
    class: &'static str,
    is_complete: &'static str,
}

const AUTHOR: ListTerms = ListTerms {
    predicate: "author",
    kind: "AUTHOR",
    class: "Author",
    is_complete: "author-list-complete",
};
const EDITOR: ListTerms = ListTerms {
    predicate: "editor",
    kind: "EDITOR",
    class: "Editor",
    is_complete: "editor-list-complete",
};
/// For a type of list that the DTD does not have.
const CONTRIBUTOR: ListTerms = ListTerms {
    predicate: "contributor",
    kind: "CONTRIBUTOR",
    class: "Contributor",
    is_complete: "contributor-list-complete",
};

pub fn are_editors(list: Element<'_>) -> bool {
    list.attribute("Type").eq_ignore_ascii_case("editors")
}

/// A book may have several lists, of authors and of editors. Each comes with the work that its members made.
pub fn authors<'a, 'r, 'd>(
    citation: Citation<'r, 'd>,
    lists: impl Iterator<Item = (Entity<'r, 'd>, Element<'a>)>,
) {
    let mut authors = 1..;
    let mut editors = 1..;
    let mut contributors = 1..;

    for (work, list) in lists {
        let (numbers, role) = match list.attribute("Type") {
            _ if are_editors(list) => (&mut editors, EDITOR),
            kind if kind.is_empty() || kind.eq_ignore_ascii_case("authors") => {
                (&mut authors, AUTHOR)
            }
            kind => {
                work.unknown("author list type", kind);
                (&mut contributors, CONTRIBUTOR)
            }
        };
        completeness(work, role.is_complete, list);

        for (member, number) in list.children("Author").zip(numbers) {
            let node = citation
                .part(format_args!("{}_{number}", role.kind))
                .a(role.class);
            work.claim(stance(member), role.predicate, node);
            person(citation, node, number, member);
        }
    }
}

pub fn investigators<'a>(citation: Citation<'_, '_>, lists: impl Iterator<Item = Element<'a>>) {
    let members = lists.flat_map(|list| {
        list.children("Investigator")
            .map(move |member| (list, member))
    });
    for (number, (list, member)) in (1..).zip(members) {
        let node = citation
            .part(format_args!("INVESTIGATOR_{number}"))
            .a("Investigator");
        citation.record.claim(stance(member), "investigator", node);
        node.text("investigator-group", list.attribute("ID"));
        person(citation, node, number, member);
    }
}

/// NLM keeps a name that an erratum corrected or removed, and marks it as not valid.
fn stance(person: Element<'_>) -> Stance {
    if person.attribute("ValidYN") == "N" {
        Stance::Withdrawn
    } else {
        Stance::Asserted
    }
}

pub fn subjects(citation: Citation<'_, '_>, medline: Element<'_>) {
    let subjects = medline.list("PersonalNameSubjectList", "PersonalNameSubject");
    for (number, subject) in (1..).zip(subjects) {
        let node = citation
            .item("personalnamesubject", "PERSONAL_NAME_SUBJECT", number)
            .a("PersonalNameSubject");
        person(citation, node, number, subject);
    }
}

fn person<'d>(
    citation: Citation<'_, 'd>,
    node: Entity<'_, 'd>,
    position: usize,
    person: Element<'_>,
) {
    let last_name = person.get("LastName");
    let initials = person.get("Initials");
    let group = person.child("CollectiveName");

    node.label(joined(", ", || [last_name, initials, group.text()]))
        .integer("list-position", position)
        .text("last-name", last_name)
        .text("fore-name", person.get("ForeName"))
        .text("initials", initials)
        .text("suffix", person.get("Suffix"))
        .text("collective-name", group.text())
        .text("investigator-group", group.attribute("Investigators"))
        .boolean("equal-contribution", person.attribute("EqualContrib"));

    if person.attribute("ValidYN") == "N" {
        node.boolean("name-valid", false);
    }
    identifiers(node, person);

    // An affiliation may also stand directly under the person, without identifiers.
    for info in person.children("AffiliationInfo").chain([person]) {
        let organization = citation.shared(info.get("Affiliation"), "Organization");
        node.link("affiliation", organization);
        if info.name() == "AffiliationInfo" {
            identifiers(organization, info);
        }
    }
}

/// Publishers supply these unchecked, so each is kept as text, and linked only if it is well formed.
fn identifiers(node: Entity<'_, '_>, owner: Element<'_>) {
    for identifier in owner.children("Identifier") {
        let source = identifier.attribute("Source");
        let text = identifier.text();
        node.text("name-id", text).text("name-id-source", source);

        // Many are written as URLs.
        let id = text
            .trim_end_matches('/')
            .rsplit('/')
            .next()
            .unwrap_or_default();
        link_identifier(node, source, id);
    }
}

fn link_identifier(node: Entity<'_, '_>, source: &str, id: &str) {
    let is_placeholder = id.bytes().all(|byte| matches!(byte, b'0' | b'-'));
    if is_placeholder {
        return;
    }

    let out = node.output();
    let fits = |prefix| {
        let namespace = out.registry().lookup(prefix);
        namespace.and_then(|namespace| namespace.matches(id)) == Some(true)
    };
    match source {
        "ORCID" if fits("orcid") => node.link("x-orcid", out.entity("orcid", id)),
        "ORCID" if is_orcid_without_hyphens(id) => {
            let hyphenated = joined("-", || [&id[..4], &id[4..8], &id[8..12], &id[12..]]);
            node.link("x-orcid", out.entity("orcid", hyphenated))
        }
        "ROR" if fits("ror") => node.link("x-ror", out.entity("ror", id)),
        _ => node,
    };
}

/// Sixteen digits, of which the check digit may be `X`.
fn is_orcid_without_hyphens(id: &str) -> bool {
    let digits = id.trim_end_matches('X');
    id.len() == 16 && digits.bytes().all(|byte| byte.is_ascii_digit())
}
