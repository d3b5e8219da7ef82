//! Answers in XML are well-formed, or an error.

use super::running::{Server, encode};
use super::{EX, home_with};
use crate::support::assert_has;

#[test]
fn what_xml_cannot_hold_is_named_with_another_format() {
    let home = home_with(r#":a :note "one\u000Btwo" . :b :1999 5 ."#);
    let server = Server::start(&home);

    let predicate = format!("<{EX}1999>");
    for (entity, fault) in [("a", "U+000B in \"one"), ("b", predicate.as_str())] {
        let query = format!("DESCRIBE <{EX}{entity}>");
        assert_has(
            &home.fails(&["query", "--format", "rdf", &query]),
            &[fault, "ttl"],
        );
        server
            .get(&format!("/sparql?format=rdf&query={}", encode(&query)))
            .assert_refused(406, fault);
        server
            .get(&format!("/entity?format=rdf&iri={EX}{entity}"))
            .assert_refused(406, fault);
    }

    let query = format!("SELECT * {{ <{EX}a> ?p ?o }}");
    assert_has(
        &home.fails(&["query", "--format", "xml", &query]),
        &["U+000B", "json"],
    );
    server
        .get(&format!("/sparql?format=xml&query={}", encode(&query)))
        .assert_refused(406, "json");
}

#[test]
fn rdf_xml_says_what_n_triples_says() {
    let home = home_with(
        r#":a a :0008150 . :b :x-2 "<&\r\n>"@en, 5, "", <http://e/?a&b> ; <http://e/?c&d> :a ."#,
    );
    let server = Server::start(&home);

    for (entity, count) in [("a", 1), ("b", 5)] {
        let get = |format| server.get(&format!("/entity?format={format}&iri={EX}{entity}"));
        assert_eq!(get("rdf").statements().len(), count);
        assert_eq!(get("rdf").statements(), get("nt").statements());
    }

    assert_has(
        &server.get(&format!("/entity?format=rdf&iri={EX}a")).text(),
        &[&format!("rdf:resource=\"{EX}0008150\"")],
    );
}
