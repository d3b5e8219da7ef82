//! `push`.

use super::{Exit, Result, Terminal};
use crate::display::ByteSize;
use crate::fetch::{SecretPlace, Secrets};
use crate::home::{Home, Workspace};
use crate::registry::SourceName;
use crate::release::export::{Push, Remote, RemoteOptions};
use crate::release::{Release, ReleaseError};
use std::fs::{File, TryLockError};
use std::path::PathBuf;
use std::time::Duration;

pub const EXAMPLES: &str = "Examples:
  bioquad push hgnc --to http://localhost:7879/store
  bioquad push hgnc --to http://localhost:8890/sparql-graph-crud-auth --user dba";

const PASSWORD: &str = "BIOQUAD_PUSH_PASSWORD";

// Addresses are plain text here, because clap would repeat one that it refuses, password and all.
#[derive(clap::Args)]
pub struct PushArgs {
    /// A source that has a published release
    source: SourceName,
    /// The store's Graph Store Protocol address
    #[arg(long, value_name = "URL")]
    to: String,
    /// Its SPARQL query address [default: known for Virtuoso and Oxigraph]
    #[arg(long, value_name = "URL")]
    query_url: Option<String>,
    /// Its SPARQL update address [default: known for Virtuoso and Oxigraph]
    #[arg(long, value_name = "URL")]
    update_url: Option<String>,
    /// Log in by Basic or Digest, as the store asks
    #[arg(long, env = "BIOQUAD_PUSH_USER", hide_env_values = true)]
    user: Option<String>,
    /// The file that holds the password [default: $BIOQUAD_PUSH_PASSWORD, else <home>/secrets/BIOQUAD_PUSH_PASSWORD]
    #[arg(
        long,
        value_name = "FILE",
        env = "BIOQUAD_PUSH_PASSWORD_FILE",
        hide_env_values = true
    )]
    password_file: Option<PathBuf>,
    /// How much text goes in one request
    #[arg(long, value_name = "SIZE", default_value = "8M")]
    batch_size: ByteSize,
    /// How long to wait for each answer
    #[arg(long, value_name = "SECONDS", default_value_t = 7200, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
}

pub fn run(args: PushArgs, workspace: &Workspace, terminal: &Terminal) -> Result {
    let PushArgs {
        source,
        to,
        query_url,
        update_url,
        user,
        password_file,
        batch_size,
        timeout,
    } = args;

    let password = password(password_file, &workspace.home)?;
    let timeout = Duration::from_secs(timeout.into());
    let remote = Remote::new(RemoteOptions {
        graph_url: to,
        query_url,
        update_url,
        user,
        password,
        timeout,
    })?;

    let history = workspace.history(&source)?;
    let release = history.published()?;
    let _lock = lock(release)?;
    let report = release.report()?;
    if !report.about.redistributable || workspace.catalogue.restricts(&source) {
        tracing::warn!("{source} may not be redistributed, so keep that store from the public");
    }

    let home = &workspace.home;
    let memory = workspace.settings.memory.0;
    let segments = [
        home.data_of(release, memory)?,
        home.metadata_of(release, memory)?,
    ];
    let progress = terminal.progress();
    let push = Push {
        remote: &remote,
        base: &report.base,
        source: &source,
        batch_bytes: batch_size.0,
        progress: &progress,
    };
    let pushed = push.run(&segments);
    progress.finish_and_clear();

    let quads = pushed?;
    tracing::info!(
        "{source}: {quads} quads of release {} are in {}",
        release.name,
        remote.shown()
    );
    Ok(())
}

fn password(file: Option<PathBuf>, home: &Home) -> Result<Option<String>> {
    let place = file.map_or_else(
        || Secrets::in_folder(&home.secrets()).place(PASSWORD),
        SecretPlace::NamedFile,
    );
    // The store may need no login, so a folder of secrets that is closed to this user is no fault.
    if matches!(&place, SecretPlace::UsualFile(file) if !file.exists()) {
        return Ok(None);
    }

    // The path is not repeated, in case the password itself was given in its place.
    let bytes = place
        .read()
        .map_err(|error| Exit::Failed(format!("the password's file: {error}")))?;
    bytes
        .map(String::from_utf8)
        .transpose()
        .map_err(|_| Exit::Failed("the password is not UTF-8 text".into()))
}

/// Two pushes of one source would share their staging graphs. Runs are not held up, and nothing is written.
fn lock(release: &Release) -> Result<File> {
    let folder = release.folder.parent().unwrap_or(&release.folder);
    let file = File::open(folder).map_err(ReleaseError::io(folder))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(Exit::Locked(format!(
            "another push of {} is at work; try again when it has finished",
            release.source
        ))),
        // NFS cannot lock a folder.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}
