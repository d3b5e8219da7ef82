//! Inference at query time, beside the same queries on data to which the rules were applied beforehand.

use super::*;
use std::collections::{BTreeMap, BTreeSet};

type Triples = BTreeSet<[String; 3]>;

const SUBCLASS: &str = "rdfs:subClassOf";
const SUBPROPERTY: &str = "rdfs:subPropertyOf";
const SAME_AS: &str = "owl:sameAs";

/// `i` are things, `C` classes and `p` properties. Each `#` becomes a digit.
const STATEMENTS: [(&str, usize); 11] = [
    (":i# :p# :i#", 9),
    (":i# :p# '#'", 2),
    (":i# :name '#'", 3),
    (":i# a :C#", 4),
    (":C# rdfs:subClassOf :C#", 4),
    (":p# rdfs:subPropertyOf :p#", 3),
    (":p# rdfs:domain :C#", 2),
    (":p# rdfs:range :C#", 2),
    (":i# owl:sameAs :i#", 3),
    (":C# owl:sameAs :C#", 1),
    (":p# owl:sameAs :p#", 1),
];

const QUERIES: &[&str] = &[
    "SELECT * { ?x a :C# }",
    "SELECT * { :i# a ?c }",
    "SELECT * { ?x a ?c }",
    "SELECT * { :i# a :C# }",
    "SELECT * { ?x :p# ?y }",
    "SELECT * { ?x :p# ?x }",
    "SELECT * { :i# ?p ?o FILTER (?p != owl:sameAs) }",
    "SELECT * { ?s ?p :i# FILTER (?p != owl:sameAs) }",
    "SELECT * { ?x :p# [ a :C# ] }",
    "SELECT * { ?x :p# ?y . ?y :p# ?z . ?z a ?c }",
    "SELECT * { ?x :name ?n OPTIONAL { ?x :p# ?y } }",
    "SELECT * { ?x a :C# MINUS { ?x :p# ?y } }",
    "SELECT * { ?x :name ?n FILTER NOT EXISTS { ?x a :C# } }",
    "SELECT * { { ?x a :C# } UNION { ?x :p# :i# } }",
    "SELECT ?c (COUNT(*) AS ?n) { ?x a ?c } GROUP BY ?c",
    "SELECT * { VALUES ?x { :i# } ?x :p# ?y }",
    "SELECT * { BIND (:i# AS ?x) ?x :p# ?y }",
    "SELECT * { ?x :p# ?y FILTER (?y = :i#) }",
    "SELECT * { :i# :p#+ ?y }",
    "SELECT * { ?x (:p#|^:p#)* :i# }",
    "SELECT * { ?x :p#/:p# ?y }",
    "SELECT * { ?x :p#/a/rdfs:subClassOf* ?c }",
    "SELECT * { ?x :p#+ ?y }",
    "SELECT * { GRAPH ?g { ?x :p#+ ?y } }",
    "SELECT * { ?c rdfs:subClassOf :C# }",
    "SELECT * { ?c rdfs:subClassOf ?d }",
    "SELECT * { ?x a ?c . ?c rdfs:subClassOf :C# }",
    "SELECT * { :C# rdfs:subClassOf ?d }",
    "SELECT * { ?x a ?c . ?c rdfs:subClassOf ?d }",
    "SELECT * { GRAPH ?g { ?c rdfs:subClassOf ?d . ?x a ?c } }",
    "SELECT * FROM :default { ?c rdfs:subClassOf :C# }",
    "SELECT * FROM :default FROM :other { ?x a :C# ; :p#+ ?y }",
    "SELECT * FROM :default FROM :other { ?x a ?c ; :p# ?y }",
    "SELECT * { ?x :name ?n { ?x a ?c } UNION { ?x a ?c } }",
    "SELECT * { ?x a ?c VALUES ?n { 1 1 UNDEF } VALUES ?n { 1 UNDEF } }",
    "SELECT * { { ?x a :C# OPTIONAL { ?x :p# ?y } } { ?y a :C# OPTIONAL { ?x :p# ?y } } }",
    "SELECT * { ?x a ?c { SELECT ?x { ?x :p# ?y } } }",
    "SELECT ?x (SELECT COUNT(*) { ?y a ?c FILTER (?y = ?x) }) { ?x :name ?n }",
    "SELECT ?x { ?x a ?c BIND (STRUUID() AS ?id) }",
    "SELECT * FROM :default { ?x a :C# ; :p# ?y }",
];

fn with_digits(text: &str, random: &mut fastrand::Rng) -> String {
    let digit = |character| match character {
        '#' => random.digit(6),
        other => other,
    };
    text.chars().map(digit).collect()
}

fn random_triples(random: &mut fastrand::Rng) -> Triples {
    let mut triples = Triples::new();
    for (shape, most) in STATEMENTS {
        for _ in 0..random.usize(most / 2..=most) {
            let line = with_digits(shape, random);
            let terms: Vec<_> = line.split(' ').map(str::to_owned).collect();
            triples.insert(terms.try_into().unwrap());
        }
    }
    triples
}

fn store_of(triples: &Triples) -> Fixture {
    let lines: String = triples
        .iter()
        .map(|triple| triple.join(" ") + " .\n")
        .collect();
    Fixture::of_trig(&lines)
}

/// Rules 2, 3, 5, 7, 9, 10 and 11 of RDF 1.1 Semantics, until nothing new follows.
fn rdfs_closure(mut triples: Triples) -> Triples {
    loop {
        let mut found: Vec<[&str; 3]> = Vec::new();
        for [s, p, o] in &triples {
            if p == SUBCLASS {
                found.push([s, SUBCLASS, s]);
            }
            if [SUBCLASS, "a", "rdfs:domain", "rdfs:range"].contains(&p.as_str()) {
                found.push([o, SUBCLASS, o]);
            }

            for [term, relation, other] in &triples {
                match relation.as_str() {
                    "rdfs:domain" if term == p => found.push([s, "a", other]),
                    "rdfs:range" if term == p && o.starts_with(':') => found.push([o, "a", other]),
                    SUBPROPERTY if term == p => found.push([s, other, o]),
                    SUBPROPERTY if term == o && p == SUBPROPERTY => found.push([s, p, other]),
                    SUBCLASS if term == o && (p == SUBCLASS || p == "a") => {
                        found.push([s, p, other])
                    }
                    _ => {}
                }
            }
        }

        let found: Triples = found
            .iter()
            .map(|triple| triple.map(str::to_owned))
            .collect();
        if found.is_subset(&triples) {
            return triples;
        }
        triples.extend(found);
    }
}

/// For each name with a link, the least name of its thing.
fn least_names(triples: &Triples) -> BTreeMap<String, String> {
    let links: Vec<_> = triples.iter().filter(|[_, p, _]| p == SAME_AS).collect();
    let mut least: BTreeMap<String, String> = BTreeMap::new();

    for _ in 0..=links.len() {
        for [one, _, other] in &links {
            let names = [one, other].map(|name| least.get(name).unwrap_or(name).clone());
            let first = names.into_iter().min().unwrap();
            least.insert(one.clone(), first.clone());
            least.insert(other.clone(), first);
        }
    }
    least
}

fn renamed(text: &str, names: &BTreeMap<String, String>) -> String {
    let replace = |text: String, (name, least): (&String, &String)| text.replace(name, least);
    names.iter().fold(text.to_owned(), replace)
}

fn sorted(fixture: &Fixture, query: &str, inference: Inference) -> Vec<String> {
    let table = fixture.table(query, inference);
    let mut rows = table
        .unwrap_or_else(|error| panic!("{query}: {error}"))
        .split_off(1);
    rows.sort();
    rows
}

fn compare_with_the_closure(inference: Inference) {
    let mut changed = 0;

    for seed in 0..25 {
        let mut random = fastrand::Rng::with_seed(seed);
        let stated = random_triples(&mut random);

        let mut names = BTreeMap::new();
        if inference.same_as {
            names = least_names(&stated);
        }
        let rename = |triple: &[String; 3]| triple.each_ref().map(|term| renamed(term, &names));
        let mut closure: Triples = stated.iter().map(rename).collect();
        if inference.rdfs {
            closure = rdfs_closure(closure);
        }

        let stated_store = store_of(&stated);
        let closed_store = store_of(&closure);
        for shape in QUERIES {
            let query = with_digits(shape, &mut random);
            let expected = sorted(&closed_store, &renamed(&query, &names), Inference::NONE);
            let found = sorted(&stated_store, &query, inference);

            assert_eq!(found, expected, "{query} on {stated:?}");
            changed += usize::from(found != sorted(&stated_store, &query, Inference::NONE));
        }
    }
    assert!(changed > 100, "inference changed only {changed} answers");
}

#[test]
fn rdfs_gives_the_answers_of_the_closure() {
    compare_with_the_closure(Inference::RDFS);
}

#[test]
fn same_as_gives_the_answers_of_merged_things() {
    compare_with_the_closure(Inference::SAME_AS);
}

#[test]
fn both_together_give_the_answers_of_the_merged_closure() {
    compare_with_the_closure(Inference::RDFS | Inference::SAME_AS);
}

const LAB: &str = "
    :ontology { :Kinase rdfs:subClassOf :Enzyme . :Enzyme rdfs:subClassOf :Protein }
    :links { <http://bio2rdf.org/uniprot:P1> owl:sameAs :p1 . :alias owl:sameAs :p1 }
    :one { :p1 a :Kinase ; :next :p2 }
    :two { :alias :mass 53 . :p2 a :Enzyme ; :next :p3 }
";

#[test]
fn facts_come_from_the_graphs_that_are_read_and_the_schema_from_all() {
    let fixture = Fixture::of_trig(LAB);
    for (query, expected) in [
        ("SELECT ?x FROM :one { ?x a :Protein }", &["p1"][..]),
        (
            "SELECT ?x FROM :one FROM :two { ?x a :Protein }",
            &["p1", "p2"],
        ),
        ("SELECT ?x { GRAPH :two { ?x a :Protein } }", &["p2"]),
        (
            "SELECT ?g ?x { GRAPH ?g { ?x a :Protein } }",
            &["one p1", "two p2"],
        ),
        (
            "SELECT ?x FROM NAMED :two { GRAPH ?g { ?x a :Protein } }",
            &["p2"],
        ),
        (
            "SELECT ?x { { SELECT ?x FROM :two { ?x a :Protein } } }",
            &["p2"],
        ),
    ] {
        assert_eq!(
            sorted(&fixture, query, Inference::RDFS),
            expected,
            "{query}"
        );
    }
}

#[test]
fn a_thing_comes_once_under_the_name_of_our_own() {
    let fixture = Fixture::of_trig(LAB);
    let ours = "http://bio2rdf.org/uniprot:P1";
    let rows = |query| sorted(&fixture, query, Inference::SAME_AS);

    assert_eq!(
        rows("SELECT * { ?x a :Kinase ; :mass ?m }"),
        [format!("{ours} 53")]
    );
    assert_eq!(
        rows("SELECT ?m { VALUES ?x { :p1 :alias } ?x :mass ?m }"),
        ["53"]
    );
    assert_eq!(
        rows("SELECT ?m { BIND (IRI(CONCAT(STR(:p), '1')) AS ?x) ?x :mass ?m }"),
        ["53"]
    );
    assert_eq!(
        rows("SELECT * { :alias owl:sameAs ?name }"),
        ["alias", ours, "p1"]
    );
    assert!(rows("DESCRIBE :p1").contains(&"alias mass 53".to_owned()));
}

#[test]
fn a_selective_pattern_narrows_what_is_inferred() {
    let things: String = (0..5000)
        .map(|n| format!(":i{n} a :Kinase ; :number {n} ; owl:sameAs :j{n} ."))
        .collect();
    let fixture = Fixture::of_trig(&format!("{things} :Kinase rdfs:subClassOf :Enzyme ."));

    for pattern in [
        "?x :number 7 ; a ?c",
        "?x :number 7 OPTIONAL { ?x a ?c }",
        ":i7 a ?c",
    ] {
        for inference in [Inference::RDFS, Inference::RDFS | Inference::SAME_AS] {
            let text = format!("{PREFIXES} SELECT ?c {{ {pattern} }}");
            let mut query = fixture.engine().prepare(&text).unwrap();
            query.infer(inference);
            let plan = query.explain(&Control::new(None)).unwrap();

            let actual_rows = |line: &str| line.split_whitespace().nth(1)?.parse::<u64>().ok();
            let reads_types =
                |line: &&str| line.contains("#type>") || line.contains("#subClassOf>");
            let reads = plan.lines().filter(reads_types);
            let most = reads.filter_map(actual_rows).max().unwrap();
            assert!((1..100).contains(&most), "{pattern}\n{plan}");
        }
    }
}

#[test]
fn pragmas_turn_inference_on() {
    let fixture = Fixture::of_trig(LAB);
    let rdfs = "DEFINE input:inference 'any'";
    let rows = |pragmas: &str| {
        let query = format!("{pragmas} SELECT ?m {{ ?x a :Protein ; :mass ?m }}");
        sorted(&fixture, &query, Inference::NONE)
    };

    assert_eq!(rows(&format!("{rdfs} DEFINE input:same-as 'yes'")), ["53"]);
    assert!(rows(&format!("{rdfs} DEFINE input:same-as 'no'")).is_empty());
    assert!(rows("DEFINE input:same-as 'yes'").is_empty());
    assert!(rows("").is_empty());
}

#[test]
fn the_limits_hold_while_the_schema_is_read() {
    let chain: String = (0..2000)
        .map(|n| format!(":p{n} rdfs:subPropertyOf :p{} .", n + 1))
        .collect();
    let mut fixture = Fixture::of_trig(&format!("{chain} :a :p0 :b ."));
    let text = "SELECT ?o { :a :p2000 ?o }";
    assert_eq!(sorted(&fixture, text, Inference::RDFS), ["b"]);

    let mut query = fixture
        .engine()
        .prepare(&format!("{PREFIXES}{text}"))
        .unwrap();
    query.infer(Inference::RDFS);
    let control = Control::new(None);
    control.cancel();
    assert!(matches!(
        rows_of(&query, &control),
        Err(QueryError::Cancelled)
    ));

    fixture.limits.memory.0 = 100_000;
    let outcome = fixture.table(text, Inference::RDFS);
    assert!(
        matches!(outcome, Err(QueryError::Memory { .. })),
        "{outcome:?}"
    );
}
