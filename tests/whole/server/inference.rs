//! Inference, in each front end.

use super::running::{Server, encode};
use super::{EX, home_with};
use crate::support::assert_has;
use bioquad::Inference;

/// The mass of a protein is found only with both kinds of inference.
const DATA: &str = "
    :Kinase <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Protein .
    :a a :Kinase ; <http://www.w3.org/2002/07/owl#sameAs> :b .
    :b :mass 53 .
";

fn question() -> String {
    format!("SELECT ?mass {{ ?x a <{EX}Protein> ; <{EX}mass> ?mass }}")
}

#[test]
fn on_the_command_line() {
    let home = home_with(DATA);
    let query = question();
    let rows = |flags: &[&str]| {
        let csv = home.ok(&[&["query", "--format", "csv"], flags, &[&query]].concat());
        csv.lines().skip(1).collect::<String>()
    };

    assert_eq!(rows(&[]), "");
    assert_eq!(rows(&["--infer", "rdfs"]), "");
    assert_eq!(rows(&["--infer", "same-as"]), "");
    assert_eq!(rows(&["--infer", "rdfs", "--infer", "same-as"]), "53");
    assert_eq!(rows(&["--strict", "--infer", "rdfs,same-as"]), "53");

    let ran = home.run(&["query", "--infer", "owl", &query]);
    assert_eq!(ran.code, Some(2));
    assert_has(&ran.stderr, &["rdfs, same-as"]);
}

#[test]
fn over_http_where_the_cache_keeps_the_answers_apart() {
    let home = home_with(DATA);
    let server = Server::start(&home);
    let ask = |parameters| server.query(&question(), parameters);

    assert!(ask("").rows().is_empty());
    assert_eq!(ask("infer=rdfs,same-as").rows(), ["53"]);
    assert_eq!(ask("infer=rdfs&infer=same-as").rows(), ["53"]);
    assert!(ask("infer=rdfs").rows().is_empty());
    assert!(ask("infer=").rows().is_empty());
    ask("infer=owl").assert_refused(400, "rdfs, same-as");
}

#[test]
fn in_the_editor() {
    let home = home_with(DATA);
    let server = Server::start(&home);
    let query = encode(&question());

    let rows = |infer| {
        server
            .get(&format!("/explorer/rows?query={query}&infer={infer}"))
            .text()
    };
    assert_has(&rows("rdfs,same-as"), &["\"53\""]);
    assert!(!rows("").contains("\"53\""));

    let page = server.get_with(
        &format!("/query?query={query}&infer=rdfs"),
        &[("accept", "text/html")],
    );
    assert_has(
        &page.text(),
        &["value=\"rdfs\" checked>", "value=\"same-as\">"],
    );
}

#[test]
fn in_the_library() {
    let home = home_with(DATA);
    let store = bioquad::Home::open(home.path("")).unwrap().store().unwrap();
    let inferring = store.with_inference(Inference::RDFS | Inference::SAME_AS);

    assert_eq!(inferring.select(&question()).unwrap().len(), 1);
    assert_eq!(store.select(&question()).unwrap().len(), 0);
}
