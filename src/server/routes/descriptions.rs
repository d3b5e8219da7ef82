//! What the server says of itself: the SPARQL service description, and VoID.

use super::rdf::{self, RdfDocument, blank, iri};
use super::{Shared, root};
use crate::home::{Generation, Workspace};
use crate::server::App;
use crate::server::error::Result;
use crate::server::parameters::Parameters;
use crate::store::{OBJECT, PREDICATE, Segment};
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

fn triple_count(segment: &Segment) -> Result<Term> {
    Ok(Literal::from(segment.triples()?).into())
}

pub async fn service(app: &App, parameters: &Parameters, headers: &HeaderMap) -> Result<Response> {
    let endpoint = iri(&format!("{}/sparql", root(app, headers)?));
    let federates = !app.workspace.settings.query.service_hosts.is_empty();

    let write = move |store: &Generation, document: &mut RdfDocument<'_>| {
        let dataset = blank();
        describe_endpoint(&endpoint, federates, document)?;
        document.add(&endpoint, "sd:defaultDataset", dataset.clone())?;
        describe_graphs(&store.segment, &dataset, document)
    };
    rdf::respond(app, app.stores.current(), parameters, headers, write).await
}

fn describe_endpoint(
    endpoint: &Term,
    federates: bool,
    document: &mut RdfDocument<'_>,
) -> Result<()> {
    document.add(endpoint, "rdf:type", iri("sd:Service"))?;
    document.add(endpoint, "sd:endpoint", endpoint.clone())?;
    document.add(endpoint, "sd:supportedLanguage", iri("sd:SPARQL11Query"))?;

    for name in FORMATS {
        let format = iri(&format!("http://www.w3.org/ns/formats/{name}"));
        document.add(endpoint, "sd:resultFormat", format)?;
    }

    if federates {
        document.add(endpoint, "sd:feature", iri("sd:BasicFederatedQuery"))?;
    }
    document.add(endpoint, "sd:feature", iri("sd:UnionDefaultGraph"))
}

fn describe_graphs(
    segment: &Segment,
    dataset: &Term,
    document: &mut RdfDocument<'_>,
) -> Result<()> {
    let union = blank();
    document.add(&union, "rdf:type", iri("sd:Graph"))?;
    document.add(&union, "void:triples", triple_count(segment)?)?;
    document.add(dataset, "rdf:type", iri("sd:Dataset"))?;
    document.add(dataset, "sd:defaultGraph", union)?;

    let mut terms = segment.terms.reader();
    for (name, count) in segment.graphs()? {
        let named = blank();
        let graph = blank();
        document.add(dataset, "sd:namedGraph", named.clone())?;
        document.add(&named, "sd:name", terms.term(name)?)?;
        document.add(&named, "sd:graph", graph.clone())?;
        document.add(&graph, "void:triples", Literal::from(count))?;
    }
    Ok(())
}

pub async fn void(State(app): Shared, uri: Uri, headers: HeaderMap) -> Result<Response> {
    let root = root(&app, &headers)?;
    let parameters = Parameters::of(&uri)?;

    let shared = std::sync::Arc::clone(&app);
    let write = move |store: &Generation, document: &mut RdfDocument<'_>| {
        describe_datasets(&shared.workspace, store, &root, document)
    };
    rdf::respond(&app, app.stores.current(), &parameters, &headers, write).await
}

fn describe_datasets(
    workspace: &Workspace,
    store: &Generation,
    root: &str,
    document: &mut RdfDocument<'_>,
) -> Result<()> {
    let at = |path: &str| iri(&format!("{root}/{path}"));
    let page = at(".well-known/void");
    let whole = at(".well-known/void#dataset");

    document.add(&page, "rdf:type", iri("void:DatasetDescription"))?;
    document.add(&page, "foaf:primaryTopic", whole.clone())?;
    document.add(&whole, "rdf:type", iri("void:Dataset"))?;
    document.add(&whole, "void:sparqlEndpoint", at("sparql"))?;
    document.add(&whole, "void:triples", triple_count(&store.segment)?)?;

    for (release, published) in store.releases().zip(store.manifest.sources.values()) {
        let source = &release.source;
        let base = &published.base;
        let dataset = Term::from(base.data_graph(source));

        document.add(&whole, "void:subset", dataset.clone())?;
        document.add(&dataset, "rdf:type", iri("void:Dataset"))?;
        document.add(&dataset, "void:sparqlEndpoint", at("sparql"))?;
        document.add(&dataset, "void:triples", Literal::from(published.quads))?;
        document.add(&dataset, "void:uriSpace", Literal::from(base.as_str()))?;

        if workspace
            .settings
            .server
            .offers(&release, &workspace.catalogue)
            && release.has_dump()
        {
            let dump = format!("dumps/{source}/{}/{}", release.name, release.dump_name());
            document.add(&dataset, "void:dataDump", at(&dump))?;
        }

        let graph = base.provenance_graph(source).into();
        copy_provenance(&store.segment, &dataset, &graph, document)?;
    }
    Ok(())
}

fn copy_provenance(
    segment: &Segment,
    dataset: &Term,
    graph: &Term,
    document: &mut RdfDocument<'_>,
) -> Result<()> {
    let subject = segment.terms.find(dataset.as_ref())?;
    let graph = segment.terms.find(graph.as_ref())?;
    if subject.is_none() || graph.is_none() {
        return Ok(());
    }

    let wanted = FROM_PROVENANCE.map(iri);
    let mut terms = segment.terms.reader();
    for quad in segment.matching([subject, None, None, graph])? {
        let quad = quad?;
        let predicate = terms.term(quad[PREDICATE])?;
        if wanted.contains(&predicate) {
            document.add_terms(dataset, &predicate, &terms.term(quad[OBJECT])?)?;
        }
    }
    Ok(())
}
