//! `/`, `/health` and `/metrics`.

use super::{Shared, off_thread};
use crate::server::error::{Refusal, Result};
use crate::server::explorer;
use crate::server::metrics;
use crate::server::negotiation::wants_page;
use axum::extract::State;
use axum::http::header::{CONTENT_TYPE, VARY};
use axum::http::{HeaderMap, Uri};
use axum::response::{IntoResponse, Response};

pub async fn index(State(app): Shared, uri: Uri, headers: HeaderMap) -> Response {
    if wants_page(&headers) {
        return explorer::home(&app, &uri, &headers).await;
    }

    let routes = concat!(
        "bioquad ",
        env!("CARGO_PKG_VERSION"),
        "\n\n",
        "/                   in a browser: search, datasets, a pattern builder and a query editor\n",
        "/sparql             the SPARQL 1.1 endpoint: /sparql?query=ASK%7B%7D\n",
        "/<namespace>:<id>   an entity as RDF; ?depth=2 adds its neighbours\n",
        "/fragments          Triple Pattern Fragments\n",
        "/dumps/             the files of every retained release\n",
        "/.well-known/void   the datasets, in VoID\n",
        "/health             the state of the server, as JSON\n",
        "/metrics            counters for Prometheus\n",
    );
    ([(VARY, "accept")], routes).into_response()
}

pub async fn health(State(app): Shared) -> impl IntoResponse {
    let snapshot = app.stores.current();
    let health = serde_json::json!({
        "status": if app.stores.is_stale() { "stale" } else { "ok" },
        "generation": snapshot.store.manifest.generation,
        "quads": snapshot.store.segment.count(),
    });
    ([(CONTENT_TYPE, "application/json")], format!("{health}\n"))
}

pub async fn metrics(State(app): Shared) -> Result<impl IntoResponse> {
    let text = off_thread(move || metrics::render(&app).map_err(Refusal::internal)).await?;
    Ok(([(CONTENT_TYPE, metrics::CONTENT_TYPE)], text))
}
