//! A release's dump and report, in a form that is short to assert on.

use super::{Home, read};
use flate2::read::GzDecoder;
use oxrdf::Term;
use oxrdfio::{RdfFormat, RdfParser};
use std::collections::BTreeSet;
use std::fs::File;
use std::path::PathBuf;

const SHORT: [(&str, &str); 10] = [
    ("http://bio2rdf.org/", ""),
    ("http://www.w3.org/1999/02/22-rdf-syntax-ns#type", "a"),
    ("http://www.w3.org/2000/01/rdf-schema#", "rdfs:"),
    ("http://www.w3.org/2002/07/owl#", "owl:"),
    ("http://www.w3.org/2001/XMLSchema#", "xsd:"),
    ("http://www.w3.org/2004/02/skos/core#", "skos:"),
    ("http://purl.org/dc/terms/", "dct:"),
    ("http://rdfs.org/ns/void#", "void:"),
    ("http://xmlns.com/foaf/0.1/", "foaf:"),
    ("http://biohackathon.org/resource/faldo#", "faldo:"),
];

/// A release, read by a strict parser. Terms are written short: `hgnc:5`, `a`, `rdfs:label`, `"5"^^xsd:integer`,
/// and `v:term` in the source's own vocabulary.
pub struct Dump {
    pub folder: PathBuf,
    pub file: PathBuf,
    pub triples: BTreeSet<[String; 3]>,
    pub report: serde_json::Value,
    pub home: Home,
}

fn short(term: Term, vocabulary: &str) -> String {
    match term {
        Term::NamedNode(iri) => {
            let known = SHORT.iter().find_map(|(long, short)| {
                Some(format!("{short}{}", iri.as_str().strip_prefix(long)?))
            });
            let name = known.unwrap_or_else(|| iri.to_string());

            match name.strip_prefix(vocabulary) {
                Some(term) => format!("v:{term}"),
                None => name,
            }
        }
        Term::Literal(literal) => match literal.to_string().rsplit_once("\"^^<") {
            Some((value, _)) => {
                let datatype = short(literal.datatype().into(), vocabulary);
                format!("{value}\"^^{datatype}")
            }
            None => literal.to_string(),
        },
        blank => blank.to_string(),
    }
}

/// The prefix that is written `v:`. Ontologies have one in common.
fn own_vocabulary(source: &str, quads: &str) -> String {
    if quads.contains("org/2002/07/owl#Ontology>") && quads.contains("/obo_vocabulary:") {
        "obo_vocabulary:".to_owned()
    } else {
        format!("{source}_vocabulary:")
    }
}

fn is_vocabulary(term: &str) -> bool {
    term.starts_with("v:") || term.contains("_vocabulary:")
}

/// Whether a triple is one that every source gets without asking.
fn is_added([subject, predicate, object]: &[String; 3]) -> bool {
    match predicate.as_str() {
        "dct:identifier" | "void:inDataset" | "rdfs:label" => true,
        "dct:title" => is_vocabulary(subject),
        "a" if object.starts_with("owl:") => is_vocabulary(subject),
        "a" => object.ends_with(":Resource"),
        _ => predicate.starts_with("bio2rdf_vocabulary:"),
    }
}

impl Dump {
    /// Reads a release, which may be given as `latest`.
    pub fn read(home: &Home, source: &str, release: &str) -> Self {
        let folder = home.path(&format!("releases/{source}/{release}"));
        let folder = folder.canonicalize().unwrap();
        let file = folder.join(format!("{source}.nq.gz"));

        // This decoder reads one member only, as some users' tools do.
        let decoder = GzDecoder::new(File::open(&file).unwrap());
        let text = std::io::read_to_string(decoder).unwrap();
        assert!(
            text.lines().is_sorted_by(|a, b| a < b),
            "the dump is not sorted, or repeats a line"
        );

        let report: serde_json::Value =
            serde_json::from_str(&read(folder.join("report.json"))).unwrap();
        assert_eq!(report["quads"], text.lines().count());

        let vocabulary = own_vocabulary(source, &text);
        let mut triples = BTreeSet::new();
        for quad in RdfParser::from_format(RdfFormat::NQuads).for_slice(&text) {
            let quad = quad.unwrap();
            let terms = [quad.subject.into(), quad.predicate.into(), quad.object];
            triples.insert(terms.map(|term| short(term, &vocabulary)));
        }

        Self {
            folder,
            file,
            triples,
            report,
            home: home.clone(),
        }
    }

    /// The rows of `rejects.tsv`.
    pub fn rejects(&self) -> Vec<String> {
        read(self.folder.join("rejects.tsv"))
            .lines()
            .skip(1)
            .map(str::to_owned)
            .collect()
    }

    /// Where each rejected record is, as `file:line`.
    pub fn rejected_lines(&self) -> Vec<String> {
        self.rejects()
            .iter()
            .map(|row| row.split('\t').take(2).collect::<Vec<_>>().join(":"))
            .collect()
    }

    /// The kinds of warning in the report.
    pub fn warnings(&self) -> Vec<&str> {
        self.report["warnings"]
            .as_object()
            .unwrap()
            .keys()
            .map(String::as_str)
            .collect()
    }

    /// Sorted.
    pub fn objects(&self, subject: &str, predicate: &str) -> Vec<&str> {
        self.triples
            .iter()
            .filter(|[s, p, _]| s == subject && p == predicate)
            .map(|[.., o]| o.as_str())
            .collect()
    }

    /// Sorted.
    pub fn subjects(&self, predicate: &str, object: &str) -> Vec<&str> {
        self.triples
            .iter()
            .filter(|[_, p, o]| p == predicate && o == object)
            .map(|[s, ..]| s.as_str())
            .collect()
    }

    /// The number of triples with a predicate, whose subject starts with `prefix`.
    pub fn count(&self, prefix: &str, predicate: &str) -> usize {
        self.triples
            .iter()
            .filter(|[s, p, _]| s.starts_with(prefix) && p == predicate)
            .count()
    }

    /// Each line is a subject, a predicate and an object, with spaces between.
    #[track_caller]
    pub fn assert_holds(&self, lines: &[&str]) {
        for line in lines {
            let [subject, predicate, object] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            let objects = self.objects(subject, predicate);
            assert!(
                objects.contains(&object),
                "{line} is missing; the objects are {objects:?}"
            );
        }
    }

    /// What the RDFizer said, without what the model adds: per-mention triples, `rdfs:label` beside `dct:title`,
    /// and the declarations of classes and predicates.
    pub fn statements(&self) -> BTreeSet<String> {
        self.triples
            .iter()
            .filter(|triple| !is_added(triple))
            .map(|triple| triple.join(" "))
            .collect()
    }

    /// Every class and predicate of a Bio2RDF vocabulary has a type and a label.
    #[track_caller]
    pub fn assert_declared(&self) {
        let mut used = BTreeSet::new();
        for [_, predicate, object] in &self.triples {
            used.insert(predicate);
            if predicate == "a" {
                used.insert(object);
            }
        }

        for term in used.into_iter().filter(|term| is_vocabulary(term)) {
            assert!(
                self.has_any(term, "a") && self.has_any(term, "rdfs:label"),
                "{term} is not declared"
            );
        }
    }

    fn has_any(&self, subject: &str, predicate: &str) -> bool {
        let start = [subject.to_owned(), predicate.to_owned(), String::new()];
        let first = self.triples.range(start..).next();

        first.is_some_and(|[s, p, _]| s == subject && p == predicate)
    }
}
