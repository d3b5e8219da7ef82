use super::{Exit, Result, Terminal, query, run};
use bioquad::pipeline::{DEMO_QUERY, Workspace};
use bioquad::query::OutputFormat;
use std::io::Write;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: &Args, terminal: &Terminal) -> Result {
    let home = tempfile::Builder::new().prefix("bioquad-demo-").tempdir();
    let home = home.map_err(|error| Exit::Failed(format!("no temporary folder for the demo: {error}")))?;
    let workspace = Workspace::open(home.path())?;
    let outcomes = workspace.pipeline(terminal.progress())?.run_demo()?;
    run::report(outcomes)?;
    writeln!(std::io::stdout(), "\n{DEMO_QUERY}")?;
    let mut args = query::Args::default();
    (args.text, args.format) = (Some(DEMO_QUERY.into()), Some(OutputFormat::Table));
    query::answer(&args, &workspace)?;
    tracing::info!("That was a handful of sample records. For real data, try `bioquad run hgnc`.");
    Ok(())
}
