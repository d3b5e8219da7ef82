//! Queries that reach a limit.

use super::generator::{Generator, PREFIX};
use super::*;
use crate::display::ByteSize;
use std::time::Duration;

const PRODUCT: &str = "?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o .";

fn fixture() -> Fixture {
    let mut fixture = Fixture::new(Generator(fastrand::Rng::with_seed(1)).quads(2000, 200, 1));
    fixture.limits.memory = ByteSize(2 << 20);
    fixture.limits.spill = Some(ByteSize(2 << 20));
    fixture
}

/// None of these would end within a lifetime.
#[test]
fn runaway_work_stops_at_the_time_limit() {
    let fixture = fixture();
    for query in [
        format!("SELECT (COUNT(*) AS ?count) {{ {PRODUCT} }}"),
        format!(
            "ASK {{ ?x ?y ?z MINUS {{ ?x ?y ?z {{ SELECT ?x (COUNT(*) AS ?count) {{ ?x ?y ?z . {PRODUCT} }} GROUP BY ?x }} }} }}"
        ),
        format!(
            "ASK {{ FILTER NOT EXISTS {{ {PRODUCT} FILTER(STR(?c) = CONCAT(STR(?f), STR(?i), STR(?l), STR(?o), 'x')) }} }}"
        ),
        format!(
            "SELECT (COUNT(*) AS ?count) {{ {} }}",
            (0..40)
                .map(|n| format!("VALUES ?v{n} {{ 1 2 3 4 }}"))
                .collect::<String>()
        ),
        format!("SELECT * {{ {PRODUCT} }} ORDER BY ?o LIMIT 1"),
    ] {
        let control = Control::new(Some(Duration::from_millis(50)));
        assert!(
            matches!(
                rows_of(&fixture.engine().prepare(&query).unwrap(), &control),
                Err(QueryError::Timeout { .. })
            ),
            "{query}"
        );
    }
}

#[test]
fn runaway_memory_or_spill_is_an_error() {
    let doubling: String = (0..60)
        .map(|n| format!("BIND(CONCAT(?v{n}, ?v{n}) AS ?v{})", n + 1))
        .collect();
    let squaring: String = (0..9)
        .map(|n| format!("BIND(REPLACE(?v{n}, '.', ?v{n}) AS ?v{})", n + 1))
        .collect();

    for query in [
        format!("SELECT * {{ {PRODUCT} }} ORDER BY ?a"),
        format!("SELECT (COUNT(DISTINCT *) AS ?count) {{ {PRODUCT} }}"),
        format!("SELECT (GROUP_CONCAT(STR(?a)) AS ?text) {{ {PRODUCT} }}"),
        format!("SELECT ?l ?o ?m ?j (COUNT(*) AS ?count) {{ {PRODUCT} }} GROUP BY ?l ?o ?m ?j"),
        format!("SELECT * {{ ?x ?y ?z OPTIONAL {{ SELECT * {{ {PRODUCT} }} OFFSET 1 }} }}"),
        format!("SELECT ?v60 {{ BIND('ab' AS ?v0) {doubling} }}"),
        format!("SELECT ?v9 {{ BIND('abcd' AS ?v0) {squaring} }}"),
    ] {
        assert!(
            matches!(
                fixture().rows(&query),
                Err(QueryError::Memory { .. } | QueryError::Spill { .. })
            ),
            "{query}"
        );
    }
}

#[test]
fn a_stream_of_computed_values_needs_no_memory_and_a_limit_ends_the_work() {
    let query = format!(
        "SELECT (CONCAT(STR(?m), STR(?n), STR(?o), STR(?j), STR(?l)) AS ?text) {{ {PRODUCT} }} LIMIT 20000"
    );
    assert_eq!(fixture().rows(&query).unwrap().len(), 20_000);
}

#[test]
fn the_longest_accepted_chains_run() {
    let chains = [
        "?a :p3 ?v . ".repeat(2400),
        format!("?a :p3 ?v {}", "OPTIONAL { ?a :p3 ?v } ".repeat(1200)),
    ];

    for chain in chains {
        let rows =
            on_large_stack(|| fixture().rows(&format!("{PREFIX}SELECT ?a {{ {chain} }} LIMIT 1")))
                .unwrap();
        assert_eq!(rows.unwrap().len(), 1);
    }
}
