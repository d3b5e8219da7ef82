//! Says how each source fared in a run or an import.

use super::{Exit, Result};
use crate::pipeline::{Outcome, Outcomes};
use crate::rdfize::Warning;
use crate::release::Release;
use indicatif::HumanBytes;

/// Of notices, and of kinds of warning. The report has them all.
const MOST_SHOWN: usize = 10;

/// Says how each source fared, and fails if any did.
pub fn report(outcomes: Outcomes) -> Result {
    for (source, outcome) in &outcomes {
        match outcome {
            Ok(Outcome::Fetched { files, bytes }) => {
                tracing::info!(
                    "{source}: {files} file(s) are up to date, {}",
                    HumanBytes(*bytes)
                )
            }
            Ok(Outcome::Pending(release)) => summarize("converted", release)?,
            Ok(Outcome::Published(release)) => summarize("published", release)?,
            Ok(Outcome::Unchanged(release)) => {
                tracing::info!(
                    "{source}: nothing new; release {} stays published",
                    release.name
                )
            }
            Err(error) => tracing::error!("{source}: {error}"),
        }
    }

    if outcomes.iter().all(|(_, outcome)| outcome.is_ok()) {
        Ok(())
    } else {
        Err(Exit::Reported)
    }
}

fn summarize(step: &str, release: &Release) -> Result {
    let source = &release.source;
    let report = release.report()?;
    let quads = report.quads;
    let records = report.tally.records;
    let rejected = report.tally.rejected;
    tracing::info!(
        "{source}: {step} release {}: {quads} quads from {records} records, {rejected} rejected",
        release.name
    );

    for notice in report.notices.iter().take(MOST_SHOWN) {
        tracing::warn!("{source}: {notice}");
    }
    for (kind, warning @ Warning { count, example, .. }) in
        report.tally.warnings.iter().take(MOST_SHOWN)
    {
        match warning.location() {
            Some(place) => {
                tracing::warn!("{source}: {kind} ({count} time(s), first in {place}: {example})")
            }
            None => tracing::warn!("{source}: {kind} ({count} time(s), such as {example})"),
        }
    }

    let warnings: u64 = report
        .tally
        .warnings
        .values()
        .map(|warning| warning.count)
        .sum();
    if rejected + warnings > 0 {
        tracing::warn!(
            "{source}: {rejected} rejects and {warnings} warnings; see rejects.tsv and report.json in {}",
            release.folder.display()
        );
    }
    Ok(())
}
