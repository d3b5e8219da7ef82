//! The cache of answers.

use super::running::Server;
use super::{home_with, numbers};

const COUNT: &str = "SELECT (COUNT(*) AS ?n) { ?s <x:n> ?o }";

#[test]
fn only_the_same_repeatable_question_is_answered_from_the_cache() {
    let home = home_with(&numbers(0, 3));
    let server = Server::start(&home);

    assert_eq!(
        [
            server.query(COUNT, "").rows(),
            server.query(COUNT, "").rows()
        ],
        [["3"], ["3"]]
    );

    assert_eq!(
        server.query(COUNT, "default-graph-uri=x:none").rows(),
        ["0"]
    );
    assert_eq!(
        server
            .post("/sparql?format=tsv", "application/sparql-query", COUNT)
            .text(),
        "?n\n3\n"
    );

    let fresh = || server.query("SELECT (UUID() AS ?u) {}", "").rows();
    assert_ne!(fresh(), fresh());
    assert_eq!(server.metric("cache_hits_total"), 1);

    let server = Server::spawn(&mut home.command(&["serve", "--no-cache"]));
    assert_eq!(
        [
            server.query(COUNT, "").rows(),
            server.query(COUNT, "").rows()
        ],
        [["3"], ["3"]]
    );
    assert_eq!(server.metric("cache_hits_total"), 0);
}

#[test]
fn the_cache_keeps_to_its_budget() {
    let home = home_with(&numbers(0, 3));
    let server = Server::start(home.settings("[server]\ncache = '16K'"));

    for number in (0..100).chain([99, 0]) {
        assert_eq!(
            server
                .query(&format!("SELECT ({number} AS ?n) {{}}"), "")
                .rows(),
            [number.to_string()]
        );
    }

    // Of the two that were asked again, 99 was still there and 0 had been pushed out.
    assert!((8_000..=16_384).contains(&server.metric("cache_bytes")));
    assert_eq!(server.metric("cache_hits_total"), 1);
}
