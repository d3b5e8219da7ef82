//! The items of an eligibility text, each with the side of the heading above it.
//!
//! The text is read line by line. A heading sets the side, inclusion or exclusion, for the lines below it. A line at
//! the margin starts an item, and an indented one continues it:
//!
//! ```text
//! Inclusion Criteria:
//! * Adult             an inclusion criterion
//!   * or nearly       more of the same one
//! Withdrawal Criteria:
//! * Relapse           on neither side
//! ```

use super::headings::{CriteriaLine, Heading, Words, heading};
use regex::Regex;
use std::sync::LazyLock;

/// A heading in the middle of a line, after the end of a sentence.
static INLINE_HEADING: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = concat!(
        r"(?i)[^0-9\s][.;]\s+(?<after_sentence>(key |main )?(in|ex|non-in)clusion( criteria)?\s*:)",
        r"|\S\s+(?<after_words>(?-i:E)xclusion criteria\s*:)"
    );
    Regex::new(pattern).expect("the pattern is valid")
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CriterionKind {
    Inclusion,
    Exclusion,
}

#[derive(Default)]
pub struct Criteria<'a> {
    pub items: Vec<(CriterionKind, String)>,
    /// The items below these are on neither side.
    pub unclear_headings: Vec<&'a str>,
}

/// Indented items belong to the one above, and text under no clear heading is no item.
pub fn criteria(markdown: &str) -> Criteria<'_> {
    let lines: Vec<&str> = markdown
        .lines()
        .filter(|line| !line.trim().is_empty())
        .flat_map(cut_at_headings)
        .collect();

    let mut criteria = Criteria::default();
    // The side of the last heading. `None` before the first, and under an unclear one.
    let mut side = None;
    let mut has_open_item = false;

    for (index, &whole) in lines.iter().enumerate() {
        let following = &lines[index + 1..];
        let line = read_line(whole, following);
        let mut item = line.text;

        // A sentence within an item speaks of that item alone.
        let is_nested = has_open_item && whole.starts_with("  ");
        let may_be_heading = !is_nested || Words::of(line.text).is_title();
        if may_be_heading && let Some((mut found, after_colon)) = heading(&line, side) {
            if is_nested && comes_again(&line, following) {
                // The registry's formatter has left a copy of the heading in a list that goes on.
                if following.first().is_some_and(|next| indentation(next) > 0) {
                    continue;
                }
                found = Heading::Unclear;
            }

            side = match found {
                Heading::Of(side) => Some(side),
                Heading::Unclear => {
                    criteria.unclear_headings.push(line.text);
                    None
                }
            };
            item = after_colon;
            has_open_item = false;
        }

        match (side, criteria.items.last_mut()) {
            (Some(_), Some((_, open_item))) if has_open_item && is_nested => {
                open_item.extend([" ", whole])
            }
            (Some(side), _) if !item.is_empty() => {
                criteria.items.push((side, item.to_owned()));
                has_open_item = true;
            }
            _ => {}
        }
    }

    criteria
}

/// `Inclusion criteria: adult. Exclusion criteria: pregnant` is two lines.
fn cut_at_headings(line: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    for found in INLINE_HEADING.captures_iter(line) {
        // Without the end of a sentence, only a colon shows that the words before are no part of the heading.
        let after_colon = found
            .name("after_words")
            .filter(|heading| line[start..heading.start()].contains(':'));
        if let Some(heading) = found.name("after_sentence").or(after_colon) {
            pieces.push(&line[start..heading.start()]);
            start = heading.start();
        }
    }
    pieces.push(&line[start..]);
    pieces
}

fn read_line<'a>(whole: &'a str, following: &[&str]) -> CriteriaLine<'a> {
    let text = without_marker(whole.trim());
    CriteriaLine {
        text,
        is_list_item: text.len() < whole.trim().len(),
        has_children: following
            .first()
            .is_some_and(|next| indentation(next) > indentation(whole)),
    }
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Whether the next title at the margin is this one again.
fn comes_again(heading: &CriteriaLine<'_>, following: &[&str]) -> bool {
    let mut titles = following
        .iter()
        .map(|line| (indentation(line), Words::of(line)))
        .filter(|(_, words)| words.is_title());
    let Some((indentation, words)) = titles.next() else {
        return false;
    };

    indentation == 0 && words == Words::of(heading.text)
}

/// Takes off `1. `, `* ` or `- `.
fn without_marker(line: &str) -> &str {
    let after_number = line.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let rest = if after_number.len() < line.len() {
        after_number.strip_prefix(". ")
    } else {
        None
    };
    rest.or(line.strip_prefix("* "))
        .or(line.strip_prefix("- "))
        .unwrap_or(line)
        .trim_start()
}

#[cfg(test)]
mod tests {
    use super::super::values::plain;
    use super::*;

    /// `+` before an inclusion criterion, and `-` before an exclusion criterion.
    fn sides(text: &str) -> Vec<String> {
        let sign = |side| {
            if side == CriterionKind::Inclusion {
                '+'
            } else {
                '-'
            }
        };
        criteria(text)
            .items
            .into_iter()
            .map(|(side, item)| format!("{}{}", sign(side), plain(&item)))
            .collect()
    }

    fn under(heading: &str) -> String {
        format!("Inclusion Criteria:\n\n* Adult\n\n{heading}\n\n* Pregnant")
    }

    #[test]
    fn items_fall_under_their_own_heading() {
        let text = "Preface\n\nKey Inclusion Criteria: all of\n\n1. Adult\n   * or nearly\n2. Meets no exclusion criteria\n\n\
                    EXCLUSION CRITERIA\n\n* 1.5 mg daily\n\nInclusion and exclusion criteria of part B:\n\n* Unclear";

        assert_eq!(
            sides(text),
            [
                "+all of",
                "+Adult * or nearly",
                "+Meets no exclusion criteria",
                "-1.5 mg daily"
            ]
        );
    }

    #[test]
    fn exclusion_is_announced_in_many_ways() {
        for heading in [
            "Participant Exclusion Criteria",
            "Donor exclusion criterion",
            "Cohort B - Exclusion Criteria",
            "Criteria for exclusion",
            "**Exclusion Criteria:**",
            "\\*\\*Exclusion Criteria:\\*\\*",
            "EXCLUSIONS",
            "Exclusion for donors:",
            "Caregiver exclusion:",
            "Non inclusion criteria :",
            "Ineligibility criteria",
            "2. Exclusion criteria for part B:",
            "* Patient Exclusion Criteria",
            "Patients will be excluded if:",
            "Patients with any of the following are ineligible.",
            "A subject is not eligible for inclusion if any of the following criteria are met:",
            "Subjects must meet none of the following exclusion criteria:",
        ] {
            assert_eq!(sides(&under(heading)), ["+Adult", "-Pregnant"], "{heading}");
        }
    }

    #[test]
    fn items_under_an_unclear_heading_have_no_side() {
        for heading in [
            "Withdrawal Criteria:",
            "Patients must not have:",
            "Contraindications:",
            "Absence of the following:",
            "To be eligible, patients must have none of the following:",
            "* No history of the following:",
            "* MRI exclusion criteria: a pacemaker",
            "Inclusion/Exclusion Criteria for donors",
        ] {
            assert_eq!(sides(&under(heading)), ["+Adult"], "{heading}");
            assert_eq!(
                criteria(&under(heading)).unclear_headings.len(),
                1,
                "{heading}"
            );
        }

        assert_eq!(
            sides("Exclusion:\n* Cancer\n\nThe following are allowed:\n* Warts"),
            ["-Cancer"]
        );
    }

    #[test]
    fn an_item_that_only_sounds_like_a_heading_is_an_item() {
        let text = "Exclusion Criteria:\n* Inclusion body myositis\n* Does not meet the inclusion criteria\n\
                    * Inclusion in another trial\n* Asthma";
        let expected = [
            "-Inclusion body myositis",
            "-Does not meet the inclusion criteria",
            "-Inclusion in another trial",
            "-Asthma",
        ];

        assert_eq!(sides(text), expected);

        assert_eq!(
            sides(&under("Women without gout:")),
            ["+Adult", "+Women without gout:", "+Pregnant"]
        );

        let text = "Inclusion Criteria:\n* None of the following:\n  * Gout\n* Adult";
        assert_eq!(sides(text), ["+None of the following: * Gout", "+Adult"]);
    }

    #[test]
    fn a_heading_may_stand_inside_a_line() {
        assert_eq!(
            sides("Inclusion criteria: adult. Exclusion criteria: pregnant"),
            ["+adult.", "-pregnant"]
        );
        assert_eq!(
            sides("Inclusion Criteria: over 18 Exclusion Criteria: pregnant"),
            ["+over 18", "-pregnant"]
        );
    }

    #[test]
    fn a_stray_copy_of_a_heading_does_not_end_the_list() {
        let start =
            "Inclusion Criteria:\n1. Infected:\n   1. By swab, OR\n\n      Exclusion Criteria:\n";
        let text = format!("{start}   2. By serum\n2. Adult\n\nExclusion Criteria:\n1. Pregnant");

        assert_eq!(
            sides(&text),
            [
                "+Infected: 1. By swab, OR 2. By serum",
                "+Adult",
                "-Pregnant"
            ]
        );

        // With no second heading, the indented one is the real one.
        assert_eq!(
            sides(&format!("{start}2. Pregnant")),
            ["+Infected: 1. By swab, OR", "-Pregnant"]
        );
    }
}
