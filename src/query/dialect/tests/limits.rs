use super::*;

/// A query is `head`, `before` n times, `middle`, `after` n times, `tail`; `#` is the repetition's number.
/// The last field is a size that must be accepted.
const SHAPES: &[([&str; 5], usize)] = &[
    (["ASK {", "{ ?s a ex:# } UNION ", "{}", "", "}"], 1000),
    (["ASK {", "{ ?s a ?t# ; ex:p ?o FILTER (?o = #) } UNION ", "{}", "", "?s ?p ?l }"], 1000),
    (["ASK { ?s ?p ?o FILTER (", "?o = # || ", "false", "", ") }"], 1000),
    (["ASK { ?s ?p ?o FILTER (", "?o != # && ", "true", "", ") }"], 1000),
    (["ASK { ?s ?p ?o FILTER (!(?o IN (", "-#, ", "1", "", "))) }"], 20_000),
    (["ASK { VALUES (?s ?o) {", "(ex:# <a:#>) ", "", "", "} ?s ?p ?o }"], 20_000),
    (["ASK { ?s ?p ?o FILTER (?o", "-1", "", "", ") }"], 1000),
    (["ASK { ?s ?p ?o ", "FILTER (?o != #) ", "", "", "}"], 500),
    (["ASK { ?s a ?o ", "OPTIONAL { ?s a ?o# } ", "", "", "}"], 64),
    (["ASK { ?s a ?o ", "MINUS { ?s ex:# ?o } ", "", "", "}"], 64),
    (["ASK { ", "?s a ?o# . ", "", "", "}"], 64),
    (["ASK { ?s ", "a/", "a", "", " ?o }"], 64),
    (["ASK { ?s ", "ex:#|", "a", "", " ?o }"], 1000),
    (["ASK { ?s a (", "?o# ", "", "", ") }"], 30),
    (["ASK { ", "BIND (# AS ?v#) ", "", "", "}"], 500),
    (["SELECT ", "(# AS ?v#) ", "", "", "{}"], 500),
    (["DESCRIBE ", "ex:# ", "", "", ""], 500),
    (["ASK ", "{", "", "}", ""], 100),
    (["ASK { ?s a ?o ", "OPTIONAL { ?s a ?o# ", "{ SELECT ?s { ?s a ?z } }", "}", "}"], 8),
    (["ASK { ?s a ?o ", "FILTER EXISTS { ex:3 a ?o# ", "", "}", "}"], 50),
    (["ASK { ?s ", "(", "a", ")*", " ?o }"], 8),
    (["ASK { FILTER ", "(", "1", ")", "}"], 100),
    (["ASK { ?s a ?o FILTER (", "(", "?o", " IN (1, 2))", ") }"], 8),
    (["ASK { ?s a ?o FILTER (", "!(", "?o", ")", ") }"], 12),
    (["ASK { FILTER (", "!EXISTS { FILTER (", "true", ") }", ") }"], 8),
    (["ASK { FILTER (", "REPLACE(", "'a'", ", 'a', 'b')", ") }"], 12),
    (["ASK { FILTER (", "xsd:string(", "1", ")", ") }"], 100),
];

fn query([head, before, middle, after, tail]: [&str; 5], size: usize) -> String {
    let repeated: String = (0..size).map(|number| before.replace('#', &number.to_string())).collect();
    format!("{head}{repeated}{middle}{}{tail}", after.repeat(size))
}

fn on_large_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn large_queries_run() {
    on_large_stack(|| {
        for &(shape, size) in SHAPES {
            let parsed = dialect(false).parse(&query(shape, size)).unwrap_or_else(|error| panic!("{shape:?}: {error}"));
            assert!(!evaluate(parsed).is_empty());
        }
    });
}

#[test]
#[ignore = "slow: evaluates every shape near the largest size that the limits accept"]
fn the_largest_accepted_queries_run() {
    on_large_stack(|| {
        for &(shape, mut size) in SHAPES {
            let mut step = size;
            while step > size / 16 {
                if dialect(false).parse(&query(shape, size + step)).is_ok() { size += step } else { step /= 2 }
            }
            let start = std::time::Instant::now();
            let parsed = dialect(false).parse(&query(shape, size)).unwrap();
            let parsing = start.elapsed();
            assert!(!evaluate(parsed).is_empty());
            println!("{size:>6} parsed in {parsing:.1?}, answered in {:.1?}: {shape:?}", start.elapsed());
        }
    });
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
            (["ASK {", "OPTIONAL {} ", "", "", "}"], 2000),
            (["ASK { ?s ", "a/", "a", "", " ?o }"], 19_000),
            (["ASK {", "BIND (1 AS ?v#) ", "", "", "}"], 10_000),
            (["ASK { FILTER (", "!(", "1", ")", ") }"], 40),
            (["ASK { FILTER (", "SUBSTR(", "1", ", 1)", ") }"], 40),
            (["ASK {", "FILTERregex(EXISTS {", "", "}, 'a')", "}"], 40),
            (["ASK {", "FILTER <a:f>(EXISTS {", "?", "})", "}"], 40),
            (["ASK { FILTER (", "(", "?o", " IN (1, 2))", ") }"], 40),
            ([&long_prefix, "a: ", "", "", "} }"], 200_000),
            ([&long_subject, "1, ", "1", "", "}"], 10_000),
        ] {
            for strict in [false, true] {
                let error = dialect(strict).parse(&query(shape, size)).err();
                assert!(matches!(error, Some(DialectError::TooComplex { .. })), "{}: {error:?}", shape[1]);
            }
        }
        let error = |shape, size| dialect(true).parse(&query(shape, size)).unwrap_err();
        assert!(matches!(error(["ASK", " ", "{}", "", ""], 1 << 20), DialectError::TooLarge { .. }));
        assert_eq!(error(["ASK ", "{", "", "}", ""], 9999), DialectError::TooDeep { line: 1, column: 133, limit: 128 });
        // Brackets inside what looks like an IRI count, or else never reach the parser as brackets.
        assert!(matches!(
            error(["ASK { FILTER (1<", "(", "1", ")", "&&2>1) }"], 200_000),
            DialectError::TooDeep { .. }
        ));
        assert!(matches!(
            error(["ASK { FILTERstr(1<", "(", "1", ")", "&&2>1) }"], 200_000),
            DialectError::Syntax { .. }
        ));
    });
}
