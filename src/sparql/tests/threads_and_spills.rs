//! Neither threads nor a lack of memory change an answer.

use super::differential::{compare, oracle};
use super::generator::{Generator, PREFIX};
use super::*;
use crate::display::ByteSize;
use crate::sparql::batch::BATCH_ROWS;

#[test]
fn rows_come_in_the_same_order_with_any_number_of_threads() {
    let mut generator = Generator(fastrand::Rng::with_seed(11));
    let mut fixture = Fixture::with_delta(&generator.quads(900, 120, 2));
    let mut long_answers = 0;

    for _ in 0..80 {
        let query = format!(
            "{PREFIX}SELECT * {{ {{ {} }} }} LIMIT 500",
            generator.select(1)
        );
        let [alone, two, five] = [1, 2, 5].map(|threads| {
            fixture.limits.threads = threads;
            fixture.rows(&query).unwrap()
        });

        assert!(alone == two && alone == five, "{query}");
        long_answers += usize::from(alone.len() > 2 * BATCH_ROWS);
    }
    assert!(long_answers > 10);
}

#[test]
fn sorts_groups_and_sets_spill_and_agree() {
    let quads = Generator(fastrand::Rng::with_seed(3)).quads(6000, 1500, 2);
    let oracle = oracle(&quads);
    let folder = tempfile::tempdir().unwrap();

    let mut fixture = Fixture::with_delta(&quads);
    fixture.limits.memory = ByteSize(64 << 10);
    fixture.limits.spill_dir = Some(folder.path().into());

    for query in [
        "SELECT ?s ?o { ?s :p0 ?o } ORDER BY DESC(?o) ?s",
        "SELECT ?t { ?s :p0 ?o BIND(CONCAT(STR(?o), STR(?s)) AS ?t) } ORDER BY ?t OFFSET 50 LIMIT 900",
        "SELECT DISTINCT ?s ?o { ?s ?p ?o }",
        "SELECT DISTINCT ?t { ?s ?p ?o BIND(STR(?s) AS ?t) }",
        "SELECT DISTINCT ?s ?p { ?s ?p ?o FILTER isIRI(?o) } ORDER BY ?o ?s ?p",
        "SELECT (COUNT(DISTINCT *) AS ?n) (COUNT(DISTINCT STR(?s)) AS ?m) { ?s ?p ?o }",
        "SELECT ?s (COUNT(DISTINCT ?o) AS ?n) (COUNT(*) AS ?m) (MAX(STR(?o)) AS ?last) { ?s ?p ?o } GROUP BY ?s",
        "SELECT ?t (SUM(?v) AS ?n) (AVG(?v * 1.5) AS ?a) (SUM(?v * 1e0) AS ?d) (MIN(?v) AS ?least)
            (STRLEN(GROUP_CONCAT(STR(?v))) AS ?length) { ?s ?p ?o ; :p3 ?v BIND(STR(?s) AS ?t) } GROUP BY ?t",
    ] {
        let plan = compare(&fixture, &oracle, query);
        assert!(plan.contains("[spilled to disk]"), "{query}\n{plan}");
    }
}

#[test]
fn a_spill_file_has_no_name_to_leave_behind() {
    let folder = tempfile::tempdir().unwrap();
    let mut fixture = Fixture::new(Generator(fastrand::Rng::with_seed(3)).quads(3000, 1500, 1));
    fixture.limits.memory = ByteSize(64 << 10);
    let query = "SELECT * { ?s ?p ?o } ORDER BY ?s";

    fixture.limits.spill_dir = Some(folder.path().join("absent"));
    assert!(matches!(
        fixture.rows(query),
        Err(QueryError::SpillFile { .. })
    ));

    fixture.limits.spill_dir = Some(folder.path().into());
    let mut most_files = 0;
    let prepared = fixture.engine().prepare(query).unwrap();
    prepared
        .for_each(&Control::new(None), |_| {
            most_files = most_files.max(folder.path().read_dir()?.count());
            Ok(())
        })
        .unwrap();
    assert_eq!(most_files, 0);
}
