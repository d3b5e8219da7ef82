//! `import`.

use super::outcomes::report;
use super::run::Building;
use super::{Result, Terminal};
use crate::home::Workspace;
use crate::pipeline::{ImportOptions, RunOptions};
use crate::registry::SourceName;
use oxrdf::NamedNode;
use oxrdfio::RdfFormat;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct ImportArgs {
    /// N-Quads, N-Triples, Turtle, TriG, RDF/XML, JSON-LD or HDT; compressed or not
    file: PathBuf,
    /// The source that it becomes. Quads keep their graphs; triples go in this source's data graph
    #[arg(long)]
    name: SourceName,
    /// nq, nt, ttl, trig, rdf, jsonld or hdt [default: from the file's name, else its content]
    #[arg(long, value_parser = parse_format)]
    format: Option<Format>,
    /// Leave out the statements that cannot be parsed, and list them in rejects.tsv
    #[arg(long)]
    skip_invalid: bool,
    /// Rewrite other providers' IRIs to namespace:identifier, with owl:sameAs back to each original
    #[arg(long)]
    normalize: bool,
    /// A title for the provenance graph
    #[arg(long)]
    title: Option<String>,
    /// The data's licence
    #[arg(long, value_name = "IRI", value_parser = |text: &str| NamedNode::new(text))]
    license: Option<NamedNode>,
    /// Keep the dump out of what `serve` offers for download
    #[arg(long)]
    not_redistributable: bool,
    /// Publish even if there are far fewer quads than in the last release
    #[arg(long)]
    accept_drop: bool,
    #[command(flatten)]
    building: Building,
}

/// `None` for HDT, which is always known by its content.
type Format = Option<RdfFormat>;

fn parse_format(name: &str) -> std::result::Result<Format, &'static str> {
    match RdfFormat::from_extension(name) {
        Some(format) => Ok(Some(format)),
        None if name.eq_ignore_ascii_case("hdt") => Ok(None),
        None => Err("expected nq, nt, ttl, trig, rdf, jsonld or hdt"),
    }
}

pub fn run(args: ImportArgs, workspace: Workspace, terminal: &Terminal) -> Result {
    let ImportArgs {
        file,
        name,
        format,
        skip_invalid,
        normalize,
        title,
        license,
        not_redistributable,
        accept_drop,
        building,
    } = args;

    let import = ImportOptions {
        format: format.flatten(),
        skip_invalid,
        normalize,
        title,
        license: license.map(NamedNode::into_string),
        not_redistributable,
    };
    let options = RunOptions {
        force: building.force,
        accept_drop,
        no_text_index: building.no_text_index,
        ..RunOptions::default()
    };

    let workspace = building.memory.apply(workspace)?;
    let outcomes = workspace
        .pipeline(terminal.progress())?
        .import(&file, &name, &import, &options)?;
    report(outcomes)
}
