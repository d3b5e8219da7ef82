//! Each kind of statistic against the plain SPARQL that defines it, on Oxigraph's in-memory store.

use super::*;
use crate::registry::BaseIri;
use crate::store::{Chunk, Segment};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use oxrdf::vocab::rdf;
use oxrdf::{GraphName, Literal, NamedNode, Quad, Term};
use oxrdfio::RdfFormat;

const PREFIXES: &str = "PREFIX void: <http://rdfs.org/ns/void#> PREFIX ext: <http://ldf.fi/void-ext#>
    PREFIX ds: <http://bio2rdf.org/bio2rdf.dataset_vocabulary:> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
    PREFIX sd: <http://www.w3.org/ns/sparql-service-description#> PREFIX : <http://bio2rdf.org/a_resource:bio2rdf.dataset.a>";

fn random_triples(seed: u64) -> Vec<[Term; 3]> {
    let mut random = fastrand::Rng::with_seed(seed);
    let iri = |name: String| {
        Term::from(NamedNode::new_unchecked(format!(
            "http://bio2rdf.org/{name}"
        )))
    };
    let nodes = ["a", "a_resource", "b", "c"].map(|prefix| {
        (0..12)
            .map(|n| iri(format!("{prefix}:{n}")))
            .collect::<Vec<_>>()
    });

    let mut triples = Vec::new();
    for (members, root) in nodes.iter().zip(["a", "a", "b", "c"]) {
        triples.extend(members.iter().map(|node| {
            [
                node.clone(),
                rdf::TYPE.into(),
                iri(format!("{root}_vocabulary:Resource")),
            ]
        }));
    }

    let mut nodes = nodes.concat();
    nodes.extend(
        (0..6).map(|n| Term::from(NamedNode::new_unchecked(format!("http://example.org/{n}")))),
    );

    for _ in 0..400 {
        let subject = random.choice(&nodes).unwrap().clone();
        let predicate = iri(format!("p{}", random.u8(..4)));
        triples.push(match random.u8(..8) {
            0 => [
                subject,
                rdf::TYPE.into(),
                iri(format!("Class{}", random.u8(..3))),
            ],
            1 | 2 => [
                subject,
                predicate,
                Literal::from(random.u8(..20).to_string()).into(),
            ],
            _ => [subject, predicate, random.choice(&nodes).unwrap().clone()],
        });
    }
    triples
}

fn rows(store: &Store, query: &str) -> Vec<String> {
    let prepared = SparqlEvaluator::new()
        .parse_query(&format!("{PREFIXES} {query}"))
        .unwrap();
    let QueryResults::Solutions(solutions) = prepared.on_store(store).execute().unwrap() else {
        panic!("not a SELECT")
    };

    let mut rows: Vec<_> = solutions
        .map(|row| format!("{:?}", row.unwrap().values()))
        .collect();
    rows.sort();
    rows
}

#[test]
fn every_kind_equals_its_definition() {
    let total = |kind: &str, property: &str| {
        format!(
            "SELECT ?n ?m {{ : void:{property} ?n ; void:subset [ a ds:Dataset-{kind} ; void:entities ?m ] }}"
        )
    };
    let twice = |count: &str, pattern: &str| {
        format!("SELECT (COUNT({count}) AS ?n) (COUNT({count}) AS ?m) {{ {pattern} }}")
    };
    let end = |link: &str, kind: &str, class: &str, n: &str| {
        format!(
            "void:{link}Target [ a ds:Dataset-{kind}-Count ; void:class {class} ; void:entities ?{n} ; void:distinctEntities ?d{n} ]"
        )
    };
    let set = |select: &str, kind: &str, ends: &str| {
        format!(
            "SELECT ?p {select} {{ : void:subset [ a ds:Dataset-{kind}-Count, void:LinkSet ; rdfs:label ?l ; void:linkPredicate ?p ; {ends} ] }}"
        )
    };

    let grouped = |keys: &str, counts: &str, pattern: &str| {
        format!("SELECT {keys} {counts} {{ ?s ?p ?o . {pattern} }} GROUP BY {keys}")
    };
    let subjects = "(COUNT(*) AS ?n) (COUNT(DISTINCT ?s) AS ?dn)";
    let objects = "(COUNT(*) AS ?m) (COUNT(DISTINCT ?o) AS ?dm)";
    let both = format!("{subjects} {objects}");

    let core = |class: &str| {
        format!(
            "SELECT ?n (?n AS ?m) {{ : void:classPartition [ void:class {class} ; void:distinctSubjects ?n ] }}"
        )
    };
    let partition = |select: &str, rest: &str| {
        format!(
            "SELECT ?p {select} {{ : void:propertyPartition ?x . ?x void:property ?p ; void:triples ?n . {rest} }}"
        )
    };

    let near = "?x void:classPartition [ void:class ?c ; void:distinctSubjects ?dn ] .";
    let far = "?x ext:objectClassPartition [ void:class ?k ; void:distinctObjects ?dm ] .";

    let kinds = [
        (total("Triples", "triples"), twice("*", "?s ?p ?o")),
        (total("Distinct-Entities", "entities"), twice("DISTINCT ?s", "?s a ?o")),
        (total("Distinct-Subjects", "distinctSubjects"), twice("DISTINCT ?s", "?s ?p ?o")),
        (total("Distinct-Objects", "distinctObjects"), twice("DISTINCT ?o", "?s ?p ?o FILTER(!isLiteral(?o))")),
        (total("Distinct-Properties", "properties"), twice("DISTINCT ?p", "?s ?p ?o")),
        (total("Distinct-Literals", "distinctLiterals"), twice("DISTINCT ?o", "?s ?p ?o FILTER isLiteral(?o)")),
        (total("Distinct-Types", "distinctTypes"), twice("DISTINCT ?o", "?s a ?o")),
        (
            "SELECT ?c ?n ?m ?k { : void:classPartition [ a ds:Dataset-Type-Count ; void:class ?c ; void:entities ?n ; void:distinctEntities ?m ; void:distinctSubjects ?k ] }".into(),
            "SELECT ?c (COUNT(?s) AS ?n) (COUNT(DISTINCT ?s) AS ?m) (COUNT(DISTINCT ?s) AS ?k) { ?s a ?c } GROUP BY ?c".into(),
        ),
        (partition("?n", "?x a ds:Dataset-Property-Count"), grouped("?p", "(COUNT(*) AS ?n)", "")),
        (set("?m ?dm", "Object-Property", &end("objects", "Object", "rdfs:Resource", "m")), grouped("?p", objects, "FILTER(!isLiteral(?o))")),
        (set("?m ?dm", "Datatype-Property", &end("objects", "Literal", "rdfs:Literal", "m")), grouped("?p", objects, "FILTER isLiteral(?o)")),
        (set("?c ?m ?dm", "Property-Object-Type", &end("objects", "Object", "?c", "m")), grouped("?p ?c", objects, "?o a ?c")),
        (
            set("?n ?dn ?m ?dm", "Subject-Property-Object", &[end("subjects", "Subject", "rdfs:Resource", "n"), end("objects", "Object", "rdfs:Resource", "m")].join(";")),
            grouped("?p", &both, ""),
        ),
        (set("?c ?n ?dn", "Subject-Type-Property", &end("subjects", "Subject", "?c", "n")), grouped("?p ?c", subjects, "?s a ?c")),
        (
            set("?c ?k ?n ?dn ?m ?dm", "Type-Property-Type", &[end("subjects", "Subject", "?c", "n"), end("objects", "Object", "?k", "m")].join(";")),
            grouped("?p ?c ?k", &both, "?s a ?c . ?o a ?k"),
        ),
        (
            set("?c ?k ?n", "Dataset-Property-Dataset", "void:subjectsTarget ?c ; void:objectsTarget ?k ; void:triples ?n"),
            grouped("?p ?c ?k", "(COUNT(*) AS ?n)", "?s a ?c . ?o a ?k FILTER(?c != ?k && STRENDS(STR(?c), 'Resource') && STRENDS(STR(?k), 'Resource'))"),
        ),
        (core("rdfs:Class"), twice("DISTINCT ?o", "?s a ?o")),
        (core("rdfs:Literal"), twice("DISTINCT ?o", "?s ?p ?o FILTER isLiteral(?o)")),
        (core("sd:Graph"), "SELECT (1 AS ?n) (1 AS ?m) {}".into()),
        (partition("?c ?n ?dn", &format!("{near} FILTER NOT EXISTS {{ {far} }}")), grouped("?p ?c", subjects, "?s a ?c")),
        (
            partition("?k ?n ?dm", &format!("{far} FILTER NOT EXISTS {{ {near} }}")),
            grouped("?p ?k", objects, "OPTIONAL { ?o a ?c } BIND(IF(isLiteral(?o), rdfs:Literal, ?c) AS ?k) FILTER BOUND(?k)"),
        ),
        (partition("?c ?k ?n ?dn (?n AS ?m) ?dm", &format!("{near} {far}")), grouped("?p ?c ?k", &both, "?s a ?c . ?o a ?k")),
    ];

    for seed in 0..2 {
        let base = BaseIri::default();
        let source = "a".parse().unwrap();
        let folder = tempfile::tempdir().unwrap();
        let data = Store::new().unwrap();
        let described = Store::new().unwrap();

        let mut chunk = Chunk::default();
        for [subject, predicate, object] in random_triples(seed) {
            let ids = [
                &subject,
                &predicate,
                &object,
                &base.data_graph(&source).into(),
            ]
            .map(|term| chunk.intern_term(term.as_ref()));
            chunk.add(ids);

            let subject = NamedNode::try_from(subject).unwrap();
            let predicate = NamedNode::try_from(predicate).unwrap();
            data.insert(&Quad::new(
                subject,
                predicate,
                object,
                GraphName::DefaultGraph,
            ))
            .unwrap();
        }

        chunk.write(folder.path()).unwrap();
        let segment = Segment::open(folder.path()).unwrap();
        let statistics = Statistics::of(&segment, &base, folder.path()).unwrap();
        let terms = describe_terms(&statistics, &segment).unwrap();
        let text = statistics_graph(&statistics, &terms, &base, &source);

        let quads = oxrdfio::RdfParser::from_format(RdfFormat::NQuads).for_slice(&text);
        described
            .extend(quads.map(|quad| Quad {
                graph_name: GraphName::DefaultGraph,
                ..quad.unwrap()
            }))
            .unwrap();

        for (stated, definition) in &kinds {
            let expected = rows(&data, definition);
            assert!(!expected.is_empty(), "{definition}");
            assert_eq!(rows(&described, stated), expected, "{definition}");
        }
    }
}
