//! The dialect, beside the answers of Virtuoso 7.2.5.

use super::*;
use crate::sparql::dialect::DialectError;

const DATA: &str = r#"
:drugs {
  :aspirin a :Drug ; rdfs:label "Aspirin"@en, "Acetylsalicylsaeure"@de ; :dose 300 ; :target :ptgs1, :ptgs2 .
  :heparin a :Drug ; rdfs:label "Heparin"@en ; :dose 20 ; :target :f2 .
  :water a :Drug ; :dose 1000 ; :note "50% H2O_x" .
}
:genes {
  :ptgs1 a :Gene ; :symbol "PTGS1" .
  :ptgs2 a :Gene ; :symbol "PTGS2" .
  :f2 a :Gene ; :symbol "F2" .
  :a :next :b . :b :next :c . :c :next :d .
}
"#;

/// Each query with what Virtuoso answers on [`DATA`]: the header and then the rows, with `; ` between them.
fn answers() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("virtuoso_answers.tsv").lines().skip(1);
    lines.map(|line| line.split_once('\t').unwrap())
}

#[test]
fn the_answers_are_those_of_virtuoso() {
    let fixture = Fixture::of_trig(DATA);
    for (query, expected) in answers() {
        let table = fixture.table(query, Inference::NONE);
        let table = table.unwrap_or_else(|error| panic!("{query}: {error}"));
        assert_eq!(table.join("; "), expected, "{query}");
    }
}

#[test]
fn strict_mode_takes_the_standard_forms_and_no_others() {
    let mut fixture = Fixture::of_trig(DATA);
    fixture.limits.strict = true;

    // Aspirin has two targets, and heparin one.
    for (query, expected) in [
        (
            "SELECT ?drug (COUNT(*) AS ?n) { ?s :target ?t } GROUP BY (?s AS ?drug) ORDER BY ?drug",
            ["drug n", "aspirin 2", "heparin 1"],
        ),
        (
            "SELECT (COUNT(?t) AS ?n) (?n * 10 AS ?m) { ?s :target ?t } GROUP BY ?s ORDER BY ?s",
            ["n m", "2 20", "1 10"],
        ),
    ] {
        assert_eq!(fixture.table(query, Inference::NONE).unwrap(), expected);
    }

    for query in [
        "SELECT (STR(?l) AS ?l) { ?s rdfs:label ?l }",
        "SELECT (LANG(?l) AS ?k) { ?s rdfs:label ?l } GROUP BY LANG(?l)",
        "SELECT * { ?s :symbol ?y FILTER (?y LIKE 'F%') }",
        "SELECT * { :a :next{2} ?o }",
        "SELECT * { ?s :dose ?d FILTER (?d > 1 AND ?d < 9) }",
        "SELECT * { { SELECT * FROM :genes { ?s ?p ?o } } }",
        "SELECT * { SERVICE :far { ?s :next{2} ?o } }",
    ] {
        let outcome = fixture.table(query, Inference::NONE);
        let is_refused = matches!(
            outcome,
            Err(QueryError::Dialect(DialectError::Syntax { .. }))
        );
        assert!(is_refused, "{query}: {outcome:?}");
    }
}

#[test]
fn what_is_unsupported_is_refused_by_name_with_advice() {
    let fixture = Fixture::of_trig(DATA);
    for (query, name, advice) in [
        (
            "ASK { ?l bif:contains 'a' OPTION (score ?n) }",
            "`score`",
            "sort by",
        ),
        (
            "ASK { FILTER bif:sprintf('%s', 1) }",
            "bif:sprintf",
            "CONCAT",
        ),
        (
            "ASK { FILTER bif:lower(1, 2) }",
            "bif:lower with 2",
            "standard",
        ),
        (
            "ASK { FILTER fn:string-join(1) }",
            "fn:string-join",
            "CONCAT",
        ),
        (
            "ASK { ?l bif:xpath_contains '/a' }",
            "bif:xpath_contains",
            "FILTER",
        ),
        ("ASK { FILTER (?a LIKE ?b) }", "LIKE", "REGEX"),
        ("ASK { :a :next{1,5000} ?o }", "counted path", "`+`"),
        (
            "ASK { ?s :next ?o OPTION (TRANSITIVE, t_step(?s) AS ?via) }",
            "`t_step`",
            "UNION",
        ),
        (
            "ASK { FILTER (?s IN (SELECT ?x { ?x a :Gene })) }",
            "IN with a subquery",
            "EXISTS",
        ),
        (
            "SELECT (SELECT ?s ?o { ?s :next ?o }) {}",
            "several columns",
            "one column",
        ),
        (
            "SELECT GROUP_CONCAT(?s, ?o) { ?s :next ?o }",
            "separator",
            "SEPARATOR",
        ),
        (
            "SELECT COUNT DISTINCT ?s ?o { ?s :next ?o }",
            "COUNT DISTINCT",
            "SELECT DISTINCT",
        ),
        ("SELECT * NOT FROM :genes { ?s ?p ?o }", "NOT FROM", "GRAPH"),
        (
            "DEFINE input:default-graph-exclude :genes ASK {}",
            "graph-exclude",
            "FROM",
        ),
    ] {
        let outcome = fixture.table(query, Inference::NONE);
        let Err(QueryError::Dialect(DialectError::Unsupported {
            construct, instead, ..
        })) = outcome
        else {
            panic!("{query}: {outcome:?}");
        };
        assert!(construct.contains(name), "{query}: {construct}");
        assert!(instead.contains(advice), "{query}: {instead}");
    }
}

#[test]
fn a_query_that_is_cut_or_spliced_gives_an_answer_or_an_error() {
    let fixture = Fixture::of_trig(DATA);
    let queries: Vec<Vec<&str>> = answers()
        .map(|(query, _)| query.split(' ').collect())
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut answered = 0;

    for _ in 0..3000 {
        let mut words = random.choice(&queries).unwrap().clone();
        let other = random.choice(&queries).unwrap();
        let start = random.usize(..other.len());
        let end = other.len().min(start + random.usize(..4));

        let at = random.usize(..words.len());
        let cut = words.len().min(at + random.usize(..3));
        words.splice(at..cut, other[start..end].iter().copied());

        match fixture.table(&words.join(" "), Inference::NONE) {
            Ok(_) => answered += 1,
            Err(error) => assert!(error.to_string().len() < 300, "{error}"),
        }
    }
    assert!(answered > 100, "{answered}");
}
