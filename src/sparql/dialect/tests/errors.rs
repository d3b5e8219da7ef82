//! How the dialect refuses a query.

use super::*;

#[test]
fn errors_point_into_the_original_text() {
    // `§` marks the fault.
    for (marked, cause) in [
        (
            "DEFINE a:b 1\nSELECT ?t, count(*)\n{ ?é a ?t §?t }",
            "unexpected `?t`",
        ),
        (
            "SELECT count(*), ?s { ?s ?p ?o } §LIMT 1",
            "unexpected `LIMT`",
        ),
        ("§SELCT * { ?s ?p ?o }", "unexpected `SELCT`"),
        ("ASK { ?s ?p §}", "unexpected `}`"),
        ("ASK { FILTER (1 + §) }", "unexpected `)`"),
        ("ASK { FILTER (§lenght(?x)) }", "unexpected `lenght`"),
        ("ASK { ?s §nope:x ?o }", "`nope` is not declared"),
        ("ASK { ?s §<relative> ?o }", "not a valid absolute IRI"),
        ("ASK { ?s §<http://a b> ?o }", "holds no space"),
        ("ASK §{ ?s ?p ?o", "never closed"),
        ("ASK { ?s ?p §'o }", "never closed"),
        ("ASK { FILTER (1 §}", "expected `)`"),
        ("SELECT ?s§", "ends too early"),
        ("§", "ends too early"),
        ("SELECT ?s { ?s ?p ?o } GROUP BY ?p§", "neither grouped"),
        (
            "ASK { { SELECT ?s { ?s ?p ?o } GROUP BY ?p §} ?a ?b ?c }",
            "neither grouped",
        ),
        (
            "ASK { BIND (2 AS ?o) BIND (1 AS ?o) §}",
            "BIND is overriding",
        ),
        (
            "ASK { ?o bif:contains 'a' .\n ?o bif:contains §'a AND' }",
            "a word is missing",
        ),
        ("ASK { FILTER §bif:contains(?o) }", "two arguments"),
    ] {
        let before: Vec<&str> = marked.split('§').next().unwrap().split('\n').collect();
        let error = dialect(false).parse(&marked.replace('§', "")).unwrap_err();
        let DialectError::Syntax {
            line,
            column,
            message,
        } = &error
        else {
            panic!("{marked}: {error}")
        };

        assert_eq!(
            (*line, *column),
            (before.len(), before.last().unwrap().chars().count() + 1),
            "{marked}: {error}"
        );
        assert!(message.contains(cause), "{marked}: {error}");
    }
}

#[test]
fn updates_are_told_apart() {
    for text in [
        "insert data { <a:b> <a:b> 1 }",
        "PREFIX a: <a:> WITH a:g DELETE {} WHERE {}",
        "# note\nDROP ALL",
    ] {
        assert_eq!(dialect(false).parse(text), Err(DialectError::Update));
        assert_eq!(dialect(true).parse(text), Err(DialectError::Update));
    }
}

#[test]
fn jumbled_queries_give_short_errors() {
    let pieces: Vec<&str> = "SELECT DISTINCT CONSTRUCT DEFINE input:default-graph-uri PREFIX BASE ex:a.b.c ?é count \
        (*) (?x) () {} {?s?p?o} [] AS , . < <a:b> <> 'é' @en ^^ -1 1.e ! NOT EXISTS VALUES FROM \\ é _: ex:\\"
        .split(' ')
        .collect();

    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..5000 {
        let mut text = random
            .choice(["", "SELECT ", "DEFINE input:named-graph-uri "])
            .unwrap()
            .to_owned();
        for _ in 0..random.u8(..7) {
            text += random.choice(&pieces).unwrap();
            text += random.choice([" ", " ", ""]).unwrap();
        }

        if let Err(error) = dialect(false).parse(&text) {
            assert!(error.to_string().len() < 200, "{text}: {error}");
        }
    }
}
