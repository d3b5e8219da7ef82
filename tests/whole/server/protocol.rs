//! The SPARQL Protocol, negotiation and CORS.

use super::running::{Reply, Server, encode};
use super::{EX, home_with, numbers};
use crate::support::assert_has;
use reqwest::Method;

const FORM: &str = "application/x-www-form-urlencoded";

#[test]
fn a_query_comes_by_get_or_either_post_and_with_a_dataset() {
    let home = home_with(":g { :a :p \"é + &\" } :h { :a :p \"other\" }");
    let server = Server::start(&home);
    let query = "SELECT ?o { ?s ?p ?o FILTER(?o = 'é + &') }";
    let form = format!(
        "default-graph-uri=&query={}&format=text%2Fcsv&timeout=0&debug=on",
        encode(query)
    );

    for reply in [
        server.get(&format!("/sparql?{form}")),
        server.post("/sparql", FORM, form),
        server.query(query, ""),
    ] {
        assert_eq!(reply.text(), "o\r\né + &\r\n");
        assert_eq!(reply.header("content-length"), reply.body.len().to_string());
    }

    let from_g = format!("SELECT ?o FROM <{EX}g> {{ ?s ?p ?o }}");
    let graphs = "SELECT ?g { GRAPH ?g { ?s ?p ?o } }";
    assert_eq!(server.query(&from_g, "").rows(), ["é + &"]);
    assert_eq!(
        server
            .query(&from_g, &format!("default-graph-uri={EX}h"))
            .rows(),
        ["other"]
    );
    assert_eq!(
        server
            .query(graphs, &format!("named-graph-uri={EX}h"))
            .rows(),
        [format!("{EX}h")]
    );
}

#[test]
fn formats_are_negotiated_or_named() {
    let home = home_with(":a :p :b .");
    let server = Server::start(&home);
    let select = "SELECT * {}";
    let describe = &*format!("DESCRIBE <{EX}a>");
    let json = "application/sparql-results+json";
    let xml = "application/sparql-results+xml";

    let ask = |query, more, accept| {
        server.get_with(
            &format!("/sparql?query={}&{more}", encode(query)),
            &[("accept", accept)],
        )
    };

    for (query, more, accept, expected) in [
        (select, "", "*/*", json),
        (select, "", "application/json, text/plain, */*", json),
        (
            select,
            "",
            "text/csv;q=0.5, text/tab-separated-values;q=0.6, */*;q=0.1",
            "text/tab-separated-values",
        ),
        (select, "", "application/sparql-results+json;q=0, */*", xml),
        (select, "", "TEXT/*", "text/csv"),
        (
            select,
            "format=application/sparql-results+xml",
            "text/csv",
            xml,
        ),
        (select, "output=json", "text/csv", json),
        (select, "format=text/html", "text/csv", "text/csv"),
        (describe, "", "*/*", "text/turtle"),
        (
            describe,
            "",
            "application/sparql-results+json, application/n-triples;q=0.9",
            "application/n-triples",
        ),
        (describe, "", "text/csv", "text/csv"),
        (describe, "format=xml", "*/*", "application/rdf+xml"),
        (describe, "format=rdf+xml", "*/*", "application/rdf+xml"),
        (
            describe,
            "format=json-ld&format=application/ld%2Bjson",
            "*/*",
            "application/ld+json",
        ),
    ] {
        let reply = ask(query, more, accept);
        assert_eq!(
            (reply.status, reply.media_type()),
            (200, expected),
            "{more} {accept}"
        );
    }

    for format in ["ttl", "nt", "nq", "trig", "rdf", "jsonld"] {
        let reply = server.get(&format!(
            "/sparql?query={}&format={format}",
            encode(describe)
        ));
        assert_eq!(reply.statements(), [format!("<{EX}a> <{EX}p> <{EX}b>")]);
    }

    ask(select, "", "text/turtle").assert_refused(406, json);
    ask(select, "format=doc", "*/*").assert_refused(400, "unknown format \"doc\"");
}

#[test]
fn bad_requests_are_told_why() {
    let home = home_with(":a :p :b .");
    let server = Server::start(&home);

    server
        .query("SELECT * {\n  ?s ?p ?o .\n  ?s ?p }", "")
        .assert_refused(400, "line 3, column");
    server
        .query("DROP ALL", "")
        .assert_refused(403, "read-only");
    server
        .post("/sparql", FORM, "update=DROP+ALL")
        .assert_refused(403, "read-only");
    server
        .post("/sparql", "application/sparql-update", "DROP ALL")
        .assert_refused(403, "read-only");
    server
        .post("/sparql", "text/plain", "ASK {}")
        .assert_refused(415, "application/sparql-query");
    server
        .post("/sparql", FORM, "format=csv")
        .assert_refused(400, "no `query`");
    server.get("/sparql?query=%FF").assert_refused(400, "UTF-8");
    server
        .query("ASK {}", "query=ASK{}")
        .assert_refused(400, "more than once");
    server
        .query("ASK {}", "timeout=soon")
        .assert_refused(400, "`timeout`");
    server
        .query("ASK {}", "named-graph-uri=a+b")
        .assert_refused(400, "no IRI");
    Reply::to(server.client.put(server.url("/sparql"))).assert_refused(405, "read-only");
}

#[test]
fn strict_turns_the_dialect_off() {
    let home = home_with(&numbers(0, 3));
    let query = "SELECT count(*) { ?s <x:n> ?o }";
    assert_eq!(Server::start(&home).query(query, "").rows(), ["3"]);
    Server::spawn(&mut home.command(&["serve", "--strict"]))
        .query(query, "")
        .assert_refused(400, "line 1");
}

#[test]
fn large_answers_stream_and_all_but_tiny_ones_are_compressed() {
    let home = home_with(&numbers(0, 100));
    let server = Server::start(&home);

    let ask = |limit: usize, encoding| {
        let query = encode(&format!(
            "SELECT * {{ ?s <x:n> ?a . ?t <x:n> ?b }} LIMIT {limit}"
        ));
        server.get_with(
            &format!("/sparql?format=csv&query={query}"),
            &[("accept-encoding", encoding)],
        )
    };

    // The second round comes from the cache.
    for (limit, framing) in [(200, ""), (10_000, "chunked"), (10_000, "")] {
        let plain = ask(limit, "gzip;q=0, br");
        let zipped = ask(limit, "br, gzip");
        assert_eq!(
            (plain.rows().len(), plain.header("transfer-encoding")),
            (limit, framing)
        );
        assert_eq!(zipped.header("content-encoding"), "gzip");
        assert_eq!(
            std::io::read_to_string(flate2::read::GzDecoder::new(&zipped.body[..])).unwrap(),
            plain.text()
        );
    }

    assert_eq!(ask(1, "gzip").header("content-encoding"), "");
}

#[test]
fn other_sites_may_read_answers_unless_the_settings_say_otherwise() {
    let home = home_with(":a :p :b .");
    let server = Server::start(&home);

    let request = server
        .client
        .request(Method::OPTIONS, server.url("/sparql"))
        .header("origin", "http://a.example");
    let preflight = Reply::to(request.header("access-control-request-headers", "authorization"));
    assert_eq!(
        (
            preflight.status,
            preflight.header("access-control-allow-headers")
        ),
        (200, "authorization")
    );

    let allowed = |server: &Server, origin| {
        server
            .get_with("/sparql?query=bad", &[("origin", origin)])
            .header("access-control-allow-origin")
            .to_owned()
    };
    assert_eq!(allowed(&server, "http://b.example"), "*");

    let server = Server::start(home.settings("[server]\ncors_origins = ['http://a.example']"));
    assert_eq!(
        [
            allowed(&server, "http://a.example"),
            allowed(&server, "http://b.example")
        ],
        ["http://a.example", ""]
    );
}

#[test]
fn the_service_describes_itself() {
    let home = home_with(":g { :a :p :b }");
    let server = Server::start(&home);
    let endpoint = format!("#endpoint> <{}>", server.url("/sparql"));
    let graph = format!("#name> <{EX}g>");
    assert_has(
        &server.get("/sparql").statements().join("\n"),
        &[&endpoint, &graph, "#UnionDefaultGraph>"],
    );
    server
        .get_with("/sparql", &[("host", "a>b")])
        .assert_refused(400, "Host");
}
