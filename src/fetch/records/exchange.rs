//! One request to a record service, repeated until its reply can be read.

use std::time::Duration;

use reqwest::Method;
use reqwest::header::{HeaderMap, HeaderName, LINK};
use url::Url;

use super::RecordRequest;
use crate::fetch::content::is_html;
use crate::fetch::retry::RetryPolicy;
use crate::fetch::target::Target;
use crate::fetch::text::{decode, read_into_memory};
use crate::fetch::{Address, FetchError, FetchLimits, Fetcher};

/// The largest entries of the PDB come near it.
const MAX_REPLY_BYTES: u64 = 512 << 20;
const KEY_PARAMETER: &str = "api_key";
const RELEASE_HEADER: HeaderName = HeaderName::from_static("x-uniprot-release");

pub struct Exchange<'a> {
    fetcher: &'a Fetcher,
    retry: RetryPolicy,
    /// With the parameters whose secrets are set.
    pub address: Address,
    /// The least time between two requests.
    pub interval: Duration,
}

/// A reply with the status 200, 400 or 404. None of it is for display, since a service may repeat a key.
pub struct Reply {
    pub status: u16,
    /// Where the redirects ended.
    pub url: Url,
    pub link: Option<String>,
    pub release: Option<String>,
    pub body: Vec<u8>,
}

/// Why a reply cannot be read.
pub enum Fault {
    /// It has the status 200, and is this.
    NoRecords(&'static str),
    /// The service says that it cannot answer just now.
    Busy,
    /// Its status has no meaning for this request.
    Status,
}

impl Reply {
    /// The body of a reply with the status 200.
    pub fn text(&self) -> Result<String, Fault> {
        match self.status {
            200 => Ok(decode(&self.body)),
            _ => Err(Fault::Status),
        }
    }
}

impl<'a> Exchange<'a> {
    pub fn new(fetcher: &'a Fetcher, request: &RecordRequest<'_>) -> Result<Self, FetchError> {
        let service = request.service;
        let mut url = request.url.clone();
        let mut requests_per_second = service.requests_per_second;

        for (parameter, secret) in &service.secret_parameters {
            match fetcher.secrets.get(secret) {
                Err(FetchError::MissingSecret { .. }) => continue,
                other => other?,
            };

            let separator = if url.contains('?') { '&' } else { '?' };
            url = format!("{url}{separator}{parameter}=${{{secret}}}");
            if parameter == KEY_PARAMETER {
                requests_per_second = service
                    .requests_per_second_with_key
                    .unwrap_or(requests_per_second);
            }
        }

        let address = Address::new(&url);
        let limits = FetchLimits {
            requests_per_second,
            ..FetchLimits::default()
        };
        let target = Target::new(&address, None, &fetcher.secrets)?;
        let interval = fetcher
            .client
            .slow_down(&target, limits.request_interval()?);

        Ok(Self {
            fetcher,
            retry: RetryPolicy {
                throttles_with: service.throttles_with,
                ..fetcher.retry
            },
            address,
            interval,
        })
    }

    pub fn ask<T>(
        &self,
        address: &Address,
        read: impl Fn(&Reply) -> Result<T, Fault>,
    ) -> Result<T, FetchError> {
        // Hundreds of identifiers would bury the cause in a message.
        let target = Target::new(address, None, &self.fetcher.secrets)?.shown_as(&self.address);

        self.retry.run(|| {
            let reply = self.receive(&target)?;
            let address = target.shown();

            read(&reply).map_err(|fault| match fault {
                Fault::NoRecords(found) => FetchError::NoRecords {
                    address,
                    found: if is_html(&reply.body) {
                        "an HTML page"
                    } else {
                        found
                    },
                },
                Fault::Busy => FetchError::Network {
                    address,
                    cause: "the service is not available just now".to_owned(),
                },
                Fault::Status => FetchError::Status {
                    address,
                    status: reply.status,
                    retry_after: None,
                },
            })
        })
    }

    fn receive(&self, target: &Target) -> Result<Reply, FetchError> {
        let answer = self
            .fetcher
            .client
            .send(Method::GET, target, &HeaderMap::new())?;
        let (status, answer) = match answer.status() {
            status @ (400 | 404) => (status, answer),
            _ => (200, answer.expect_whole(target)?),
        };

        Ok(Reply {
            status,
            url: answer.url().clone(),
            link: answer.header(LINK).map(str::to_owned),
            release: answer.header(RELEASE_HEADER).map(str::to_owned),
            body: read_into_memory(answer, target, MAX_REPLY_BYTES)?,
        })
    }
}
