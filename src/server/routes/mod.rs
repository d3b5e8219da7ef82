//! One file for each kind of address.

mod descriptions;
mod dumps;
mod entity;
mod fragments;
mod operations;
mod other_sites;
mod protocol;
mod rdf;
mod sparql;

pub use protocol::parameters as read_parameters;

use super::error::{Refusal, Result};
use super::negotiation::wants_page;
use super::{App, ServeError, explorer};
use axum::Router;
use axum::extract::{Request, State};
use axum::http::header::{HOST, WWW_AUTHENTICATE, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use oxrdf::NamedNode;
use std::sync::Arc;
use std::time::Duration;
use tower_http::cors::{AllowHeaders, AllowOrigin, Any, CorsLayer};

/// How long a browser may remember what is allowed across origins.
const PREFLIGHT_LIFETIME: Duration = Duration::from_secs(3600);

type Shared = State<Arc<App>>;

pub fn router(app: &Arc<App>) -> std::result::Result<Router, ServeError> {
    let settings = &app.workspace.settings;
    if let Some(url) = settings.public_url.as_ref().filter(|url| !is_root(url)) {
        return Err(ServeError::Setting(format!(
            "public_url in bioquad.toml is {url:?}; write it like https://example.org"
        )));
    }

    let sparql = get(sparql::answer).post(sparql::answer);
    let router = Router::new()
        .route("/", get(operations::index))
        .route("/sparql", sparql.clone())
        .route("/sparql/", sparql)
        .route("/fragments", get(fragments::page))
        .route("/dumps", get(dumps::get))
        .route("/dumps/", get(dumps::get))
        .route("/dumps/{*path}", get(dumps::get))
        .route("/.well-known/void", get(descriptions::void))
        .route("/health", get(operations::health))
        .route("/metrics", get(operations::metrics))
        .route("/entity", get(entity::by_iri))
        .route("/{*name}", get(entity::by_name))
        .merge(explorer::router())
        .method_not_allowed_fallback(async || {
            Refusal::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "this method is not allowed here; the server is read-only",
            )
        });

    let any_origin = ["*".to_owned()];
    let origins = settings.server.cors_origins.as_deref();
    let cors = cors(origins.unwrap_or(&any_origin))?;

    // A request meets the last layer first.
    Ok(router
        .layer(from_fn_with_state(Arc::clone(app), admit))
        .layer(cors)
        .layer(from_fn_with_state(Arc::clone(app), other_sites::guard))
        .with_state(Arc::clone(app)))
}

fn cors(origins: &[String]) -> std::result::Result<CorsLayer, ServeError> {
    let parse = |origin: &String| {
        let unusable = |_| {
            ServeError::Setting(format!(
                "cors_origins in bioquad.toml: {origin:?} is no origin"
            ))
        };
        origin
            .trim_end_matches('/')
            .parse::<HeaderValue>()
            .map_err(unusable)
    };
    let origins = origins
        .iter()
        .map(parse)
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let allowed = if origins.iter().any(|origin| origin == "*") {
        AllowOrigin::any()
    } else {
        origins.into()
    };

    Ok(CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods([Method::GET, Method::HEAD, Method::POST])
        // A `*` would not cover `Authorization`.
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers(Any)
        .max_age(PREFLIGHT_LIFETIME))
}

/// What every request passes through.
async fn admit(State(app): Shared, request: Request, next: Next) -> Response {
    let is_admitted = app
        .token
        .as_ref()
        .is_none_or(|token| request.uri().path() == "/health" || token.admits(request.headers()));

    let mut response = if is_admitted {
        next.run(request).await
    } else {
        let message = "this server needs its token: `Authorization: Bearer …`, or as the password of any user";
        let mut response = Refusal::new(StatusCode::UNAUTHORIZED, message).into_response();
        // A browser cannot send a bearer token, but asks its user for a password.
        if wants_page(request.headers()) {
            response.headers_mut().insert(
                WWW_AUTHENTICATE,
                HeaderValue::from_static("Basic realm=\"bioquad\""),
            );
        }
        response
    };

    // Errors and answers repeat users' text, which no browser may take for a page.
    response
        .headers_mut()
        .insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    app.metrics.count_response(response.status());
    response
}

fn is_root(url: &str) -> bool {
    url.contains("://") && !url.contains(['?', '#']) && NamedNode::new(url).is_ok()
}

/// The address at which the client reaches this server, without a closing slash. Paths can be appended to it as IRIs.
fn root(app: &App, headers: &HeaderMap) -> Result<String> {
    if let Some(url) = &app.workspace.settings.public_url {
        return Ok(url.trim_end_matches('/').to_owned());
    }
    let Some(host) = headers.get(HOST) else {
        return Ok(format!("http://{}", app.address));
    };

    if let Ok(host) = host.to_str() {
        let url = format!("http://{host}");
        if !host.contains(['/', '@']) && is_root(&url) {
            return Ok(url);
        }
    }
    Err(Refusal::bad_request("the Host header names no host"))
}

/// For short work with files, which needs no slot.
async fn off_thread<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work)
        .await
        .map_err(Refusal::internal)?
}
