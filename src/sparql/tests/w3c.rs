//! The W3C SPARQL 1.1 query tests, on our index and on Oxigraph's in-memory store.

use super::*;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::vocab::rdf;
use oxrdf::{
    BlankNode, Graph, GraphName, Literal, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, Quad,
    TermRef, Triple, Variable,
};
use oxrdfio::{RdfFormat, RdfParser};
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};
use spareval::ExpressionTerm;
use std::collections::BTreeSet;

const MANIFEST: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
const QUERY: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#";
const RESULT: &str = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#";
const SERVICE: &str = "http://www.w3.org/ns/sparql-service-description#";
const RDFS_REGIME: &str = "http://www.w3.org/ns/entailment/RDFS";
/// The tests of queries. Those of the protocol are run against the server, and those of entailment with inference.
const FOLDERS: [&str; 15] = [
    "aggregates",
    "bind",
    "bindings",
    "cast",
    "construct",
    "csv-tsv-res",
    "exists",
    "functions",
    "grouping",
    "json-res",
    "negation",
    "project-expression",
    "property-path",
    "subquery",
    "syntax-query",
];
/// The tests' files get IRIs below this.
const BASE: &str = "http://w3c.example/";

/// Bindings by name. ASK gives one empty row for true, and triples are rows of `s`, `p` and `o`.
type Answer = Vec<Vec<(String, Term)>>;

fn read(iri: &str) -> String {
    std::fs::read_to_string(iri.replace(
        BASE,
        concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/w3c/sparql11/"),
    ))
    .unwrap()
}

fn triples(iri: &str) -> Vec<Triple> {
    let format = RdfFormat::from_extension(iri.rsplit('.').next().unwrap()).unwrap();
    let parser = RdfParser::from_format(format)
        .with_base_iri(iri)
        .unwrap()
        .rename_blank_nodes();
    parser
        .for_slice(&read(iri))
        .map(|quad| quad.unwrap().into())
        .collect()
}

fn objects<'a>(
    graph: &'a Graph,
    subject: TermRef<'_>,
    namespace: &str,
    name: &str,
) -> Vec<TermRef<'a>> {
    let subject: NamedOrBlankNodeRef<'_> = match subject {
        TermRef::NamedNode(iri) => iri.into(),
        TermRef::BlankNode(node) => node.into(),
        TermRef::Literal(_) => return Vec::new(),
    };
    graph
        .objects_for_subject_predicate(
            subject,
            NamedNodeRef::new_unchecked(&format!("{namespace}{name}")),
        )
        .collect()
}

fn text(term: TermRef<'_>) -> String {
    if let TermRef::Literal(literal) = term {
        literal.value().into()
    } else {
        term.to_string().trim_matches(['<', '>']).into()
    }
}

fn named(variables: &[Variable], row: &[Option<Term>]) -> Vec<(String, Term)> {
    variables
        .iter()
        .zip(row)
        .filter_map(|(variable, term)| Some((variable.as_str().to_owned(), term.clone()?)))
        .collect()
}

fn triple_rows(triples: impl IntoIterator<Item = Triple>) -> Answer {
    let row = |triple: Triple| {
        vec![
            ("s".into(), triple.subject.into()),
            ("p".into(), triple.predicate.into()),
            ("o".into(), triple.object),
        ]
    };
    triples
        .into_iter()
        .collect::<std::collections::HashSet<_>>()
        .into_iter()
        .map(row)
        .collect()
}

fn expected(iri: &str) -> Answer {
    if let Some(format) = QueryResultsFormat::from_extension(iri.rsplit('.').next().unwrap()) {
        return match QueryResultsParser::from_format(format)
            .for_slice(&read(iri))
            .unwrap()
        {
            SliceQueryResultsParserOutput::Boolean(holds) => Vec::from_iter(holds.then(Vec::new)),
            SliceQueryResultsParserOutput::Solutions(rows) => rows
                .map(|row| row.unwrap())
                .map(|row| named(row.variables(), row.values()))
                .collect(),
        };
    }

    let graph = Graph::from_iter(triples(iri));
    let Some(set) = graph.subject_for_predicate_object(
        rdf::TYPE,
        &NamedNode::new_unchecked(format!("{RESULT}ResultSet")),
    ) else {
        return triple_rows(triples(iri));
    };

    let part = |node, name| objects(&graph, node, RESULT, name);
    let binding = |node| {
        (
            text(part(node, "variable")[0]),
            part(node, "value")[0].into_owned(),
        )
    };
    part(set.into(), "solution")
        .into_iter()
        .map(|solution| part(solution, "binding").into_iter().map(binding).collect())
        .collect()
}

/// Equal for answers that differ only in blank node labels, and in the spelling of computed numbers.
fn comparable(answer: Answer, is_ordered: bool) -> Graph {
    let mut graph = Graph::new();
    for (number, row) in answer.into_iter().enumerate() {
        let node = BlankNode::default();
        for (name, term) in row.into_iter().chain([(
            "-".into(),
            Literal::from(if is_ordered { number as i64 } else { 0 }).into(),
        )]) {
            graph.insert(&Triple::new(
                node.clone(),
                NamedNode::new_unchecked(format!("urn:{name}")),
                Term::from(ExpressionTerm::from(term)),
            ));
        }
    }
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph
}

struct Case {
    query: String,
    default: Vec<String>,
    named: Vec<String>,
    inference: Inference,
}

impl Case {
    fn ours<T>(&self, answer: impl FnOnce(&Prepared<'_>) -> Result<T>) -> Option<T> {
        let default = NamedNode::new_unchecked("urn:default");
        let mut quads = Vec::new();
        let names: Vec<_> = self.named.iter().map(NamedNode::new_unchecked).collect();
        for (file, graph) in self
            .default
            .iter()
            .map(|file| (file, &default))
            .chain(self.named.iter().zip(&names))
        {
            quads.extend(triples(file).into_iter().map(|t| {
                [
                    t.subject.into(),
                    t.predicate.into(),
                    t.object,
                    graph.clone().into(),
                ]
            }));
        }

        let fixture = Fixture::new(quads);
        let text = read(&self.query);
        let mut query = fixture.engine().prepare_at(&text, Some(&self.query)).ok()?;
        if !text.to_uppercase().contains("FROM <") {
            query.set_dataset(vec![default], names);
        }
        query.infer(self.inference);
        answer(&query).ok()
    }

    fn oxigraph(&self) -> Option<Answer> {
        let store = oxigraph::store::Store::new().unwrap();
        let named_graphs = self
            .named
            .iter()
            .map(|file| (file, GraphName::from(NamedNode::new_unchecked(file))));
        for (file, graph) in self
            .default
            .iter()
            .map(|file| (file, GraphName::DefaultGraph))
            .chain(named_graphs)
        {
            store
                .extend(
                    triples(file)
                        .into_iter()
                        .map(|triple| -> Quad { triple.in_graph(graph.clone()) }),
                )
                .unwrap();
        }

        let query = SparqlEvaluator::new()
            .with_base_iri(&self.query)
            .unwrap()
            .parse_query(&read(&self.query))
            .ok()?;
        Some(match query.on_store(&store).execute().ok()? {
            QueryResults::Boolean(holds) => Vec::from_iter(holds.then(Vec::new)),
            QueryResults::Solutions(rows) => rows
                .map(|row| row.ok().map(|row| named(row.variables(), row.values())))
                .collect::<Option<_>>()?,
            QueryResults::Graph(triples) => triple_rows(
                triples
                    .map(|triple| triple.ok())
                    .collect::<Option<Vec<_>>>()?,
            ),
        })
    }
}

/// Whether we pass a test, and whether Oxigraph does.
fn run(manifest: &Graph, test: TermRef<'_>, inference: Inference) -> [bool; 2] {
    let kind = text(objects(manifest, test, rdf::TYPE.as_str(), "")[0]);
    let action = objects(manifest, test, MANIFEST, "action")[0];
    if kind.contains("SyntaxTest") {
        let query = read(&text(action));
        let is_valid = kind.contains("Positive");
        let theirs = SparqlEvaluator::new()
            .with_base_iri(BASE)
            .unwrap()
            .parse_query(&query)
            .is_ok();
        return [
            Fixture::new([])
                .engine()
                .prepare_at(&query, Some(BASE))
                .is_ok()
                == is_valid,
            theirs == is_valid,
        ];
    }

    let files = |name| {
        objects(manifest, action, QUERY, name)
            .into_iter()
            .map(text)
            .collect::<Vec<_>>()
    };
    let case = Case {
        query: files("query").remove(0),
        default: files("data"),
        named: files("graphData"),
        inference,
    };

    let result = text(objects(manifest, test, MANIFEST, "result")[0]);
    if result.ends_with(".csv") {
        let mut csv = Vec::new();
        case.ours(|query| query.write(OutputFormat::CSV, &mut csv, &Control::new(None)));
        let plain = |csv: &str| {
            regex::Regex::new(r"_:\w+|\r")
                .unwrap()
                .replace_all(csv.trim(), "")
                .into_owned()
        };
        // Oxigraph is not asked, so these may never fail.
        return [
            plain(&String::from_utf8(csv).unwrap()) == plain(&read(&result)),
            true,
        ];
    }

    let is_ordered = read(&case.query)
        .rsplit('}')
        .next()
        .unwrap()
        .to_uppercase()
        .contains("ORDER BY")
        && !result.ends_with(".ttl");
    let ours = case.ours(|query| {
        Ok(rows_of(query, &Control::new(None))?
            .iter()
            .map(|row| named(&query.variables(), row))
            .collect())
    });

    let expected = comparable(expected(&result), is_ordered);
    [ours, case.oxigraph()]
        .map(|answer| answer.is_some_and(|answer| comparable(answer, is_ordered) == expected))
}

#[test]
#[ignore = "reads ../shared"]
fn only_the_listed_tests_fail_and_oxigraph_fails_those_too() {
    let mut failed = BTreeSet::new();
    let mut count = 0;

    for folder in FOLDERS {
        let manifest = Graph::from_iter(triples(&format!("{BASE}{folder}/manifest.ttl")));
        for test in manifest
            .triples_for_predicate(rdf::FIRST)
            .map(|entry| entry.object)
        {
            let [ours, theirs] = run(&manifest, test, Inference::NONE);
            let name = format!("{folder}/{}", text(test).rsplit('#').next().unwrap());
            if !ours && theirs {
                failed.insert(format!("{name}, which Oxigraph passes"));
            } else if !ours {
                failed.insert(name);
            }
            count += 1;
        }
    }

    let listed = include_str!("w3c_failures.tsv")
        .lines()
        .skip(1)
        .map(|line| line.split('\t').next().unwrap().to_owned());
    assert!(count > 300, "only {count} tests were found");
    assert_eq!(failed, listed.collect(), "of {count} tests");
}

/// The entailment regimes under which a test holds: one IRI, or a list of them.
fn regimes(manifest: &Graph, test: TermRef<'_>) -> Vec<String> {
    let action = objects(manifest, test, MANIFEST, "action")[0];
    let mut rest = objects(manifest, action, SERVICE, "entailmentRegime")[0];
    let mut regimes = Vec::new();

    while let [first] = objects(manifest, rest, rdf::FIRST.as_str(), "")[..] {
        regimes.push(text(first));
        rest = objects(manifest, rest, rdf::REST.as_str(), "")[0];
    }
    regimes.push(text(rest));
    regimes
}

#[test]
#[ignore = "reads ../shared"]
fn the_tests_of_rdfs_entailment_pass() {
    let manifest = Graph::from_iter(triples(&format!("{BASE}entailment/manifest.ttl")));
    let entries = manifest.triples_for_predicate(rdf::FIRST);
    let tests: Vec<_> = entries
        .map(|entry| entry.object)
        .filter(|&test| !objects(&manifest, test, MANIFEST, "action").is_empty())
        .filter(|&test| regimes(&manifest, test).contains(&RDFS_REGIME.to_owned()))
        .collect();

    let failed: BTreeSet<_> = tests
        .iter()
        .filter(|&&test| !run(&manifest, test, Inference::RDFS)[0])
        .map(|&test| text(test).rsplit('#').next().unwrap().to_owned())
        .collect();

    assert!(tests.len() > 30, "only {} tests were found", tests.len());
    assert_eq!(failed, BTreeSet::new(), "of {} tests", tests.len());
    println!("{} tests pass", tests.len());
}
