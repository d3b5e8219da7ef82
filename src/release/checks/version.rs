//! Whether upstream has gone back in time.

use super::Objection;
use crate::release::Report;
use std::cmp::Ordering;
use std::ops::Range;

/// Four digits outside this range are taken for a build or serial number.
const PLAUSIBLE_YEARS: Range<u16> = 1970..2200;

pub(super) fn steps_back(before: &Report, now: &Report) -> Option<Objection> {
    older_version(before, now).or_else(|| older_file(before, now))
}

fn older_version(before: &Report, now: &Report) -> Option<Objection> {
    let published = before.upstream_version.as_ref()?;
    let candidate = now.upstream_version.as_ref()?;
    let order = compare_versions(candidate, published)?;

    order.is_lt().then(|| Objection::OlderVersion {
        before: published.clone(),
        now: candidate.clone(),
    })
}

/// One file of several may go back while the others, and so the version, go on.
fn older_file(before: &Report, now: &Report) -> Option<Objection> {
    let earlier: hashbrown::HashMap<_, _> = before
        .inputs
        .iter()
        .map(|input| (&input.name, input))
        .collect();

    now.inputs.iter().find_map(|input| {
        let published = earlier
            .get(&input.name)
            .filter(|published| published.sha256 != input.sha256)?;
        let before = published.last_modified?;
        let now = input.last_modified?;

        (now < before).then(|| Objection::OlderFile {
            name: input.name.clone(),
            before,
            now,
        })
    })
}

/// Compares two versions number by number. `None` if they are of different forms, or of one that does not sort.
pub(in crate::release) fn compare_versions(a: &str, b: &str) -> Option<Ordering> {
    // In `31:12:2019` and `Dec 31 2019` only the year is known to come first.
    if let (Some(a), Some(b)) = (trailing_year(a), trailing_year(b)) {
        return Some(a.cmp(&b)).filter(|order| order.is_ne());
    }

    // In `12/31/19` not even the year can be told.
    let is_short_date = a.split('/').count() == 3 && a.split('/').all(|part| part.len() <= 2);
    if is_short_date || !words(a).eq(words(b)) {
        return None;
    }
    Some(numbers(a).cmp(numbers(b)))
}

fn digit_runs(version: &str) -> impl Iterator<Item = &str> {
    version
        .split(|c: char| !c.is_ascii_digit())
        .filter(|run| !run.is_empty())
}

/// As keys that sort like the numbers, however long they are.
fn numbers(version: &str) -> impl Iterator<Item = (usize, &str)> {
    digit_runs(version)
        .map(|run| run.trim_start_matches('0'))
        .map(|digits| (digits.len(), digits))
}

/// What stands between the numbers, apart from the points that only add a level.
fn words(version: &str) -> impl Iterator<Item = &str> {
    version
        .split(|c: char| c.is_ascii_digit())
        .filter(|word| !matches!(*word, "" | "."))
}

/// The year of a date that starts with its day or month.
fn trailing_year(version: &str) -> Option<u16> {
    let year = |word: &str| {
        word.parse()
            .ok()
            .filter(|year| word.len() == 4 && PLAUSIBLE_YEARS.contains(year))
    };

    let starts_with_day = digit_runs(version).next()?.len() <= 2;
    if !starts_with_day {
        return None;
    }
    version
        .split(|c: char| !c.is_ascii_alphanumeric())
        .find_map(year)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_sort_by_their_numbers() {
        for (older, newer) in [
            ("9", "10"),
            ("5.1.9", "5.1.12"),
            ("5.1", "5.1.1"),
            ("WS99", "WS298"),
            ("26n1999", "26n2001"),
            ("26n1700", "27n0001"),
            ("releases/2025-12-31", "releases/2026-01-01"),
            ("31:12:2019 10:00", "01:01:2020 09:00"),
        ] {
            assert_eq!(
                compare_versions(older, newer),
                Some(Ordering::Less),
                "{older}"
            );
            assert_eq!(
                compare_versions(newer, older),
                Some(Ordering::Greater),
                "{older}"
            );
        }
    }

    #[test]
    fn versions_of_doubtful_order_are_not_compared() {
        for (a, b) in [
            ("31:01:2020", "01:02:2020"),
            ("12/31/19", "01/01/20"),
            ("2026-01-01", "239"),
            ("a1b", "c2d"),
        ] {
            assert_eq!(compare_versions(a, b), None, "{a}");
        }
    }
}
