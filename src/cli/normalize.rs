//! `normalize`.

use super::stdout::stdout;
use super::{Exit, Result};
use crate::home::Workspace;
use std::io::Write;

#[derive(clap::Args)]
pub struct NormalizeArgs {
    /// Identifiers with any spelling of their prefix, or URLs
    #[arg(required = true, value_name = "ID")]
    identifiers: Vec<String>,
}

pub fn run(args: &NormalizeArgs, workspace: &Workspace) -> Result {
    let mut out = stdout();
    let mut result = Ok(());
    for identifier in &args.identifiers {
        match workspace.registry.normalize(identifier) {
            Ok(name) => {
                if !name.prefix.is_known() {
                    tracing::warn!("the prefix `{}` is not in the registry", name.prefix);
                }
                writeln!(out, "{}", name.iri(workspace.settings.base.as_str()))?;
            }
            Err(error) => {
                tracing::error!("{error}");
                result = Err(Exit::Reported);
            }
        }
    }
    result
}
