//! The pages for people: `lookup` reads the store, `pages` writes HTML, and `api` answers the pages' scripts.

mod answers;
mod api;
mod assets;
mod pages;

pub use answers::table;

use super::App;
use super::answer::Sink;
use super::error::{Refusal, Result};
use super::negotiation::{accepts_gzip, wants_page};
use super::parameters::Parameters;
use crate::lookup::Lookup;
use crate::sparql::Control;
use crate::store::TermId;
use axum::Router;
use axum::extract::{Path, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, REFERRER_POLICY, VARY};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, Uri};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get};
use maud::Markup;
use pages::Page;
use std::io::Write;
use std::sync::Arc;

/// Nothing inline, and nothing from another host.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

pub fn router() -> Router<Arc<App>> {
    Router::new()
        .route("/search", get(answers::search))
        .route("/map", get(answers::map).post(answers::map))
        .route("/builder", page_route(pages::builder::page))
        .route("/query", page_route(pages::editor::page))
        .route("/datasets/{name}", dataset_route(pages::dataset::page))
        .route(
            "/datasets/{name}/matrix",
            dataset_route(pages::matrix::page),
        )
        .route("/assets/{file}", get(assets::get))
        .merge(api::router())
}

fn page_route(write: fn(&Page<'_>) -> Result<Markup>) -> MethodRouter<Arc<App>> {
    get(
        move |State(app): State<Arc<App>>, request: Parts| async move {
            show(&app, &request.uri, &request.headers, write).await
        },
    )
}

fn dataset_route(write: fn(&Page<'_>, &str) -> Result<Markup>) -> MethodRouter<Arc<App>> {
    get(
        move |State(app): State<Arc<App>>, Path(name): Path<String>, request: Parts| async move {
            show(&app, &request.uri, &request.headers, move |page| {
                write(page, &name)
            })
            .await
        },
    )
}

pub async fn home(app: &Arc<App>, uri: &Uri, headers: &HeaderMap) -> Response {
    show(app, uri, headers, pages::home::page).await
}

pub async fn entity(app: &Arc<App>, uri: &Uri, headers: &HeaderMap, iri: String) -> Response {
    let write = move |page: &Page<'_>| {
        let term: TermId = page
            .lookup
            .find(&iri)?
            .ok_or_else(|| Refusal::not_found(format!("nothing is known of {iri}")))?;
        pages::entity::page(page, term)
    };
    show(app, uri, headers, write).await
}

/// A refusal as a page for a browser, and as plain text for any other client.
pub fn refuse(refusal: Refusal, uri: &Uri, headers: &HeaderMap) -> Response {
    if !wants_page(headers) {
        return refusal.into_response();
    }

    let page = axum::response::Html(pages::error(&pages::root_of(uri), &refusal).into_string());
    let mut response = as_page((refusal.status, page).into_response());
    response
        .headers_mut()
        .insert(VARY, HeaderValue::from_static("accept"));
    response
}

async fn show(
    app: &Arc<App>,
    uri: &Uri,
    headers: &HeaderMap,
    write: impl FnOnce(&Page<'_>) -> Result<Markup> + Send + 'static,
) -> Response {
    let address = uri.clone();
    let html = move |lookup: &Lookup<'_>| {
        let page = Page {
            lookup,
            root: pages::root_of(&address),
            parameters: Parameters::of(&address)?,
        };
        Ok(write(&page)?.into_string())
    };

    match respond(app, headers, "text/html; charset=utf-8", html).await {
        Ok(response) => as_page(response),
        Err(refusal) => refuse(refusal, uri, headers),
    }
}

fn as_page(mut response: Response) -> Response {
    for (name, value) in [
        (CONTENT_SECURITY_POLICY, POLICY),
        (REFERRER_POLICY, "no-referrer"),
        (CACHE_CONTROL, "no-cache"),
    ] {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    response
}

/// Answers with what `write` makes of the store, under the limits of a query.
async fn respond(
    app: &Arc<App>,
    headers: &HeaderMap,
    media_type: &'static str,
    write: impl FnOnce(&Lookup<'_>) -> Result<String> + Send + 'static,
) -> Result<Response> {
    let shared = Arc::clone(app);
    let snapshot = app.stores.current();

    let work = move |sink: &mut Sink, control: &Control| {
        let lookup = Lookup::new(
            &shared.workspace,
            &snapshot.store,
            &snapshot.summary,
            control,
        )?;
        let text = write(&lookup)?;

        sink.media_type = media_type;
        Ok(sink.write_all(text.as_bytes())?)
    };

    let control = Control::new(app.workspace.settings.query.timeout());
    app.slots
        .answer(control, accepts_gzip(headers), work, |_| {})
        .await
}
