//! `diff`.

use super::Result;
use super::stdout::stdout;
use super::terminal::{print_json, print_table};
use crate::home::Workspace;
use crate::registry::SourceName;
use crate::release::{Diff, ReleaseName};
use std::io::{BufWriter, Write};

#[derive(clap::Args)]
pub struct DiffArgs {
    /// A source that has two releases
    source: SourceName,
    /// The older release [default: the one before --to]
    #[arg(long, value_name = "RELEASE")]
    from: Option<ReleaseName>,
    /// The newer release, which may be one that the checks refused [default: the published one]
    #[arg(long, value_name = "RELEASE")]
    to: Option<ReleaseName>,
    /// Print only the counts for each predicate, as a table
    #[arg(long)]
    summary: bool,
    /// Print only the counts for each predicate, as JSON
    #[arg(long, conflicts_with = "summary")]
    json: bool,
}

pub fn run(args: &DiffArgs, workspace: &Workspace) -> Result {
    let history = workspace.history(&args.source)?;
    let to = match args.to {
        Some(name) => history.get(name)?,
        None => history.published()?,
    };
    let from = match args.from {
        Some(name) => history.get(name)?,
        None => history.before(to)?,
    };

    let diff = Diff {
        from: &history.chain(from)?,
        to: &history.chain(to)?,
    };
    let changes = diff.by_predicate()?;
    let added: u64 = changes.values().map(|change| change.added).sum();
    let removed: u64 = changes.values().map(|change| change.removed).sum();

    if args.json {
        return print_json(&serde_json::json!({
            "from": from.name,
            "to": to.name,
            "added": added,
            "removed": removed,
            "predicates": changes,
        }));
    }

    if args.summary {
        let rows = changes
            .iter()
            .map(|(predicate, change)| (predicate.as_str(), change.added, change.removed))
            .chain([("all", added, removed)]);
        return print_table(
            &["added", "removed", "predicate"],
            rows.map(|(name, added, removed)| {
                vec![added.to_string(), removed.to_string(), name.to_owned()]
            }),
        );
    }

    let mut out = BufWriter::new(stdout());
    writeln!(
        out,
        "# {} from {} to {}: {added} added, {removed} removed",
        args.source, from.name, to.name
    )?;
    for (predicate, change) in &changes {
        writeln!(out, "# +{} -{} <{predicate}>", change.added, change.removed)?;
    }

    // RDF Patch: one transaction from TX to TC, in which A adds a quad and D deletes one.
    writeln!(out, "TX .")?;
    diff.each_line(|is_added, line| -> Result {
        Ok(write!(out, "{} {line}", if is_added { 'A' } else { 'D' })?)
    })?;
    writeln!(out, "TC .")?;
    Ok(out.flush()?)
}
