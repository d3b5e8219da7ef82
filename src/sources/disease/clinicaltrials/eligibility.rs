//! Who may take part.

use super::values::{code, plain, prose};
use super::{Node, shared};
use crate::formats::json::Field;
use crate::model::Entity;
use crate::sources::disease::copy::{boolean, copy};

pub fn eligibility(study: &Node<'_, '_>, module: Field<'_>) {
    if !module.exists() {
        return;
    }
    let node = study.part("eligibility", "Eligibility", "eligibility").entity;
    copy(
        node.label(format_args!("eligibility for {}", study.entity)),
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
        node.text("healthy-volunteers", if accepts { "Accepts Healthy Volunteers" } else { "No" });
    }
    for (side, item) in criteria(module.text("eligibilityCriteria")) {
        let (predicate, class) = match side {
            Side::Inclusion => ("inclusion-criteria", "Inclusion-Criteria"),
            Side::Exclusion => ("exclusion-criteria", "Exclusion-Criteria"),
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
        _ => return,
    };
    if let Ok(amount) = amount.parse::<u32>() {
        node.integer(predicate, amount / in_a_year);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Inclusion,
    Exclusion,
}

/// The items under each heading. Indented items belong to the one above; text under no clear heading is no item.
fn criteria(markdown: &str) -> Vec<(Side, String)> {
    let (mut items, mut side, mut has_open_item) = (Vec::<(Side, String)>::new(), None, false);
    for line in markdown.lines().filter(|line| !line.trim().is_empty()) {
        let mut item = without_marker(line.trim());
        if let Some((named, rest)) = heading(item, item.len() < line.trim().len()) {
            (side, item, has_open_item) = (named, rest, false);
        }
        match (side, items.last_mut()) {
            (Some(_), Some((_, text))) if has_open_item && line.starts_with("  ") => text.extend([" ", line]),
            (Some(side), _) if !item.is_empty() => {
                items.push((side, item.to_owned()));
                has_open_item = true;
            }
            _ => {}
        }
    }
    items
}

fn without_marker(line: &str) -> &str {
    let after_number = line.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let rest = if after_number.len() < line.len() { after_number.strip_prefix(". ") } else { None };
    rest.or(line.strip_prefix("* ")).or(line.strip_prefix("- ")).unwrap_or(line).trim_start()
}

/// The side that a heading names, if just one, and what follows its colon.
fn heading(line: &str, is_list_item: bool) -> Option<(Option<Side>, &str)> {
    let (title, rest) = line.split_once(':').unwrap_or((line, ""));
    let title = title.to_lowercase();
    let words: Vec<_> = title
        .split(|letter: char| !letter.is_alphanumeric() && letter != '-')
        .filter(|word| !word.is_empty())
        .collect();
    let has = |word: &str| words.contains(&word);
    // An item may speak of criteria, as in "meets no exclusion criteria".
    let leads = matches!(
        words[..],
        ["inclusion" | "exclusion" | "non-inclusion"]
            | ["inclusion" | "exclusion" | "non-inclusion", "criteria"]
            | ["key" | "main", _, "criteria"]
    );
    let is_title = !is_list_item
        && has("criteria")
        && (line.contains(':') || matches!(words[..], ["inclusion" | "exclusion", "criteria", ..]));
    let side = match (has("inclusion"), has("exclusion") || has("non-inclusion")) {
        (false, false) => return None,
        (true, false) => Some(Side::Inclusion),
        (false, true) => Some(Side::Exclusion),
        (true, true) => None,
    };
    (leads || is_title).then_some((side, rest.trim()))
}

#[cfg(test)]
mod tests {
    use super::Side::{Exclusion, Inclusion};
    use super::*;

    #[test]
    fn items_fall_under_their_own_heading() {
        let text = "Preface\n\nKey Inclusion Criteria: all of\n\n1. Adult\n   * or nearly\n2. Meets no exclusion criteria\n\n\
                    EXCLUSION CRITERIA\n\n* 1.5 mg daily\n\nInclusion and exclusion criteria of part B:\n\n* Unclear";
        let found: Vec<_> = criteria(text).into_iter().map(|(side, item)| (side, plain(&item))).collect();
        let expected = [
            (Inclusion, "all of"),
            (Inclusion, "Adult * or nearly"),
            (Inclusion, "Meets no exclusion criteria"),
            (Exclusion, "1.5 mg daily"),
        ];
        assert_eq!(found, expected.map(|(side, item)| (side, item.to_owned())));
    }
}
