//! What is kept of a SERVICE block.

use super::super::service::ServiceText;
use super::*;
use spargebra::algebra::GraphPattern;

fn texts(query: &str, strict: bool) -> Vec<ServiceText> {
    let mut query = dialect(strict).parse(query).unwrap().query;
    let mut texts = Vec::new();

    let (_, pattern) = walk::query_parts(&mut query);
    walk::each_pattern(pattern, &mut |pattern| {
        if let GraphPattern::Service { inner, .. } = pattern {
            texts.push(service_text(inner).unwrap());
        }
    });
    texts
}

#[test]
fn a_block_is_kept_letter_for_letter() {
    for block in [
        "{ ?s <x:n> ?n BIND ((?n + 1) * 2 AS ?m) }",
        "{ ?s <x:n> ?n FILTER (!(?n != 1)) { BIND (1 AS ?one) } }",
        "{ ?s <x:p>/<x:q>* \"DB1\"^^<http://www.w3.org/2001/XMLSchema#string> }",
        "{\n  ?s <x:p> '''a } \"b\" \\\\ \n é''' # a comment with {\n}",
        "{ SELECT ?s { SERVICE <x:further> { ?s ?p ?o } } LIMIT 1 }",
        "{ GRAPH <http://bio2rdf.org/ex_resource:bio2rdf.dataset.ex.R3> { ?t <bif:contains> '(' } }",
    ] {
        for strict in [false, true] {
            let texts = texts(&format!("ASK {{ SERVICE <x:far> {block} }}"), strict);
            assert_eq!(texts.len(), 1);
            assert_eq!(texts[0].block, block);
        }
    }
}

#[test]
fn a_block_may_hold_what_only_its_endpoint_reads() {
    let block = "{ ?s far:name ?t . ?t bif:contains 'a NEAR b' OPTION (score ?n) }";
    let text = texts(&format!("ASK {{ SERVICE SILENT ?far {block} }}"), false).remove(0);
    assert_eq!((&*text.prologue, &*text.block), ("", block));
}

#[test]
fn the_prologue_declares_what_the_block_uses() {
    let query = "BASE <http://example.org/a/> PREFIX : <b/> PREFIX unused: <x:unused> \
        ASK { SERVICE <x:far> { <c> :p ex:1 ; rdfs:label ?l } }";
    assert_eq!(
        texts(query, false)[0].prologue,
        "BASE <http://example.org/a/>\n\
         PREFIX : <http://example.org/a/b/>\n\
         PREFIX ex: <http://bio2rdf.org/ex:>\n\
         PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n"
    );
}

#[test]
fn the_variables_are_those_in_scope() {
    for (block, expected) in [
        (
            "{ ?a ?b [ ?c $d ] FILTER (?x) MINUS { ?y ?b ?z } }",
            "a b c d",
        ),
        (
            "{ OPTIONAL { ?a ?b 1 } BIND (?x AS ?c) VALUES ?d { 1 } }",
            "a b c d",
        ),
        (
            "{ GRAPH ?a { ?b ?c 1 } FILTER NOT EXISTS { ?x ?y 1 } }",
            "a b c",
        ),
        (
            "{ SELECT ?a (COUNT(?x) AS ?b) { ?a ?y ?x } GROUP BY ?a }",
            "a b",
        ),
        ("{ { SELECT * { ?a ?b 1 } } UNION { ?c ?b 2 } }", "a b c"),
    ] {
        let text = texts(&format!("ASK {{ SERVICE <x:far> {block} }}"), true).remove(0);
        let names: Vec<_> = text.variables.iter().map(|name| name.as_str()).collect();
        assert_eq!(names.join(" "), expected, "{block}");
    }
}
