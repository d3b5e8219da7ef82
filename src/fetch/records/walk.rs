//! Asks for the records that the journal lacks, in batches, and then for those that they were merged into.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar};
use jiff::Timestamp;

use super::exchange::Exchange;
use super::journal::Journal;
use super::protocols::{Answer, Outcome, Protocol};
use super::{Fate, FetchedRecords, RecordRequest};
use crate::fetch::{Address, FetchError, Fetcher};

/// How many merges in a row are followed.
const MAX_HOPS: usize = 5;
/// So many single records in a row without an answer show that the fault is not theirs.
const MAX_UNANSWERED_IN_A_ROW: usize = 3;
/// How often a log gets a line of progress, where there is no terminal.
const LOG_INTERVAL: Duration = Duration::from_mins(1);

impl Fetcher {
    /// Brings the answers for these identifiers up to date in `folder`. After a failure, the next call goes on.
    pub fn fetch_records(
        &self,
        request: RecordRequest<'_>,
        folder: &Path,
        progress: &ProgressBar,
    ) -> Result<FetchedRecords, FetchError> {
        let oldest = Timestamp::now()
            .checked_sub(request.max_age)
            .unwrap_or(Timestamp::MIN);
        let mut walk = Walk {
            label: request.label,
            protocol: request.service.protocol.get(),
            exchange: Exchange::new(self, &request)?,
            journal: Journal::open(folder)?,
            oldest,
            unanswered: BTreeMap::new(),
            unanswered_in_a_row: 0,
            progress,
        };

        let mut ids = request.ids;
        walk.fetch(&ids, "chosen")?;
        for _ in 0..MAX_HOPS {
            let successors = walk.successors(&ids);
            if successors.is_empty() {
                break;
            }
            walk.fetch(&successors, "in the place of merged ones")?;
            ids.extend(successors);
        }

        // What another selection has left may serve again, until it is too old.
        walk.journal
            .retain(|id, entry| ids.contains(id) || entry.fetched >= oldest)?;
        Ok(FetchedRecords {
            folder: folder.to_owned(),
            address: Address::new(&request.url).to_string(),
            packaging: walk.protocol.packaging(),
            journal: walk.journal,
            unanswered: walk.unanswered,
            ids,
        })
    }
}

struct Walk<'a> {
    label: &'a str,
    protocol: &'static dyn Protocol,
    exchange: Exchange<'a>,
    journal: Journal,
    /// An answer from before this is asked for again.
    oldest: Timestamp,
    /// With the reason for each.
    unanswered: BTreeMap<String, String>,
    unanswered_in_a_row: usize,
    progress: &'a ProgressBar,
}

impl Walk<'_> {
    fn fetch(&mut self, ids: &BTreeSet<String>, what: &str) -> Result<(), FetchError> {
        let label = self.label;
        let mut groups = BTreeMap::<_, Vec<&str>>::new();
        for id in ids {
            if self
                .journal
                .get(id)
                .is_none_or(|entry| entry.fetched < self.oldest)
            {
                groups.entry(self.protocol.group(id)).or_default().push(id);
            }
        }

        let per_request = self.protocol.per_request();
        let batches: Vec<_> = groups
            .values()
            .flat_map(|group| group.chunks(per_request))
            .collect();
        let due: usize = batches.iter().map(|batch| batch.len()).sum();
        let count = ids.len();
        if due == 0 {
            tracing::info!("{label}: {count} record(s) {what}, and all were asked for already");
            return Ok(());
        }

        let requests = batches.len();
        let seconds = self.exchange.interval.as_secs_f64() * requests as f64;
        let time = HumanDuration(Duration::from_secs(seconds.ceil() as u64));
        tracing::info!(
            "{label}: {count} record(s) {what}, {due} to fetch: {requests} request(s), which take about {time} if the service keeps up"
        );

        self.progress.unset_length();
        let mut done = 0;
        let mut last_logged = Instant::now();
        for batch in batches {
            let state = format!("{label}: fetched {done} of {due} records");
            if self.progress.is_hidden() && last_logged.elapsed() > LOG_INTERVAL {
                tracing::info!("{state}");
                last_logged = Instant::now();
            }
            self.progress.set_message(state);

            self.ask(batch)?;
            done += batch.len();
        }
        Ok(())
    }

    fn ask(&mut self, ids: &[&str]) -> Result<(), FetchError> {
        let outcome = match (self.protocol.ask(ids, &self.exchange), ids) {
            (Err(FetchError::TooLarge { .. }), [_, _, ..]) => Outcome::Refused,
            (Err(error), [id]) => return self.pass_over(id, error),
            (outcome, _) => outcome?,
        };
        self.unanswered_in_a_row = 0;

        let mut answers = match outcome {
            Outcome::Answers(answers) => answers,
            Outcome::Refused if ids.len() == 1 => Vec::new(),
            Outcome::Refused => {
                let (first, second) = ids.split_at(ids.len() / 2);
                self.ask(first)?;
                return self.ask(second);
            }
        };

        let mut omitted = ids.to_vec();
        omitted.retain(|id| answers.iter().all(|answer| answer.id != *id));
        if ids.len() > 1 && self.protocol.tells_more_singly() {
            self.journal.add(answers)?;
            return omitted.into_iter().try_for_each(|id| self.ask(&[id]));
        }

        answers.extend(
            omitted
                .into_iter()
                .map(|id| Answer::without_record(id, Fate::Missing)),
        );
        self.journal.add(answers)
    }

    /// Goes on without one record if the error may be of that record alone.
    fn pass_over(&mut self, id: &str, error: FetchError) -> Result<(), FetchError> {
        let reason = match &error {
            FetchError::TooLarge { limit, .. } => {
                format!("it is over the limit of {} MiB", limit >> 20)
            }
            FetchError::GaveUp { last, .. } if let FetchError::NoRecords { found, .. } = **last => {
                self.unanswered_in_a_row += 1;
                format!("the service answered with {found}")
            }
            _ => return Err(error),
        };
        if self.unanswered_in_a_row >= MAX_UNANSWERED_IN_A_ROW {
            return Err(error);
        }

        self.unanswered.insert(id.to_owned(), reason);
        Ok(())
    }

    /// The records that have taken the place of some of `ids`, and are not among them.
    fn successors(&self, ids: &BTreeSet<String>) -> BTreeSet<String> {
        let mut successors = BTreeSet::new();
        for entry in ids.iter().filter_map(|id| self.journal.get(id)) {
            if let Fate::Merged(into) = &entry.fate {
                successors.extend(into.iter().filter_map(|id| self.protocol.identifier(id)));
            }
        }
        successors.retain(|id| !ids.contains(id));
        successors
    }
}
