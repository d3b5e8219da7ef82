//! Upstream addresses, which may hold secrets and never show them.
//!
//! An address is a template, such as `https://${USER}:${PASSWORD}@host/data?key=${KEY}`. It is not a `url::Url`,
//! because that would percent-encode the placeholders, and cannot hold a text that fails to parse. `Target` fills
//! in the secrets and parses the result.

use std::fmt;
use std::sync::LazyLock;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use regex::{Captures, Regex};

/// File systems allow 255 bytes, and a sidecar's name adds a dot and a suffix.
const MAX_FILE_NAME_BYTES: usize = 240;

/// All but the unreserved characters of RFC 3986.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

static PLACEHOLDERS_ONLY: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^\$\{\w+\}(:(\$\{\w+\})?)?$"));
static PARAMETER: LazyLock<Regex> = LazyLock::new(|| pattern(r"([?&#])([^=&]*)=([^&]*)"));
static SECRET_PARAMETER: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)token|passw|secret|credential|signature|(api|access).?key|(key|pass|pwd|sig|auth|user|username|login)$",
    )
});

/// Compiles a pattern that is written in the program.
pub(super) fn pattern(literal: &'static str) -> Regex {
    Regex::new(literal).expect("a literal pattern is valid")
}

/// An HTTP address in which `${NAME}` stands for a secret. `Display` and `Debug` are safe to publish.
#[derive(Clone, PartialEq, Eq)]
pub struct Address {
    /// `https://`, or empty if it was left out.
    scheme: String,
    user_info: Option<String>,
    host_and_path: String,
    /// From the `?` or `#` on.
    query: String,
}

impl Address {
    /// Takes any text; one that is no address fails when it is used.
    pub fn new(template: &str) -> Address {
        let template = template.trim();
        let scheme_length = match template.split_once("://") {
            Some((name, _)) if name.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
                name.len() + "://".len()
            }
            _ => 0,
        };

        let (scheme, rest) = template.split_at(scheme_length);
        let (user_info, rest) = split_user_info(rest);
        let query_start = rest.find(['?', '#']).unwrap_or(rest.len());
        let (host_and_path, query) = rest.split_at(query_start);

        Address {
            scheme: scheme.to_owned(),
            user_info: user_info.map(str::to_owned),
            host_and_path: host_and_path.to_owned(),
            query: query.to_owned(),
        }
    }

    /// The file `name` in this directory. The name is text: it cannot hold a path or a placeholder.
    pub fn join(&self, name: &str) -> Address {
        let host_and_path = format!(
            "{}/{}",
            self.host_and_path.trim_end_matches('/'),
            encode(name)
        );
        Address {
            host_and_path,
            ..self.clone()
        }
    }

    /// The address of the file whose name is this one's followed by `suffix`.
    pub fn with_suffix(&self, suffix: &str) -> Address {
        Address {
            host_and_path: format!("{}{}", self.host_and_path, encode(suffix)),
            ..self.clone()
        }
    }

    /// This address with one more query parameter, whose value is text.
    pub(super) fn with_parameter(&self, name: &str, value: &str) -> Address {
        let query = self.query.split('#').next().unwrap_or_default();
        let separator = if query.is_empty() { '?' } else { '&' };
        Address {
            query: format!("{query}{separator}{name}={}", encode(value)),
            ..self.clone()
        }
    }

    /// This address up to the last `marker` in its path.
    pub(super) fn before(&self, marker: &str) -> Option<Address> {
        Some(Address {
            host_and_path: self.host_and_path.rsplit_once(marker)?.0.to_owned(),
            ..self.clone()
        })
    }

    /// This address with `path` appended as it is.
    pub(super) fn with_path(&self, path: &str) -> Address {
        Address {
            host_and_path: format!("{}{path}", self.host_and_path),
            ..self.clone()
        }
    }

    /// The decoded end of the path, if that can name a local file.
    pub fn file_name(&self) -> Option<String> {
        decode_file_name(self.host_and_path.rsplit_once('/')?.1)
    }

    /// `user:password` as written. Not for display.
    pub(super) fn user_info(&self) -> Option<&str> {
        self.user_info.as_deref()
    }

    /// All but the login, as written. Not for display.
    pub(super) fn template(&self) -> String {
        format!("{}{}{}", self.scheme, self.host_and_path, self.query)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.scheme)?;
        if let Some(user_info) = self.user_info()
            && PLACEHOLDERS_ONLY.is_match(user_info)
        {
            write!(out, "{user_info}@")?;
        }

        let query = PARAMETER.replace_all(&self.query, |found: &Captures<'_>| {
            let (whole, [separator, name, value]) = found.extract();
            let is_secret =
                SECRET_PARAMETER.is_match(&decode(name)) && !PLACEHOLDERS_ONLY.is_match(value);
            if is_secret {
                format!("{separator}{name}=REDACTED")
            } else {
                whole.to_owned()
            }
        });

        write!(out, "{}{query}", self.host_and_path)
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Address").field(&self.to_string()).finish()
    }
}

fn split_user_info(text: &str) -> (Option<&str>, &str) {
    let authority = &text[..text.find(['/', '?', '#']).unwrap_or(text.len())];
    let host = authority.rsplit(['@', ']']).next().unwrap_or(authority);

    // What looks like a bad port is the start of a password that has an unescaped `/`, `?` or `#`.
    let has_bad_port = host
        .split_once(':')
        .is_some_and(|(_, port)| port.parse::<u16>().is_err());
    let searched = if has_bad_port { text } else { authority };

    match searched.rfind('@') {
        Some(at) => (Some(&text[..at]), &text[at + 1..]),
        None => (None, text),
    }
}

pub(super) fn encode(text: &str) -> String {
    utf8_percent_encode(text, RESERVED).to_string()
}

pub(super) fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

pub(super) fn decode_file_name(segment: &str) -> Option<String> {
    let name = percent_decode_str(segment).decode_utf8().ok()?;
    is_plain_file_name(&name).then(|| name.into_owned())
}

/// Whether `name` stays in its folder, clear of the sidecars, and short enough to have them.
pub(super) fn is_plain_file_name(name: &str) -> bool {
    let is_unsafe = |letter: char| {
        letter.is_control() || matches!(letter, '/' | '\\') || (cfg!(windows) && letter == ':')
    };
    (1..=MAX_FILE_NAME_BYTES).contains(&name.len())
        && !name.starts_with('.')
        && !name.contains(is_unsafe)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_literal_secrets_are_hidden() {
        for (written, shown) in [
            (
                "https://h/${KEY}/a?api_key=${KEY}&keyword=x",
                "https://h/${KEY}/a?api_key=${KEY}&keyword=x",
            ),
            (
                "https://${USER}:${PASSWORD}@h/a",
                "https://${USER}:${PASSWORD}@h/a",
            ),
            ("https://${USER}:pw@h/a", "https://h/a"),
            ("https://me@example.org:p@w@h:8/a@b", "https://h:8/a@b"),
            ("https://me:p/w#?@h/a", "https://h/a"),
            ("me:pw@h/a", "h/a"),
            ("http://[::1]/a@b", "http://[::1]/a@b"),
            (
                "https://h/a?f=json&apiKey=1&Access%5FToken=2#3",
                "https://h/a?f=json&apiKey=REDACTED&Access%5FToken=REDACTED",
            ),
        ] {
            assert_eq!(Address::new(written).to_string(), shown);
            assert_eq!(
                format!("{:?}", Address::new(written)),
                format!("Address({shown:?})")
            );
        }
    }

    #[test]
    fn names_stay_text() {
        let file = Address::new("https://h/dir/?v=1").join("${KEY} #1.gz");
        assert_eq!(
            file.with_suffix(".md5").to_string(),
            "https://h/dir/%24%7BKEY%7D%20%231.gz.md5?v=1"
        );
        assert_eq!(file.file_name().as_deref(), Some("${KEY} #1.gz"));

        for nameless in [
            "https://h",
            "https://h/dir/",
            "https://h/..",
            "https://h/a%2Fb",
            "",
        ] {
            assert_eq!(Address::new(nameless).file_name(), None, "{nameless}");
        }
    }
}
