//! `/<namespace>:<id>` and `/entity?iri=`.

use super::Shared;
use super::rdf::{self, RdfDocument};
use crate::home::Generation;
use crate::lookup;
use crate::registry::{decode_identifier, encode_identifier};
use crate::server::error::{Refusal, Result};
use crate::server::negotiation::wants_page_at;
use crate::server::parameters::Parameters;
use crate::server::snapshot::Snapshot;
use crate::server::{App, explorer};
use crate::store::{GRAPH, OBJECT, PREDICATE, Segment, TermId};
use axum::extract::State;
use axum::http::header::LOCATION;
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use std::collections::{HashSet, VecDeque};
use std::sync::Arc;

pub async fn by_name(State(app): Shared, uri: Uri, headers: HeaderMap) -> Response {
    let request = EntityRequest {
        app: &app,
        uri: &uri,
        headers: &headers,
    };
    request
        .by_name()
        .await
        .unwrap_or_else(|refusal| explorer::refuse(refusal, &uri, &headers))
}

/// For IRIs outside the base, and blank nodes.
pub async fn by_iri(State(app): Shared, uri: Uri, headers: HeaderMap) -> Response {
    let request = EntityRequest {
        app: &app,
        uri: &uri,
        headers: &headers,
    };
    request
        .by_iri()
        .await
        .unwrap_or_else(|refusal| explorer::refuse(refusal, &uri, &headers))
}

struct EntityRequest<'a> {
    app: &'a Arc<App>,
    uri: &'a Uri,
    headers: &'a HeaderMap,
}

impl EntityRequest<'_> {
    async fn by_name(&self) -> Result<Response> {
        let settings = &self.app.workspace.settings;
        let snapshot = self.app.stores.current();
        let base = settings.base.as_str();
        let written = self.uri.path().strip_prefix('/').unwrap_or_default();

        // Clients differ in what they escape, and imported IRIs need not be escaped as ours are.
        let decoded = decode_identifier(written);
        let mut encoded = Vec::new();
        encode_identifier(&decoded, &mut encoded);
        let spellings = [written, &String::from_utf8_lossy(&encoded), &decoded]
            .map(|name| [base, name].concat());
        for iri in spellings {
            if let Some(entity) = self.find(&snapshot, &iri)? {
                return self.describe(snapshot, entity, iri).await;
            }
        }

        // Another spelling of the prefix leads to the preferred one.
        let preferred = self
            .app
            .workspace
            .registry
            .normalize(&decoded)
            .ok()
            .map(|name| name.iri(base));
        if let Some(iri) = &preferred
            && let Some(name) = iri.strip_prefix(base)
            && self.find(&snapshot, iri)?.is_some()
        {
            return Ok(self.redirect_to(name));
        }

        Err(Refusal::not_found(format!(
            "nothing is known of {base}{written}; / lists what is served"
        )))
    }

    fn redirect_to(&self, name: &str) -> Response {
        let public_url = self.app.workspace.settings.public_url.as_deref();
        let root = public_url.unwrap_or_default().trim_end_matches('/');
        let path = name.replace('?', "%3F");

        let location = match self.uri.query() {
            Some(query) => format!("{root}/{path}?{query}"),
            None => format!("{root}/{path}"),
        };
        (StatusCode::MOVED_PERMANENTLY, [(LOCATION, location)]).into_response()
    }

    async fn by_iri(&self) -> Result<Response> {
        let snapshot = self.app.stores.current();
        let iri = Parameters::of(self.uri)?.text("iri")?.to_owned();
        let entity = self
            .find(&snapshot, &iri)?
            .ok_or_else(|| Refusal::not_found(format!("nothing is known of {iri:?}")))?;
        self.describe(snapshot, entity, iri).await
    }

    /// A page shows what links to a resource too, but RDF needs statements about it.
    fn find(&self, snapshot: &Snapshot, iri: &str) -> Result<Option<TermId>> {
        let segment = &snapshot.store.segment;
        let Some(id) = lookup::find(segment, iri)? else {
            return Ok(None);
        };

        let is_described = segment.has_match([Some(id), None, None, None])?;
        let parameters = Parameters::of(self.uri)?;
        if is_described || parameters.has("table") || wants_page_at(&parameters, self.headers) {
            return Ok(Some(id));
        }
        Ok(None)
    }

    async fn describe(
        &self,
        snapshot: Arc<Snapshot>,
        entity: TermId,
        iri: String,
    ) -> Result<Response> {
        let parameters = Parameters::of(self.uri)?;
        if wants_page_at(&parameters, self.headers) {
            return Ok(explorer::entity(self.app, self.uri, self.headers, iri).await);
        }

        if parameters.has("table") {
            return explorer::table(self.app, self.headers, parameters, iri).await;
        }

        let depth = parameters.number("depth")?.unwrap_or(1);
        if !(1..=2).contains(&depth) {
            return Err(Refusal::bad_request("`depth` must be 1 or 2"));
        }

        let write = move |store: &Generation, out: &mut RdfDocument<'_>| {
            write_description(&store.segment, entity, depth, out)
        };
        rdf::respond(self.app, snapshot, &parameters, self.headers, write).await
    }
}

/// The entity's own statements, and those of what they lead to. A blank node has no address, so it costs no step.
fn write_description(
    segment: &Segment,
    entity: TermId,
    depth: u64,
    document: &mut RdfDocument<'_>,
) -> Result<()> {
    let mut terms = segment.terms.reader();
    let mut queue = VecDeque::from([(entity, depth)]);
    let mut seen = HashSet::from([entity]);

    while let Some((node, steps)) = queue.pop_front() {
        let subject = terms.term(node)?;
        let mut previous = None;
        for quad in segment.matching([Some(node), None, None, None])? {
            let quad = quad?;
            let statement = Some((quad[PREDICATE], quad[OBJECT]));
            if document.has_graphs() {
                document.graph = rdf::graph_name(terms.term(quad[GRAPH])?);
            } else if previous == statement {
                // The same triple, in another graph.
                continue;
            }
            previous = statement;

            let object = terms.term(quad[OBJECT])?;
            document.add_terms(&subject, &terms.term(quad[PREDICATE])?, &object)?;

            if object.is_blank_node() && seen.insert(quad[OBJECT]) {
                queue.push_front((quad[OBJECT], steps));
            } else if object.is_named_node() && steps > 1 && seen.insert(quad[OBJECT]) {
                queue.push_back((quad[OBJECT], steps - 1));
            }
        }
    }
    Ok(())
}
