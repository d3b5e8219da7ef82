//! One file for each command: flags in, checked settings out.

mod analyze_log;
mod completions;
mod demo;
mod describe;
mod diff;
mod exit;
mod export;
mod import;
mod kgx;
mod maintain;
mod map;
mod new_source;
mod normalize;
mod outcomes;
mod push;
mod query;
mod run;
mod serve;
mod sources;
mod status;
mod stdout;
mod terminal;

use crate::home::Workspace;
use clap::{Parser, Subcommand};
use exit::{Exit, Result};
use std::path::PathBuf;
use std::process::ExitCode;
use terminal::Terminal;

/// Biomedical databases as Bio2RDF-compatible linked data: N-Quads dumps and a SPARQL endpoint.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 done or nothing new, 1 failed, 2 wrong usage, 75 another run holds the lock."
)]
struct Cli {
    /// The folder for settings, downloads, releases and the store [default: $BIOQUAD_HOME, else the platform's data folder]
    #[arg(long, global = true, value_name = "DIR", display_order = 900)]
    home: Option<PathBuf>,
    /// Print only results and errors
    #[arg(long, short, global = true, display_order = 901)]
    quiet: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the whole pipeline on built-in samples, offline, in a home of its own
    #[command(after_help = "Example: bioquad demo --serve")]
    Demo(demo::DemoArgs),
    /// List what can be ingested
    #[command(after_help = "Example: bioquad sources --check hgnc")]
    Sources(sources::SourcesArgs),
    #[command(flatten)]
    Step(run::StepCommand),
    /// Publish any RDF file as a release of its own
    #[command(after_help = "Example: bioquad import annotations.ttl.gz --name lab")]
    Import(import::ImportArgs),
    /// Answer a SPARQL query
    #[command(
        after_help = "Examples:\n  bioquad query 'SELECT ?p ?o { hgnc:11998 ?p ?o }'\n  bioquad query --data hgnc.hdt -f question.rq"
    )]
    Query(query::QueryArgs),
    /// Give the identifiers of genes, diseases or drugs in other namespaces
    #[command(
        after_help = "Examples:\n  bioquad map TP53 HER2 P38398 --to ncbigene,ensembl\n  bioquad map -f genes.txt --to uniprot --format csv"
    )]
    Map(map::MapArgs),
    /// Show what all loaded sources say of a gene, disease, drug or other entity
    #[command(
        after_help = "Examples:\n  bioquad describe TP53\n  bioquad describe GO:0006281 --table genes --format csv"
    )]
    Describe(describe::DescribeArgs),
    /// Serve the SPARQL endpoint, linked data and dumps over HTTP
    #[command(after_help = "Example: bioquad serve --bind 0.0.0.0:7878")]
    Serve(serve::ServeArgs),
    /// Show what is published, and how the last runs went
    #[command(after_help = "Example: bioquad status --json")]
    Status(status::StatusArgs),
    /// Show what changed between two releases, as RDF Patch
    #[command(after_help = "Example: bioquad diff hgnc --summary")]
    Diff(diff::DiffArgs),
    /// Publish an earlier release again
    #[command(after_help = "Example: bioquad rollback hgnc")]
    Rollback(maintain::RollbackArgs),
    /// Take a source out of the store, and delete its releases and downloads
    #[command(after_help = "Example: bioquad remove chebi")]
    Remove(maintain::RemoveArgs),
    /// Check all checksums, and rebuild damaged or outdated indexes from the dumps
    #[command(after_help = "Example: bioquad verify")]
    Verify(run::Memory),
    /// Print the Bio2RDF IRI of each identifier or URL
    #[command(
        after_help = "Example: bioquad normalize NCBITaxon:9606 http://purl.obolibrary.org/obo/GO_0008150"
    )]
    Normalize(normalize::NormalizeArgs),
    /// Write a source as HDT, Parquet, N-Triples or Turtle, or several as a KGX graph
    #[command(
        after_help = "Examples:\n  bioquad export hgnc --format parquet --output hgnc.parquet\n  bioquad export hp hpoa --format kgx --output graph"
    )]
    Export(export::ExportArgs),
    /// Replace a source's graphs in another store, by the Graph Store Protocol
    #[command(after_help = push::EXAMPLES)]
    Push(push::PushArgs),
    /// Report what is asked in a query log, or in a web server's access log
    #[command(after_help = "Example: bioquad analyze-log queries.jsonl --top 20")]
    AnalyzeLog(analyze_log::AnalyzeLogArgs),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example: source <(bioquad completions bash)")]
    Completions(completions::CompletionsArgs),
}

/// The whole `bioquad` program, on this process's arguments.
pub fn main() -> ExitCode {
    let Cli {
        home,
        quiet,
        command,
    } = Cli::parse();
    let terminal = Terminal::start(quiet);
    exit::code(dispatch(command, home, &terminal))
}

fn home_folder(flag: Option<PathBuf>) -> Option<PathBuf> {
    let variable = || {
        std::env::var_os("BIOQUAD_HOME")
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    let Some(folder) = flag.or_else(variable) else {
        return Some(dirs::data_dir()?.join("bioquad"));
    };

    // A crontab's variables and `--home=~/…` leave the tilde as it is, and nobody wants a folder of that name.
    match folder.strip_prefix("~") {
        Ok(below) => Some(dirs::home_dir()?.join(below)),
        Err(_) => Some(folder),
    }
}

fn dispatch(command: Command, home: Option<PathBuf>, terminal: &Terminal) -> Result {
    let open = || -> Result<Workspace> {
        let folder = home_folder(home)
            .ok_or_else(|| Exit::Usage("there is no data folder here; give --home".into()))?;
        Ok(Workspace::open(&folder)?)
    };

    match command {
        Command::Demo(args) => demo::run(&args, terminal),
        Command::Sources(args) => sources::run(&args, &open()?),
        Command::Step(command) => command.run(open()?, terminal),
        Command::Import(args) => import::run(args, open()?, terminal),
        Command::Query(args) => query::run(&args, open()?, terminal),
        Command::Map(args) => map::run(&args, &open()?),
        Command::Describe(args) => describe::run(&args, &open()?),
        Command::Serve(args) => serve::run(&args, open()?),
        Command::Status(args) => status::run(&args, &open()?),
        Command::Diff(args) => diff::run(&args, &open()?),
        Command::Rollback(args) => maintain::rollback(&args, &open()?, terminal),
        Command::Remove(args) => maintain::remove(&args, &open()?, terminal),
        Command::Verify(memory) => maintain::verify(&memory.apply(open()?)?, terminal),
        Command::Normalize(args) => normalize::run(&args, &open()?),
        Command::Export(args) => export::run(&args, open()?),
        Command::Push(args) => push::run(args, &open()?, terminal),
        Command::AnalyzeLog(args) => analyze_log::run(&args, open()?),
        Command::Completions(args) => completions::run(&args),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::CommandFactory;

    #[test]
    fn every_argument_has_help() {
        let cli = Cli::command();
        for command in cli
            .get_subcommands()
            .flat_map(|command| command.get_subcommands().chain([command]))
        {
            for argument in command.get_arguments() {
                let help = argument
                    .get_help()
                    .map(ToString::to_string)
                    .unwrap_or_default();
                assert!(
                    !help.is_empty() && !help.starts_with('['),
                    "{} {}",
                    command.get_name(),
                    argument.get_id()
                );
            }
        }
    }

    #[test]
    fn every_command_has_examples_that_parse() {
        let cli = Cli::command();
        for command in cli
            .get_subcommands()
            .flat_map(|command| command.get_subcommands().chain([command]))
        {
            let help = command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default();
            let examples: Vec<_> = help
                .lines()
                .filter_map(|line| line.split_once("bioquad "))
                .collect();

            assert!(
                examples
                    .iter()
                    .any(|(_, rest)| rest.contains(command.get_name())),
                "{}",
                command.get_name()
            );

            for (_, rest) in examples {
                // A query in quotes is one argument, and the command ends where the shell's syntax starts.
                let (unquoted, quoted) = match rest.split_once('\'') {
                    Some((unquoted, quoted)) => (unquoted, Some(quoted)),
                    None => (rest, None),
                };
                let command_line = unquoted.split([')', '#', '&']).next().unwrap();
                let words = command_line.split_whitespace().chain(quoted);
                assert!(
                    Cli::try_parse_from(["bioquad"].into_iter().chain(words)).is_ok(),
                    "{rest}"
                );
            }
        }
    }
}
