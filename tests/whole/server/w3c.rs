//! The W3C's tests of the protocol, but for those that need an update to succeed.

use super::home_with;
use super::running::{Reply, Server};
use crate::support::{read, shared};
use oxrdf::{Term, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput as Parsed};

struct Manifest(Vec<Triple>);

impl Manifest {
    /// Predicates go by their local names.
    fn all(&self, node: &Term, name: &str) -> Vec<&Term> {
        let is_match = |triple: &&Triple| {
            Term::from(triple.subject.clone()) == *node
                && triple.predicate.as_str().rsplit('#').next() == Some(name)
        };
        self.0
            .iter()
            .filter(is_match)
            .map(|triple| &triple.object)
            .collect()
    }

    fn follow<'a>(&'a self, node: &'a Term, path: &str) -> Option<&'a Term> {
        path.split('/')
            .try_fold(node, |node, name| self.all(node, name).pop())
    }

    fn text(&self, node: &Term, path: &str) -> Option<String> {
        let Term::Literal(literal) = self.follow(node, path)? else {
            return None;
        };
        Some(literal.value().to_owned())
    }

    fn ask(&self, server: &Server, request: &Term) -> Reply {
        let text = |path| self.text(request, path);
        let body = text("body/chars").unwrap_or_default();
        let body = match text("body/characterEncoding").as_deref() {
            Some("UTF-16") => format!("\u{feff}{body}")
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect(),
            _ => body.into_bytes(),
        };

        let method = text("methodName").unwrap().parse().unwrap();
        let url = server.url(&text("absolutePath").unwrap());
        let mut builder = server.client.request(method, url).body(body);
        for cell in std::iter::successors(self.follow(request, "headers"), |cell| {
            self.follow(cell, "rest")
        }) {
            if let Some((name, value)) = self
                .text(cell, "first/fieldName")
                .zip(self.text(cell, "first/fieldValue"))
            {
                builder = builder.header(name, value);
            }
        }
        Reply::to(builder)
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_w3c_protocol_tests_pass() {
    let folder = shared("w3c/sparql11/protocol");
    let graph = |n| {
        format!(
            "<http://kasei.us/2009/09/sparql/data/data{n}.rdf> {{ {} }}",
            read(folder.join(format!("data{n}.nt")))
        )
    };
    let home = home_with(&[1, 2, 3].map(graph).concat());
    let server = Server::start(&home);

    let text = read(folder.join("manifest.ttl"));
    let parser = RdfParser::from_format(RdfFormat::Turtle)
        .with_base_iri("http://example.org/")
        .unwrap();
    let manifest = Manifest(
        parser
            .for_slice(&text)
            .map(|quad| quad.unwrap().into())
            .collect(),
    );

    let is_test = |triple: &&Triple| {
        triple.predicate.as_str().ends_with("#action")
            && !triple.subject.to_string().contains("#update_")
    };
    let tests: Vec<_> = manifest.0.iter().filter(is_test).collect();
    // In manifest.ttl, `grep -c mf:action` gives 34 and `grep -c '^:update_'` gives 7.
    assert_eq!(tests.len(), 34 - 7);

    for Triple {
        subject: name,
        object: action,
        ..
    } in tests
    {
        let request = manifest.follow(action, "requests/first").unwrap();
        let reply = manifest.ask(&server, request);
        let expected = manifest.follow(request, "resp").unwrap();

        let class = format!("StatusCode{}xx", reply.status / 100);
        let is_expected = manifest
            .all(expected, "expectedStatus")
            .iter()
            .any(|status| status.to_string().contains(&class));
        assert!(is_expected, "{name}: {} {}", reply.status, reply.text());

        let results = || {
            QueryResultsParser::from_format(
                QueryResultsFormat::from_media_type(reply.media_type()).unwrap(),
            )
        };
        match manifest.text(expected, "expectedFormat").as_deref() {
            Some("RDF") => drop(reply.quads()),
            Some(kind) => match results().for_slice(&reply.body).unwrap() {
                Parsed::Solutions(_) => assert_eq!(kind, "tabular", "{name}"),
                Parsed::Boolean(answer) => {
                    let wanted = manifest.text(expected, "expectedBoolean");
                    assert!(
                        kind == "boolean"
                            && wanted.is_none_or(|wanted| wanted == answer.to_string()),
                        "{name}"
                    );
                }
            },
            None => {}
        }
    }
}
