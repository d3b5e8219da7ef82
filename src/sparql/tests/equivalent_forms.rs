//! However a question is put, it gets the same rows for a like amount of work.

use super::generator::PREFIX;
use super::*;
use oxrdf::{Literal, NamedNode};

const GENES: usize = 600;
/// A join that went quadratic would pass `GENES` times as many rows.
const MOST_ROWS_PER_GENE: usize = 30;

/// Each gene has a symbol, one of two taxa, a score and a link. Each mention names a gene by its number and its symbol.
fn fixture() -> Fixture {
    let iri = |name: &str| Term::from(NamedNode::new_unchecked(format!("http://e/{name}")));
    let mut quads = Vec::new();

    for number in 0..GENES {
        let gene = format!("gene{number}");
        let mention = format!("mention{number}");
        let title = Literal::new_language_tagged_literal_unchecked(format!("G{number}"), "en");

        let statements = [
            (&gene, "symbol", Literal::from(format!("G{number}")).into()),
            (&gene, "taxon", iri(&format!("taxon{}", number % 2))),
            (&gene, "score", Literal::from(number as i64).into()),
            (&gene, "xref", iri(&format!("x{number}"))),
            (&mention, "of", iri(&gene)),
            (&mention, "number", Literal::from(number.to_string()).into()),
            (&mention, "weight", Literal::from(number as f64).into()),
            (&mention, "title", title.into()),
        ];
        quads.extend(
            statements.map(|(subject, predicate, object)| {
                [iri(subject), iri(predicate), object, iri("g")]
            }),
        );
    }
    Fixture::new(quads)
}

/// The values of `?g` in order, and the rows that all operators passed on.
fn rows_and_work(fixture: &Fixture, parts: &[String]) -> (Rows, usize) {
    let query = format!("{PREFIX}SELECT ?g {{ {} }} ORDER BY ?g", parts.join(" "));
    let plan = fixture
        .engine()
        .prepare(&query)
        .unwrap()
        .explain(&Control::new(None))
        .unwrap();

    let actual = |line: &str| {
        line.split_whitespace()
            .nth(1)
            .unwrap()
            .parse::<usize>()
            .unwrap()
    };
    let work = plan.lines().skip(1).map(actual).sum();
    assert!(work < MOST_ROWS_PER_GENE * GENES, "{query:.600}\n{plan}");
    (fixture.rows(&query).unwrap(), work)
}

/// Each form is parts of a group, which are tried in several orders.
fn assert_alike(forms: &[&[&str]], expected_rows: usize) {
    let fixture = fixture();
    let mut random = fastrand::Rng::with_seed(5);
    let mut first = None;

    for form in forms {
        let mut parts: Vec<_> = form.iter().map(ToString::to_string).collect();
        for _ in 0..4 {
            let (rows, _) = rows_and_work(&fixture, &parts);
            assert_eq!(rows.len(), expected_rows, "{:.600}", parts.join(" "));
            assert!(
                *first.get_or_insert_with(|| rows.clone()) == rows,
                "{:.600}",
                parts.join(" ")
            );
            random.shuffle(&mut parts);
        }
    }
}

#[test]
fn a_join_is_a_join_however_it_is_written() {
    let taxon = "?g :taxon :taxon0 .";
    let symbol = "?g :symbol ?s .";
    assert_alike(
        &[
            &[taxon, symbol, "?m :of ?g ."],
            &[taxon, symbol, "?m :of ?h .", "FILTER(?h = ?g)"],
            &[taxon, symbol, "?m :of ?h .", "FILTER(sameTerm(?g, ?h))"],
            &[taxon, symbol, "?m :of ?h .", "FILTER(STR(?g) = STR(?h))"],
            &[taxon, symbol, "?m :title ?t .", "FILTER(STR(?t) = ?s)"],
            &[
                taxon,
                "?g :score ?n .",
                "?m :weight ?w .",
                "FILTER(?n = ?w)",
            ],
            &[
                taxon,
                symbol,
                "{ ?m :number ?n BIND(IRI(CONCAT('http://e/gene', ?n)) AS ?g) }",
            ],
            &[
                taxon,
                "{ ?g :symbol ?s BIND(LCASE(?s) AS ?k) }",
                "{ ?m :title ?t BIND(LCASE(STR(?t)) AS ?k) }",
            ],
            &[
                taxon,
                "{ ?g :symbol ?s BIND(LCASE(?s) AS ?k) }",
                "{ ?m :title ?t BIND(LCASE(STR(?t)) AS ?l) }",
                "FILTER(?k = ?l)",
            ],
            &[
                taxon,
                symbol,
                "FILTER EXISTS { ?m :title ?t FILTER(STR(?t) = STR(?s)) }",
            ],
            &[
                taxon,
                "FILTER EXISTS { ?m :number ?n BIND(IRI(CONCAT('http://e/gene', ?n)) AS ?h) FILTER(?h = ?g) }",
            ],
            &[
                taxon,
                "{ ?g :symbol ?s OPTIONAL { ?m :title ?t FILTER(STR(?t) = ?s) } }",
                "FILTER BOUND(?m)",
            ],
            &[
                taxon,
                "?g :taxon ?t .",
                "{ SELECT ?t ?g (COUNT(*) AS ?n) { ?g :taxon ?t ; :xref ?x } GROUP BY ?t ?g }",
            ],
            &[
                taxon,
                "?g :score ?n .",
                "FILTER EXISTS { { SELECT (MIN(?w) AS ?least) { ?m :weight ?w } } FILTER(?n >= ?least) }",
            ],
            &[symbol, "FILTER NOT EXISTS { ?g :taxon :taxon1 }"],
            &["{ ?g :symbol ?s MINUS { ?g :taxon :taxon1 } }"],
        ],
        GENES / 2,
    );
}

#[test]
fn a_list_is_a_list_however_it_is_written() {
    let each = |write: fn(usize) -> String, between: &str| {
        (0..GENES)
            .step_by(3)
            .map(write)
            .collect::<Vec<_>>()
            .join(between)
    };
    let symbols = |between| each(|number| format!("'G{number}'"), between);
    let others = (0..GENES)
        .filter(|number| number % 3 != 0)
        .map(|number| format!("'G{number}'"));
    let symbol = "?g :symbol ?s .";

    assert_alike(
        &[
            &[symbol, &format!("VALUES ?s {{ {} }}", symbols(" "))],
            &[symbol, &format!("FILTER(?s IN ({}))", symbols(", "))],
            &[symbol, &format!("FILTER(STR(?s) IN ({}))", symbols(", "))],
            &[
                symbol,
                &format!(
                    "FILTER(?s NOT IN ({}))",
                    others.collect::<Vec<_>>().join(", ")
                ),
            ],
            &[
                symbol,
                &format!(
                    "FILTER({})",
                    each(|number| format!("STR(?s) = 'G{number}'"), " || ")
                ),
            ],
            &[
                "?g :score ?n .",
                &format!(
                    "FILTER(?n IN ({}))",
                    each(|number| format!("{number}.0"), ", ")
                ),
            ],
            &[
                "{ ?g :symbol ?s OPTIONAL { ?g :xref ?x } }",
                &format!(
                    "VALUES ?x {{ {} }}",
                    each(|number| format!(":x{number}"), " ")
                ),
            ],
        ],
        GENES / 3,
    );
}

#[test]
fn a_selective_exists_drives_the_join() {
    let parts = ["?g :symbol ?s FILTER EXISTS { ?m :number '7' ; :of ?g }".into()];
    let (rows, work) = rows_and_work(&fixture(), &parts);
    assert_eq!(rows.len(), 1);
    assert!(work < GENES / 20);
}

#[test]
fn a_test_of_prefix_or_size_reads_only_what_can_pass() {
    let fixture = fixture();
    // G59 and G590 to G599, or the scores from 589.
    for filter in [
        "STRSTARTS(?s, 'G59')",
        "REGEX(?s, '^g59', 'i')",
        "?s >= 'G59' && ?s < 'G59a'",
    ] {
        let (rows, work) = rows_and_work(&fixture, &[format!("?g :symbol ?s FILTER({filter})")]);
        assert_eq!(rows.len(), 11);
        assert!(work < GENES / 4, "{filter}");
    }

    let (rows, work) = rows_and_work(&fixture, &["?g :score ?n FILTER(?n >= 589)".into()]);
    assert_eq!(rows.len(), 11);
    assert!(work < GENES / 4);
}
