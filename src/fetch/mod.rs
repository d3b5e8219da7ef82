//! Conditional, resumable, verified downloads that keep logins and keys to themselves.
//!
//! [`Fetcher::download`] brings one file up to date, and [`Fetcher::gather`] collects the replies of a paged service
//! into one archive. Both write to a partial file, and rename it into view only when it is whole, so a failure leaves
//! the earlier download as it was.
//!
//! [`Fetcher::fetch_records`] asks a service for single records.
//!
//! An [`Address`] names its secrets and is safe to show. Only a `Target` has their values.

mod address;
mod cache;
mod checksum;
mod client;
mod content;
mod download;
mod error;
mod gather;
mod limits;
mod listing;
mod partial;
mod records;
mod retry;
mod secrets;
mod service;
mod size;
mod target;
#[cfg(test)]
mod tests;
mod text;
mod throttle;
mod transfer;

use std::path::Path;

use reqwest::header::HeaderMap;
use reqwest::{Method, StatusCode};

pub use address::Address;
pub use cache::{Download, discard, discard_damaged, seems_unchanged};
pub use checksum::sha256_of;
pub use client::install_crypto_provider;
pub use download::Request;
pub use error::FetchError;
pub use gather::forget_walk;
pub use limits::FetchLimits;
pub use records::{Fate, FetchedRecords, RecordRequest, RecordService};
pub use secrets::{Login, SecretPlace, Secrets};
pub use service::Service;

use client::Client;
use retry::RetryPolicy;
use target::Target;

/// A blocking HTTP client. Threads that share one also share its rate limit.
pub struct Fetcher {
    client: Client,
    retry: RetryPolicy,
    secrets: Secrets,
}

impl Fetcher {
    /// Checks the limits and starts the client. Secrets are read when a request needs them.
    pub fn new(limits: &FetchLimits, secrets_folder: &Path) -> Result<Fetcher, FetchError> {
        Self::with_secrets(limits, Secrets::in_folder(secrets_folder))
    }

    fn with_secrets(limits: &FetchLimits, secrets: Secrets) -> Result<Fetcher, FetchError> {
        Ok(Fetcher {
            retry: limits.retry_policy()?,
            client: Client::new(limits)?,
            secrets,
        })
    }

    /// Asks whether an address answers, and for its size if it tells. No body is read.
    pub fn probe(
        &self,
        address: &Address,
        login: Option<&Login>,
    ) -> Result<Option<u64>, FetchError> {
        let target = Target::new(address, login, &self.secrets)?;
        let ask = |method: Method| {
            self.client
                .send(method, &target, &HeaderMap::new())?
                .expect_whole(&target)
        };

        self.retry.impatient().run(|| {
            let answer = match ask(Method::HEAD) {
                // Scripts and signed links often refuse HEAD and yet serve GET.
                Err(FetchError::Status {
                    retry_after: None,
                    status,
                    ..
                }) if status != StatusCode::TOO_MANY_REQUESTS => ask(Method::GET),
                other => other,
            };
            Ok(answer?.length())
        })
    }
}
