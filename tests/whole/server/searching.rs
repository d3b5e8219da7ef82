//! What the search page finds, and in which order. `tests/browser` tries the pages themselves.

use super::running::{Server, encode};
use super::{home_with, publish};
use crate::support::{Home, project};

const BROWSER: &[(&str, &str)] = &[("accept", "text/html,application/xml;q=0.9,*/*;q=0.8")];

/// The addresses of the results, without `./`.
fn found(server: &Server, text: &str) -> Vec<String> {
    let page = server
        .get_with(&format!("/search?q={}", encode(text)), BROWSER)
        .text();
    let links = page
        .split("<a class=\"title\" href=\"./")
        .skip(1)
        .map(|rest| rest.split_once('"').unwrap().0);
    links
        .map(|link| link.replace("entity?iri=http%3A%2F%2Fexample.org%2F", ""))
        .collect()
}

#[test]
fn exact_names_go_before_starts_words_and_other_text() {
    let data = r#"
        :a :comment "as in Marfan" . :b :name "Neonatal Marfan disease" . :c :name "Marfanoid habitus" .
        :d :symbol "MARFAN" . :e :name "Unrelated" . :g :name "Marfan syndrome" . :f :name "Sjögren syndrome" ."#;
    let home = home_with(data);
    let server = Server::start(&home);

    assert_eq!(found(&server, "marfan"), ["d", "g", "b", "c", "a"]);
    assert_eq!(found(&server, " disease   neonat"), ["b"]);
    assert_eq!(found(&server, "sjogren"), ["f"]);

    for text in ["'", "\"", "AND", "NOT (", "*", "\\", "\u{0}", "🧬"] {
        assert_eq!(
            server.get(&format!("/search?q={}", encode(text))).status,
            200,
            "{text}"
        );
    }
}

#[test]
fn an_identifier_is_found_in_any_spelling() {
    let home = Home::new();
    for source in ["go", "hgnc"] {
        home.ok(&[
            "run",
            source,
            "--input",
            project("samples").join(source).to_str().unwrap(),
        ]);
    }
    let server = Server::start(&home);

    for text in [
        "HGNC:11998",
        "hgnc 11998",
        "11998",
        "http://identifiers.org/hgnc/11998",
        "tumor protein p53",
    ] {
        assert_eq!(found(&server, text)[0], "hgnc:11998", "{text}");
    }

    assert!(found(&server, "tp53")[..2].contains(&"hgnc:11998".into()));
    assert_eq!(found(&server, "GO_0006974")[0], "go:0006974");
    assert_eq!(found(&server, "UniProtKB:p04637")[0], "uniprot:P04637");
}

#[test]
fn a_search_that_stops_early_says_so() {
    let names: String = (0..5000)
        .map(|at| format!(":s{at} :name 'strain {at}' .\n"))
        .collect();
    let home = home_with(&names);
    let server = Server::start(&home);

    assert!(server.get("/search?q=strain").text().contains("At least"));
    assert!(
        !server
            .get("/search?q=strain+4999")
            .text()
            .contains("At least")
    );
    assert_eq!(found(&server, "strain 4999"), ["s4999"]);
}

#[test]
fn a_browser_gets_pages_and_other_clients_get_rdf() {
    let home = Home::new();
    let odd = ["lab:a?b", "lab:../x", "lab:a/../b", "search", "lab:a#b"]
        .map(|name| format!("<http://bio2rdf.org/{name}>"));
    let labels: String = odd
        .iter()
        .enumerate()
        .map(|(at, iri)| format!("{iri} :name 'odd {at}' ."))
        .collect();
    publish(
        &home,
        "lab",
        &format!("<http://bio2rdf.org/lab:1> :p <http://bio2rdf.org/lab:2> . {labels}"),
        &[],
    );
    let server = Server::start(&home);

    let answer = |path, headers| {
        let reply = server.get_with(path, headers);
        format!("{} {}", reply.status, reply.media_type())
    };

    assert_eq!(answer("/lab:1", BROWSER), "200 text/html");
    assert_eq!(
        answer("/lab:1?format=nt", BROWSER),
        "200 application/n-triples"
    );
    assert_eq!(answer("/lab:1", &[("accept", "*/*")]), "200 text/turtle");
    assert_eq!(
        answer("/lab:1", &[("accept", "text/html;q=0.5, text/turtle")]),
        "200 text/turtle"
    );

    assert_eq!(
        [answer("/lab:2", BROWSER), answer("/lab:2", &[])],
        ["200 text/html", "404 text/plain"]
    );
    assert_eq!(answer("/lab:3", BROWSER), "404 text/html");

    for (at, iri) in odd.iter().enumerate() {
        let page = server
            .get_with(
                &format!("/{}", found(&server, &format!("odd {at}"))[0]),
                BROWSER,
            )
            .text();
        assert!(page.contains(&format!("<h1>odd {at}</h1>")), "{iri}");
    }
}

#[test]
fn formulas_are_guarded_on_request() {
    let server = Server::start(&home_with(
        ":s :p '=1+1', '@a', ' +b', '-', -5, '1e3', 'plain' .",
    ));
    let rows = |more| {
        let mut rows = server
            .query("SELECT ?o { ?s <http://example.org/p> ?o }", more)
            .rows();
        rows.sort();
        rows
    };

    assert_eq!(rows(""), [" +b", "-", "-5", "1e3", "=1+1", "@a", "plain"]);
    assert_eq!(
        rows("guard-formulas=true"),
        ["' +b", "'-", "'=1+1", "'@a", "-5", "1e3", "plain"]
    );
}
