//! `completions`.

use super::{Cli, Result};
use clap::CommandFactory;
use std::io::Write;

#[derive(clap::Args)]
pub struct CompletionsArgs {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub fn run(args: &CompletionsArgs) -> Result {
    // The generator panics if it cannot write, as into a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "bioquad", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}
