//! `rollback`, `remove` and `verify`.

use super::{Exit, Result, Terminal};
use crate::home::Workspace;
use crate::pipeline::Finding;
use crate::registry::SourceName;
use crate::release::ReleaseName;

#[derive(clap::Args)]
pub struct RollbackArgs {
    /// A source that has an earlier release
    source: SourceName,
    /// Any retained release [default: the one before the published one]
    #[arg(long, value_name = "RELEASE")]
    to: Option<ReleaseName>,
}

#[derive(clap::Args)]
pub struct RemoveArgs {
    /// Sources that `status` lists
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<SourceName>,
}

pub fn rollback(
    RollbackArgs { source, to }: &RollbackArgs,
    workspace: &Workspace,
    terminal: &Terminal,
) -> Result {
    let release = workspace
        .existing()?
        .pipeline(terminal.progress())?
        .rollback(source, *to)?;
    tracing::info!(
        "{source}: release {} is published again, until the input changes or a run has --force",
        release.name
    );
    Ok(())
}

pub fn remove(
    RemoveArgs { sources }: &RemoveArgs,
    workspace: &Workspace,
    terminal: &Terminal,
) -> Result {
    workspace
        .existing()?
        .pipeline(terminal.progress())?
        .remove(sources)?;

    for source in sources {
        tracing::info!("{source}: removed");
        if workspace.listed_sources().contains(source) {
            tracing::warn!(
                "{source} is still listed in bioquad.toml, so the next run brings it back"
            );
        }
    }
    Ok(())
}

pub fn verify(workspace: &Workspace, terminal: &Terminal) -> Result {
    let findings = workspace
        .existing()?
        .pipeline(terminal.progress())?
        .verify()?;

    for (what, finding) in &findings {
        match finding {
            Finding::Sound => tracing::info!("{what}: sound"),
            Finding::Repaired(fault) => {
                tracing::warn!("{what}: the index was rebuilt, because: {fault}")
            }
            Finding::Unrepaired(fault) => {
                tracing::error!("{what}: the index could not be rebuilt: {fault}")
            }
            Finding::Damaged(fault) => tracing::error!(
                "{what}: {fault}. Restore it from a backup, or let the next `bioquad run` or `bioquad import` replace it"
            ),
            Finding::Dispensable(fault, path) => tracing::error!(
                "{what}: {fault}. It is no longer published; restore it from a backup, or delete {}",
                path.display()
            ),
            Finding::DamagedDownload(path) => {
                tracing::error!(
                    "{what}: {} was damaged, and is deleted; the next run fetches it again",
                    path.display()
                )
            }
            Finding::Unlinked(fault) => tracing::error!("{fault}"),
        }
    }

    if findings.iter().any(|(_, finding)| finding.is_fault()) {
        Err(Exit::Reported)
    } else {
        Ok(())
    }
}
