//! The API's values, in the spelling that the XML had.

use crate::formats::json::Field;
use crate::rdfize::Entity;

/// The display text of a code. Shared nodes are named by its MD5, so the spelling keeps legacy's IRIs.
pub fn display(code: &str) -> String {
    let irregular = match code {
        "ACTIVE_NOT_RECRUITING" => "Active, not recruiting",
        "APPROVED_FOR_MARKETING" => "Approved for marketing",
        "ENROLLING_BY_INVITATION" => "Enrolling by invitation",
        "NO_LONGER_AVAILABLE" => "No longer available",
        "NOT_YET_RECRUITING" => "Not yet recruiting",
        "TEMPORARILY_NOT_AVAILABLE" => "Temporarily not available",
        "UNKNOWN" => "Unknown status",
        "NA" => "N/A",
        "FED" => "U.S. Fed",
        "NIH" | "CSR" | "ICF" | "SAP" | "LTE60" | "GT60" => code,
        "NON_RANDOMIZED" => "Non-Randomized",
        "NON_PROBABILITY_SAMPLE" => "Non-Probability Sample",
        "NON_SYSTEMATIC_ASSESSMENT" => "Non-systematic Assessment",
        "CASE_CONTROL" => "Case-Control",
        "CASE_CROSSOVER" => "Case-Crossover",
        "CASE_ONLY" => "Case-Only",
        "CROSS_SECTIONAL" => "Cross-Sectional",
        "FAMILY_BASED" => "Family-Based",
        "SPONSOR_INVESTIGATOR" => "Sponsor-Investigator",
        "SUB_INVESTIGATOR" => "Sub-Investigator",
        "SAMPLES_WITH_DNA" => "Samples With DNA",
        "SAMPLES_WITHOUT_DNA" => "Samples Without DNA",
        "COUNT_OF_PARTICIPANTS" => "Count of Participants",
        "COUNT_OF_UNITS" => "Count of Units",
        "OTHER_PRE_SPECIFIED" => "Other Pre-specified",
        "POST_HOC" => "Post-Hoc",
        "ONE_SIDED" => "1-Sided",
        "TWO_SIDED" => "2-Sided",
        // Some fields hold a code in one module and display text in another.
        _ if code.contains(|letter: char| letter.is_lowercase() || !letter.is_ascii()) => code,
        _ => return title_case(code),
    };

    irregular.to_owned()
}

/// `Early Phase 1` for `EARLY_PHASE1`.
fn title_case(code: &str) -> String {
    let code = code.replace("PHASE", "PHASE_");
    let words: Vec<String> = code
        .split('_')
        .filter_map(|word| word.split_at_checked(1))
        .map(|(initial, rest)| initial.to_owned() + &rest.to_lowercase())
        .collect();
    words.join(" ")
}

/// Markdown without its backslash escapes, and with each run of white space as one space.
pub fn plain(markdown: &str) -> String {
    let mut text = String::with_capacity(markdown.len());
    for word in markdown.split_whitespace() {
        let mut letters = word.chars().peekable();
        while let Some(letter) = letters.next() {
            let escaped = letters.next_if(|next| letter == '\\' && next.is_ascii_punctuation());
            text.push(escaped.unwrap_or(letter));
        }
        text.push(' ');
    }

    text.pop();
    text
}

pub fn code(node: Entity<'_, '_>, predicate: &str, value: Field<'_>) {
    node.text(predicate, display(value.as_text()));
}

pub fn prose(node: Entity<'_, '_>, predicate: &str, value: Field<'_>) {
    node.text(predicate, plain(value.as_text()));
}

pub fn yes_or_no(node: Entity<'_, '_>, predicate: &str, value: Field<'_>) {
    let answer = match value.as_boolean() {
        Some(true) => "Yes",
        Some(false) => "No",
        None => "",
    };
    node.text(predicate, answer);
}

/// Queries compare these as instants, so a month is its first instant, and `<predicate>-month` says that it is one.
pub fn day(node: Entity<'_, '_>, predicate: &str, value: Field<'_>) {
    let date = value.as_text();
    if date.len() == "2024-01".len() {
        node.date_time(predicate, format_args!("{date}-01T00:00:00Z"))
            .text(&*format!("{predicate}-month"), date);
    } else if !date.is_empty() {
        node.date_time(predicate, format_args!("{date}T00:00:00Z"));
    }
}

/// Submitters also write `NA` and the like, which goes under `<predicate>-text`.
pub fn number(node: Entity<'_, '_>, predicate: &str, value: Field<'_>) {
    let value = value.to_string();
    if value.parse().is_ok_and(f64::is_finite) {
        node.decimal(predicate, value);
    } else {
        node.text(&*format!("{predicate}-text"), value);
    }
}
