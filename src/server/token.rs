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
pub struct Token([u8; 32]);

impl Token {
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
        let credentials = headers
            .get(AUTHORIZATION)
            .and_then(|value| value.to_str().ok()?.split_once(' '));
        let given =
            credentials.and_then(
                |(scheme, given)| match scheme.to_ascii_lowercase().as_str() {
                    "bearer" => Some(given.trim().to_owned()),
                    "basic" => Some(
                        String::from_utf8(STANDARD.decode(given.trim()).ok()?)
                            .ok()?
                            .split_once(':')?
                            .1
                            .to_owned(),
                    ),
                    _ => None,
                },
            );
        given.is_some_and(|given| Sha256::digest(given)[..].ct_eq(&self.0).into())
    }
}
