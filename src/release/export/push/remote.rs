//! Requests to another store, with its login. No message holds a secret.

use super::endpoints::{Endpoints, shown};
use crate::display::root_cause;
use crate::fetch::install_crypto_provider;
use crate::release::export::{ExportError, Result};
use bytes::Bytes;
use http_auth::{PasswordClient, PasswordParams};
use oxrdf::{NamedNode, Term};
use percent_encoding::percent_decode_str;
use reqwest::blocking::{Client, Response};
use reqwest::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE, WWW_AUTHENTICATE};
use reqwest::{Method, StatusCode, redirect};
use sparesults::{QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput};
use std::cell::{Cell, RefCell};
use std::io::Read;
use std::time::Duration;
use url::{Position, Url};

const MAX_ANSWER_BYTES: u64 = 64 << 20;
const MAX_ERROR_BYTES: u64 = 64 << 10;
const SHOWN_ERROR_BYTES: usize = 400;
/// Virtuoso's code for a transaction that outgrew its log.
const VIRTUOSO_LOG_FULL: &str = "SR325";

/// Where a store is, and how to log in. A login in the first address wins over `user` and `password`.
pub struct RemoteOptions {
    pub graph_url: String,
    pub query_url: Option<String>,
    pub update_url: Option<String>,
    pub user: Option<String>,
    pub password: Option<String>,
    /// For each request.
    pub timeout: Duration,
}

pub struct Remote {
    http: Client,
    endpoints: Endpoints,
    login: Option<Login>,
    /// The store's last challenge, which later requests answer unasked.
    challenge: RefCell<Option<PasswordClient>>,
    /// What a server's error page might repeat.
    secrets: Vec<String>,
    /// Whether any triples were sent, even in a request that failed.
    may_have_added: Cell<bool>,
}

struct Login {
    user: String,
    password: String,
}

pub(super) struct RequestFailure {
    pub message: String,
    pub kind: FailureKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FailureKind {
    /// The store itself said no, and so is not still at work on the request.
    Refused,
    /// Virtuoso refused a transaction that outgrew its log.
    LogFull,
    /// No answer of the store's could be read, so it may still be at work.
    Unanswered,
}

impl From<RequestFailure> for ExportError {
    fn from(failure: RequestFailure) -> Self {
        Self::Remote(failure.message)
    }
}

pub(super) type Outcome<T = ()> = std::result::Result<T, RequestFailure>;

impl Remote {
    pub fn new(options: RemoteOptions) -> Result<Self> {
        let RemoteOptions {
            graph_url,
            query_url,
            update_url,
            user,
            password,
            timeout,
        } = options;
        let mut endpoints =
            Endpoints::new(&graph_url, query_url.as_deref(), update_url.as_deref())?;
        let login = login(&endpoints.graphs, user, password)?;
        let secrets = secrets(&endpoints, login.as_ref());

        for url in [
            &mut endpoints.graphs,
            &mut endpoints.query,
            &mut endpoints.update,
        ] {
            // Left in the address, a login would go out as Basic unasked. These fail only without a host.
            let _ = url.set_username("");
            let _ = url.set_password(None);
        }

        Ok(Self {
            http: client(timeout)?,
            endpoints,
            login,
            challenge: None.into(),
            secrets,
            may_have_added: false.into(),
        })
    }

    /// The address as it may be published.
    pub fn shown(&self) -> String {
        shown(&self.endpoints.graphs)
    }

    pub(super) fn may_have_added(&self) -> bool {
        self.may_have_added.get()
    }

    fn graph_url(&self, graph: &NamedNode) -> Url {
        let mut url = self.endpoints.graphs.clone();
        url.query_pairs_mut().append_pair("graph", graph.as_str());
        url
    }

    pub(super) fn delete(&self, graph: &NamedNode) -> Outcome {
        let response = self.send(Method::DELETE, &self.graph_url(graph), None)?;
        if response.status() == StatusCode::NOT_FOUND {
            Ok(())
        } else {
            self.expect_success(response).map(drop)
        }
    }

    pub(super) fn add(&self, graph: &NamedNode, turtle: Vec<u8>) -> Outcome {
        self.may_have_added.set(true);
        self.post(&self.graph_url(graph), "text/turtle", turtle.into())
            .map(drop)
    }

    pub(super) fn update(&self, update: &str) -> Outcome {
        self.post_form(&self.endpoints.update, "update", update)
            .map(drop)
    }

    pub(super) fn count(&self, graph: &NamedNode) -> Outcome<u64> {
        let rows = self.select(&format!(
            "SELECT (COUNT(*) AS ?n) WHERE {{ GRAPH {graph} {{ ?s ?p ?o }} }}"
        ))?;
        let count = if let [Term::Literal(number)] = &rows[..] {
            number.value().parse().ok()
        } else {
            None
        };
        count.ok_or_else(|| {
            self.failure(
                &self.endpoints.query,
                "it answers COUNT with no number",
                FailureKind::Unanswered,
            )
        })
    }

    /// The values of a query's first variable.
    pub(super) fn select(&self, query: &str) -> Outcome<Vec<Term>> {
        let url = &self.endpoints.query;
        let answer = self.post_form(url, "query", query)?.take(MAX_ANSWER_BYTES);
        let unreadable = |_| {
            self.failure(
                url,
                "its answer is no SPARQL result in JSON",
                FailureKind::Unanswered,
            )
        };

        let parser = QueryResultsParser::from_format(QueryResultsFormat::Json);
        let ReaderQueryResultsParserOutput::Solutions(rows) =
            parser.for_reader(answer).map_err(unreadable)?
        else {
            return Ok(Vec::new());
        };

        let mut values = Vec::new();
        for row in rows {
            values.extend(row.map_err(unreadable)?.get(0).cloned());
        }
        Ok(values)
    }

    fn post_form(&self, url: &Url, field: &str, text: &str) -> Outcome<Response> {
        let form = url::form_urlencoded::Serializer::new(String::new())
            .append_pair(field, text)
            .finish();
        self.post(url, "application/x-www-form-urlencoded", form.into())
    }

    fn post(&self, url: &Url, media_type: &str, body: Bytes) -> Outcome<Response> {
        self.expect_success(self.send(Method::POST, url, Some((media_type, body)))?)
    }

    /// Asks again once if the store wants a login, or a fresh one.
    fn send(&self, method: Method, url: &Url, body: Option<(&str, Bytes)>) -> Outcome<Response> {
        let response = self.send_once(&method, url, body.as_ref())?;
        if response.status() != StatusCode::UNAUTHORIZED || self.login.is_none() {
            return Ok(response);
        }

        let offered = response
            .headers()
            .get_all(WWW_AUTHENTICATE)
            .iter()
            .filter_map(|value| value.to_str().ok());
        let challenge = offered
            .fold(PasswordClient::builder(), |builder, offer| {
                builder.challenges(offer)
            })
            .build();
        let challenge = challenge.map_err(|_| {
            self.failure(
                url,
                "it offers neither Basic nor Digest login",
                FailureKind::Refused,
            )
        })?;

        self.challenge.replace(Some(challenge));
        self.send_once(&method, url, body.as_ref())
    }

    fn send_once(
        &self,
        method: &Method,
        url: &Url,
        body: Option<&(&str, Bytes)>,
    ) -> Outcome<Response> {
        let mut request = self.http.request(method.clone(), url.clone());
        request = request.header(ACCEPT, "application/sparql-results+json, */*;q=0.1");
        if let Some((media_type, bytes)) = body {
            request = request
                .header(CONTENT_TYPE, *media_type)
                .body(bytes.clone());
        }

        let bytes: &[u8] = body.map_or(&[], |(_, bytes)| bytes);
        if let Some(answer) = self.authorization(method, url, bytes)? {
            request = request.header(AUTHORIZATION, answer);
        }

        request.send().map_err(|error| {
            let cause = match (error.is_timeout(), error.is_connect()) {
                (true, _) => "no answer came within --timeout".to_owned(),
                (_, true) => format!("cannot connect: {}", root_cause(&error.without_url())),
                _ => format!("the request failed: {}", root_cause(&error.without_url())),
            };
            self.failure(url, &self.scrub(cause), FailureKind::Unanswered)
        })
    }

    /// The answer to the store's last challenge, if it has made one.
    fn authorization(&self, method: &Method, url: &Url, body: &[u8]) -> Outcome<Option<String>> {
        let mut challenge = self.challenge.borrow_mut();
        let (Some(challenge), Some(login)) = (challenge.as_mut(), &self.login) else {
            return Ok(None);
        };

        let answer = challenge.respond(&PasswordParams {
            username: &login.user,
            password: &login.password,
            uri: &url[Position::BeforePath..Position::AfterQuery],
            method: method.as_str(),
            body: Some(body),
        });
        answer.map(Some).map_err(|_| {
            self.failure(
                url,
                "its Digest login cannot take this user name",
                FailureKind::Refused,
            )
        })
    }

    fn expect_success(&self, response: Response) -> Outcome<Response> {
        let status = response.status();
        if status.is_success() {
            return Ok(response);
        }

        let url = response.url().clone();
        let detail = match status {
            _ if status.is_redirection() => {
                "redirects are not followed, so give the final address".to_owned()
            }
            StatusCode::UNAUTHORIZED if self.login.is_some() => "the login was refused".to_owned(),
            StatusCode::UNAUTHORIZED => "it needs a login; give --user".to_owned(),
            _ => error_text(response),
        };

        let kind = match status {
            // These come from a proxy.
            StatusCode::BAD_GATEWAY | StatusCode::GATEWAY_TIMEOUT => FailureKind::Unanswered,
            // Virtuoso gives its error code only in the page.
            _ if detail.contains(VIRTUOSO_LOG_FULL) => FailureKind::LogFull,
            _ => FailureKind::Refused,
        };

        let cause = format!("status {status}: {}", first_line(&self.scrub(detail)));
        Err(self.failure(&url, cause.trim_end_matches([':', ' ', '.']), kind))
    }

    fn scrub(&self, text: String) -> String {
        self.secrets
            .iter()
            .fold(text, |text, secret| text.replace(secret, "REDACTED"))
    }

    fn failure(&self, url: &Url, cause: &str, kind: FailureKind) -> RequestFailure {
        RequestFailure {
            message: format!("{}: {cause}", shown(url)),
            kind,
        }
    }
}

/// The cause that an error page gives.
fn error_text(response: Response) -> String {
    let mut bytes = Vec::new();
    // The status is reason enough if the page breaks off.
    let _ = response.take(MAX_ERROR_BYTES).read_to_end(&mut bytes);
    let page = String::from_utf8_lossy(&bytes);

    // Virtuoso puts the cause between these tags, or else follows it with the request.
    let cause = page.split_once("<xmp>").map_or(&*page, |(_, rest)| rest);
    let cause = ["</xmp>", "SPARQL query:"]
        .iter()
        .fold(cause, |text, end| text.split(end).next().unwrap_or(text));
    cause.to_owned()
}

/// The start of a text, as one line.
fn first_line(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    line[..line.floor_char_boundary(SHOWN_ERROR_BYTES)].to_owned()
}

fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

/// The user and the password, each from the address if it is there.
fn login(url: &Url, user: Option<String>, password: Option<String>) -> Result<Option<Login>> {
    let user = match url.username() {
        "" => user,
        name => Some(decode(name)),
    };
    let password = url.password().map(decode).or(password);

    if user.is_some() && password.is_none() {
        return Err(ExportError::Usage(
            "give the password in BIOQUAD_PUSH_PASSWORD or by --password-file".into(),
        ));
    }
    Ok(user
        .zip(password)
        .map(|(user, password)| Login { user, password }))
}

/// The passwords and the values of the addresses' parameters. The longest come first, since one may hold another.
fn secrets(endpoints: &Endpoints, login: Option<&Login>) -> Vec<String> {
    let mut secrets = Vec::new();
    if let Some(Login { user, password }) = login {
        let basic = http_auth::basic::encode_credentials(user, password);
        secrets.push(basic.trim_start_matches("Basic ").to_owned());
        secrets.push(password.clone());
    }

    for url in [&endpoints.graphs, &endpoints.query, &endpoints.update] {
        let pairs = url.query().into_iter().flat_map(|query| query.split('&'));
        let values = pairs.map(|pair| pair.split_once('=').map_or(pair, |(_, value)| value));
        for value in values.chain(url.password()) {
            secrets.push(value.to_owned());
            secrets.push(decode(value));
        }
    }

    secrets.retain(|secret| !secret.is_empty());
    secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
    secrets
}

fn client(timeout: Duration) -> Result<Client> {
    install_crypto_provider();

    let builder = || {
        Client::builder()
            .user_agent(concat!("bioquad/", env!("CARGO_PKG_VERSION")))
            .timeout(timeout)
            .redirect(redirect::Policy::none())
            // A kept connection may be closed under a request, and a POST cannot safely be repeated.
            .pool_max_idle_per_host(0)
    };

    // Plain HTTP works on a machine without certificates.
    let built = builder()
        .build()
        .or_else(|_| builder().tls_certs_only([]).build());
    built.map_err(|error| {
        ExportError::Remote(format!(
            "the HTTP client does not start: {}",
            root_cause(&error)
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kind_of_a_failure_is_read_from_the_reply() {
        let remote = Remote::new(RemoteOptions {
            graph_url: "http://127.0.0.1/sparql-graph-crud-auth?key=2".into(),
            query_url: None,
            update_url: None,
            user: None,
            password: None,
            timeout: Duration::from_secs(1),
        })
        .unwrap();

        for (status, page, kind) in [
            (
                500,
                "Error SR325: the log is too large",
                FailureKind::LogFull,
            ),
            (500, "no room", FailureKind::Refused),
            // The request that Virtuoso repeats after its cause is the user's text.
            (
                500,
                "no room\nSPARQL query: MOVE <urn:a> TO <urn:SR325>",
                FailureKind::Refused,
            ),
            (504, "Error SR325", FailureKind::Unanswered),
        ] {
            let reply = axum::http::Response::builder().status(status).body(page);
            let failure = remote.expect_success(reply.unwrap().into()).unwrap_err();
            assert_eq!(failure.kind, kind, "{status} {page}");
        }
    }
}
