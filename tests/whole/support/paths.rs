//! Follows predicates through a dump.

use super::Dump;

/// What a row of predicates leads to, sorted.
pub fn along<'a>(dump: &'a Dump, subject: &'a str, path: &[&str]) -> Vec<&'a str> {
    let mut reached = vec![subject];
    for predicate in path {
        reached = reached
            .iter()
            .flat_map(|node| dump.objects(node, predicate))
            .collect();
    }

    reached.sort_unstable();
    reached
}

/// The English titles of what a predicate leads to, sorted and without their quotes.
pub fn titles<'a>(dump: &'a Dump, subject: &'a str, predicate: &str) -> Vec<&'a str> {
    let unquoted = |literal: &'a str| literal.strip_prefix('"')?.strip_suffix("\"@en");

    along(dump, subject, &[predicate, "dct:title"])
        .into_iter()
        .map(|literal| unquoted(literal).unwrap())
        .collect()
}

/// The one subject of a predicate and an object.
#[track_caller]
pub fn only<'a>(dump: &'a Dump, predicate: &str, object: &str) -> &'a str {
    let subjects = dump.subjects(predicate, object);
    assert_eq!(subjects.len(), 1, "{predicate} {object}: {subjects:?}");
    subjects[0]
}
