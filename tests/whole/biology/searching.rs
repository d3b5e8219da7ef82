//! Search ranks names as `map` does.

use super::genes;
use crate::server::running::Server;
use serde_json::{Value, json};

fn answer(server: &Server, text: &str) -> Value {
    let reply = server.get_with(
        &format!("/search?q={text}"),
        &[("accept", "application/json")],
    );
    serde_json::from_str(&reply.text()).unwrap()
}

/// These fields of the results that are genes.
fn genes_found(answer: &Value, fields: [&str; 2]) -> Value {
    let results = answer["results"].as_array().unwrap().iter();
    let genes = results.filter(|hit| hit["category"] == "biolink:Gene");
    genes
        .map(|hit| json!(fields.map(|field| &hit[field])))
        .collect()
}

#[test]
fn a_symbol_goes_before_a_previous_one_and_an_alias_and_human_first() {
    let home = genes();
    let server = Server::start(&home);

    // The gene with the alias is in the most statements.
    let found = answer(&server, "abc1");
    assert_eq!(found["results"][0]["id"], "hgnc:3");
    assert_eq!(
        genes_found(&found, ["id", "matched_by"]),
        json!([
            ["hgnc:3", "symbol"],
            ["hgnc:2", "previous symbol"],
            ["hgnc:1", "alias"]
        ])
    );

    assert_eq!(
        genes_found(&answer(&server, "Zed1"), ["id", "species"]),
        json!([
            ["hgnc:1", "Homo sapiens"],
            ["ncbigene:101", "Homo sapiens"],
            ["ncbigene:201", "Mus musculus"]
        ])
    );
    assert!(
        server
            .get("/search?q=abc1")
            .text()
            .starts_with("<!DOCTYPE html>")
    );
}

#[test]
fn near_spellings_are_offered_when_nothing_matches() {
    let home = genes();
    let store = bioquad::Home::open(home.path("")).unwrap().store().unwrap();
    let offered = |text: &str| store.search(text, 10).unwrap().suggestions;

    assert_eq!(offered("bac1"), ["ABC1"]);
    assert_eq!(offered("XED2"), ["ZED2"]);
    assert_eq!(offered("open redding frame"), ["open reading frame"]);
    assert!(offered("qqqq").is_empty());
    assert!(offered("ZED2").is_empty());
}
