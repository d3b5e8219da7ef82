//! The state of each source, from its reports and the record of its runs.

use super::{Lookup, LookupError, Result};
use crate::home::Activity;
use crate::registry::SourceName;
use crate::release::{Release, Report};
use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};

pub struct DatasetStatus {
    pub name: SourceName,
    /// What is served. A source whose runs have all failed has none.
    pub published: Option<(Release, Report)>,
    pub activity: Activity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freshness {
    /// The last run succeeded, and in good time. That does not make the data new.
    Checked,
    /// Not checked for twice as long as upstream takes between releases.
    Overdue,
    /// The last run failed.
    Failing,
}

impl DatasetStatus {
    pub fn title(&self) -> &str {
        self.published
            .as_ref()
            .map_or(self.name.as_str(), |(_, report)| &report.about.title)
    }

    /// When upstream made the data: the date in its version, or else that of its newest file on its server.
    pub fn upstream_date(&self) -> Option<Date> {
        let (_, report) = self.published.as_ref()?;
        let modified = report
            .inputs
            .iter()
            .filter_map(|input| input.last_modified)
            .max();

        let stated = report.upstream_version.as_deref().and_then(date_in);
        stated.or(modified.map(|time| TimeZone::UTC.to_datetime(time).date()))
    }

    pub fn freshness(&self, now: Timestamp) -> Freshness {
        let frequency = self
            .published
            .as_ref()
            .and_then(|(_, report)| report.about.frequency.as_deref());
        freshness(&self.activity, frequency, now)
    }
}

/// The first `2025-01-16` in a text.
fn date_in(text: &str) -> Option<Date> {
    const LENGTH: usize = "2025-01-16".len();
    let mut pieces = (0..text.len()).filter_map(|start| text.get(start..start + LENGTH));
    pieces.find_map(|piece| {
        Date::strptime("%Y-%m-%d", piece)
            .ok()
            .filter(|date| date.to_string() == piece)
    })
}

fn freshness(activity: &Activity, frequency: Option<&str>, now: Timestamp) -> Freshness {
    let last_success = activity.last_success;
    if let Some(failure) = &activity.last_failure
        && Some(failure.time) >= last_success
    {
        return Freshness::Failing;
    }

    let days = match frequency {
        Some("daily") => 1,
        Some("weekly") => 7,
        Some("biweekly") => 14,
        Some("monthly") => 31,
        Some("bimonthly") => 62,
        Some("quarterly") => 92,
        Some("semiannual") => 183,
        Some("annual") => 366,
        _ => return Freshness::Checked,
    };

    let is_overdue =
        last_success.is_some_and(|time| now.duration_since(time).as_hours() > 2 * 24 * days);
    if is_overdue {
        Freshness::Overdue
    } else {
        Freshness::Checked
    }
}

/// For each source and each other one, the links from the first's data to the second's records.
pub type DatasetLinks<'a> = BTreeMap<(&'a SourceName, &'a SourceName), LinkCounts>;

#[derive(Default)]
pub struct LinkCounts {
    pub all: u64,
    /// Those that find their record.
    pub resolved: u64,
}

impl Lookup<'_> {
    pub fn datasets(&self) -> Result<Vec<DatasetStatus>> {
        let sources = self.workspace.home.sources()?;
        let all = sources.into_iter().map(|name| self.status_of(name));
        Ok(all
            .filter(|dataset| {
                dataset.published.is_some() || dataset.activity.last_failure.is_some()
            })
            .collect())
    }

    pub fn dataset(&self, name: &str) -> Result<DatasetStatus> {
        let known = self
            .workspace
            .home
            .sources()?
            .into_iter()
            .find(|source| source.as_str() == name);
        known
            .map(|name| self.status_of(name))
            .ok_or_else(|| LookupError::NotFound(format!("there is no dataset {name:?} here")))
    }

    fn status_of(&self, name: SourceName) -> DatasetStatus {
        let home = &self.workspace.home;
        let release = self.store.releases().find(|release| release.source == name);
        let report = |release: &Release| {
            release
                .report()
                .inspect_err(|error| tracing::warn!("{error}"))
                .ok()
        };

        // Visitors see the message, and need not learn the server's folders.
        let mut activity = home.activity(&name);
        if let Some(failure) = &mut activity.last_failure
            && home.path().is_absolute()
        {
            failure.message = failure
                .message
                .replace(&*home.path().to_string_lossy(), "<home>");
        }

        let mut published =
            release.and_then(|release| report(&release).map(|report| (release, report)));
        if let Some((_, report)) = &mut published {
            report.about.redistributable &= !self.workspace.catalogue.restricts(&name);
        }
        DatasetStatus {
            name,
            published,
            activity,
        }
    }

    pub fn links_between_datasets(&self) -> DatasetLinks<'_> {
        let mut links = DatasetLinks::new();
        for coverage in &self.store.manifest.coverage {
            let counts = links
                .entry((&coverage.source, &coverage.target))
                .or_default();
            counts.all += coverage.links;
            counts.resolved += coverage.resolved;
        }
        links
    }

    /// The retained releases, the newest first.
    pub fn history(&self, source: &SourceName) -> Result<Vec<(Release, Report)>> {
        let history = self.workspace.home.history(source)?;
        let retained = history.retained.into_iter().rev();
        Ok(retained
            .filter_map(|release| release.report().ok().map(|report| (release, report)))
            .collect())
    }
}

/// The first rejected records: file, line and reason.
pub fn rejects(release: &Release, most: usize) -> Vec<Vec<String>> {
    let Ok(file) = std::fs::File::open(release.folder.join("rejects.tsv")) else {
        return Vec::new();
    };

    // The first line is the header.
    BufReader::new(file)
        .lines()
        .skip(1)
        .take(most)
        .map_while(std::result::Result::ok)
        .map(|line| line.split('\t').map(str::to_owned).collect())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::home::Failure;

    #[test]
    fn a_weekly_source_is_overdue_after_two_weeks_and_failing_until_a_run_succeeds() {
        let day = |day: u8| {
            format!("2026-03-{day:02}T00:00:00Z")
                .parse::<Timestamp>()
                .unwrap()
        };
        let state = |success: u8, failure: Option<u8>, frequency, today: u8| {
            let last_failure = failure.map(|time| Failure {
                time: day(time),
                message: String::new(),
            });
            freshness(
                &Activity {
                    last_success: Some(day(success)),
                    last_failure,
                },
                frequency,
                day(today),
            )
        };

        assert_eq!(state(1, None, Some("weekly"), 15), Freshness::Checked);
        assert_eq!(state(1, None, Some("weekly"), 16), Freshness::Overdue);
        assert_eq!(state(1, None, Some("irregular"), 31), Freshness::Checked);
        assert_eq!(state(1, Some(2), Some("weekly"), 3), Freshness::Failing);
        assert_eq!(state(3, Some(2), Some("weekly"), 3), Freshness::Checked);
    }
}
