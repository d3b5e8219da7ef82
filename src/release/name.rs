//! The names of releases, which sort by age.

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

const PATTERN: &str = "%Y%m%dT%H%M%SZ";

/// A release is named by the second it was made in, such as `20261221T054742Z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct ReleaseName(Timestamp);

impl ReleaseName {
    /// The present second; or the one after `newest`, so that names keep their order whatever the clock does.
    pub fn after(newest: Option<Self>) -> Self {
        let now = Timestamp::from_second(Timestamp::now().as_second()).unwrap_or_default();
        let next =
            newest.and_then(|newest| newest.0.checked_add(SignedDuration::from_secs(1)).ok());
        Self(now.max(next.unwrap_or(now)))
    }
}

impl fmt::Display for ReleaseName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.strftime(PATTERN).to_string())
    }
}

impl FromStr for ReleaseName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let name = DateTime::strptime(PATTERN, text)
            .and_then(|time| TimeZone::UTC.to_timestamp(time))
            .map(Self);
        let name = name.ok().filter(|name| name.to_string() == text);
        name.ok_or_else(|| format!("{text:?} is no release name; they look like 20261221T054742Z"))
    }
}

impl TryFrom<String> for ReleaseName {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<ReleaseName> for String {
    fn from(name: ReleaseName) -> Self {
        name.to_string()
    }
}
