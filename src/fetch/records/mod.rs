//! Fetches single records from a provider's service, by their identifiers.
//!
//! Each answer goes into a journal as it arrives, so a later call asks only for what is new or too old. A
//! protocol knows one service's requests and replies. What it reads is matched with what was asked for, since
//! services leave records out without a word, and send error pages with status 200.

mod exchange;
mod journal;
mod package;
mod protocols;
mod walk;

pub use package::FetchedRecords;

use std::collections::{BTreeMap, BTreeSet};

use jiff::SignedDuration;
use serde::{Deserialize, Serialize};

use protocols::ProtocolName;

/// The `[records]` table of a provenance file.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RecordService {
    protocol: ProtocolName,
    pub url: String,
    /// The kind of file that the records are read as. Without one, it is the kind that has the name `<id>.txt`.
    pub file: Option<String>,
    requests_per_second: f64,
    /// With the parameter `api_key`.
    requests_per_second_with_key: Option<f64>,
    /// A status by which the service says "too fast", besides 429.
    throttles_with: Option<u16>,
    /// Parameters, each with the name of a secret. One is sent only if its secret is set.
    #[serde(default)]
    secret_parameters: BTreeMap<String, String>,
}

impl RecordService {
    /// An identifier as the service spells it. `None` if it can be none of this service's.
    pub fn identifier(&self, written: &str) -> Option<String> {
        self.protocol.get().identifier(written)
    }
}

pub struct RecordRequest<'a> {
    /// What messages start with.
    pub label: &'a str,
    pub service: &'a RecordService,
    /// The service's address, or a mirror's. It may name secrets.
    pub url: String,
    /// As [`RecordService::identifier`] gives them.
    pub ids: BTreeSet<String>,
    /// An older answer is asked for again.
    pub max_age: SignedDuration,
}

/// What a service says of one identifier.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Fate {
    Found,
    /// The records with these identifiers have taken its place.
    Merged(Vec<String>),
    Withdrawn,
    Missing,
    /// The service sent something else, for this reason. This is not remembered.
    Unanswered(String),
}
