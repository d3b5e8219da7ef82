//! Keeps other web sites from data that may not be redistributed, unless the operator has said who may read.
//!
//! A page in the operator's browser reaches loopback in two ways. Its script asks across origins, and then sends
//! `Origin`. Or its own name is made to resolve to loopback, and then `Host` is that name.

use super::Shared;
use crate::server::App;
use crate::server::error::{Refusal, Result};
use axum::extract::{Request, State};
use axum::http::header::{ACCESS_CONTROL_ALLOW_ORIGIN, HOST, ORIGIN, VARY, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use url::{Host, Url};

pub async fn guard(State(app): Shared, request: Request, next: Next) -> Response {
    if app.token.is_some() || app.workspace.settings.server.cors_origins.is_some() {
        return next.run(request).await;
    }

    let origin = request.headers().get(ORIGIN).cloned();
    let host = request.headers().get(HOST).cloned();
    let admit = || check(&app, origin.as_ref(), host.as_ref());

    let was_restricted = app.stores.current().is_restricted();
    if was_restricted && let Err(refusal) = admit() {
        return refuse(&app, refusal);
    }

    let mut response = next.run(request).await;
    if !was_restricted {
        // The answer may come from a store that was published meanwhile.
        if !app.stores.current().is_restricted() {
            return response;
        }
        if let Err(refusal) = admit() {
            return refuse(&app, refusal);
        }
    }

    // With a `*`, a browser's cache could hand this answer to any site.
    let headers = response.headers_mut();
    headers.remove(ACCESS_CONTROL_ALLOW_ORIGIN);
    headers.extend(origin.map(|origin| (ACCESS_CONTROL_ALLOW_ORIGIN, origin)));
    headers.append(VARY, HeaderValue::from_static("origin"));
    response
}

fn check(app: &App, origin: Option<&HeaderValue>, host: Option<&HeaderValue>) -> Result<()> {
    let asked = host.and_then(|host| address_of(host.to_str().ok()?));
    if host.is_some() {
        check_host(app, asked.as_ref())?;
    }

    match origin {
        Some(origin) => check_origin(app, origin, asked.as_ref()),
        None => Ok(()),
    }
}

/// Against DNS rebinding: a server that only loopback reaches answers only under its own names.
fn check_host(app: &App, asked: Option<&Url>) -> Result<()> {
    let settings = &app.workspace.settings;
    let is_local_only =
        settings.public_url.is_none() && app.address.ip().to_canonical().is_loopback();
    if !is_local_only {
        return Ok(());
    }

    let bound = address_of(&settings.server.bind);
    let is_own =
        |url: &Url| is_loopback(url) || bound.is_some_and(|bound| bound.host() == url.host());
    if asked.is_some_and(is_own) {
        return Ok(());
    }
    Err(forbidden(
        "only requests for a loopback Host",
        "set public_url",
    ))
}

/// The script must come from loopback, from the public address, or from the host that it asks.
fn check_origin(app: &App, origin: &HeaderValue, asked: Option<&Url>) -> Result<()> {
    let settings = &app.workspace.settings;
    let public = settings
        .public_url
        .as_deref()
        .and_then(|url| Url::parse(url).ok());
    let is_own = |page: Url| {
        let is_public = public.is_some_and(|public| public.origin() == page.origin());
        let is_asked = asked.is_some_and(|asked| asked.authority() == page.authority());
        is_loopback(&page) || is_public || is_asked
    };

    let page = origin
        .to_str()
        .ok()
        .and_then(|origin| Url::parse(origin).ok());
    if page.is_some_and(is_own) {
        return Ok(());
    }
    Err(forbidden(
        "no script of another site",
        "list that site in cors_origins under [server]",
    ))
}

fn address_of(host_and_port: &str) -> Option<Url> {
    Url::parse(&format!("http://{host_and_port}")).ok()
}

fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost" || name.ends_with(".localhost"),
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.to_canonical().is_loopback(),
        None => false,
    }
}

fn forbidden(whom: &str, remedy: &str) -> Refusal {
    let message = format!(
        "this server holds data that may not be redistributed, so it answers {whom}; \
        to allow this request, {remedy} in bioquad.toml"
    );
    Refusal::new(StatusCode::FORBIDDEN, message)
}

fn refuse(app: &App, refusal: Refusal) -> Response {
    app.metrics.count_response(refusal.status);
    ([(X_CONTENT_TYPE_OPTIONS, "nosniff")], refusal).into_response()
}
