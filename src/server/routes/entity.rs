//! `/<namespace>:<id>`.

use super::Shared;
use super::rdf::{self, Document};
use crate::index::{GRAPH, OBJECT, PREDICATE, Segment, TermId};
use crate::registry::{decode_identifier, encode_identifier};
use crate::server::error::{Refusal, Result};
use crate::server::parameters::Parameters;
use axum::extract::State;
use axum::http::header::LOCATION;
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use oxrdf::NamedNodeRef;
use std::collections::{HashSet, VecDeque};

pub async fn describe(State(app): Shared, uri: Uri, headers: HeaderMap) -> Result<Response> {
    let (settings, snapshot) = (&app.workspace.settings, app.stores.current());
    let (base, written) = (settings.base.as_str(), uri.path().strip_prefix('/').unwrap_or_default());
    let find = |name: &str| find_subject(&snapshot.store.segment, &[base, name].concat());
    // Clients differ in what they escape, and imported IRIs need not be escaped as ours are.
    let (decoded, mut encoded) = (decode_identifier(written), Vec::new());
    encode_identifier(&decoded, &mut encoded);
    let spellings = [written, &String::from_utf8_lossy(&encoded), &decoded];
    let Some(entity) = spellings.into_iter().find_map(|name| find(name).transpose()).transpose()? else {
        let preferred = app.workspace.registry.normalize(&decoded).ok().map(|name| name.iri(base));
        return match preferred.as_ref().and_then(|iri| iri.strip_prefix(base)) {
            Some(name) if find(name)?.is_some() => {
                let root = settings.public_url.as_deref().unwrap_or_default().trim_end_matches('/');
                let query = uri.query().map(|query| format!("?{query}")).unwrap_or_default();
                Ok((StatusCode::MOVED_PERMANENTLY, [(LOCATION, format!("{root}/{name}{query}"))]).into_response())
            }
            _ => Err(Refusal::not_found(format!("nothing is known of {base}{written}; / lists what is served"))),
        };
    };
    let parameters = Parameters::of(&uri)?;
    let depth @ 1..=2 = parameters.number("depth")?.unwrap_or(1) else {
        return Err(Refusal::bad_request("`depth` must be 1 or 2"));
    };
    rdf::respond(&app, snapshot, &parameters, &headers, move |store, out| write(&store.segment, entity, depth, out))
        .await
}

fn find_subject(segment: &Segment, iri: &str) -> Result<Option<TermId>> {
    let Some(id) = segment.terms.find(NamedNodeRef::new_unchecked(iri).into())? else { return Ok(None) };
    Ok((!segment.locate([Some(id), None, None, None])?.1.is_empty()).then_some(id))
}

/// The entity's own statements, and those of what they lead to. A blank node has no address, so it costs no step.
fn write(segment: &Segment, entity: TermId, depth: u64, document: &mut Document<'_>) -> Result<()> {
    let mut terms = segment.terms.reader();
    let (mut queue, mut seen) = (VecDeque::from([(entity, depth)]), HashSet::from([entity]));
    while let Some((node, steps)) = queue.pop_front() {
        let (subject, mut previous) = (terms.term(node)?, None);
        for quad in segment.matching([Some(node), None, None, None])? {
            let quad = quad?;
            let statement = Some((quad[PREDICATE], quad[OBJECT]));
            if document.has_graphs() {
                document.graph = rdf::graph_name(terms.term(quad[GRAPH])?);
            } else if std::mem::replace(&mut previous, statement) == statement {
                continue;
            }
            let object = terms.term(quad[OBJECT])?;
            document.state(&subject, &terms.term(quad[PREDICATE])?, &object)?;
            if object.is_blank_node() && seen.insert(quad[OBJECT]) {
                queue.push_front((quad[OBJECT], steps));
            } else if object.is_named_node() && steps > 1 && seen.insert(quad[OBJECT]) {
                queue.push_back((quad[OBJECT], steps - 1));
            }
        }
    }
    Ok(())
}
