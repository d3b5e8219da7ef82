//! What queries in the dialect mean.

use super::*;

/// Each case is a query and its answer: the header and then the rows, with `; ` between them.
fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let parsed = dialect(false)
            .parse(text)
            .unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(evaluate(parsed.query).join("; "), *expected, "{text}");
    }
}

#[test]
fn prefixes() {
    check(&[
        (
            "SELECT ?t { ex:3 rdf:type ex_vocabulary:Drug ; dc:title ?t }",
            "t; cancer drug",
        ),
        (
            "PREFIX dc: <http://purl.org/dc/elements/1.1/> ASK { ?s dc:title ?t }",
            "false",
        ),
        (
            "SELECT ('no:pe count(*), #' AS ?t) {} # no:pe {",
            "t; no:pe count(*), #",
        ),
    ]);
}

#[test]
fn select_lists() {
    check(&[
        ("SELECT count(*) { ?s a ?t }", "callret_0; 3"),
        (
            "select count(distinct(?t)), (count(*)) where { ?s a ?t }",
            "callret_0 callret_1; 2 3",
        ),
        (
            "SELECT count(?callret_0) { ?callret_0 a ?t }",
            "callret_0_; 3",
        ),
        (
            "SELECT DISTINCT(?t) { ?s a ?t } ORDER BY ?t",
            "t; Drug; Gene",
        ),
        (
            "SELECT ?s, ?n*2-1 AS ?m ?n IN (10) AS ?i { ?s ex_vocabulary:size ?n; a ?t } ORDER BY ?n",
            "s m i; 1 19 true; 2 39 false",
        ),
        (
            "SELECT 'a'@en AS ?a '1'^^xsd:integer ?b NOT EXISTS { ?s a 1 } AS ?c {}",
            "a callret_1 b c; a 1 - true",
        ),
    ]);
}

#[test]
fn implied_grouping() {
    check(&[
        (
            "SELECT ?t count(*) { ?s a ?t } ORDER BY DESC(count(*))",
            "t callret_1; Gene 2; Drug 1",
        ),
        (
            "SELECT ?t (count(?s) AS ?n) { ?s a ?t } HAVING (count(?s) > 1)",
            "t n; Gene 2",
        ),
        ("SELECT ?t { ?s a ?t } ORDER BY count(*) LIMIT 1", "t; Drug"),
        (
            "SELECT max(?n) { { SELECT ?t, count(*) AS ?n { ?s a ?t } } }",
            "callret_0; 2",
        ),
        (
            "SELECT ?t { ?s a ?t { SELECT count(*) { ?x a ?y } } } ORDER BY ?t",
            "t; Drug; Gene; Gene",
        ),
        ("SELECT (count(*) AS ?n) { ?s a 1 }", "n; 0"),
    ]);
}

#[test]
fn pragmas() {
    check(&[
        (
            "DEFINE sql:log-enable 3 DEFINE input:inference 'x' ASK { ?s a ?t }",
            "true",
        ),
        (
            "define input:default-graph-uri <http://bio2rdf.org/bio2rdf-ex-statistics> SELECT count(*) { ?s ?p ?o }",
            "callret_0; 1",
        ),
        (
            "DEFINE input:named-graph-uri 'http://bio2rdf.org/bio2rdf-ex-statistics' CONSTRUCT { ?s ?p ?o } { GRAPH ?g { ?s ?p ?o } }",
            "1 triples",
        ),
        (
            "DEFINE input:default-graph-uri ex_resource:bio2rdf.dataset.ex.R3 DESCRIBE ex:3",
            "2 triples",
        ),
    ]);
}

#[test]
fn old_graph_names() {
    // `@3` stands for the name that the graph had in Release 3.
    for (text, expected) in [
        (
            "SELECT count(*) FROM @3 FROM @4 { ?s ?p ?o }",
            "callret_0; 9",
        ),
        ("SELECT count(*) FROM @5 { ?s ?p ?o }", "callret_0; 1"),
        ("SELECT ?n { GRAPH @3.statistics { @3 ?p ?n } }", "n; 9"),
        ("SELECT ?s { ?s ex_vocabulary:in+ @4 }", "s; 1"),
        (
            "ASK { VALUES ?g { @4 } GRAPH ?g { ?s ?p ?o } FILTER EXISTS { ?s ?p ?o FILTER (?o IN (@3)) } }",
            "true",
        ),
        ("ASK { GRAPH @2 { ?s ?p ?o } }", "false"),
    ] {
        check(&[(
            &text.replace('@', "ex_resource:bio2rdf.dataset.ex.R"),
            expected,
        )]);
    }
}

#[test]
fn text_search() {
    check(&[
        (
            "SELECT ?s { ?t bif:contains 'cancer AND NOT drug' . ?s dc:title ?t }",
            "s; 1",
        ),
        (
            "SELECT ?s { ?s dc:title ?t FILTER <bif:contains>(?t, '\"IL-6\"') }",
            "s; 2",
        ),
        (
            "SELECT ?s { ?t bif:contains 'cancer', 'dru*' OPTIONAL { ?x a 1 } ?s dc:title ?t FILTER (?s != ex:2) }",
            "s; 3",
        ),
        (
            "SELECT ?s ?t { ?s a ?c OPTIONAL { ?s dc:title ?t . ?t bif:contains 'drug' } } ORDER BY ?s",
            "s t; 1 -; 2 -; 3 cancer drug",
        ),
        (
            "SELECT count(*) { { ?s ?p ?t . ?t bif:contains 'cancer' } UNION { ?s a ?c } }",
            "callret_0; 5",
        ),
        (
            "SELECT ?s { ?s a ?c MINUS { ?s ?p ?t . ?t bif:contains 'cancer' } }",
            "s; 2",
        ),
    ]);
}

#[test]
fn standard_syntax_that_is_easy_to_misread() {
    check(&[
        ("SELECT (CONCAT ('a', 'b') AS ?c) {}", "c; ab"),
        ("ASK { FILTER (1<2&&3>2) }", "true"),
        (
            "ASK { ex:1 (<http://bio2rdf.org/ex_vocabulary:size>|<x:y>) +10 }",
            "true",
        ),
    ]);
}

#[test]
fn long_chains_keep_every_member() {
    let chain = |member: &str, link: &str| {
        (0..37)
            .map(|n| member.replace('#', &n.to_string()))
            .collect::<Vec<_>>()
            .join(link)
    };
    let union = chain("{ BIND (# AS ?n) }", " UNION ");
    let any = chain("?n = 2 * #", " || ");
    let all = chain("?n != 3 * #", " && ");

    let sum: u32 = (0..37).sum();
    let kept = (0..37).filter(|n| n % 2 == 0 && n % 3 != 0).count();
    check(&[
        (
            &format!("SELECT count(*) sum(?n) {{ {union} }}"),
            &format!("callret_0 callret_1; 37 {sum}"),
        ),
        (
            &format!("SELECT count(*) {{ {union} FILTER ({any}) FILTER ({all}) }}"),
            &format!("callret_0; {kept}"),
        ),
    ]);
}

#[test]
fn strict_mode_is_left_alone() {
    let text = "ASK { GRAPH <http://bio2rdf.org/ex_resource:bio2rdf.dataset.ex.R3> { ?t <bif:contains> '(' FILTER regex(?t, 'a') } }";
    assert_eq!(
        dialect(true).parse(text).unwrap().query,
        SparqlParser::new().parse_query(text).unwrap()
    );

    for text in [
        "SELECT count(*) {}",
        "ASK { ?s rdf:type ?t }",
        "DEFINE a:b 1 ASK {}",
        "SELECT ?a, ?b {}",
    ] {
        assert!(
            matches!(dialect(true).parse(text), Err(DialectError::Syntax { .. })),
            "{text}"
        );
    }
}
