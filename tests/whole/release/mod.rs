//! Other formats and other stores. `scripts/check_formats.py` and `scripts/check_push.py` add independent tools.

mod files;
mod hdt;
mod pushing;
mod releases;
mod store;

use crate::support::Home;
use oxrdf::Triple;
use oxrdfio::{RdfFormat, RdfParser};
use std::collections::BTreeSet;

/// One triple is in two graphs.
const AWKWARD: &str = r#"@prefix : <http://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    :a :text "say \"no\"", "two\nlines\r\n", "a\\b\\n", "β 日本語 🧬"@ja, "", "x\"^^<urn:y>", "<html>" ; :to :a1, :né .
    :a1 :n "007"^^xsd:integer, "1.10"^^xsd:float, "x"^^:own ; :to :a, :to .
    <http://bio2rdf.org/lab:a.b.> :to <http://bio2rdf.org/lab:-1/2%20>, <http://bio2rdf.org/lab_vocabulary:> .
    :g { :a :to :a1 . :b :to :a }"#;

fn home_with(trig: &str) -> Home {
    let home = Home::new();
    publish(&home, trig);
    home
}

fn publish(home: &Home, trig: &str) {
    home.ok(&[
        "import",
        &home.write("input.trig", trig),
        "--name",
        "lab",
        "--no-text-index",
        "--accept-drop",
    ]);
}

/// The union of a document's graphs.
fn triples(format: RdfFormat, text: impl AsRef<[u8]>) -> BTreeSet<String> {
    RdfParser::from_format(format)
        .for_slice(&text)
        .map(|quad| Triple::from(quad.unwrap()).to_string())
        .collect()
}

fn numbered(count: usize, word: &str) -> String {
    (0..count)
        .map(|number| format!("<urn:s{number}> <urn:p> \"{word} {number}\" .\n"))
        .collect()
}

/// Exports `lab` to a file in the home folder, and returns its path.
fn export(home: &Home, name: &str, flags: &[&str]) -> String {
    let path = home.path(name).to_str().unwrap().to_owned();
    home.ok(&[&["export", "lab", "--output", &path], flags].concat());
    path
}
