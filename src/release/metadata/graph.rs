//! A small graph, written with prefixed names.

use crate::store::term;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term};
use std::collections::BTreeSet;

const PREFIXES: [(&str, &str); 18] = [
    ("dcat", "http://www.w3.org/ns/dcat#"),
    ("dct", "http://purl.org/dc/terms/"),
    ("dctypes", "http://purl.org/dc/dcmitype/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("freq", "http://purl.org/cld/freq/"),
    ("idot", "http://identifiers.org/idot/"),
    ("lexvo", "http://lexvo.org/id/iso639-3/"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("pav", "http://purl.org/pav/"),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("sd", "http://www.w3.org/ns/sparql-service-description#"),
    ("spdx", "http://spdx.org/rdf/terms#"),
    ("void", "http://rdfs.org/ns/void#"),
    ("void-ext", "http://ldf.fi/void-ext#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("w3", "http://www.w3.org/"),
];

/// Expands a name such as `dct:title`. It is a literal of the program, so an unknown prefix is a bug and panics.
pub fn name(prefixed: &'static str) -> NamedNode {
    let (prefix, local) = prefixed.split_once(':').unwrap_or_default();
    let (_, namespace) = PREFIXES
        .iter()
        .find(|(known, _)| *known == prefix)
        .expect("the prefix is in the table");
    NamedNode::new_unchecked(format!("{namespace}{local}"))
}

pub fn english(text: impl Into<String>) -> Literal {
    Literal::new_language_tagged_literal_unchecked(text, "en")
}

pub fn integer(count: u64) -> Literal {
    Literal::new_typed_literal(count.to_string(), xsd::INTEGER)
}

pub struct MetadataGraph {
    name: Term,
    lines: BTreeSet<Vec<u8>>,
}

impl MetadataGraph {
    pub fn new(name: NamedNode) -> Self {
        Self {
            name: name.into(),
            lines: BTreeSet::new(),
        }
    }

    pub fn insert(&mut self, triple: [&Term; 3]) {
        let mut line = Vec::new();
        let mut stored = Vec::new();
        for part in triple.into_iter().chain([&self.name]) {
            stored.clear();
            term::encode(part.as_ref(), &mut stored);
            term::write_nquads(&stored, &mut line);
            line.push(b' ');
        }
        line.extend_from_slice(b".\n");

        self.lines.insert(line);
    }

    pub fn about(&mut self, subject: &(impl Clone + Into<Term>)) -> Statements<'_> {
        Statements {
            graph: self,
            subject: subject.clone().into(),
        }
    }

    /// Sorted N-Quads.
    pub fn into_text(self) -> Vec<u8> {
        self.lines.into_iter().flatten().collect()
    }
}

/// Adds statements about one subject.
pub struct Statements<'a> {
    graph: &'a mut MetadataGraph,
    subject: Term,
}

impl Statements<'_> {
    pub fn add(self, predicate: &'static str, object: impl Into<Term>) -> Self {
        self.graph
            .insert([&self.subject, &name(predicate).into(), &object.into()]);
        self
    }

    /// One statement for each object, or none.
    pub fn each<T: Into<Term>>(
        self,
        predicate: &'static str,
        objects: impl IntoIterator<Item = T>,
    ) -> Self {
        objects
            .into_iter()
            .fold(self, |about, object| about.add(predicate, object))
    }

    pub fn a(self, class: &'static str) -> Self {
        self.add("rdf:type", name(class))
    }
}
