//! Entities as RDF, Triple Pattern Fragments and VoID.

use super::running::{Server, encode};
use super::{EX, home_with, numbers, publish};
use crate::support::assert_has;
use oxrdf::{Quad, Term};

const ENTITIES: &str = "@base <http://bio2rdf.org/> .
    :g { <./taxonomy:9606> :parent <./taxonomy:9605> . <./taxonomy:9605> :parent <./taxonomy:1> . <./taxonomy:1> :p 1 }
    :h { <./taxonomy:9606> :parent <./taxonomy:9605> }
    <./doi:10.1/a%20b%3Cc%3E> :p 2 . <./lab:é> :p 3 . <./lab:x> :p [ :q 4 ] .";

#[test]
fn an_entity_is_described_with_its_neighbours_on_request() {
    let home = home_with(ENTITIES);
    let server = Server::start(&home);
    let parent = |a, b| {
        format!("<http://bio2rdf.org/taxonomy:{a}> <{EX}parent> <http://bio2rdf.org/taxonomy:{b}>")
    };

    for accept in [
        "text/turtle",
        "application/n-triples",
        "application/rdf+xml",
        "application/ld+json",
    ] {
        let reply = server.get_with("/taxonomy:9606", &[("accept", accept)]);
        assert_eq!(
            (reply.media_type(), reply.statements()),
            (accept, vec![parent(9606, 9605)])
        );
    }

    let in_graphs = ["g", "h"].map(|graph| format!("{} <{EX}{graph}>", parent(9606, 9605)));
    assert_eq!(
        server.get("/taxonomy:9606?format=nq").statements(),
        in_graphs
    );

    assert_eq!(
        server.get("/taxonomy:9606?depth=2").statements(),
        [parent(9605, 1), parent(9606, 9605)]
    );
    assert_eq!(server.get("/lab:x").quads().len(), 2);

    server
        .get("/taxonomy:9606?depth=3")
        .assert_refused(400, "depth");
    server
        .get_with("/taxonomy:9606", &[("accept", "image/png")])
        .assert_refused(406, "text/turtle");
}

#[test]
fn an_entity_is_found_however_it_is_spelt() {
    let home = home_with(ENTITIES);
    let server = Server::start(&home);

    for (path, value) in [
        ("/doi:10.1/a%20b%3Cc%3E", "\"2\""),
        ("/doi%3A10.1%2Fa%20b%3cc%3e", "\"2\""),
        ("/lab:%C3%A9", "\"3\""),
    ] {
        assert_has(&server.get(path).statements().concat(), &[value]);
    }

    let moved = server.get("/NCBITaxon:9606?depth=2");
    assert_eq!(
        (moved.status, moved.header("location")),
        (301, "/taxonomy:9606?depth=2")
    );

    for path in [
        "/taxonomy:2",
        "/NCBITaxon:2",
        "/taxonomy:",
        "/nothing",
        "/a:%FF%00",
        "/bioquad.toml",
        "//example.org/a:b",
    ] {
        server.get(path).assert_refused(404, "nothing is known");
    }
}

fn control(quads: &[Quad], name: &str) -> Option<String> {
    quads
        .iter()
        .find(|quad| quad.predicate.as_str().ends_with(name))
        .map(|quad| match &quad.object {
            Term::NamedNode(iri) => iri.as_str().to_owned(),
            Term::Literal(literal) => literal.value().to_owned(),
            other => panic!("{other}"),
        })
}

#[test]
fn fragments_page_through_each_triple_once_with_exact_counts() {
    let home = home_with(&format!(
        "{} :g {{ {} }} :h {{ {} }}",
        numbers(0, 25),
        numbers(0, 10),
        numbers(0, 4)
    ));
    let server = Server::start(home.settings("[server]\nfragment_page_size = 7"));

    let mut next = Some(server.url("/fragments?subject=%3Fs&predicate=x%3An&format=nq"));
    let mut found = Vec::new();
    while let Some(address) = next {
        let quads = server
            .get(address.strip_prefix(&server.url("")).unwrap())
            .quads();
        assert_eq!(
            [control(&quads, "#totalItems"), control(&quads, "#subset")],
            [Some("25".into()), Some(address)]
        );
        let data: Vec<_> = quads
            .iter()
            .filter(|quad| quad.graph_name.is_default_graph())
            .collect();
        assert!(data.len() <= 7);
        found.extend(data.iter().map(|quad| quad.subject.to_string()));
        next = control(&quads, "#next");
    }

    let mut expected: Vec<_> = (0..25).map(|at| format!("<{EX}s{at}>")).collect();
    found.sort();
    expected.sort();
    assert_eq!(found, expected);

    let far = server
        .get("/fragments?format=nq&page=18446744073709551615")
        .quads();
    assert!(
        far.iter().all(|quad| !quad.graph_name.is_default_graph())
            && control(&far, "#next").is_none()
    );

    server.get("/fragments?page=0").assert_refused(400, "page");
}

#[test]
fn fragments_take_every_kind_of_term() {
    let home = home_with(":a :p 'say \"hi\"', 'chat'@fr, 1234567 ; :node [ :q 1 ; :r 2 ] .");
    let server = Server::start(&home);
    let ask = |name, term: &str| server.get(&format!("/fragments?{name}={}", encode(term)));
    let count = |name, term: &str| control(&ask(name, term).quads(), "#totalItems").unwrap();

    for term in [
        "\"say \"hi\"\"",
        "\"chat\"@fr",
        "\"1234567\"^^http://www.w3.org/2001/XMLSchema#integer",
    ] {
        assert_eq!(count("object", term), "1", "{term}");
    }
    assert_eq!(count("object", "\"chat\""), "0");

    assert_eq!(
        count(
            "subject",
            &control(&ask("subject", &format!("{EX}a")).quads(), "/node").unwrap()
        ),
        "2"
    );

    ask("object", "\"open").assert_refused(400, "`object`");
}

#[test]
fn void_lists_each_source_and_the_dumps_on_offer() {
    let home = home_with(&numbers(0, 3));
    publish(
        &home,
        "closed",
        &numbers(9, 2),
        &["--not-redistributable", "--title", "Closed data"],
    );
    let server = Server::start(&home);

    let quads = server.get("/.well-known/void").statements().join("\n");
    assert_has(
        &quads,
        &[
            "dataset.lab> <http://rdfs.org/ns/void#triples> \"3\"",
            "Closed data",
        ],
    );
    assert_has(
        &quads,
        &[&server.url(&format!("/dumps/lab/{}/lab.nq.gz", home.releases("lab")[0]))],
    );
    assert_eq!(quads.matches("#dataDump").count(), 1);
}
