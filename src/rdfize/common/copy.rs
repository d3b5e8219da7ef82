//! JSON fields that become literals with no further logic.

use crate::formats::json::Field;
use crate::rdfize::Entity;

/// Writes one value under a predicate.
pub type Write = fn(Entity<'_, '_>, &str, Field<'_>);

/// Each rule is a path, a predicate and how to write what is there. An array gives one value an item.
pub fn copy<'r, 'd>(
    node: Entity<'r, 'd>,
    from: Field<'_>,
    rules: &[(&str, &str, Write)],
) -> Entity<'r, 'd> {
    for (path, predicate, write) in rules {
        for value in from.list(path) {
            write(node, predicate, value);
        }
    }
    node
}

pub fn text(node: Entity<'_, '_>, predicate: &str, value: Field<'_>) {
    node.text(predicate, value);
}

pub fn integer(node: Entity<'_, '_>, predicate: &str, value: Field<'_>) {
    node.integer(predicate, value);
}

pub fn boolean(node: Entity<'_, '_>, predicate: &str, value: Field<'_>) {
    node.boolean(predicate, value);
}

/// Without any time of day.
pub fn date(node: Entity<'_, '_>, predicate: &str, value: Field<'_>) {
    node.date(predicate, value);
}

pub fn url(node: Entity<'_, '_>, predicate: &str, value: Field<'_>) {
    node.link(predicate, node.output().url(value));
}
