//! Warns of data that may not be redistributed and can be reached from other machines.

use super::App;

pub fn warn(app: &App) {
    let settings = &app.workspace.settings;

    // A public address means that a proxy passes requests on to loopback.
    let address = match &settings.public_url {
        Some(url) => url.clone(),
        None if app.address.ip().to_canonical().is_loopback() => return,
        None => app.address.to_string(),
    };

    let ways = if settings.server.offer_restricted_dumps {
        "queries and dumps"
    } else {
        "queries"
    };
    let whom = if app.token.is_some() {
        "whoever has the token"
    } else {
        "anyone"
    };

    for source in app.stores.current().restricted_sources() {
        tracing::warn!(
            "{source} may not be redistributed, and {ways} expose it to {whom} at {address}"
        );
    }
}
