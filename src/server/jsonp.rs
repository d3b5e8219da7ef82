//! `callback=`: an answer in JSON as a script that calls a function with it.
//!
//! Any page can load a script. The browser then sends no `Origin` and heeds no CORS, but does send a password that it
//! remembers. So JSONP is offered only where every site may read.

use super::App;
use super::error::{Refusal, Result};
use super::parameters::Parameters;
use super::snapshot::Snapshot;
use axum::http::StatusCode;

pub const MEDIA_TYPE: &str = "text/javascript; charset=utf-8";

const MAX_NAME_BYTES: usize = 128;

/// The function to call: names with dots between them, and so no code.
pub fn callback(parameters: &Parameters) -> Result<Option<String>> {
    let Some(name) = parameters.one("callback")? else {
        return Ok(None);
    };

    let is_identifier = |part: &str| {
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$');
        part.starts_with(|first: char| !first.is_ascii_digit()) && part.bytes().all(is_allowed)
    };
    if name.len() > MAX_NAME_BYTES || !name.split('.').all(is_identifier) {
        return Err(Refusal::bad_request(
            "`callback` must be the name of a function, such as app.show",
        ));
    }
    Ok(Some(name.to_owned()))
}

/// `snapshot` is the store that the answer will come from.
pub fn admit(app: &App, snapshot: &Snapshot) -> Result<()> {
    let reason = match &app.workspace.settings.server.cors_origins {
        _ if app.token.is_some() => "this server needs a token",
        Some(origins) if origins.iter().any(|origin| origin == "*") => return Ok(()),
        Some(_) => "cors_origins under [server] lists the sites that may read",
        None if snapshot.is_restricted() => "this server holds data that may not be redistributed",
        None => return Ok(()),
    };

    let message = format!(
        "`callback` would let any site read the answer, and {reason}; ask without it, with fetch()"
    );
    Err(Refusal::new(StatusCode::FORBIDDEN, message))
}
