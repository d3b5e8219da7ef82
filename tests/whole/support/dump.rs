use super::{read, shared};
use oxrdf::Term;
use oxrdfio::{RdfFormat, RdfParser};
use std::collections::BTreeSet;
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
}

fn short(term: Term, vocabulary: &str) -> String {
    match term {
        Term::NamedNode(iri) => {
            let known = SHORT.iter().find_map(|(long, short)| {
                Some(format!("{short}{}", iri.as_str().strip_prefix(long)?))
            });
            let name = known.unwrap_or_else(|| iri.to_string());
            name.strip_prefix(vocabulary)
                .map_or(name.clone(), |term| format!("v:{term}"))
        }
        Term::Literal(literal) => match literal.to_string().rsplit_once("\"^^<") {
            Some((value, _)) => format!(
                "{value}\"^^{}",
                short(literal.datatype().into(), vocabulary)
            ),
            None => literal.to_string(),
        },
        blank => blank.to_string(),
    }
}

impl Dump {
    pub fn read(folder: PathBuf, source: &str) -> Self {
        let file = folder.join(format!("{source}.nq.gz"));
        // This decoder reads one member only, as some users' tools do.
        let text = std::io::read_to_string(flate2::read::GzDecoder::new(
            std::fs::File::open(&file).unwrap(),
        ))
        .unwrap();
        assert!(
            text.lines().is_sorted_by(|a, b| a < b),
            "the dump is not sorted, or repeats a line"
        );
        let report: serde_json::Value =
            serde_json::from_str(&read(folder.join("report.json"))).unwrap();
        assert_eq!(report["quads"], text.lines().count());
        let vocabulary = format!(
            "{}_vocabulary:",
            if text.contains("org/2002/07/owl#Ontology>") && text.contains("/obo_vocabulary:") {
                "obo"
            } else {
                source
            }
        );
        let quads = RdfParser::from_format(RdfFormat::NQuads)
            .for_slice(&text)
            .map(Result::unwrap);
        let triples = quads
            .map(|quad| {
                [quad.subject.into(), quad.predicate.into(), quad.object]
                    .map(|term| short(term, &vocabulary))
            })
            .collect();
        Self {
            folder,
            file,
            triples,
            report,
        }
    }

    pub fn rejects(&self) -> Vec<String> {
        read(self.folder.join("rejects.tsv"))
            .lines()
            .skip(1)
            .map(str::to_owned)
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
        let is_added = |[s, p, o]: &[String; 3]| {
            let is_vocabulary =
                |term: &str| term.starts_with("v:") || term.contains("_vocabulary:");
            let declares = p == "dct:title" || p == "a" && o.starts_with("owl:");
            let per_mention = p.starts_with("bio2rdf_vocabulary:")
                || ["dct:identifier", "void:inDataset", "rdfs:label"].contains(&p.as_str());
            per_mention || p == "a" && o.ends_with(":Resource") || is_vocabulary(s) && declares
        };
        self.triples
            .iter()
            .filter(|triple| !is_added(triple))
            .map(|triple| triple.join(" "))
            .collect()
    }

    /// Every class and predicate of a Bio2RDF vocabulary has a type and a label.
    #[track_caller]
    pub fn assert_declared(&self) {
        let used: BTreeSet<_> = self
            .triples
            .iter()
            .flat_map(|[_, p, o]| [Some(p), (p == "a").then_some(o)])
            .flatten()
            .collect();
        let has = |term: &str, predicate: &str| {
            let first = self
                .triples
                .range([term.to_owned(), predicate.to_owned(), String::new()]..)
                .next();
            first.is_some_and(|[s, p, _]| s == term && p == predicate)
        };
        for term in used
            .into_iter()
            .filter(|term| term.starts_with("v:") || term.contains("_vocabulary:"))
        {
            assert!(
                has(term, "a") && has(term, "rdfs:label"),
                "{term} is not declared"
            );
        }
    }

    /// Runs `compare-legacy`. `explained` is each predicate that it finds short, as it prints it, and by how many.
    #[track_caller]
    pub fn assert_legacy_shortfall(dumps: &[&Self], legacy: &str, explained: &[(&str, usize)]) {
        let mut command = std::process::Command::new("python3");
        command
            .arg(shared("tools/compare-legacy"))
            .arg(shared(legacy))
            .args(dumps.iter().map(|dump| &dump.file));
        let text = String::from_utf8(command.output().unwrap().stdout).unwrap();
        assert!(text.contains("legacy triples kept"), "{text}");
        let shortfall = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
            [predicate, "lacks", count, ..] => Some((predicate.to_owned(), count.parse().unwrap())),
            _ => None,
        };
        let mut found: Vec<(String, usize)> = text.lines().filter_map(shortfall).collect();
        let mut explained: Vec<_> = explained
            .iter()
            .map(|&(predicate, count)| (predicate.to_owned(), count))
            .collect();
        found.sort();
        explained.sort();
        assert_eq!(found, explained, "\n{text}");
    }
}
