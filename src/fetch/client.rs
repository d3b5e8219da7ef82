//! One HTTP exchange: the rate limit, redirects, stalls, and errors made safe to show.

use std::error::Error;
use std::io::{self, Read};
use std::time::{Duration, SystemTime};

use reqwest::blocking::{RequestBuilder, Response};
use reqwest::header::{
    ACCEPT_ENCODING, CONTENT_LENGTH, HeaderMap, HeaderName, LOCATION, RETRY_AFTER,
};
use reqwest::{Method, redirect};
use url::Url;

use super::retry::parse_retry_after;
use super::target::{Target, is_http};
use super::throttle::Throttle;
use super::{FetchError, FetchLimits};

const MAX_REDIRECTS: usize = 10;
const BODY_BUFFER_BYTES: usize = 128 << 10;

/// Gives rustls its cryptography. Call it before building a `reqwest` client; calling it again does nothing.
#[allow(
    deprecated,
    reason = "ring lacks post-quantum key exchange, but builds with a C compiler alone"
)]
pub fn install_crypto_provider() {
    // The only failure is that a provider is installed already.
    let _ = rustls::crypto::ring::default_provider().install_default();
}

pub(super) struct Client {
    http: reqwest::blocking::Client,
    throttle: Throttle,
    stall: Duration,
}

impl Client {
    pub fn new(limits: &FetchLimits) -> Result<Client, FetchError> {
        let stall = limits.stall()?;
        let agent = limits.user_agent_header()?;
        let interval = limits.request_interval()?;

        install_crypto_provider();

        // The blocking client applies its time-out to each read, not to the whole transfer.
        let builder = || {
            reqwest::blocking::Client::builder()
                .user_agent(&agent)
                .timeout(stall)
                .redirect(redirect::Policy::none())
        };

        // A machine without certificates can still work offline, or from a plain HTTP mirror.
        let http = builder().build().or_else(|error| {
            tracing::warn!(
                "https will fail until the system's CA certificates are installed: {}",
                root_cause(&error)
            );
            builder()
                .tls_certs_only([])
                .build()
                .map_err(|error| FetchError::Client(root_cause(&error)))
        })?;

        Ok(Client {
            http,
            throttle: Throttle::new(interval),
            stall,
        })
    }

    /// Leaves at least `interval` between requests to this target's host from now on. Returns what it leaves.
    pub fn slow_down(&self, target: &Target, interval: Duration) -> Duration {
        self.throttle
            .slow_down(target.url.host_str().unwrap_or_default(), interval)
    }

    /// Follows redirects itself, so that each hop is rate-limited and gets the login only if it is due.
    pub fn send(
        &self,
        method: Method,
        target: &Target,
        headers: &HeaderMap,
    ) -> Result<Answer, FetchError> {
        let bad_redirect = |problem: &'static str| FetchError::Redirect {
            address: target.shown(),
            problem,
        };

        let mut url = target.url.clone();
        for _ in 0..=MAX_REDIRECTS {
            let request = self.request(method.clone(), &url, target, headers);

            self.throttle
                .wait_for_turn(url.host_str().unwrap_or_default());
            let response = request
                .send()
                .map_err(|error| self.failure(error, target))?;

            let is_redirect = matches!(response.status().as_u16(), 301..=303 | 307 | 308);
            if !is_redirect {
                return Ok(Answer {
                    response,
                    stall: self.stall,
                    received: 0,
                });
            }

            let location = response
                .headers()
                .get(LOCATION)
                .ok_or_else(|| bad_redirect("without saying where"))?;
            let next = url
                .join(&String::from_utf8_lossy(location.as_bytes()))
                .ok()
                .filter(is_http);
            url = next
                .ok_or_else(|| bad_redirect("to something that is not an http or https address"))?;
        }

        Err(bad_redirect("too many times"))
    }

    fn request(
        &self,
        method: Method,
        url: &Url,
        target: &Target,
        headers: &HeaderMap,
    ) -> RequestBuilder {
        // Ranges and checksums count the file's own bytes.
        let request = self
            .http
            .request(method, url.clone())
            .headers(headers.clone())
            .header(ACCEPT_ENCODING, "identity");

        match target.credentials_for(url) {
            Some(login) => request.basic_auth(&login.user, Some(&login.password)),
            None => request,
        }
    }

    fn failure(&self, error: reqwest::Error, target: &Target) -> FetchError {
        if error.is_timeout() {
            return FetchError::Stalled {
                address: target.shown(),
                limit: self.stall,
            };
        }

        let step = if error.is_connect() {
            "cannot connect"
        } else {
            "the request failed"
        };
        let cause = target.scrub(root_cause(&error.without_url()));
        FetchError::Network {
            address: target.shown(),
            cause: format!("{step}: {cause}"),
        }
    }
}

/// A response whose body is still to be read.
pub(super) struct Answer {
    response: Response,
    stall: Duration,
    received: u64,
}

impl Answer {
    pub fn status(&self) -> u16 {
        self.response.status().as_u16()
    }

    /// Where the redirects ended. Not for display.
    pub fn url(&self) -> &Url {
        self.response.url()
    }

    pub fn header(&self, name: HeaderName) -> Option<&str> {
        self.response.headers().get(name)?.to_str().ok()
    }

    pub fn length(&self) -> Option<u64> {
        self.header(CONTENT_LENGTH)?.parse().ok()
    }

    /// Fails unless the body is the whole of what was asked for.
    pub fn expect_whole(self, target: &Target) -> Result<Answer, FetchError> {
        match self.status() {
            200 | 203 => Ok(self),
            204 => Err(FetchError::Empty {
                address: target.shown(),
            }),
            status => {
                let retry_after = self
                    .header(RETRY_AFTER)
                    .and_then(|text| parse_retry_after(text, SystemTime::now()));
                Err(FetchError::Status {
                    address: target.shown(),
                    status,
                    retry_after,
                })
            }
        }
    }

    /// Hands the body to `take`, piece by piece.
    pub fn read_body(
        mut self,
        target: &Target,
        mut take: impl FnMut(&[u8]) -> Result<(), FetchError>,
    ) -> Result<(), FetchError> {
        let mut buffer = vec![0; BODY_BUFFER_BYTES];
        loop {
            let read = self.response.read(&mut buffer);
            let count = read.map_err(|error| self.failure(error, target))?;
            if count == 0 {
                return Ok(());
            }

            self.received += count as u64;
            take(&buffer[..count])?;
        }
    }

    fn failure(&self, error: io::Error, target: &Target) -> FetchError {
        let cause = match error.downcast::<reqwest::Error>() {
            Ok(error) if error.is_timeout() => {
                return FetchError::Stalled {
                    address: target.shown(),
                    limit: self.stall,
                };
            }
            Ok(error) => root_cause(&error.without_url()),
            Err(error) => root_cause(&error),
        };

        FetchError::CutShort {
            address: target.shown(),
            received: self.received,
            cause: target.scrub(cause),
        }
    }
}

fn root_cause(error: &dyn Error) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}
