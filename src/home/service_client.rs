//! Asks another endpoint. The waiting is done on a thread of its own, so that the query can be stopped meanwhile.

use crate::display::excerpt;
use crate::sparql::{Control, QueryError, ServiceAnswer, ServiceClient, ServiceRequest, explain};
use crossbeam_channel::{Receiver, RecvTimeoutError};
use reqwest::blocking::{Client, Response};
use reqwest::header::{ACCEPT, CONTENT_TYPE, LOCATION};
use sparesults::QueryResultsFormat;
use std::io::{self, Cursor, Read};
use std::time::Duration;
use url::Url;

const MAX_REDIRECTS: usize = 10;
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
        match receiver.recv_timeout(Duration::from_millis(50)) {
            Err(RecvTimeoutError::Timeout) => control.check().ok()?,
            other => return other.ok(),
        }
    }
}

impl ServiceRequest {
    fn ask_by_http(&self) -> Result<(QueryResultsFormat, Body)> {
        let (heads, head) = crossbeam_channel::bounded(1);
        let (pieces, receiver) = crossbeam_channel::bounded(4);
        let question = self.clone();
        let relay = move || {
            let (format, mut response) = match question.results() {
                Ok(results) => results,
                Err(error) => return heads.send(Err(error)).ok(),
            };
            heads.send(Ok(format)).ok()?;
            loop {
                let mut piece = vec![0; 1 << 16];
                let read = response
                    .read(&mut piece)
                    .map(|length| piece[..length].to_vec());
                let goes_on = read.as_ref().is_ok_and(|piece| !piece.is_empty());
                pieces.send(read).ok().filter(|()| goes_on)?;
            }
        };
        std::thread::Builder::new()
            .spawn(relay)
            .map_err(|error| self.failure(error.to_string()))?;
        let format = wait(&head, &self.control)
            .ok_or_else(|| self.failure("it gave no answer".into()))??;
        Ok((
            format,
            Body {
                receiver,
                control: self.control.clone(),
                piece: Cursor::default(),
                has_ended: false,
            },
        ))
    }

    fn results(&self) -> Result<(QueryResultsFormat, Response)> {
        let response = self.send()?;
        let status = response.status();
        let media_type = response
            .headers()
            .get(CONTENT_TYPE)
            .and_then(|value| value.to_str().ok());
        if let Some(format) = media_type
            .and_then(QueryResultsFormat::from_media_type)
            .filter(|_| status.is_success())
        {
            return Ok((format, response));
        }
        let mut start = Vec::new();
        // The status is reason enough if the body cannot be read.
        let _ = response.take(200).read_to_end(&mut start);
        Err(self.failure(format!(
            "it answered {status}, with no results: {}",
            excerpt(&String::from_utf8_lossy(&start))
        )))
    }

    fn allows(&self, url: &Url) -> bool {
        let (Some(host), Some(port), "http" | "https") =
            (url.host_str(), url.port_or_known_default(), url.scheme())
        else {
            return false;
        };
        self.hosts.iter().any(|allowed| {
            allowed.eq_ignore_ascii_case(host)
                || allowed.eq_ignore_ascii_case(&format!("{host}:{port}"))
        })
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
            crate::fetch::install_crypto_provider();
            let client = Client::builder()
                .redirect(reqwest::redirect::Policy::none())
                .timeout(
                    self.control
                        .remaining()
                        .unwrap_or(MAX_SILENCE)
                        .min(MAX_SILENCE),
                )
                .user_agent(concat!("bioquad/", env!("CARGO_PKG_VERSION")))
                .build()
                .map_err(|error| self.failure(explain(&error)))?;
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
            match location.filter(|_| response.status().is_redirection()) {
                Some(location) => (url, by_get) = (location, by_get || response.status() == 303),
                None => return Ok(response),
            }
            if by_get && !url.query_pairs().any(|(name, _)| name == "query") {
                url.query_pairs_mut().append_pair("query", &self.query);
            }
        }
        Err(self.failure("it redirects too often".into()))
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
        if !self.has_ended && self.piece.position() == self.piece.get_ref().len() as u64 {
            let piece = wait(&self.receiver, &self.control)
                .ok_or_else(|| io::Error::other("the answer broke off"))??;
            (self.has_ended, self.piece) = (piece.is_empty(), Cursor::new(piece));
        }
        self.piece.read(buffer)
    }
}
