//! Values on which Oxigraph is no oracle. They follow from SPARQL 1.1, XPath's functions and XML Schema.

use super::*;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode};

const PROLOGUE: &str = "PREFIX : <http://e/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> ";

fn fixture(strict: bool) -> Fixture {
    let iri = |name: &str| Term::from(NamedNode::new_unchecked(format!("http://e/{name}")));
    let mut fixture = Fixture::new([
        [
            iri("a"),
            iri("rank"),
            Literal::new_typed_literal("007", xsd::INTEGER).into(),
            iri("g"),
        ],
        [iri("a"), iri("kind"), iri("k"), iri("g")],
        [iri("b"), iri("kind"), iri("k"), iri("g")],
    ]);
    fixture.limits.strict = strict;
    fixture
}

/// The first column's texts, with `-` for no value.
fn column(fixture: &Fixture, query: &str) -> String {
    let text = |row: &Vec<Option<Term>>| match &row[0] {
        Some(Term::Literal(literal)) => literal.value().to_owned(),
        Some(other) => other.to_string(),
        None => "-".into(),
    };
    let rows = fixture.rows(&format!("{PROLOGUE}{query}")).unwrap();
    rows.iter().map(text).collect::<Vec<_>>().join(" ")
}

fn value(fixture: &Fixture, expression: &str) -> String {
    column(fixture, &format!("SELECT ({expression} AS ?v) {{}}"))
}

#[test]
fn the_standard_gives_these_values() {
    for fixture in [fixture(true), fixture(false)] {
        for (expression, expected) in [
            ("0 / 32.33", "0"),
            ("1 / 3 * 32.33", "10.776666666666666655"),
            ("(1 / 3) * (2 / 3) < 0.2223", "true"),
            ("1 / (1 / 3) > 3", "true"),
            ("1 / 0.0", "-"),
            ("ROUND(-2.5e0)", "-2"),
            ("IF('title'@en, 1, 2)", "1"),
            ("IF(''@en, 1, 2)", "2"),
            ("STR(STRDT('007', xsd:integer))", "007"),
            (
                "DATATYPE(STRDT('7', xsd:int))",
                "<http://www.w3.org/2001/XMLSchema#int>",
            ),
            ("xsd:integer(' 42\\n')", "42"),
            ("xsd:boolean(' true ')", "true"),
            ("xsd:date(' 2020-02-03')", "2020-02-03"),
            ("xsd:double('inf')", "-"),
            ("xsd:string(1.0e10)", "1.0E10"),
            ("xsd:string(1.25e-7)", "1.25E-7"),
            ("xsd:string(1.5e2)", "150"),
            ("SUBSTR('12345', 0, 3)", "12"),
            ("SUBSTR('12345', 5, -3)", ""),
            (r"REGEX('CAGCAG', '(CAG)\\1')", "true"),
            (r"REGEX('CAGCAT', '(CAG)\\1')", "false"),
            (r"REGEX('é', '\\p{IsBasicLatin}')", "false"),
            (r"REGEX('é', '^\\P{IsBasicLatin}$')", "true"),
            ("REPLACE('abcde', '[a-z-[aeiou]]', '_')", "a___e"),
            ("REPLACE('a1 b', '[^a-z-[0-9]]', '_')", "a1_b"),
            ("REPLACE('a&b', '[&&]', '_')", "a_b"),
            ("REGEX('a#b', 'a # b', 'x')", "true"),
            (r"REPLACE('abab', '(a)(b)\\1', '$2$1')", "bab"),
        ] {
            assert_eq!(value(&fixture, expression), expected, "{expression}");
        }
    }
}

#[test]
fn the_dialect_gives_values_only_where_the_standard_has_none() {
    let strict = fixture(true);
    let lenient = fixture(false);

    for (expression, expected) in [
        ("CONCAT('n=', 3, :a)", "n=3http://e/a"),
        ("xsd:integer('3'@en)", "3"),
        ("IRI('http://e/a'@en)", "<http://e/a>"),
        (":a < :b", "true"),
        ("REGEX(:a, 'e/a')", "true"),
        ("REGEX('Abc', 'abc'@en, 'I')", "true"),
        (
            "'2011-05-01'^^xsd:date > '2010-01-01T00:00:00Z'^^xsd:dateTime",
            "true",
        ),
        (
            "'2010-01-01'^^xsd:date < '2010-01-01T00:00:01Z'^^xsd:dateTime",
            "true",
        ),
        ("'2010-01-01'^^xsd:date < NOW()", "true"),
    ] {
        assert_eq!(value(&strict, expression), "-", "{expression}");
        assert_eq!(value(&lenient, expression), expected, "{expression}");
    }

    assert_eq!(value(&lenient, "STR(:a) = :a"), "false");
    assert_eq!(value(&lenient, "REGEX(10, '10')"), "-");
    assert_eq!(value(&lenient, r"REGEX('a.b', '^\\Qa.\\E(?=b)')"), "true");
}

#[test]
fn a_regular_expression_that_cannot_work_is_refused() {
    for expression in [
        "REGEX('a', '(')",
        "REGEX('a', 'a', 'z')",
        r"REGEX('a', '\\p{IsNoBlock}')",
        "REPLACE('a', 'b*', 'c')",
    ] {
        let answer = fixture(false).rows(&format!("SELECT ({expression} AS ?v) {{}}"));
        assert!(
            matches!(answer, Err(QueryError::Regex { .. })),
            "{expression}"
        );
        assert_eq!(value(&fixture(true), expression), "-");
    }
}

#[test]
fn the_dialect_aggregates_over_the_rows_that_have_a_value() {
    for (aggregate, expected) in [
        ("SUM(?r)", "7"),
        ("AVG(?r + 1)", "8"),
        ("SUM(DISTINCT ?r)", "7"),
        ("MIN(?r)", "007"),
        ("MAX(STR(?r))", "007"),
        ("GROUP_CONCAT(?r)", "007"),
        ("SUM(?k)", "-"),
        ("SUM(?r / 0)", "-"),
    ] {
        let query = format!(
            "SELECT ({aggregate} AS ?v) {{ ?s :kind ?k OPTIONAL {{ ?s :rank ?r }} }} GROUP BY ?k"
        );
        assert_eq!(column(&fixture(true), &query), "-", "{aggregate}");
        assert_eq!(column(&fixture(false), &query), expected, "{aggregate}");
    }
}

#[test]
fn a_made_term_meets_the_stored_one_and_a_subquery_runs_once() {
    let fixture = fixture(true);
    assert_eq!(
        column(
            &fixture,
            "SELECT ?s { BIND(STRDT('007', xsd:integer) AS ?r) ?s :rank ?r }"
        ),
        "<http://e/a>"
    );

    for join in [
        "?s :kind ?k { SELECT (UUID() AS ?u) {} }",
        "?s :kind ?k OPTIONAL { SELECT (UUID() AS ?u) {} }",
    ] {
        assert_eq!(
            column(
                &fixture,
                &format!("SELECT (COUNT(DISTINCT ?u) AS ?n) {{ {join} }}")
            ),
            "1"
        );
    }
    assert_eq!(
        column(
            &fixture,
            "SELECT (COUNT(DISTINCT ?u) AS ?n) { ?s :kind ?k BIND(UUID() AS ?u) }"
        ),
        "2"
    );
}
