//! `sources`, and `sources new`.

use super::new_source::{self, NewArgs};
use super::stdout::stdout;
use super::terminal::{print_json, print_table};
use super::{Exit, Result};
use crate::display::ByteSize;
use crate::fetch::Address;
use crate::home::{Bundle, Workspace};
use crate::rdfize::Source;
use crate::registry::SourceName;
use indicatif::HumanBytes;
use serde_json::{Value, json};
use std::io::Write;

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
pub struct SourcesArgs {
    #[command(subcommand)]
    action: Option<Action>,
    /// Only these sources or bundles, with their files and how to get them
    #[arg(value_name = "SOURCE")]
    names: Vec<SourceName>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Ask each upstream address whether it answers
    #[arg(long)]
    check: bool,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Draft the provenance and mapping files of a source of your own, in the home folder
    #[command(after_help = "Example: bioquad sources new screen --from screen.csv")]
    New(NewArgs),
}

pub fn run(args: &SourcesArgs, workspace: &Workspace) -> Result {
    if let Some(Action::New(args)) = &args.action {
        return new_source::run(args, workspace);
    }

    let names = if args.names.is_empty() {
        Vec::from_iter(workspace.catalogue.names())
    } else {
        workspace.catalogue.unbundled(&args.names, &[])
    };
    for name in &names {
        workspace.catalogue.expect(name)?;
    }

    // A source whose files are faulty is reported, and the others are still listed.
    let read = |name| {
        workspace
            .catalogue
            .get(name)
            .inspect_err(|error| tracing::error!("{name}: {error}"))
            .ok()
    };
    let sources: Vec<_> = names.iter().filter_map(read).collect();

    let bundles = workspace.catalogue.bundles();
    if args.check {
        check(&sources, args.json, workspace)?;
    } else if args.json {
        let described = sources.iter().map(|source| describe(source, &bundles));
        print_json(&described.collect::<Vec<_>>())?;
    } else if args.names.is_empty() {
        list(&sources)?;
        list_bundles(&bundles, &sources)?;
    } else {
        list(&sources)?;
        sources.iter().try_for_each(list_files)?;
    }

    if sources.len() == names.len() {
        Ok(())
    } else {
        Err(Exit::Reported)
    }
}

fn describe(source: &Source, bundles: &[&Bundle]) -> Value {
    let provenance = &source.provenance;
    let files = provenance.files.iter().map(|file| {
        let url = file.url.as_deref().map(|url| Address::new(url).to_string());
        json!({
            "id": file.id,
            "names": file.names,
            "archives": file.archives,
            "url": url,
            "on_request": file.on_request,
            "size": file.size.map(|size| size.0),
        })
    });

    let mut value = json!(provenance.about());
    value["name"] = json!(source.name);
    value["status"] = json!(provenance.status);
    value["access"] = json!(provenance.access);
    value["options"] = json!(provenance.options);
    value["bundles"] = bundles
        .iter()
        .filter(|bundle| bundle.includes(&source.name))
        .map(|bundle| bundle.name)
        .collect();
    value["files"] = files.collect();
    value
}

fn list(sources: &[Source]) -> Result {
    let row = |source: &Source| {
        let about = source.provenance.about();
        let notes = [
            source.provenance.status.as_deref(),
            (!about.redistributable).then_some("not redistributable"),
        ];
        let note = Vec::from_iter(notes.into_iter().flatten()).join("; ");
        vec![
            source.name.to_string(),
            about.title,
            rough_size(&source.provenance.download_sizes()),
            about.license.unwrap_or_default(),
            note,
        ]
    };

    print_table(
        &["source", "title", "download", "licence", "note"],
        sources.iter().map(row),
    )
}

fn list_bundles(bundles: &[&Bundle], sources: &[Source]) -> Result {
    let row = |bundle: &&Bundle| {
        let sizes: Vec<_> = sources
            .iter()
            .filter(|source| bundle.includes(&source.name))
            .flat_map(|source| source.provenance.download_sizes())
            .collect();
        vec![
            bundle.name.to_owned(),
            bundle.question.to_owned(),
            rough_size(&sizes),
            bundle.sources.join(", "),
        ]
    };

    writeln!(stdout())?;
    print_table(
        &["bundle", "answers", "download", "sources"],
        bundles.iter().map(row),
    )?;
    Ok(writeln!(
        stdout(),
        "\n`bioquad run` takes sources and bundles. `bioquad sources NAME` shows their files, and how to get them."
    )?)
}

/// The sum of some downloads, which is only a lower bound if a size is unknown. Empty if all are.
fn rough_size(sizes: &[Option<ByteSize>]) -> String {
    let known = sizes.iter().flatten().map(|size| size.0 as f64);
    let megabytes = known.sum::<f64>() / f64::from(1 << 20);
    if megabytes == 0.0 {
        return String::new();
    }

    let bound = if sizes.contains(&None) {
        "over"
    } else {
        "about"
    };
    if megabytes < 1000.0 {
        format!("{bound} {:.0} MB", megabytes.max(1.0))
    } else {
        format!("{bound} {:.1} GB", megabytes / 1024.0)
    }
}

fn list_files(source: &Source) -> Result {
    if let Some(access) = &source.provenance.access {
        writeln!(stdout(), "\n{}: {access}", source.name)?;
    }

    writeln!(stdout())?;
    let rows = source.provenance.files.iter().map(|file| {
        let url = file.url.as_deref().map_or_else(
            || "only by --input".into(),
            |url| Address::new(url).to_string(),
        );
        let address = if file.on_request {
            format!("{url} (only by --files)")
        } else {
            url
        };
        let size = rough_size(&[file.size]);
        vec![file.id.clone(), file.names.join(", "), size, address]
    });

    print_table(
        &[&format!("{} file", source.name), "names", "size", "address"],
        rows,
    )
}

fn check(sources: &[Source], as_json: bool, workspace: &Workspace) -> Result {
    let mut probes = Vec::new();
    for source in sources {
        for probe in workspace.probe(source)? {
            probes.push((&source.name, probe));
        }
    }

    if as_json {
        let describe = |(source, probe): &(_, crate::pipeline::Probe)| {
            let size = probe.answer.as_ref().ok();
            let error = probe.answer.as_ref().err();
            json!({ "name": source, "url": probe.address, "ok": error.is_none(), "size": size, "error": error })
        };
        print_json(&probes.iter().map(describe).collect::<Vec<_>>())?;
    } else {
        let rows = probes.iter().map(|(source, probe)| {
            let answer = match &probe.answer {
                Ok(None) => "ok".to_owned(),
                Ok(Some(size)) => format!("ok, {}", HumanBytes(*size)),
                Err(error) => format!("FAILED: {error}"),
            };
            vec![source.to_string(), probe.address.clone(), answer]
        });
        print_table(&["source", "address", "answer"], rows)?;
    }

    if probes.iter().all(|(_, probe)| probe.answer.is_ok()) {
        Ok(())
    } else {
        Err(Exit::Reported)
    }
}
