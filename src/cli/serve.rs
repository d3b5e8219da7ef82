//! `serve`.

use super::{Exit, Result};
use crate::display::ByteSize;
use crate::home::Workspace;
use crate::server::{self, ServeError};

#[derive(clap::Args, Default)]
pub struct ServeArgs {
    /// Where to listen; port 0 takes any free port [default: bind under [server] in bioquad.toml, else 127.0.0.1:7878]
    #[arg(long, value_name = "HOST:PORT")]
    pub bind: Option<String>,
    /// Evaluate every query afresh
    #[arg(long)]
    pub no_cache: bool,
    /// Accept standard SPARQL only, without Bio2RDF's dialect
    #[arg(long)]
    pub strict: bool,
}

pub fn run(args: &ServeArgs, mut workspace: Workspace) -> Result {
    let settings = &mut workspace.settings;
    settings.query.strict |= args.strict;
    if let Some(bind) = &args.bind {
        settings.server.bind.clone_from(bind);
    }
    if args.no_cache {
        settings.server.cache = ByteSize(0);
    }

    server::serve(workspace).map_err(|error| match error {
        ServeError::Address { .. } if args.bind.is_some() => Exit::Usage(error.to_string()),
        other => Exit::Failed(other.to_string()),
    })
}
