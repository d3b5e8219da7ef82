//! A graph store on loopback, over Oxigraph's store in memory, that fails where it is told to.

use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::{GraphName, NamedNode, Triple};
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

/// The login `me:pa ss/w0rd`.
pub const BASIC: &str = "Basic bWU6cGEgc3MvdzByZA==";

#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    /// From this batch on, every request gets an error page that repeats it.
    DiesAtBatch(usize),
    LosesBatch(usize),
    RefusesMove,
    /// Carries out the first operation of the move, then fails.
    MovesPartly,
}

#[derive(Default)]
pub struct State {
    pub fault: Option<Fault>,
    pub needs_login: bool,
    pub batches: usize,
}

#[derive(Clone)]
pub struct GraphStore {
    pub address: String,
    pub store: oxigraph::store::Store,
    pub state: Arc<Mutex<State>>,
}

impl GraphStore {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap().to_string();
        let store = oxigraph::store::Store::new().unwrap();
        let this = Self {
            address,
            store,
            state: Arc::default(),
        };
        let server = this.clone();
        std::thread::spawn(move || {
            listener
                .incoming()
                .for_each(|stream| server.serve(stream.unwrap()))
        });
        this
    }

    pub fn url(&self) -> String {
        format!("http://{}/store", self.address)
    }

    pub fn fail(&self, fault: Option<Fault>) {
        let mut state = self.state.lock().unwrap();
        (state.fault, state.batches) = (fault, 0);
    }

    pub fn graphs(&self) -> BTreeMap<String, BTreeSet<String>> {
        let mut graphs = BTreeMap::<_, BTreeSet<_>>::new();
        for quad in self.store.iter().map(Result::unwrap) {
            graphs
                .entry(quad.graph_name.to_string())
                .or_default()
                .insert(Triple::from(quad).to_string());
        }
        graphs
    }

    fn serve(&self, stream: TcpStream) {
        let mut reader = BufReader::new(&stream);
        let head: Vec<_> = reader
            .by_ref()
            .lines()
            .map(Result::unwrap)
            .take_while(|line| !line.is_empty())
            .collect();
        let length = head
            .iter()
            .find_map(|line| line.strip_prefix("content-length: "));
        let mut body = vec![0; length.map_or(0, |length| length.parse().unwrap())];
        reader.read_exact(&mut body).unwrap();
        let (status, text) = self.answer(&head, &body);
        let headers = format!(
            "www-authenticate: Basic realm=\"store\"\r\ncontent-length: {}",
            text.len()
        );
        write!(
            &stream,
            "HTTP/1.1 {status} Status\r\n{headers}\r\nconnection: close\r\n\r\n{text}"
        )
        .unwrap();
    }

    fn answer(&self, head: &[String], body: &[u8]) -> (u16, String) {
        let mut state = self.state.lock().unwrap();
        if state.needs_login && !head.contains(&format!("authorization: {BASIC}")) {
            return (401, String::new());
        }
        let [method, target, _] = head[0].split(' ').collect::<Vec<_>>()[..] else {
            panic!("{head:?}")
        };
        let (path, parameters) = target.split_once('?').unwrap_or((target, ""));
        let last_value = |form: &[u8]| {
            url::form_urlencoded::parse(form)
                .last()
                .unwrap()
                .1
                .into_owned()
        };
        let graph = || NamedNode::new(last_value(parameters.as_bytes())).unwrap();
        let update = |text: &str| {
            SparqlEvaluator::new()
                .parse_update(text)
                .unwrap()
                .on_store(&self.store)
                .execute()
        };
        state.batches += usize::from((method, path) == ("POST", "/store"));
        match (method, path, state.fault) {
            (.., Some(Fault::DiesAtBatch(fatal))) if state.batches >= fatal => {
                return (
                    500,
                    format!("disk full for pa ss/w0rd in {}", head.join(" ")),
                );
            }
            ("POST", "/store", Some(Fault::LosesBatch(lost))) if state.batches == lost => {}
            ("POST", "/store", _) => {
                let parser = RdfParser::from_format(RdfFormat::Turtle)
                    .with_default_graph(GraphName::from(graph()));
                self.store
                    .load_from_slice(parser.rename_blank_nodes(), body)
                    .unwrap();
            }
            ("DELETE", "/store", _) if self.store.contains_named_graph(&graph()).unwrap() => {
                self.store.remove_named_graph(&graph()).unwrap();
            }
            ("POST", "/update", Some(fault @ (Fault::RefusesMove | Fault::MovesPartly)))
                if last_value(body).starts_with("MOVE") =>
            {
                if fault == Fault::MovesPartly {
                    update(last_value(body).split(';').next().unwrap()).unwrap();
                }
                return (500, "no room".into());
            }
            ("POST", "/update", _) => update(&last_value(body)).unwrap(),
            ("POST", "/query", _) => return (200, self.select(&last_value(body))),
            _ => return (404, String::new()),
        }
        (200, String::new())
    }

    pub fn select(&self, query: &str) -> String {
        let answer = SparqlEvaluator::new()
            .parse_query(query)
            .unwrap()
            .on_store(&self.store)
            .execute()
            .unwrap();
        let QueryResults::Solutions(rows) = answer else {
            panic!("{query}")
        };
        let serializer = QueryResultsSerializer::from_format(QueryResultsFormat::Json);
        let mut out = serializer
            .serialize_solutions_to_writer(Vec::new(), rows.variables().to_vec())
            .unwrap();
        rows.for_each(|row| out.serialize(&row.unwrap()).unwrap());
        String::from_utf8(out.finish().unwrap()).unwrap()
    }
}
