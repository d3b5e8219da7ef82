//! Seeded random queries, against Oxigraph's in-memory store.

use super::generator::{Generator, PREFIX};
use super::*;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxrdf::{GraphName, NamedNode, Quad};

/// Its default graph is the union, as a set.
pub(super) fn oracle(quads: &[[Term; 4]]) -> oxigraph::store::Store {
    let store = oxigraph::store::Store::new().unwrap();
    for [subject, predicate, object, graph] in quads.iter().cloned() {
        let [subject, predicate, graph] =
            [subject, predicate, graph].map(|term| NamedNode::try_from(term).unwrap());
        let quad = Quad::new(subject, predicate, object, graph);
        store
            .extend([
                Quad {
                    graph_name: GraphName::DefaultGraph,
                    ..quad.clone()
                },
                quad,
            ])
            .unwrap();
    }
    store
}

fn expected(oracle: &oxigraph::store::Store, query: &str, columns: &[oxrdf::Variable]) -> Rows {
    match SparqlEvaluator::new()
        .without_optimizations()
        .parse_query(query)
        .unwrap()
        .on_store(oracle)
        .execute()
        .unwrap()
    {
        QueryResults::Solutions(solutions) => {
            let row = |solution: spareval::QuerySolution| {
                columns
                    .iter()
                    .map(|column| solution.get(column).cloned())
                    .collect()
            };
            assert_eq!(solutions.variables().len(), columns.len());
            solutions.map(|solution| row(solution.unwrap())).collect()
        }
        QueryResults::Boolean(holds) => Vec::from_iter(holds.then(Vec::new)),
        QueryResults::Graph(triples) => {
            let rows = triples.map(|triple| triple.unwrap()).map(|t| {
                vec![
                    Some(t.subject.into()),
                    Some(t.predicate.into()),
                    Some(t.object),
                ]
            });
            rows.collect::<std::collections::HashSet<_>>()
                .into_iter()
                .collect()
        }
    }
}

/// Compares the answers, and returns the plan.
#[track_caller]
pub(super) fn compare(fixture: &Fixture, oracle: &oxigraph::store::Store, query: &str) -> String {
    let query = format!("{PREFIX}{query}");
    let prepared = fixture.engine().prepare(&query).unwrap();
    let is_ordered = query.rsplit('}').next().unwrap().contains("ORDER BY");

    let [found, expected] = [
        fixture.rows(&query).unwrap(),
        expected(oracle, &query, &prepared.variables()),
    ]
    .map(|rows| {
        let show = |row: Vec<Option<Term>>| {
            row.iter()
                .map(|term| term.as_ref().map_or("-".into(), Term::to_string))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let mut rows: Vec<_> = rows.into_iter().map(show).collect();
        if !is_ordered {
            rows.sort();
        }
        rows
    });

    let plan = prepared.explain(&Control::new(None)).unwrap();
    let first = found
        .iter()
        .zip(&expected)
        .find(|(found, expected)| found != expected);
    assert!(
        found == expected,
        "{query}\n{plan}{} rows for {}; first difference: {first:?}",
        found.len(),
        expected.len()
    );
    plan
}

#[test]
fn random_queries_agree_and_reach_every_method() {
    let mut plans = String::new();
    for seed in 0..8 {
        let mut generator = Generator(fastrand::Rng::with_seed(seed));
        let quads = generator.quads(45, 5, 1 + seed as u32 % 3);
        let fixture = match seed % 2 {
            0 => Fixture::new(quads.clone()),
            _ => Fixture::with_delta(&quads),
        };
        let oracle = oracle(&quads);

        for number in 0..150 {
            let query = match number % 25 {
                0 => format!("ASK {{ {} }}", generator.group(1)),
                1 => format!(
                    "CONSTRUCT {{ ?a :q ?b . ?c ?d :n1 }} {{ {} }}",
                    generator.group(1)
                ),
                2 => format!(
                    "SELECT * FROM :g0 FROM NAMED :g1 FROM NAMED :g2 {{ {} }}",
                    generator.group(1)
                ),
                3 => format!("DESCRIBE ?a {{ {} }}", generator.triple()),
                _ => generator.select(2),
            };
            plans += &compare(&fixture, &oracle, &query);
        }
    }

    for method in [
        "[index scan by subject]",
        "[index scan by object]",
        "[range scan by object]",
        "[merge join]",
        "[index join]",
        "  filter exists",
        "  filter not exists",
        "  exists",
        "[counted from the index]",
        "[counted from the index by",
        "  hash join",
        "  top ",
        "values of the filter",
        "  without ",
        "  minus",
        "  optional",
        "  union",
        "  graph ",
        "  path ",
        "  group by",
        "  distinct",
    ] {
        assert!(plans.contains(method), "no query used {method}");
    }
}

/// Ranges that span blocks, and look-ups that jump far enough for hashing to pay.
#[test]
fn large_joins_and_counts_agree() {
    let quads = Generator(fastrand::Rng::with_seed(1)).quads(12_000, 500, 3);
    let fixture = Fixture::with_delta(&quads);
    let oracle = oracle(&quads);

    let cases = [
        (
            "SELECT (COUNT(*) AS ?n) (SUM(?v) AS ?sum) { ?a :p0 ?b . ?b :p1 ?c . ?a :p3 ?v }",
            "[hash join]",
        ),
        (
            "SELECT * { ?a :p0 :n7 . ?a :p1 ?b . ?b :p2 ?c }",
            "[index join",
        ),
        ("SELECT * { ?a :p4 \"b\" . ?a :p0 ?b . ?b :p3 8 }", " join]"),
        (
            "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p",
            "[counted from the index by ?p]",
        ),
        (
            "SELECT ?o (COUNT(?s) AS ?n) { ?s :p3 ?o } GROUP BY ?o ORDER BY DESC(?n) ?o",
            "[counted from the index by ?o]",
        ),
        (
            "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g",
            "[counted from the index by ?g]",
        ),
        (
            "SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s ?p ?o }",
            "[index scan by subject]",
        ),
        (
            "SELECT (COUNT(*) AS ?n) { GRAPH :g1 { ?s ?p ?o } }",
            "[counted from the index]",
        ),
        (
            "SELECT (COUNT(*) AS ?n) { GRAPH :g1 { ?s :p0 ?o } }",
            "[counted from the index]",
        ),
        (
            "SELECT ?o (COUNT(*) AS ?n) FROM :g2 { ?s :p1 ?o } GROUP BY ?o",
            "[counted from the index by ?o]",
        ),
        (
            "SELECT ?o (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?o",
            "group by ?o",
        ),
        (
            "SELECT ?s (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?s",
            "group by ?s",
        ),
        ("SELECT * FROM :g2 { ?s ?p ?o }", "[index scan"),
        (
            "SELECT ?s ?o { ?s :p3 ?o } ORDER BY DESC(?o) ?s LIMIT 30",
            "top 30",
        ),
        ("SELECT ?s ?o { ?s :p3 ?o } ORDER BY ?o DESC(?s)", "sort"),
        ("SELECT (COUNT(*) AS ?n) { ?s :p0+ :n3 . ?s :p3 4 }", "path"),
    ];

    for (query, method) in cases {
        let plan = compare(&fixture, &oracle, query);
        assert!(plan.contains(method), "{query}\n{plan}");
    }
}

#[test]
fn pages_without_an_order_add_up_to_the_whole() {
    let fixture = Fixture::new(Generator(fastrand::Rng::with_seed(2)).quads(600, 40, 2));
    for query in [
        "SELECT * { ?a :p0 ?b . ?b :p3 ?v }",
        "SELECT ?a ?v { ?a :p3 ?v } ORDER BY ?v",
        "SELECT ?a (COUNT(*) AS ?n) { ?a :p1 ?b } GROUP BY ?a",
    ] {
        let whole = fixture.rows(&format!("{PREFIX}{query}")).unwrap();
        let page = |offset| {
            fixture
                .rows(&format!("{PREFIX}{query} OFFSET {offset} LIMIT 7"))
                .unwrap()
        };

        assert!(
            whole.len() > 20
                && (0..whole.len())
                    .step_by(7)
                    .flat_map(page)
                    .eq(whole.iter().cloned()),
            "{query}"
        );
    }
}
