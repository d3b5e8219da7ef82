//! What is asked in a log of queries.
//!
//! Each distinct query is parsed once, and is known afterwards by its digest. Queries with the same features share
//! one [`ParseOutcome`], so a large log takes little memory. The tables weigh each outcome by its queries.

mod features;
mod patterns;
mod report;

pub use report::{Example, FeatureKind, FeatureRow, LogReport, Proportion};

use super::Engine;
use super::dialect::{Dialect, DialectError};
use features::Features;
use md5::{Digest, Md5};
use std::collections::{BTreeMap, HashMap};

const FIRST_ERROR_STATUS: u64 = 400;

pub struct LoggedQuery {
    pub query: String,
    pub status: Option<u64>,
    pub seconds: Option<f64>,
}

pub enum LogLine {
    Query(LoggedQuery),
    OtherRequest,
    Unreadable,
}

/// What parsing a query came to.
#[derive(PartialEq, Eq, Hash)]
enum ParseOutcome {
    Parsed(Features),
    SyntaxError,
    Update,
    OverLimits,
}

/// One distinct query. Most occur once, and their text is not kept.
struct Seen {
    times: u64,
    max_seconds: Option<f64>,
    /// The number of its [`ParseOutcome`].
    outcome: usize,
    text: Option<Box<str>>,
}

/// How many queries came to one outcome.
#[derive(Clone, Copy, Default)]
struct Weight {
    queries: u64,
    distinct: u64,
}

/// Adds up log files. Use it on a stack of [`super::STACK_BYTES`].
pub struct Analysis<'a> {
    engine: Engine<'a>,
    /// How many of the slowest and of the commonest queries are shown.
    top: usize,
    report: LogReport,
    failed: u64,
    seen: HashMap<[u8; 16], Seen>,
    /// Numbered from 0, in the order in which they first came.
    outcomes: HashMap<ParseOutcome, usize>,
    /// The `top` longest times so far, longest first, of distinct queries.
    slowest: Vec<(f64, String)>,
}

fn key(query: &str) -> [u8; 16] {
    Md5::digest(query).into()
}

impl<'a> Analysis<'a> {
    pub fn new(engine: Engine<'a>, top: usize) -> Self {
        Self {
            engine,
            top,
            report: LogReport::default(),
            failed: 0,
            seen: HashMap::new(),
            outcomes: HashMap::new(),
            slowest: Vec::new(),
        }
    }

    /// Counts one line of a log.
    pub fn count(&mut self, line: &LogLine) {
        self.report.lines += 1;
        match line {
            LogLine::Query(query) => self.add(query),
            LogLine::OtherRequest => self.report.other_requests += 1,
            LogLine::Unreadable => self.report.unreadable_lines += 1,
        }
    }

    fn add(&mut self, logged: &LoggedQuery) {
        let query = logged.query.trim();
        let is_early = self.seen.len() < self.top;
        self.report.queries += 1;
        if logged
            .status
            .is_some_and(|status| status >= FIRST_ERROR_STATUS)
        {
            self.failed += 1;
        }

        let seen = self.seen.entry(key(query)).or_insert_with(|| {
            let outcome = judge(self.engine, query);
            let next_number = self.outcomes.len();
            let number = *self.outcomes.entry(outcome).or_insert(next_number);
            Seen {
                times: 0,
                max_seconds: None,
                outcome: number,
                text: None,
            }
        });
        seen.times += 1;

        // The first few are kept too, to fill the list of the commonest if little repeats.
        if is_early || seen.times > 1 {
            seen.text.get_or_insert_with(|| query.into());
        }

        if let Some(seconds) = logged.seconds
            && seen.max_seconds.is_none_or(|most| seconds > most)
        {
            seen.max_seconds = Some(seconds);
            self.rank_among_slowest(query, seconds);
        }
    }

    fn rank_among_slowest(&mut self, query: &str, seconds: f64) {
        let rank = self
            .slowest
            .partition_point(|(longer, _)| *longer >= seconds);
        if rank < self.top {
            self.slowest.retain(|(_, text)| text != query);
            self.slowest.insert(rank, (seconds, query.to_owned()));
            self.slowest.truncate(self.top);
        }
    }

    pub fn finish(self) -> LogReport {
        let mut weights = vec![Weight::default(); self.outcomes.len()];
        for seen in self.seen.values() {
            let weight = &mut weights[seen.outcome];
            weight.queries += seen.times;
            weight.distinct += 1;
        }

        let mut parsed = 0;
        let mut syntax_errors = 0;
        let mut updates = 0;
        let mut over_limits = 0;
        let mut rows = BTreeMap::<(FeatureKind, &str), FeatureRow>::new();
        for (outcome, &number) in &self.outcomes {
            let Weight { queries, distinct } = weights[number];
            match outcome {
                ParseOutcome::SyntaxError => syntax_errors += queries,
                ParseOutcome::Update => updates += queries,
                ParseOutcome::OverLimits => over_limits += queries,
                ParseOutcome::Parsed(features) => {
                    parsed += queries;
                    for ((kind, name), uses) in &features.0 {
                        rows.entry((*kind, name))
                            .or_insert_with(|| FeatureRow::named(name))
                            .add(queries, distinct, *uses);
                    }
                }
            }
        }

        let queries = self.report.queries;
        let distinct = self.seen.len() as u64;
        let part = |count| Proportion::of(count, queries);
        LogReport {
            distinct: part(distinct),
            repeats: part(queries - distinct),
            parsed: part(parsed),
            syntax_errors: part(syntax_errors),
            updates: part(updates),
            over_limits: part(over_limits),
            failed: part(self.failed),
            measures: report::tabulate(
                rows.into_iter().map(|((kind, _), row)| (kind, row)),
                parsed,
            ),
            slowest: self
                .slowest
                .iter()
                .map(|(_, query)| self.example(query))
                .collect(),
            commonest: self.commonest(),
            ..self.report
        }
    }

    fn commonest(&self) -> Vec<Example> {
        let mut kept: Vec<_> = self
            .seen
            .values()
            .filter_map(|seen| Some((seen.times, seen.text.as_deref()?)))
            .collect();
        kept.sort_unstable_by_key(|&(times, query)| (std::cmp::Reverse(times), query));
        kept.into_iter()
            .take(self.top)
            .map(|(_, query)| self.example(query))
            .collect()
    }

    fn example(&self, query: &str) -> Example {
        let Seen {
            times, max_seconds, ..
        } = self.seen[&key(query)];
        Example {
            times,
            max_seconds,
            query: query.to_owned(),
        }
    }
}

fn judge(engine: Engine<'_>, text: &str) -> ParseOutcome {
    use DialectError::{TooComplex, TooDeep, TooLarge, Update};
    let query_base = Some(engine.base.as_str());
    let parsed = engine.with_dialect(|dialect| {
        Dialect {
            query_base,
            ..dialect
        }
        .parse_as_written(text)
    });

    match parsed {
        Ok(query) => ParseOutcome::Parsed(Features::of(text, query)),
        Err(Update) => ParseOutcome::Update,
        Err(TooLarge { .. } | TooDeep { .. } | TooComplex { .. }) => ParseOutcome::OverLimits,
        Err(_) => ParseOutcome::SyntaxError,
    }
}
