//! What the tests of the query engine share.

mod bind_join;
mod differential;
mod equivalent_forms;
mod generator;
mod inference;
mod limits;
mod narrowing;
mod shapes;
mod threads_and_spills;
mod values;
mod virtuoso;
mod w3c;

use super::*;
use crate::registry::{BaseIri, Registry};
use crate::store::{Change, Chunk, Segment, SourceIndex, Store, Update};
use oxrdf::Term;
use std::sync::LazyLock;

static REGISTRY: LazyLock<Registry> = LazyLock::new(|| Registry::builtin().unwrap());

const EX: &str = "http://example.org/";
const PREFIXES: &str = "PREFIX : <http://example.org/> PREFIX owl: <http://www.w3.org/2002/07/owl#> \
    PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> ";

type Rows = Vec<Vec<Option<Term>>>;

/// A store of some quads.
struct Fixture {
    store: Store,
    base: BaseIri,
    limits: QueryLimits,
}

impl Fixture {
    fn new(quads: impl IntoIterator<Item = [Term; 4]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        write_segment(quads, folder.path());
        Self::of(Store::of_segment(Segment::open(folder.path()).unwrap()))
    }

    /// The same quads as a base and a delta, which has terms of its own and leaves some of the base's unused.
    fn with_delta(quads: &[[Term; 4]]) -> Self {
        let root = tempfile::tempdir().unwrap();
        let root = root.path();

        let mut before = quads.to_vec();
        let gone = [&quads[0][0], &quads[0][2], &quads[1][2]];
        before.retain(|quad| !gone.contains(&&quad[0]) && !gone.contains(&&quad[2]));
        for (number, quad) in before.iter_mut().enumerate().step_by(7) {
            quad[2] = oxrdf::Literal::from(format!("removed {number}")).into();
        }

        let mut store = None;
        for (generation, quads) in [(1, before), (2, quads.to_vec())] {
            let index = SourceIndex {
                data: root.join(format!("data{generation}")),
                metadata: root.join(format!("metadata{generation}")),
                text: None,
            };
            write_segment(quads, &index.data);
            write_segment([], &index.metadata);

            let update = Update {
                old: store.as_ref(),
                changes: &[("lab".parse().unwrap(), Change::Replace(index))].into(),
                generation,
                max_delta_percent: 1e6,
                memory: 0,
            };
            let own = root.join(generation.to_string());
            let layout = update.write(&own, root).unwrap();
            store = Some(Store::open(&own, root, &layout).unwrap());
        }

        assert!(!root.join("2-base").exists());
        Self::of(store.unwrap())
    }

    /// With the dialect. `:` is `http://example.org/`, and a triple outside any graph is in `:default`.
    fn of_trig(trig: &str) -> Self {
        let text = format!("{PREFIXES}{trig}");
        let parser = oxrdfio::RdfParser::from_format(oxrdfio::RdfFormat::TriG)
            .with_default_graph(oxrdf::NamedNode::new_unchecked(format!("{EX}default")));

        let mut fixture = Self::new(parser.for_slice(&text).map(|quad| {
            let quad = quad.unwrap();
            let oxrdf::GraphName::NamedNode(graph) = quad.graph_name else {
                panic!("a graph has no IRI");
            };
            [
                quad.subject.into(),
                quad.predicate.into(),
                quad.object,
                graph.into(),
            ]
        }));
        fixture.limits.strict = false;
        fixture
    }

    /// The header and then the rows, with `-` for no value and without the namespace of `:`.
    fn table(&self, query: &str, inference: Inference) -> Result<Vec<String>> {
        let mut query = self.engine().prepare(&format!("{PREFIXES}{query}"))?;
        query.infer(inference);

        let cell = |term: &Option<Term>| match term {
            Some(Term::Literal(literal)) => literal.value().to_owned(),
            Some(term) => term.to_string().replace(EX, "").replace(['<', '>'], ""),
            None => "-".to_owned(),
        };
        let header: Vec<_> = query
            .variables()
            .iter()
            .map(|name| name.as_str().to_owned())
            .collect();

        let mut lines = vec![header.join(" ")];
        for row in rows_of(&query, &Control::new(None))? {
            lines.push(Vec::from_iter(row.iter().map(cell)).join(" "));
        }
        Ok(lines)
    }

    fn of(store: Store) -> Self {
        Self {
            store,
            base: BaseIri::default(),
            limits: QueryLimits {
                strict: true,
                ..QueryLimits::default()
            },
        }
    }

    fn engine(&self) -> Engine<'_> {
        Engine {
            store: &self.store,
            registry: &REGISTRY,
            base: &self.base,
            limits: &self.limits,
            services: &NoServices,
        }
    }

    fn rows(&self, query: &str) -> Result<Rows> {
        rows_of(&self.engine().prepare(query)?, &Control::new(None))
    }
}

fn write_segment(quads: impl IntoIterator<Item = [Term; 4]>, folder: &std::path::Path) {
    let mut chunk = Chunk::default();
    for quad in quads {
        let ids = quad.each_ref().map(|term| chunk.intern_term(term.as_ref()));
        chunk.add(ids);
    }
    chunk.write(folder).unwrap();
}

fn rows_of(query: &Prepared<'_>, control: &Control) -> Result<Rows> {
    let mut rows = Vec::new();
    query.for_each(control, |row| {
        rows.push(row.to_vec());
        Ok(())
    })?;
    Ok(rows)
}
