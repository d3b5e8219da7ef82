//! An address with its secrets filled in. Nothing here has `Debug`, on purpose.

use url::Url;

use super::address::{decode, encode};
use super::secrets::Secrets;
use super::{Address, FetchError, Login};

#[derive(Clone)]
pub(super) struct Credentials {
    pub user: String,
    pub password: String,
}

pub(super) struct Target {
    /// May hold keys; never the login.
    pub url: Url,
    credentials: Option<Credentials>,
    shown: String,
    /// The secrets in `url`, both plain and percent-encoded.
    keys: Vec<String>,
}

impl Target {
    /// A login written in the address wins over `login`, which then need not be set.
    pub fn new(
        address: &Address,
        login: Option<&Login>,
        secrets: &Secrets,
    ) -> Result<Target, FetchError> {
        let shown = address.to_string();
        let bad_address = |cause: String| FetchError::BadAddress {
            address: shown.clone(),
            cause,
        };

        let mut keys = Vec::new();
        let filled = fill(&address.template(), secrets, &mut keys)?;
        let url = Url::parse(&filled).map_err(|error| bad_address(error.to_string()))?;
        if !is_http(&url) {
            return Err(bad_address("only http and https are supported".to_owned()));
        }

        let credentials = match (address.user_info(), login) {
            (Some(user_info), _) => {
                let filled = fill(user_info, secrets, &mut Vec::new())?;
                let (user, password) = filled.split_once(':').unwrap_or((&filled, ""));
                Some(Credentials {
                    user: decode(user),
                    password: decode(password),
                })
            }
            (None, Some(login)) => Some(Credentials {
                user: secrets.get(&login.user)?,
                password: secrets.get(&login.password)?,
            }),
            (None, None) => None,
        };

        Ok(Target {
            url,
            credentials,
            shown,
            keys,
        })
    }

    /// The address as it may be published.
    pub fn shown(&self) -> String {
        self.shown.clone()
    }

    /// With another address in messages.
    pub fn shown_as(self, address: &Address) -> Target {
        Target {
            shown: address.to_string(),
            ..self
        }
    }

    /// The login, if `url` is on the server that it is meant for.
    pub fn credentials_for(&self, url: &Url) -> Option<&Credentials> {
        let has_default_ports = url.port().is_none() && self.url.port().is_none();
        let is_upgrade =
            url.scheme() == "https" && url.host() == self.url.host() && has_default_ports;
        let is_same_server = url.origin() == self.url.origin() || is_upgrade;
        self.credentials.as_ref().filter(|_| is_same_server)
    }

    /// Takes the login of `other`, if that is the same server and this has none.
    pub fn share_login(&mut self, other: &Target) {
        if self.credentials.is_none() {
            self.credentials = other.credentials_for(&self.url).cloned();
        }
    }

    /// Whether text from the server or a library repeats a key.
    pub fn is_revealed_by(&self, text: &str) -> bool {
        self.keys.iter().any(|key| text.contains(key))
    }

    /// Text from the server or a library, without the keys.
    pub fn scrub(&self, mut text: String) -> String {
        for key in &self.keys {
            text = text.replace(key, "REDACTED");
        }
        text
    }
}

pub(super) fn is_http(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
}

/// Replaces each `${NAME}` with the percent-encoded secret, and adds both forms of that to `keys`.
fn fill(template: &str, secrets: &Secrets, keys: &mut Vec<String>) -> Result<String, FetchError> {
    let mut filled = String::new();
    let mut rest = template;
    while let Some((before, placeholder)) = rest.split_once("${") {
        let (name, after) = placeholder
            .split_once('}')
            .ok_or(FetchError::BadSecretName)?;
        let value = secrets.get(name)?;
        let encoded = encode(&value);
        filled.extend([before, &encoded]);
        keys.extend([encoded, value]);
        rest = after;
    }
    Ok(filled + rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_login_follows_an_upgrade_to_https_and_nothing_else() {
        let secrets = Secrets::new("unused".as_ref(), |_| None);
        for (from, to, is_sent) in [
            ("http://u:p@a.example/", "https://a.example/x", true),
            ("https://u:p@a.example/", "https://a.example/x", true),
            ("https://u:p@a.example/", "http://a.example/", false),
            ("https://u:p@a.example/", "https://a.example:8443/", false),
            ("https://u:p@a.example/", "https://b.a.example/", false),
        ] {
            let target = Target::new(&Address::new(from), None, &secrets).unwrap();
            assert_eq!(
                target.credentials_for(&to.parse().unwrap()).is_some(),
                is_sent,
                "{from} to {to}"
            );
        }
    }
}
