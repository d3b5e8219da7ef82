//! `demo`.

use super::stdout::stdout;
use super::{Exit, Result, Terminal, outcomes, query, serve};
use crate::home::Workspace;
use crate::lookup::DEMO_QUERY;
use std::io::Write;

#[derive(clap::Args)]
pub struct DemoArgs {
    /// Then serve the samples over HTTP, until interrupted
    #[arg(long)]
    serve: bool,
    /// Where to listen [default: 127.0.0.1:7878]
    #[arg(long, value_name = "HOST:PORT", requires = "serve")]
    bind: Option<String>,
}

pub fn run(DemoArgs { serve, bind }: &DemoArgs, terminal: &Terminal) -> Result {
    let home = tempfile::Builder::new().prefix("bioquad-demo-").tempdir();
    let home =
        home.map_err(|error| Exit::Failed(format!("no temporary folder for the demo: {error}")))?;
    let workspace = Workspace::open(home.path())?;

    let outcomes = workspace.pipeline(terminal.progress())?.run_demo()?;
    outcomes::report(outcomes)?;

    writeln!(stdout(), "\n{DEMO_QUERY}")?;
    let question = query::QueryArgs::table_of(DEMO_QUERY);
    query::answer(&question, &workspace)?;
    tracing::info!("That was a handful of sample records. For real data, try `bioquad run hgnc`.");

    if !serve {
        return Ok(());
    }
    let args = serve::ServeArgs {
        bind: bind.clone(),
        ..Default::default()
    };
    serve::run(&args, workspace)
}
