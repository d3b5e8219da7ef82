//! Asks another endpoint. The waiting is done on a thread of its own, so that the query can be stopped meanwhile.
//!
//! That thread first sends the answer's format, or why there is no answer. The body follows in pieces on a second
//! channel, which is short, so a slow reader holds the endpoint back.

use crate::display::excerpt;
use crate::sparql::{Control, QueryError, ServiceAnswer, ServiceClient, ServiceRequest, explain};
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use reqwest::StatusCode;
use reqwest::blocking::{Client, Response};
use reqwest::header::{ACCEPT, CONTENT_TYPE, LOCATION};
use sparesults::QueryResultsFormat;
use std::io::{self, Cursor, Read};
use std::time::Duration;
use url::Url;

const MAX_REDIRECTS: usize = 10;
const PIECE_BYTES: usize = 64 << 10;
/// How many pieces of an answer may wait to be read.
const PIECES_AHEAD: usize = 4;
const SHOWN_ERROR_BYTES: u64 = 200;
/// How often a query that waits looks whether it was stopped.
const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// The longest silence for a query that has no time limit.
const MAX_SILENCE: Duration = Duration::from_secs(3600);

type Result<T> = std::result::Result<T, QueryError>;

/// Asks by the SPARQL protocol.
pub struct HttpServices;

impl ServiceClient for HttpServices {
    fn ask(&self, request: &ServiceRequest) -> Result<ServiceAnswer> {
        let (format, body) = request.ask_by_http()?;
        Ok(ServiceAnswer {
            format,
            body: Box::new(body),
        })
    }
}

/// `None` if the query was stopped first, or the sender is gone.
fn wait<T>(receiver: &Receiver<T>, control: &Control) -> Option<T> {
    loop {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Err(RecvTimeoutError::Timeout) => control.check().ok()?,
            other => return other.ok(),
        }
    }
}

impl ServiceRequest {
    fn ask_by_http(&self) -> Result<(QueryResultsFormat, Body)> {
        let (format_sender, format_receiver) = crossbeam_channel::bounded(1);
        let (piece_sender, piece_receiver) = crossbeam_channel::bounded(PIECES_AHEAD);

        let request = self.clone();
        let relay = move || match request.results() {
            Ok((format, response)) => {
                if format_sender.send(Ok(format)).is_ok() {
                    relay_body(response, &piece_sender);
                }
            }
            // If nobody receives this, the query has been stopped.
            Err(error) => drop(format_sender.send(Err(error))),
        };

        std::thread::Builder::new()
            .spawn(relay)
            .map_err(|error| self.failure(error.to_string()))?;

        let Some(outcome) = wait(&format_receiver, &self.control) else {
            return Err(self.failure("it gave no answer".into()));
        };
        let format = outcome?;

        let body = Body {
            receiver: piece_receiver,
            control: self.control.clone(),
            piece: Cursor::default(),
            has_ended: false,
        };
        Ok((format, body))
    }

    fn results(&self) -> Result<(QueryResultsFormat, Response)> {
        let response = self.send()?;
        let status = response.status();
        let media_type = response
            .headers()
            .get(CONTENT_TYPE)
            .and_then(|value| value.to_str().ok());
        if status.is_success()
            && let Some(format) = media_type.and_then(QueryResultsFormat::from_media_type)
        {
            return Ok((format, response));
        }

        let mut start = Vec::new();
        // The status is reason enough if the body cannot be read.
        let _ = response.take(SHOWN_ERROR_BYTES).read_to_end(&mut start);
        Err(self.failure(format!(
            "it answered {status}, with no results: {}",
            excerpt(&String::from_utf8_lossy(&start))
        )))
    }

    fn allows(&self, url: &Url) -> bool {
        if !matches!(url.scheme(), "http" | "https") {
            return false;
        }
        let (Some(host), Some(port)) = (url.host_str(), url.port_or_known_default()) else {
            return false;
        };

        self.hosts.iter().any(|allowed| {
            allowed.eq_ignore_ascii_case(host)
                || allowed.eq_ignore_ascii_case(&format!("{host}:{port}"))
        })
    }

    /// A client that waits no longer than the query may still run.
    fn client(&self) -> Result<Client> {
        crate::fetch::install_crypto_provider();
        let remaining = self.control.remaining().unwrap_or(MAX_SILENCE);

        Client::builder()
            .redirect(reqwest::redirect::Policy::none())
            .timeout(remaining.min(MAX_SILENCE))
            .user_agent(concat!("bioquad/", env!("CARGO_PKG_VERSION")))
            .build()
            .map_err(|error| self.failure(explain(&error)))
    }

    /// Redirects are followed here, so that each host is checked and the query is sent again.
    fn send(&self) -> Result<Response> {
        let mut url = Url::parse(&self.endpoint)
            .map_err(|_| QueryError::ServiceRefused(format!("<{}>", self.endpoint)))?;
        let body = url::form_urlencoded::Serializer::new(String::new())
            .append_pair("query", &self.query)
            .finish();
        let mut by_get = false;

        for _ in 0..=MAX_REDIRECTS {
            if !self.allows(&url) {
                return Err(QueryError::ServiceRefused(format!("<{url}>")));
            }

            let client = self.client()?;
            let request = if by_get {
                client.get(url.clone())
            } else {
                client
                    .post(url.clone())
                    .header(CONTENT_TYPE, "application/x-www-form-urlencoded")
                    .body(body.clone())
            };
            let response = request
                .header(
                    ACCEPT,
                    "application/sparql-results+json, application/sparql-results+xml;q=0.9",
                )
                .send();
            let response = response.map_err(|error| self.failure(explain(&error.without_url())))?;

            let location = response
                .headers()
                .get(LOCATION)
                .and_then(|location| url.join(location.to_str().ok()?).ok());
            match location {
                Some(location) if response.status().is_redirection() => url = location,
                _ => return Ok(response),
            }

            // After a 303 the query goes by GET, and so in the address.
            by_get |= response.status() == StatusCode::SEE_OTHER;
            if by_get && !url.query_pairs().any(|(name, _)| name == "query") {
                url.query_pairs_mut().append_pair("query", &self.query);
            }
        }
        Err(self.failure("it redirects too often".into()))
    }
}

/// Passes a response on in pieces, until it ends, fails or is no longer wanted.
fn relay_body(mut response: Response, pieces: &Sender<io::Result<Vec<u8>>>) {
    let mut buffer = vec![0; PIECE_BYTES];
    loop {
        let piece = response
            .read(&mut buffer)
            .map(|length| buffer[..length].to_vec());
        let goes_on = piece.as_ref().is_ok_and(|piece| !piece.is_empty());
        if pieces.send(piece).is_err() || !goes_on {
            return;
        }
    }
}

/// The answer as it arrives. An empty piece ends it.
struct Body {
    receiver: Receiver<io::Result<Vec<u8>>>,
    control: Control,
    piece: Cursor<Vec<u8>>,
    has_ended: bool,
}

impl Read for Body {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let is_used_up = self.piece.position() == self.piece.get_ref().len() as u64;
        if is_used_up && !self.has_ended {
            let Some(received) = wait(&self.receiver, &self.control) else {
                return Err(io::Error::other("the answer broke off"));
            };
            let piece = received?;

            self.has_ended = piece.is_empty();
            self.piece = Cursor::new(piece);
        }
        self.piece.read(buffer)
    }
}
