//! What Virtuoso's clients ask for over HTTP: JSONP, RDF/JSON and Excel.

use super::running::{Reply, Server, encode};
use super::{EX, home_with, publish};
use crate::support::{Home, assert_has};
use serde_json::{Value, json};

fn ask(server: &Server, query: &str, parameters: &str) -> Reply {
    server.get(&format!("/sparql?query={}&{parameters}", encode(query)))
}

#[test]
fn a_callback_wraps_json_and_must_be_a_name() {
    let home = home_with(":a :size 5 .");
    let server = Server::start(&home);
    let query = format!("SELECT ?n {{ ?s <{EX}size> ?n }}");

    let plain = ask(&server, &query, "format=json").text();
    let script = ask(&server, &query, "format=json&callback=app.show");
    assert_eq!(script.media_type(), "text/javascript");
    assert_eq!(script.text(), format!("app.show({plain})"));

    assert_eq!(
        ask(&server, &query, "format=csv&callback=show").rows(),
        ["5"]
    );
    ask(&server, &query, "format=json&callback=show()").assert_refused(400, "`callback`");
}

#[test]
fn a_callback_is_refused_where_not_every_site_may_read() {
    let restricted = Home::new();
    publish(
        &restricted,
        "lab",
        ":a :size 5 .",
        &["--not-redistributable"],
    );
    let listed = home_with(":a :size 5 .");
    listed.settings("[server]\ncors_origins = [\"https://lab.example\"]");

    for home in [restricted, listed] {
        let server = Server::start(&home);
        assert_eq!(ask(&server, "ASK {}", "format=json").status, 200);
        ask(&server, "ASK {}", "format=json&callback=show").assert_refused(403, "any site");
    }
}

#[test]
fn triples_come_as_rdf_json() {
    let home = home_with(":a :name 'one'@en ; :size 5 ; :next :b .");
    let server = Server::start(&home);

    let reply = ask(
        &server,
        &format!("DESCRIBE <{EX}a>"),
        "format=application/rdf%2Bjson",
    );
    let integer = "http://www.w3.org/2001/XMLSchema#integer";
    assert_eq!(reply.media_type(), "application/rdf+json");
    assert_eq!(
        serde_json::from_slice::<Value>(&reply.body).unwrap(),
        json!({ format!("{EX}a"): {
            format!("{EX}name"): [{ "type": "literal", "value": "one", "lang": "en" }],
            format!("{EX}size"): [{ "type": "literal", "value": "5", "datatype": integer }],
            format!("{EX}next"): [{ "type": "uri", "value": format!("{EX}b") }],
        }})
    );
}

#[test]
fn text_stays_text_in_the_table_for_excel() {
    let home = home_with(":a :name '=1+1', '<b>', -2 .");
    let server = Server::start(&home);

    let query = format!("SELECT ?name {{ ?s <{EX}name> ?name }}");
    let reply = ask(&server, &query, "format=application/vnd.ms-excel");
    assert_eq!(reply.media_type(), "application/vnd.ms-excel");
    assert_has(
        &reply.text(),
        &[
            "<th>name</th>",
            "<td>'=1+1</td>",
            "<td>&lt;b&gt;</td>",
            "<td>-2</td>",
        ],
    );
}
