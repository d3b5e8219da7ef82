//! RDF documents in the format that the client wants.

use crate::home::Generation;
use crate::server::App;
use crate::server::answer::Sink;
use crate::server::error::Result;
use crate::server::negotiation::{WantedFormats, accepts_gzip};
use crate::server::parameters::Parameters;
use crate::server::snapshot::Snapshot;
use crate::sparql::{Control, RdfWriter};
use axum::http::HeaderMap;
use axum::response::Response;
use oxrdf::{
    BlankNode, GraphName, GraphNameRef, NamedNode, NamedOrBlankNodeRef, QuadRef, Term, TermRef,
};
use oxrdfio::{RdfFormat, RdfSerializer};
use std::sync::Arc;

const PREFIXES: [(&str, &str); 8] = [
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("dct", "http://purl.org/dc/terms/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("void", "http://rdfs.org/ns/void#"),
    ("sd", "http://www.w3.org/ns/sparql-service-description#"),
    ("hydra", "http://www.w3.org/ns/hydra/core#"),
];

/// An IRI of our own making: whole, or with one of the prefixes above.
pub fn iri(name: &str) -> Term {
    let expanded = PREFIXES.iter().find_map(|(prefix, start)| {
        Some([start, name.strip_prefix(prefix)?.strip_prefix(':')?].concat())
    });
    NamedNode::new_unchecked(expanded.unwrap_or_else(|| name.to_owned())).into()
}

pub fn blank() -> Term {
    BlankNode::default().into()
}

pub struct RdfDocument<'a> {
    writer: RdfWriter<&'a mut Sink>,
    control: &'a Control,
    has_graphs: bool,
    /// Where statements go, in a format that has graphs.
    pub graph: GraphName,
}

impl RdfDocument<'_> {
    /// True of N-Quads and TriG. JSON-LD has graphs too, but most of its readers look at the default one only.
    pub fn has_graphs(&self) -> bool {
        self.has_graphs
    }

    /// Terms that make no RDF statement, such as a literal subject, are left out.
    pub fn add_terms(&mut self, subject: &Term, predicate: &Term, object: &Term) -> Result<()> {
        self.control.check()?;

        let subject: NamedOrBlankNodeRef<'_> = match subject.as_ref() {
            TermRef::NamedNode(iri) => iri.into(),
            TermRef::BlankNode(node) => node.into(),
            TermRef::Literal(_) => return Ok(()),
        };
        let Term::NamedNode(predicate) = predicate else {
            return Ok(());
        };

        let graph = if self.has_graphs {
            self.graph.as_ref()
        } else {
            GraphNameRef::DefaultGraph
        };
        Ok(self
            .writer
            .write(QuadRef::new(subject, predicate, object, graph))?)
    }

    /// A statement whose predicate is written as [`iri`] takes it.
    pub fn add(&mut self, subject: &Term, predicate: &str, object: impl Into<Term>) -> Result<()> {
        self.add_terms(subject, &iri(predicate), &object.into())
    }
}

pub fn graph_name(term: Term) -> GraphName {
    match term {
        Term::NamedNode(iri) => iri.into(),
        Term::BlankNode(node) => node.into(),
        Term::Literal(_) => GraphName::DefaultGraph,
    }
}

/// Answers with what `write` says of a store, under the limits of a query.
pub async fn respond(
    app: &App,
    snapshot: Arc<Snapshot>,
    parameters: &Parameters,
    headers: &HeaderMap,
    write: impl FnOnce(&Generation, &mut RdfDocument<'_>) -> Result<()> + Send + 'static,
) -> Result<Response> {
    let format = WantedFormats::of(parameters, headers)?.rdf()?;

    let work = move |sink: &mut Sink, control: &Control| {
        sink.media_type = format.media_type();
        let mut serializer = RdfSerializer::from_format(format);
        if matches!(format, RdfFormat::Turtle | RdfFormat::TriG) {
            for (prefix, start) in PREFIXES {
                serializer = serializer
                    .with_prefix(prefix, start)
                    .expect("the prefixes are IRIs");
            }
        }

        let has_graphs = matches!(format, RdfFormat::NQuads | RdfFormat::TriG);
        let mut document = RdfDocument {
            writer: RdfWriter::new(serializer, sink),
            control,
            has_graphs,
            graph: GraphName::DefaultGraph,
        };

        write(&snapshot.store, &mut document)?;
        document.writer.finish()?;
        Ok(())
    };

    let control = Control::new(app.workspace.settings.query.timeout());
    app.slots
        .answer(control, accepts_gzip(headers), work, |_| {})
        .await
}
