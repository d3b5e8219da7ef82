//! Who may take part.

use super::criteria::{CriterionKind, criteria};
use super::values::{code, plain, prose};
use super::{StudyNode, shared};
use crate::formats::json::Field;
use crate::rdfize::Entity;
use crate::rdfize::common::copy::{boolean, copy};

pub fn eligibility(study: &StudyNode<'_, '_>, module: Field<'_>) {
    if !module.exists() {
        return;
    }

    let node = study
        .part("eligibility", "Eligibility", "eligibility")
        .entity;
    node.label(format_args!("eligibility for {}", study.entity));
    copy(
        node,
        module,
        &[
            ("eligibilityCriteria", "text", prose),
            ("sex", "gender", code),
            ("genderBased", "gender-based", boolean),
            ("genderDescription", "gender-description", prose),
            ("minimumAge", "minimum-age", age),
            ("maximumAge", "maximum-age", age),
            ("stdAges", "age-group", code),
            ("studyPopulation", "study-population", prose),
            ("samplingMethod", "sampling-method", code),
        ],
    );

    if let Some(accepts) = module.get("healthyVolunteers").as_boolean() {
        let answer = if accepts {
            "Accepts Healthy Volunteers"
        } else {
            "No"
        };
        node.text("healthy-volunteers", answer);
    }

    link_criteria(node, module.text("eligibilityCriteria"));
}

fn link_criteria(node: Entity<'_, '_>, markdown: &str) {
    let criteria = criteria(markdown);
    for heading in criteria.unclear_headings {
        node.output().warn(
            "criteria under an unclear heading are only kept as text",
            heading,
        );
    }

    for (side, item) in criteria.items {
        let (predicate, class) = match side {
            CriterionKind::Inclusion => ("inclusion-criteria", "Inclusion-Criteria"),
            CriterionKind::Exclusion => ("exclusion-criteria", "Exclusion-Criteria"),
        };
        node.link(predicate, shared(node.output(), class, &plain(&item)));
    }
}

/// In completed years, with the text beside it.
fn age(node: Entity<'_, '_>, predicate: &str, value: Field<'_>) {
    let text = value.as_text();
    node.text(&*format!("{predicate}-text"), text);

    let (amount, unit) = text.split_once(' ').unwrap_or_default();
    let in_a_year = match unit.trim_end_matches('s') {
        "Year" => 1,
        "Month" => 12,
        "Week" => 52,
        "Day" => 365,
        "Hour" => 365 * 24,
        "Minute" => 365 * 24 * 60,
        _ if matches!(text, "" | "N/A") => return,
        _ => return node.output().unknown("age-unit", unit),
    };

    if let Ok(amount) = amount.parse::<u32>() {
        node.integer(predicate, amount / in_a_year);
    }
}
