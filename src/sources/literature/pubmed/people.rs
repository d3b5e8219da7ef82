//! Authors, editors, investigators, and the people whom an article is about.

use super::{Citation, completeness};
use crate::formats::xml::Element;
use crate::model::Entity;
use crate::sources::literature::nlm::joined;

/// A book may have several lists, of authors and of editors.
pub fn authors<'a>(citation: Citation<'_, '_>, lists: impl Iterator<Item = Element<'a>>) {
    let (mut authors, mut editors) = (1.., 1..);
    for list in lists {
        let (numbers, [predicate, kind, class, complete]) = match list.attribute("Type") {
            "editors" => (&mut editors, ["editor", "EDITOR", "Editor", "editor-list-complete"]),
            _ => (&mut authors, ["author", "AUTHOR", "Author", "author-list-complete"]),
        };
        completeness(citation.record, complete, list);
        for (author, number) in list.children("Author").zip(numbers) {
            person(citation, citation.item(predicate, kind, number).a(class), number, author);
        }
    }
}

pub fn investigators<'a>(citation: Citation<'_, '_>, lists: impl Iterator<Item = Element<'a>>) {
    let members = lists.flat_map(|list| list.children("Investigator").map(move |member| (list, member)));
    for (number, (list, member)) in (1..).zip(members) {
        let node = citation.item("investigator", "INVESTIGATOR", number).a("Investigator");
        person(citation, node.text("investigator-group", list.attribute("ID")), number, member);
    }
}

pub fn subjects(citation: Citation<'_, '_>, medline: Element<'_>) {
    for (number, subject) in (1..).zip(medline.list("PersonalNameSubjectList", "PersonalNameSubject")) {
        let node = citation.item("personalnamesubject", "PERSONAL_NAME_SUBJECT", number).a("PersonalNameSubject");
        person(citation, node, number, subject);
    }
}

fn person<'d>(citation: Citation<'_, 'd>, node: Entity<'_, 'd>, position: usize, person: Element<'_>) {
    let (last_name, initials, group) = (person.get("LastName"), person.get("Initials"), person.child("CollectiveName"));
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
    let out = node.output();
    for identifier in owner.children("Identifier") {
        let (source, text) = (identifier.attribute("Source"), identifier.text());
        node.text("name-id", text).text("name-id-source", source);
        let id = text.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        let fits = |prefix| out.registry().lookup(prefix).and_then(|namespace| namespace.matches(id)) == Some(true);
        match source {
            "ORCID" if fits("orcid") => node.link("x-orcid", out.entity("orcid", id)),
            "ORCID" if id.len() == 16 && id.trim_end_matches('X').bytes().all(|byte| byte.is_ascii_digit()) => {
                let hyphenated = joined("-", || [0, 4, 8, 12].map(|start| &id[start..start + 4]));
                node.link("x-orcid", out.entity("orcid", hyphenated))
            }
            "ROR" if fits("ror") => node.link("x-ror", out.entity("ror", id)),
            _ => node,
        };
    }
}
