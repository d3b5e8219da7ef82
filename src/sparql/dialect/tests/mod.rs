//! What the tests of the dialect share.

mod answers;
mod conformance;
mod errors;
mod service;

use oxigraph::io::RdfFormat;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use oxrdf::{Literal, Term};

use super::*;
use crate::store::text::TextQuery;

const DATA: &str = r#"
@prefix : <http://bio2rdf.org/ex:> . @prefix v: <http://bio2rdf.org/ex_vocabulary:> .
@prefix r: <http://bio2rdf.org/ex_resource:> . @prefix dct: <http://purl.org/dc/terms/> .
r:bio2rdf.dataset.ex {
  :1 a v:Gene ; dct:title "breast cancer 1"@en ; v:size 10 ; v:in r:bio2rdf.dataset.ex .
  :2 a v:Gene ; dct:title "IL-6 receptor"@en ; v:size 20 .
  :3 a v:Drug ; dct:title "cancer drug" .
}
<http://bio2rdf.org/bio2rdf-ex-statistics> { r:bio2rdf.dataset.ex v:triples 9 }
r:bio2rdf.dataset.ex.R5 { :old v:size 5 }
"#;

fn dialect(strict: bool) -> Dialect<'static> {
    Dialect {
        strict,
        base: "http://bio2rdf.org/",
        query_base: None,
        prefix: &|prefix| {
            (prefix.split('_').next() == Some("ex"))
                .then(|| format!("http://bio2rdf.org/{prefix}:"))
        },
        has_iri: &|iri| iri.ends_with("ex.R5"),
        max_bytes: 1 << 20,
        max_nesting: 128,
    }
}

/// The header, then the rows; IRIs are cut to their last part.
fn evaluate(query: Query) -> Vec<String> {
    let store = Store::new().unwrap();
    store.load_from_slice(RdfFormat::TriG, DATA).unwrap();

    let has_dataset = query.dataset().is_some();
    let mut prepared = SparqlEvaluator::new()
        .with_custom_function(NamedNode::new(CONTAINS_FUNCTION).unwrap(), |arguments| {
            match arguments {
                [Term::Literal(text), Term::Literal(query)] => Some(
                    Literal::from(TextQuery::parse(query.value()).ok()?.matches(text.value()))
                        .into(),
                ),
                _ => None,
            }
        })
        .for_query(query);
    if !has_dataset {
        prepared.dataset_mut().set_default_graph_as_union();
    }

    let show = |term: &Option<Term>| match term {
        Some(Term::Literal(literal)) => literal.value().to_owned(),
        Some(term) => term
            .to_string()
            .trim_end_matches('>')
            .rsplit(':')
            .next()
            .unwrap()
            .to_owned(),
        None => "-".into(),
    };

    match prepared.on_store(&store).execute().unwrap() {
        QueryResults::Boolean(answer) => vec![answer.to_string()],
        QueryResults::Graph(triples) => {
            vec![format!("{} triples", triples.map(Result::unwrap).count())]
        }
        QueryResults::Solutions(rows) => {
            let header = rows
                .variables()
                .iter()
                .map(|name| name.as_str())
                .collect::<Vec<_>>()
                .join(" ");
            let rows = rows.map(|row| {
                row.unwrap()
                    .values()
                    .iter()
                    .map(show)
                    .collect::<Vec<_>>()
                    .join(" ")
            });
            std::iter::once(header).chain(rows).collect()
        }
    }
}
