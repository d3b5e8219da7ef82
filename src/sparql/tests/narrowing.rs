//! The dictionary's order is not that of text or of values. Ranges, MIN and MAX must not mind.

use super::differential::{compare, oracle};
use super::*;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode};

/// Characters that are escaped, or sort before the quote or the bracket that ends a term.
const CHARACTERS: [char; 11] = ['a', 'a', 'B', 'K', 'K', '1', ' ', '"', '\\', '\n', 'é'];

fn quads(random: &mut fastrand::Rng) -> Vec<[Term; 4]> {
    let iri = |name: String| Term::from(NamedNode::new_unchecked(format!("http://e/{name}")));
    let mut quads = Vec::new();

    for number in 0..700 {
        let text: String = (0..random.usize(..5))
            .map(|_| random.choice(CHARACTERS).unwrap())
            .collect();
        let subject = iri(format!("n{}", random.u32(..2000)));
        let date = format!(
            "{}-03-0{}",
            random.choice([1999, 2024, 12024]).unwrap(),
            random.u8(1..9)
        );

        let (predicate, object) = match number % 7 {
            0 => (
                "mixed",
                Literal::new_language_tagged_literal_unchecked(text, "en").into(),
            ),
            1 => ("mixed", iri(format!("n{}", random.u32(..2000)))),
            2 => ("mixed", Literal::from(text).into()),
            3 => ("number", Literal::from(random.i32(-30..130)).into()),
            4 => ("date", Literal::new_typed_literal(date, xsd::DATE).into()),
            _ => ("text", Literal::from(text).into()),
        };
        quads.push([subject, iri(predicate.into()), object, iri("g".into())]);
    }
    quads
}

#[test]
fn narrowed_scans_agree() {
    let quads = quads(&mut fastrand::Rng::with_seed(4));
    let fixture = Fixture::with_delta(&quads);
    let oracle = oracle(&quads);

    for (predicate, filter) in [
        (":mixed", "STRSTARTS(?o, 'a')"),
        (":mixed", "STRSTARTS(?o, 'a'@en)"),
        (":text", r#"STRSTARTS(?o, '"')"#),
        (":mixed", "STRSTARTS(STR(?o), 'http://e/n1')"),
        (":text", "STRSTARTS(STR(?s), 'http://e/n1')"),
        ("?p", "REGEX(?o, '^ka?', 'i')"),
        (":text", "REGEX(?o, '^(aB|é|1 )')"),
        (":text", "REGEX(?o, '^a|B')"),
        (":text", "REGEX(?o, '^a', 'm')"),
        (":text", "?o < 'B'"),
        (":text", "?o > 'aa'"),
        (":text", "'aB' >= ?o && ?o >= '1'"),
        (
            ":mixed",
            "STR(?o) IN ('a', 'K', 'aa', '', 'http://e/n7') || isIRI(?o)",
        ),
        ("?p", "isLiteral(?o)"),
        (":number", "?o >= 9 && ?o < 100.5"),
        (
            ":date",
            "?o > '2024-03-04'^^<http://www.w3.org/2001/XMLSchema#date>",
        ),
    ] {
        let plan = compare(
            &fixture,
            &oracle,
            &format!("SELECT * {{ ?s {predicate} ?o FILTER({filter}) }}"),
        );
        assert!(plan.contains("[range scan"), "{filter}\n{plan}");
    }
}

#[test]
fn least_and_greatest_agree() {
    for seed in 0..6 {
        let quads = quads(&mut fastrand::Rng::with_seed(seed));
        let fixture = Fixture::new(quads.clone());
        let oracle = oracle(&quads);

        for predicate in [":text", ":number", ":date"] {
            let aggregates = "(MIN(?o) AS ?a) (MAX(?o) AS ?b) (MIN(?s) AS ?c) (MAX(?s) AS ?d)";
            let pattern = format!("{{ ?s {predicate} ?o BIND(SUBSTR(STR(?o), 1, 1) AS ?first) }}");

            compare(&fixture, &oracle, &format!("SELECT {aggregates} {pattern}"));
            compare(
                &fixture,
                &oracle,
                &format!("SELECT ?first {aggregates} {pattern} GROUP BY ?first"),
            );
        }
    }
}
