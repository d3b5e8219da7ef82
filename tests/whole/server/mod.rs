//! `bioquad serve`, asked over loopback.

mod cache;
mod dumps;
mod federation;
mod inference;
mod limits;
mod linked_data;
mod operating;
mod protocol;
mod readers;
mod refreshing;
pub mod running;
mod searching;
mod virtuoso;
mod w3c;
mod xml;

use crate::support::Home;

const EX: &str = "http://example.org/";
/// On [`numbers`] with 200 or more, this counts for longer than any test waits, and writes nothing meanwhile.
const SILENT_RUNAWAY: &str = "SELECT (SUM(?a + ?b + ?c + ?d + ?e) AS ?n) { ?s <x:n> ?a . ?t <x:n> ?b . ?u <x:n> ?c . ?v <x:n> ?d . ?w <x:n> ?e }";
/// This one writes without end.
const LOUD_RUNAWAY: &str =
    "SELECT * { ?s <x:n> ?a . ?t <x:n> ?b . ?u <x:n> ?c . ?v <x:n> ?d . ?w <x:n> ?e }";

/// Publishes Turtle or TriG, in which `:` is [`EX`].
fn publish(home: &Home, source: &str, trig: &str, flags: &[&str]) {
    let file = home.write("input.trig", format!("@prefix : <{EX}> .\n{trig}"));
    home.ok(&[
        &["import", &file, "--name", source, "--no-text-index"],
        flags,
    ]
    .concat());
}

fn home_with(trig: &str) -> Home {
    let home = Home::new();
    publish(&home, "lab", trig, &[]);
    home
}

/// `count` subjects, whose `<x:n>` count up from `first`.
fn numbers(first: usize, count: usize) -> String {
    (0..count)
        .map(|at| format!(":s{at} <x:n> {} .\n", first + at))
        .collect()
}
