//! `export --format kgx`.

use super::map::with_lookup;
use super::{Exit, Result};
use crate::home::Workspace;
use crate::lookup::LookupError;
use crate::lookup::biology::kgx::LeftOut;
use crate::registry::SourceName;
use crate::sparql::QueryError;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use tempfile::TempDir;

const FILES: [&str; 3] = ["nodes.tsv", "edges.tsv", "left_out.tsv"];

pub fn export(sources: &[SourceName], folder: &Path, workspace: &Workspace) -> Result {
    let sources = workspace
        .catalogue
        .unbundled(sources, &workspace.home.sources()?);
    let failed = |error: io::Error| Exit::Failed(format!("{}: {error}", folder.display()));
    let unwritten = |error: LookupError| match error {
        LookupError::Query(QueryError::Output(error)) => failed(error),
        other => other.into(),
    };

    with_lookup(workspace, |lookup| {
        let biology = lookup.biology()?;
        let mut graph = biology.kgx(&sources)?;

        // An earlier export stays until all of this one is written.
        std::fs::create_dir_all(folder).map_err(failed)?;
        let draft = TempDir::new_in(folder).map_err(failed)?;
        let create =
            |name: &str| std::fs::File::create(draft.path().join(name)).map(BufWriter::new);
        let [nodes, edges, left_out] = FILES.map(|name| create(name).map_err(failed));
        let mut files = [nodes?, edges?, left_out?];

        let edges = graph.write_edges(&mut files[1]).map_err(unwritten)?;
        let nodes = graph.write_nodes(&mut files[0]).map_err(unwritten)?;
        write_left_out(&graph.left_out, &mut files[2]).map_err(failed)?;

        files
            .iter_mut()
            .try_for_each(Write::flush)
            .map_err(failed)?;
        for name in FILES {
            std::fs::rename(draft.path().join(name), folder.join(name)).map_err(failed)?;
        }

        let left_out: u64 = graph.left_out.0.values().sum();
        tracing::info!(
            "{nodes} nodes and {edges} edges written as KGX; left_out.tsv counts the {left_out} that have no Biolink meaning"
        );
        Ok(())
    })
}

fn write_left_out(left_out: &LeftOut, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "count\twhat")?;
    left_out
        .0
        .iter()
        .try_for_each(|(what, count)| writeln!(out, "{count}\t{what}"))
}
