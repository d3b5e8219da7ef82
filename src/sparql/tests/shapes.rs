//! Queries that are long or deep in one way each.

use super::generator::Generator;
use super::*;
use crate::sparql::dialect::DialectError;
use std::time::Duration;

/// A query is `head`, `before` n times, `middle`, `after` n times, `tail`; `#` is the repetition's number.
/// The last field is a size that must be accepted.
const SHAPES: &[([&str; 5], usize)] = &[
    (["ASK {", "{ ?s a ex:# } UNION ", "{}", "", "}"], 1000),
    (
        [
            "ASK {",
            "{ ?s a ?t# ; ex:p ?o FILTER (?o = #) } UNION ",
            "{}",
            "",
            "?s ?p ?l }",
        ],
        1000,
    ),
    (
        ["ASK { ?s ?p ?o FILTER (", "?o = # || ", "false", "", ") }"],
        1000,
    ),
    (
        ["ASK { ?s ?p ?o FILTER (", "?o != # && ", "true", "", ") }"],
        1000,
    ),
    (
        ["ASK { ?s ?p ?o FILTER (!(?o IN (", "-#, ", "1", "", "))) }"],
        20_000,
    ),
    (
        [
            "ASK { VALUES (?s ?o) {",
            "(ex:# <a:#>) ",
            "",
            "",
            "} ?s ?p ?o }",
        ],
        20_000,
    ),
    (["ASK { ?s ?p ?o FILTER (?o", "-1", "", "", ") }"], 1000),
    (["ASK { ?s ?p ?o ", "FILTER (?o != #) ", "", "", "}"], 500),
    (
        ["ASK { ?s a ?o ", "OPTIONAL { ?s a ?o# } ", "", "", "}"],
        64,
    ),
    (["ASK { ?s a ?o ", "MINUS { ?s ex:# ?o } ", "", "", "}"], 64),
    (["ASK { ", "?s a ?o# . ", "", "", "}"], 64),
    (["ASK { ?s ", "a/", "a", "", " ?o }"], 64),
    (["ASK { ?s ", "ex:#|", "a", "", " ?o }"], 1000),
    (["ASK { ?s a (", "?o# ", "", "", ") }"], 30),
    (["ASK { ", "BIND (# AS ?v#) ", "", "", "}"], 500),
    (["SELECT ", "(# AS ?v#) ", "", "", "{}"], 500),
    (["DESCRIBE ", "ex:# ", "", "", ""], 500),
    (["ASK ", "{", "", "}", ""], 100),
    (
        [
            "ASK { ?s a ?o ",
            "OPTIONAL { ?s a ?o# ",
            "{ SELECT ?s { ?s a ?z } }",
            "}",
            "}",
        ],
        8,
    ),
    (
        [
            "ASK { ?s a ?o ",
            "FILTER EXISTS { ex:3 a ?o# ",
            "",
            "}",
            "}",
        ],
        50,
    ),
    (["ASK { ?s ", "(", "a", ")*", " ?o }"], 8),
    (["ASK { FILTER ", "(", "1", ")", "}"], 100),
    (
        ["ASK { ?s a ?o FILTER (", "(", "?o", " IN (1, 2))", ") }"],
        8,
    ),
    (["ASK { ?s a ?o FILTER (", "!(", "?o", ")", ") }"], 12),
    (
        ["ASK { FILTER (", "!EXISTS { FILTER (", "true", ") }", ") }"],
        8,
    ),
    (
        ["ASK { FILTER (", "REPLACE(", "'a'", ", 'a', 'b')", ") }"],
        12,
    ),
    (["ASK { FILTER (", "xsd:string(", "1", ")", ") }"], 100),
];

fn query([head, before, middle, after, tail]: [&str; 5], size: usize) -> String {
    let repeated: String = (0..size)
        .map(|number| before.replace('#', &number.to_string()))
        .collect();
    format!("{head}{repeated}{middle}{}{tail}", after.repeat(size))
}

fn fixture(strict: bool) -> Fixture {
    let mut fixture = Fixture::new(Generator(fastrand::Rng::with_seed(1)).quads(20, 4, 1));
    fixture.limits = QueryLimits {
        strict,
        max_nesting: 128,
        ..QueryLimits::default()
    };
    fixture
}

fn refusal(fixture: &Fixture, shape: [&str; 5], size: usize) -> DialectError {
    match fixture.engine().prepare(&query(shape, size)) {
        Err(QueryError::Dialect(error)) => error,
        _ => panic!("{} is accepted", shape[1]),
    }
}

/// Each shape runs at its stated size, and near the largest that is accepted it ends without a crash.
#[test]
fn large_queries_run() {
    let fixture = fixture(false);
    let run = |shape, size, timeout| {
        let prepared = fixture
            .engine()
            .prepare(&format!("PREFIX ex: <http://e/> {}", query(shape, size)))?;
        rows_of(&prepared, &Control::new(timeout))
    };

    on_large_stack(|| {
        for &(shape, size) in SHAPES {
            run(shape, size, None).unwrap_or_else(|error| panic!("{shape:?}: {error}"));

            for larger in [size * 2, 2400]
                .into_iter()
                .filter(|larger| *larger > size && size < 10_000)
            {
                let result = run(shape, larger, Some(Duration::from_millis(200)));
                assert!(
                    matches!(
                        result,
                        Ok(_) | Err(QueryError::Dialect(_) | QueryError::Timeout { .. })
                    ),
                    "{shape:?}"
                );
            }
        }
    })
    .unwrap();
}

#[test]
fn excessive_queries_are_refused() {
    on_large_stack(|| {
        let long_prefix = format!("PREFIX a: <a:{}> ASK {{ VALUES ?v {{", "a".repeat(500));
        let long_subject = format!("ASK {{ '{}' a ", "a".repeat(500_000));

        for (shape, size) in [
            (["ASK { FILTER (", "!", "true", "", ") }"], 500_000),
            (["ASK { FILTER (", "1||", "1", "", ") }"], 21_000),
            (["ASK { FILTER (", "1*", "1", "", ") }"], 19_000),
            (["ASK { FILTER (1<", "1+", "1>1", "", ") }"], 200_000),
            (["ASK {", "{} UNION ", "{}", "", "}"], 21_000),
            (["ASK {", "OPTIONAL {} ", "", "", "}"], 3000),
            (["ASK { ?s ", "a/", "a", "", " ?o }"], 19_000),
            (["ASK {", "BIND (1 AS ?v#) ", "", "", "}"], 10_000),
            (["ASK { FILTER (", "!(", "1", ")", ") }"], 40),
            (["ASK { FILTER (", "SUBSTR(", "1", ", 1)", ") }"], 40),
            (["ASK {", "FILTERregex(EXISTS {", "", "}, 'a')", "}"], 40),
            (["ASK {", "FILTER <a:f>(EXISTS {", "?", "})", "}"], 40),
            ([&long_prefix, "a: ", "", "", "} }"], 200_000),
            ([&long_subject, "1, ", "1", "", "}"], 10_000),
        ] {
            for strict in [false, true] {
                let error = refusal(&fixture(strict), shape, size);
                assert!(
                    matches!(error, DialectError::TooComplex { .. }),
                    "{}: {error:?}",
                    shape[1]
                );
            }
        }

        let error = |shape, size| refusal(&fixture(true), shape, size);
        assert!(matches!(
            error(["ASK", " ", "{}", "", ""], 1 << 20),
            DialectError::TooLarge { .. }
        ));

        assert_eq!(
            error(["ASK ", "{", "", "}", ""], 9999),
            DialectError::TooDeep {
                line: 1,
                // The 129th bracket, after `ASK `.
                column: 133,
                limit: 128
            }
        );

        // Brackets inside what looks like an IRI count, or else never reach the parser as brackets.
        assert!(matches!(
            error(["ASK { FILTER (1<", "(", "1", ")", "&&2>1) }"], 200_000),
            DialectError::TooDeep { .. }
        ));
        assert!(matches!(
            error(["ASK { FILTERstr(1<", "(", "1", ")", "&&2>1) }"], 200_000),
            DialectError::Syntax { .. }
        ));
    })
    .unwrap();
}
