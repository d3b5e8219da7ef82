//! What the registry itself adds to a study: MeSH headings, and the date of the export.

use super::shared;
use crate::formats::json::Field;
use crate::rdfize::Entity;
use crate::rdfize::common::copy::{copy, date};

// The first numbers that MeSH writes with nine digits: `D000066332` and `C000588418`.
const FIRST_LONG_DESCRIPTOR: u32 = 66_332;
const FIRST_LONG_SUPPLEMENT: u32 = 588_418;

pub fn derived(study: Entity<'_, '_>, section: Field<'_>) {
    let out = study.output();
    let misc = section.get("miscInfoModule");
    out.version(misc.text("versionHolder"));
    copy(study, misc, &[("versionHolder", "download-date", date)]);
    for country in misc.list("removedCountries") {
        study.link("removed-country", shared(out, "Country", country.as_text()));
    }

    mesh_headings(
        study,
        section.get("conditionBrowseModule"),
        &["condition-mesh", "condition-browse"],
        "condition-ancestor",
    );
    mesh_headings(
        study,
        section.get("interventionBrowseModule"),
        &["intervention-browse"],
        "intervention-ancestor",
    );

    // The site's own guesses and workflow.
    misc.get("modelPredictions").ignore();
    misc.get("submissionTracking").ignore();
}

fn mesh_headings(
    study: Entity<'_, '_>,
    module: Field<'_>,
    predicates: &[&str],
    ancestor_predicate: &str,
) {
    for heading in module.list("meshes") {
        let term = shared(study.output(), "Term", heading.text("term"));
        term.xref("x-mesh", "mesh", &mesh_id(heading.text("id")));
        for &predicate in predicates {
            study.link(predicate, term);
        }
    }

    for heading in module.list("ancestors") {
        study.xref(ancestor_predicate, "mesh", &mesh_id(heading.text("id")));
        heading.get("term").ignore();
    }

    // The menus of the web site.
    module.get("browseLeaves").ignore();
    module.get("browseBranches").ignore();
}

/// MeSH's older identifiers have six digits and its newer ones nine. The export of 2023 padded all to nine.
fn mesh_id(id: &str) -> String {
    if let Some((letter, digits)) = id.split_at_checked(1)
        && digits.len() == 9
        && let Ok(number) = digits.parse::<u32>()
    {
        let first_long = if letter == "D" {
            FIRST_LONG_DESCRIPTOR
        } else {
            FIRST_LONG_SUPPLEMENT
        };
        if number < first_long {
            return format!("{letter}{number:06}");
        }
    }

    id.to_owned()
}
