//! Sponsors, contacts and sites.

use super::values::{code, display, number};
use super::{StudyNode, shared};
use crate::formats::json::Field;
use crate::rdfize::common::copy::{copy, text};
use crate::rdfize::{Entity, Output};

pub fn organization<'r, 'd>(
    out: &'r Output<'d>,
    field: Field<'_>,
    name_key: &str,
) -> Entity<'r, 'd> {
    // `display` spells `UNKNOWN` as a study's status.
    let class = match field.text("class") {
        "UNKNOWN" => "Unknown".to_owned(),
        other => display(other),
    };
    shared(out, "Organization", field.text(name_key))
        .link("organization", shared(out, "Organization", &class))
}

pub fn sponsors(study: &StudyNode<'_, '_>, module: Field<'_>) {
    let out = study.entity.output();
    study.entity.link(
        "lead-sponsor",
        organization(out, module.get("leadSponsor"), "name"),
    );

    for collaborator in module.list("collaborators") {
        study
            .entity
            .link("collaborator", organization(out, collaborator, "name"));
    }

    for party in module.list("responsibleParty") {
        responsible_party(study, party);
    }
}

fn responsible_party(study: &StudyNode<'_, '_>, party: Field<'_>) {
    let out = study.entity.output();
    let names = [
        party.text("investigatorFullName"),
        party.text("oldNameTitle"),
        &display(party.text("type")),
    ];
    let label = names.into_iter().find(|name| !name.is_empty());

    let node = study
        .part(
            "responsible-party",
            "Responsible-Party",
            "responsible-party",
        )
        .entity;
    node.label(label.unwrap_or_default());
    node.link(
        "organization",
        shared(out, "Organization", party.text("oldOrganization")),
    );
    copy(
        node,
        party,
        &[
            ("type", "party-type", code),
            ("investigatorFullName", "investigator-full-name", text),
            ("investigatorTitle", "investigator-title", text),
            ("investigatorAffiliation", "investigator-affiliation", text),
            ("oldNameTitle", "name-title", text),
        ],
    );
}

/// The results' point of contact has `title` and `organization` where the others have `name` and `affiliation`.
pub fn contact<'r, 'd>(out: &'r Output<'d>, person: Field<'_>) -> Entity<'r, 'd> {
    let either =
        |key: &str, other: &str| person.text(if person.get(key).exists() { key } else { other });

    let node = out.hashed(person.content()).a("Contact");
    let name = either("name", "title");
    node.label(name).text("last-name", name);

    let affiliation = either("affiliation", "organization");
    node.link("affiliation", shared(out, "Organization", affiliation));
    copy(
        node,
        person,
        &[
            ("role", "role", code),
            ("phone", "phone", text),
            ("phoneExt", "phone-ext", text),
            ("email", "email", text),
        ],
    )
}

pub fn contacts_and_locations(study: &StudyNode<'_, '_>, module: Field<'_>) {
    let out = study.entity.output();
    for official in module.list("overallOfficials") {
        study
            .entity
            .link("overall-official", contact(out, official));
    }

    for (index, person) in module.list("centralContacts").enumerate() {
        let predicate = if index == 0 {
            "overall-contact"
        } else {
            "overall-contact-backup"
        };
        study.entity.link(predicate, contact(out, person));
    }

    for site in module.list("locations") {
        location(study, site);
    }
    // The export of 2023 has every location twice.
    module.get("locations_nested").ignore();
}

fn location(study: &StudyNode<'_, '_>, site: Field<'_>) {
    let out = study.entity.output();
    let node = study
        .described("location", site)
        .a("Location")
        .label(site.get("facility"));
    node.link("address", address(out, site));
    copy(
        node,
        site,
        &[
            ("status", "status", code),
            ("geoPoint.lat", "latitude", number),
            ("geoPoint.lon", "longitude", number),
        ],
    );

    for person in site.list("contacts") {
        let predicate = if person.text("role").ends_with("INVESTIGATOR") {
            "investigator"
        } else {
            "contact"
        };
        node.link(predicate, contact(out, person));
    }
    study
        .entity
        .link("country", out.hashed(site.text("country")));
}

fn address<'r, 'd>(out: &'r Output<'d>, site: Field<'_>) -> Entity<'r, 'd> {
    let parts = [
        ("city", "City"),
        ("state", "State"),
        ("zip", "ZipCode"),
        ("country", "Country"),
    ];
    let names = parts.map(|(key, _)| site.text(key));
    if names.iter().all(|name| name.is_empty()) {
        return out.absent();
    }

    let node = out.hashed(names.join("|")).a("Address").label("address");
    for (key, class) in parts {
        node.link(key, shared(out, class, site.text(key)));
    }
    node
}
