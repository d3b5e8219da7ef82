//! The optional bearer token.

use super::ServeError;
use crate::fetch::Secrets;
use crate::home::Home;
use axum::http::HeaderMap;
use axum::http::header::AUTHORIZATION;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

const NAME: &str = "BIOQUAD_TOKEN";

/// Kept as a digest, so that comparing takes the same time whatever the token's length.
pub struct BearerToken([u8; 32]);

impl BearerToken {
    /// Looks where secrets are kept. A token that is there but unusable is an error, never an open server.
    pub fn find(home: &Home) -> Result<Option<Self>, ServeError> {
        let place = Secrets::in_folder(&home.secrets()).place_even_if_empty(NAME);
        let origin = place.file().map_or_else(
            || format!("the variable {NAME}"),
            |file| file.display().to_string(),
        );

        let unreadable = |cause| {
            ServeError::Setting(format!(
                "cannot tell whether a token is set: {origin}: {cause}"
            ))
        };
        let Some(bytes) = place.read().map_err(unreadable)? else {
            return Ok(None);
        };

        let token = bytes.trim_ascii();
        if token.is_empty() || !token.iter().all(u8::is_ascii_graphic) {
            return Err(ServeError::Setting(format!(
                "{origin} must hold a token: printable ASCII without spaces"
            )));
        }

        Ok(Some(Self(Sha256::digest(token).into())))
    }

    pub fn admits(&self, headers: &HeaderMap) -> bool {
        let Some(given) = given_token(headers) else {
            return false;
        };
        Sha256::digest(given)[..].ct_eq(&self.0).into()
    }
}

/// A bearer token, or the password of any user.
fn given_token(headers: &HeaderMap) -> Option<String> {
    let authorization = headers.get(AUTHORIZATION)?.to_str().ok()?;
    let (scheme, credentials) = authorization.split_once(' ')?;
    let credentials = credentials.trim();

    match scheme.to_ascii_lowercase().as_str() {
        "bearer" => Some(credentials.to_owned()),
        "basic" => {
            let decoded = STANDARD.decode(credentials).ok()?;
            let login = String::from_utf8(decoded).ok()?;
            let (_user, password) = login.split_once(':')?;
            Some(password.to_owned())
        }
        _ => None,
    }
}
