//! `status`.

use super::stdout::stdout;
use super::terminal::{print_json, print_table};
use super::{Exit, Result};
use crate::display::printable;
use crate::home::{SourceStatus, Status, Workspace};
use jiff::Timestamp;
use std::io::Write;

#[derive(clap::Args)]
pub struct StatusArgs {
    /// Print JSON, with every count
    #[arg(long)]
    json: bool,
}

fn to_the_minute(time: Timestamp) -> String {
    time.strftime("%Y-%m-%d %H:%M UTC").to_string()
}

pub fn run(args: &StatusArgs, workspace: &Workspace) -> Result {
    let status = Status::of(&workspace.home)?;
    if args.json {
        print_json(&status)?
    } else {
        print_text(&status)?
    }

    match status.store_error {
        Some(error) => Err(Exit::Failed(error)),
        None => Ok(()),
    }
}

fn print_text(status: &Status) -> Result {
    if status.sources.is_empty() {
        return Ok(writeln!(
            stdout(),
            "Nothing is published in {}. `bioquad run hgnc` is a small start.",
            status.home.display()
        )?);
    }

    print_sources(status)?;
    for source in &status.sources {
        print_notes(source)?;
    }
    print_coverage(status)
}

fn print_sources(status: &Status) -> Result {
    let row = |source: &SourceStatus| {
        let count = |count: Option<u64>| count.map(|count| count.to_string());
        let cells = [
            Some(source.name.to_string()),
            source.release.map(|release| release.to_string()),
            source.upstream_version.clone(),
            count(source.quads),
            count(source.records),
            count(source.rejected),
            Some(source.releases.len().to_string()),
            source.activity.last_success.map(to_the_minute),
        ];
        cells.map(|cell| cell.unwrap_or_else(|| "-".into())).into()
    };

    print_table(
        &[
            "source",
            "release",
            "upstream",
            "quads",
            "records",
            "rejected",
            "kept",
            "last success",
        ],
        status.sources.iter().map(row),
    )
}

/// A source's last failure, and its releases that are not published.
fn print_notes(source: &SourceStatus) -> Result {
    let SourceStatus { name, activity, .. } = source;
    let mut out = stdout();

    if let Some(failure) = &activity.last_failure {
        let since = if activity.last_success > Some(failure.time) {
            " (it has succeeded since)"
        } else {
            ""
        };
        writeln!(
            out,
            "\n{name}: last failure at {}{since}: {}",
            to_the_minute(failure.time),
            printable(&failure.message)
        )?;
    }

    if let Some(release) = &source.pending {
        writeln!(
            out,
            "\n{name}: release {release} waits for `bioquad publish`"
        )?;
    }
    if let Some(release) = &source.held {
        writeln!(out, "\n{name}: release {release} was refused by the checks")?;
    }
    Ok(())
}

fn print_coverage(status: &Status) -> Result {
    if status.coverage.is_empty() {
        return Ok(());
    }

    writeln!(stdout())?;
    let rows = status.coverage.iter().map(|links| {
        // Rounded down, so that 100% means all.
        let per_mille = links.resolved * 1000 / links.links.max(1);
        let share = format!("{:.1}%", per_mille as f64 / 10.0);
        vec![
            links.source.to_string(),
            links.namespace.clone(),
            links.links.to_string(),
            links.resolved.to_string(),
            share,
        ]
    });
    print_table(
        &[
            "links from",
            "to",
            "links",
            "to a record that exists",
            "share",
        ],
        rows,
    )
}
