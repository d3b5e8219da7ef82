//! Help where people get stuck.

use super::{GO, annotated, load};
use crate::server::running::{Server, encode};
use crate::support::Home;
use serde_json::{Value, json};

#[test]
fn an_empty_answer_has_a_hint_beside_it() {
    let home = annotated();
    for (query, hint) in [
        (
            "SELECT ?s { ?s hgnc_vocabulary:aproved-symbol ?o }",
            "the nearest is hgnc_vocabulary:approved-symbol",
        ),
        (
            "SELECT ?s { ?s a goa_vocabulary:GeneProduct }",
            "the nearest is goa_vocabulary:Gene-Product",
        ),
        (
            "SELECT ?s { ?s dct:title 'middle' }",
            "the data has \"middle\"@en",
        ),
        (
            "SELECT ?s { ?s dct:title ?t FILTER(?t = 'middle') }",
            "the data has \"middle\"@en",
        ),
        (
            "SELECT ?s { ?s hgnc_vocabulary:approved-symbol 'zed1' }",
            "the data has \"ZED1\"",
        ),
        (
            "SELECT ?s { ?s goa_vocabulary:is-negated 'true' }",
            "XMLSchema#boolean",
        ),
        (
            "SELECT ?s { ?s drugbank_vocabulary:target ?o }",
            "`bioquad run drugbank`",
        ),
        (
            "SELECT ?s { <http://purl.obolibrary.org/obo/GO_0000001> dct:title ?s }",
            "here it is written go:0000001",
        ),
        (
            "SELECT ?s FROM hgnc_resource:bio2rdf.dataset.hgnc { GRAPH ?g { ?s ?p ?o } }",
            "FROM NAMED",
        ),
    ] {
        let ran = home.run(&["query", query]);
        assert_eq!(ran.stdout, "?s\n", "{query}");
        assert!(ran.stderr.contains(hint), "{query}: {}", ran.stderr);
    }

    // An answer with rows needs none, and neither does one that is simply empty.
    for query in [
        "SELECT * { { hgnc:1 ?p ?o } UNION { ?s hgnc_vocabulary:aproved-symbol ?o } }",
        "SELECT * { hgnc:1 hgnc_vocabulary:approved-symbol 'ZED2' OPTIONAL { ?s drugbank_vocabulary:target ?o } }",
    ] {
        assert_eq!(home.run(&["query", query]).stderr, "");
    }
}

#[test]
fn the_builder_can_ask_for_any_descendant() {
    let home = annotated();
    let server = Server::start(&home);

    let products = |descendants: bool| {
        let pattern = json!({"rows": [["?p", "goa_vocabulary:process", "GO:0000002"]], "descendants": [descendants]});
        let reply = server.get(&format!(
            "/explorer/pattern?pattern={}",
            encode(&pattern.to_string())
        ));
        let built: Value = serde_json::from_str(&reply.text()).unwrap();

        let mut rows = home.select(
            &built["query"]
                .as_str()
                .unwrap()
                .replace("SELECT *", "SELECT ?p"),
        );
        rows.sort();
        rows
    };
    assert_eq!(products(false), ["uniprot:P00001"]);
    assert_eq!(products(true), ["uniprot:P00001", "uniprot:P00011"]);
}

#[test]
fn old_data_shows_upstreams_date_though_the_run_succeeded() {
    let home = Home::new();
    let old = GO.replace(
        "ontology: go",
        "data-version: releases/2013-07-13\nontology: go",
    );
    load(&home, "go", &[("go.obo", &old)]);

    let page = Server::start(&home)
        .get_with("/", &[("accept", "text/html")])
        .text();
    assert!(page.contains("<span class=\"badge warn\">upstream of 2013-07-13<"));
    assert!(!page.contains(">current<"));
}
