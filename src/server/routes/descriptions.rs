//! What the server says of itself: the SPARQL service description, and VoID.

use super::rdf::{self, Document, blank, iri};
use super::{Shared, root};
use crate::home::Generation;
use crate::server::App;
use crate::server::error::Result;
use crate::server::parameters::Parameters;
use crate::store::{OBJECT, Order, PREDICATE, Segment};
use axum::extract::State;
use axum::http::{HeaderMap, Uri};
use axum::response::Response;
use oxrdf::{Literal, Term};

/// As the W3C names them.
const FORMATS: [&str; 10] = [
    "SPARQL_Results_JSON",
    "SPARQL_Results_XML",
    "SPARQL_Results_CSV",
    "SPARQL_Results_TSV",
    "Turtle",
    "N-Triples",
    "N-Quads",
    "TriG",
    "RDF_XML",
    "JSON-LD",
];

/// What VoID repeats from a source's provenance graph.
const FROM_PROVENANCE: [&str; 9] = [
    "dct:title",
    "dct:description",
    "dct:license",
    "dct:rights",
    "dct:issued",
    "dct:publisher",
    "foaf:page",
    "void:exampleResource",
    "void:vocabulary",
];

fn triples(segment: &Segment) -> Result<Term> {
    Ok(Literal::from(segment.sorted(Order::Spog).triples_in(0..segment.count())?).into())
}

pub async fn service(app: &App, parameters: &Parameters, headers: &HeaderMap) -> Result<Response> {
    let endpoint = iri(&format!("{}/sparql", root(app, headers)?));
    let federates = !app.workspace.settings.query.service_hosts.is_empty();
    let write = move |store: &Generation, document: &mut Document<'_>| {
        let segment = &store.segment;
        let (dataset, union) = (blank(), blank());
        document.about(
            &endpoint,
            [
                ("rdf:type", iri("sd:Service")),
                ("sd:endpoint", endpoint.clone()),
            ],
        )?;
        document.about(
            &endpoint,
            [("sd:supportedLanguage", iri("sd:SPARQL11Query"))],
        )?;
        document.about(
            &endpoint,
            FORMATS.map(|name| {
                (
                    "sd:resultFormat",
                    iri(&format!("http://www.w3.org/ns/formats/{name}")),
                )
            }),
        )?;
        document.about(
            &endpoint,
            federates.then(|| ("sd:feature", iri("sd:BasicFederatedQuery"))),
        )?;
        document.about(
            &endpoint,
            [
                ("sd:feature", iri("sd:UnionDefaultGraph")),
                ("sd:defaultDataset", dataset.clone()),
            ],
        )?;
        document.about(
            &union,
            [
                ("rdf:type", iri("sd:Graph")),
                ("void:triples", triples(segment)?),
            ],
        )?;
        document.about(
            &dataset,
            [("rdf:type", iri("sd:Dataset")), ("sd:defaultGraph", union)],
        )?;
        let mut terms = segment.terms.reader();
        for (name, count) in segment.graphs()? {
            let (named, graph) = (blank(), blank());
            document.about(&dataset, [("sd:namedGraph", named.clone())])?;
            document.about(
                &named,
                [("sd:name", terms.term(name)?), ("sd:graph", graph.clone())],
            )?;
            document.about(&graph, [("void:triples", Literal::from(count).into())])?;
        }
        Ok(())
    };
    rdf::respond(app, app.stores.current(), parameters, headers, write).await
}

pub async fn void(State(app): Shared, uri: Uri, headers: HeaderMap) -> Result<Response> {
    let root = root(&app, &headers)?;
    let shared = std::sync::Arc::clone(&app);
    let write = move |store: &Generation, document: &mut Document<'_>| {
        let at = |path: &str| iri(&format!("{root}/{path}"));
        let (page, whole) = (at(".well-known/void"), at(".well-known/void#dataset"));
        document.about(
            &page,
            [
                ("rdf:type", iri("void:DatasetDescription")),
                ("foaf:primaryTopic", whole.clone()),
            ],
        )?;
        let access = [
            ("rdf:type", iri("void:Dataset")),
            ("void:sparqlEndpoint", at("sparql")),
        ];
        document.about(
            &whole,
            access
                .clone()
                .into_iter()
                .chain([("void:triples", triples(&store.segment)?)]),
        )?;
        for (release, published) in store.releases().zip(store.manifest.sources.values()) {
            let dataset = Term::from(published.base.data_graph(&release.source));
            document.about(&whole, [("void:subset", dataset.clone())])?;
            document.about(&dataset, access.clone())?;
            document.about(
                &dataset,
                [("void:triples", Literal::from(published.quads).into())],
            )?;
            document.about(
                &dataset,
                [(
                    "void:uriSpace",
                    Literal::from(published.base.as_str()).into(),
                )],
            )?;
            let dump = at(&format!(
                "dumps/{}/{}/{}",
                release.source,
                release.name,
                release.dump_name()
            ));
            let is_offered = shared
                .workspace
                .settings
                .server
                .offers(&release, &shared.workspace.catalogue);
            document.about(&dataset, is_offered.then_some(("void:dataDump", dump)))?;
            let graph = published.base.provenance_graph(&release.source).into();
            copy_provenance(&store.segment, &dataset, &graph, document)?;
        }
        Ok(())
    };
    rdf::respond(
        &app,
        app.stores.current(),
        &Parameters::of(&uri)?,
        &headers,
        write,
    )
    .await
}

fn copy_provenance(
    segment: &Segment,
    dataset: &Term,
    graph: &Term,
    document: &mut Document<'_>,
) -> Result<()> {
    let (subject @ Some(_), graph @ Some(_)) = (
        segment.terms.find(dataset.as_ref())?,
        segment.terms.find(graph.as_ref())?,
    ) else {
        return Ok(());
    };
    let (wanted, mut terms) = (FROM_PROVENANCE.map(iri), segment.terms.reader());
    for quad in segment.matching([subject, None, None, graph])? {
        let quad = quad?;
        let predicate = terms.term(quad[PREDICATE])?;
        if wanted.contains(&predicate) {
            document.state(dataset, &predicate, &terms.term(quad[OBJECT])?)?;
        }
    }
    Ok(())
}
