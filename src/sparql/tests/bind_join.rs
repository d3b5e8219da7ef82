//! SERVICE, with Oxigraph as the other endpoint.

use super::differential::oracle;
use super::generator::PREFIX;
use super::*;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxrdf::{Literal, NamedNode};
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
use std::sync::Mutex;

const REMOTE_GENES: usize = 1000;
const LOCAL_GENES: usize = 30;

struct Remote {
    store: oxigraph::store::Store,
    knows_values: bool,
    /// How many rows each answer had.
    answers: Mutex<Vec<usize>>,
}

impl ServiceClient for Remote {
    fn ask(&self, request: &ServiceRequest) -> Result<ServiceAnswer> {
        if !self.knows_values && request.query.contains("VALUES") {
            return Err(request.failure("400".into()));
        }

        let query = SparqlEvaluator::new().parse_query(&request.query).unwrap();
        let QueryResults::Solutions(solutions) = query.on_store(&self.store).execute().unwrap()
        else {
            panic!("{}", request.query);
        };

        let format = QueryResultsFormat::Json;
        let mut writer = QueryResultsSerializer::from_format(format)
            .serialize_solutions_to_writer(Vec::new(), solutions.variables().to_vec())?;
        let rows = solutions
            .map(|solution| writer.serialize(&solution.unwrap()).unwrap())
            .count();
        self.answers.lock().unwrap().push(rows);

        let body = Box::new(std::io::Cursor::new(writer.finish()?));
        Ok(ServiceAnswer { format, body })
    }
}

/// Each gene's symbol is under this predicate, and holds what would end a string in a query.
fn genes(predicate: &str, count: usize) -> Vec<[Term; 4]> {
    let iri = |name: &str| Term::from(NamedNode::new_unchecked(format!("http://e/{name}")));
    let quad = |number| {
        let symbol = Literal::from(format!("G{number}\") }} \\u0022"));
        [
            iri(&format!("gene{number}")),
            iri(predicate),
            symbol.into(),
            iri("g"),
        ]
    };
    (0..count).map(quad).collect()
}

/// The number of rows, and of remote rows that were sent.
fn ask(pattern: &str, knows_values: bool) -> (usize, usize) {
    let remote = Remote {
        store: oracle(&genes("name", REMOTE_GENES)),
        knows_values,
        answers: Mutex::default(),
    };
    let fixture = Fixture::new(genes("symbol", LOCAL_GENES));
    let engine = Engine {
        services: &remote,
        ..fixture.engine()
    };

    let query = engine
        .prepare(&format!("{PREFIX}SELECT * {{ {pattern} }}"))
        .unwrap();
    let rows = rows_of(&query, &Control::new(None)).unwrap();
    (rows.len(), remote.answers.lock().unwrap().iter().sum())
}

#[test]
fn local_rows_narrow_the_remote_query() {
    for pattern in [
        "?g :symbol ?s SERVICE :far { ?g :name ?n }",
        "SERVICE :far { ?g :name ?n } ?g :symbol ?s",
        "?g :symbol ?s SERVICE :far { ?h :name ?s }",
        "?g :symbol ?s OPTIONAL { SERVICE :far { ?g :name ?n } }",
        "?g :symbol ?s FILTER EXISTS { SERVICE :far { ?g :name ?s } }",
    ] {
        assert_eq!(ask(pattern, true), (LOCAL_GENES, LOCAL_GENES), "{pattern}");
    }
}

#[test]
fn narrowing_changes_no_answer() {
    // The second branch binds no `?g`, and so joins with every local row.
    let partly_bound = "?g :symbol ?s SERVICE :far { { ?g :name ?n } UNION { :gene1 :name ?n } }";
    assert_eq!(ask(partly_bound, true).0, 2 * LOCAL_GENES);

    // Of `gene0`, `gene1` and `gene10`, which sort first, all are local.
    let limited = "?g :symbol ?s SERVICE :far { SELECT ?g { ?g :name ?n } ORDER BY ?g LIMIT 3 }";
    assert_eq!(ask(limited, true).0, 3);

    let plain = "?g :symbol ?s SERVICE :far { ?g :name ?n }";
    assert_eq!(ask(plain, false), (LOCAL_GENES, REMOTE_GENES));
}
