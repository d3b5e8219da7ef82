//! `analyze-log`.

use super::stdout::stdout;
use super::terminal::{print_json, print_table};
use super::{Exit, Result};
use crate::home::{Generation, Workspace};
use crate::pipeline::read_query_log;
use crate::sparql::log::{Analysis, Example, LogReport};
use crate::sparql::on_large_stack;
use std::io::Write;
use std::path::PathBuf;

const SHOWN_QUERY_BYTES: usize = 200;

#[derive(clap::Args)]
pub struct AnalyzeLogArgs {
    /// The query log of `serve`, or an access log of Apache, nginx or Virtuoso; compressed or not; - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print JSON, with the queries in full
    #[arg(long)]
    json: bool,
    /// How many of the slowest and of the commonest queries to list
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    /// Count Bio2RDF's dialect as a syntax error
    #[arg(long)]
    strict: bool,
}

pub fn run(args: &AnalyzeLogArgs, mut workspace: Workspace) -> Result {
    workspace.settings.query.strict |= args.strict;
    // The store only lends its sources' names as prefixes, and another server's log needs none.
    let store =
        Generation::open(&workspace.home).or_else(|_| Generation::empty(&workspace.home))?;
    let engine = workspace.engine(&store);

    let report = on_large_stack(|| -> Result<LogReport> {
        let mut analysis = Analysis::new(engine, args.top);
        for file in &args.files {
            let file = if file.as_os_str() == "-" {
                "/dev/stdin".as_ref()
            } else {
                file.as_path()
            };
            read_query_log(file, &mut |line| analysis.count(&line))
                .map_err(|error| Exit::Failed(error.to_string()))?;
        }
        Ok(analysis.finish())
    })??;

    if args.json {
        print_json(&report)
    } else {
        print_tables(&report)
    }
}

fn percent(share: f64) -> String {
    format!("{:.1}%", share * 100.0)
}

fn print_tables(report: &LogReport) -> Result {
    print_totals(report)?;
    print_measures(report)?;
    print_examples("slowest query", &report.slowest)?;
    print_examples("commonest query", &report.commonest)
}

fn print_totals(report: &LogReport) -> Result {
    let counts = [
        ("lines", report.lines),
        ("unreadable lines", report.unreadable_lines),
        ("requests without a query", report.other_requests),
        ("queries", report.queries),
    ];
    let parts = [
        ("distinct", report.distinct),
        ("repeats", report.repeats),
        ("parsed", report.parsed),
        ("syntax errors", report.syntax_errors),
        ("updates", report.updates),
        ("over the limits", report.over_limits),
        ("status 400 or more", report.failed),
    ];

    let counts = counts.map(|(name, count)| vec![name.to_owned(), count.to_string()]);
    let parts = parts
        .map(|(name, part)| vec![name.to_owned(), part.count.to_string(), percent(part.share)]);
    print_table(&["log", "count", "share"], counts.into_iter().chain(parts))
}

fn print_measures(report: &LogReport) -> Result {
    for (measure, rows) in &report.measures {
        let cells = rows.iter().map(|row| {
            let [queries, distinct, uses] =
                [row.queries, row.distinct, row.uses].map(|count| count.to_string());
            vec![
                row.name.clone(),
                queries,
                percent(row.share),
                distinct,
                uses,
            ]
        });
        print_section(
            &[measure.title(), "queries", "share", "distinct", "uses"],
            cells.collect(),
        )?;
    }

    Ok(())
}

fn print_examples(title: &str, examples: &[Example]) -> Result {
    let rows = examples.iter().map(example_cells).collect();
    print_section(&["times", "max seconds", title], rows)
}

fn print_section(header: &[&str], rows: Vec<Vec<String>>) -> Result {
    if rows.is_empty() {
        return Ok(());
    }
    writeln!(stdout())?;
    print_table(header, rows)
}

fn example_cells(example: &Example) -> Vec<String> {
    let max_seconds = example.max_seconds.map(|seconds| format!("{seconds:.3}"));
    vec![
        example.times.to_string(),
        max_seconds.unwrap_or_default(),
        on_one_line(&example.query),
    ]
}

/// The start of a query, without its leading PREFIX lines.
fn on_one_line(query: &str) -> String {
    let body = query.lines().skip_while(|line| is_prefix_declaration(line));
    let words: Vec<_> = body.flat_map(str::split_whitespace).collect();

    let mut line = words.join(" ");
    if line.len() > SHOWN_QUERY_BYTES {
        line.replace_range(line.floor_char_boundary(SHOWN_QUERY_BYTES).., "…");
    }
    line
}

fn is_prefix_declaration(line: &str) -> bool {
    const KEYWORD: &str = "prefix ";

    let start = line.trim_start().get(..KEYWORD.len());
    let has_keyword = start.is_some_and(|start| start.eq_ignore_ascii_case(KEYWORD));
    has_keyword && line.trim_end().ends_with('>') && !line.contains('{')
}
