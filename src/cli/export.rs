//! `export`.

use super::run::Memory;
use super::stdout::stdout;
use super::{Exit, Result};
use crate::formats::container::bare_name;
use crate::home::{Home, Workspace};
use crate::registry::SourceName;
use crate::release::export::{Export, ExportError, ExportFormat, is_gzipped, replace};
use crate::release::{Chain, ReleaseName};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(mut_arg("memory", |memory| memory.help("The budget for indexing the release, and for HDT [default: 2G]")))]
pub struct ExportArgs {
    /// A source that has a published release; for kgx, any number
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<SourceName>,
    /// What to write [default: from the output's name]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// The file to write, gzipped if it ends in .gz; or - for standard output; for kgx, a folder
    #[arg(long, short, value_name = "PATH")]
    output: PathBuf,
    /// Any retained release [default: the published one]
    #[arg(long)]
    release: Option<ReleaseName>,
    /// Escape quotes, backslashes and line breaks in HDT's literals, as pyhdtkit expects and hdt-cpp and hdt-java do not
    #[arg(long)]
    escape_literals: bool,
    #[command(flatten)]
    memory: Memory,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Hdt,
    Parquet,
    Nt,
    Ttl,
    Nq,
    Kgx,
}

impl Format {
    /// `None` for the format of the dump, and for what is not RDF.
    fn other(self) -> Option<ExportFormat> {
        match self {
            Self::Hdt => Some(ExportFormat::Hdt),
            Self::Parquet => Some(ExportFormat::Parquet),
            Self::Nt => Some(ExportFormat::Nt),
            Self::Ttl => Some(ExportFormat::Ttl),
            Self::Nq | Self::Kgx => None,
        }
    }
}

/// The format to write, once the flags are known to agree and the output to lie outside what is published.
fn checked_format(args: &ExportArgs, home: &Home) -> Result<Format> {
    let format = args.format.or_else(|| format_of(&args.output));
    let format =
        format.ok_or_else(|| Exit::Usage("give --format: hdt, parquet, nt, ttl or nq".into()))?;
    if args.escape_literals && format != Format::Hdt {
        return Err(Exit::Usage("--escape-literals is for HDT only".into()));
    }

    if format == Format::Kgx && (args.release.is_some() || args.output.as_os_str() == "-") {
        return Err(Exit::Usage(
            "kgx is written from what is published, into a folder".into(),
        ));
    }

    let is_published = ["releases", "store"]
        .iter()
        .any(|folder| is_within(&args.output, &home.path().join(folder)));
    if is_published {
        return Err(Exit::Usage(format!(
            "{}: what is published is never changed; `formats` in bioquad.toml adds files to each new release",
            args.output.display()
        )));
    }
    Ok(format)
}

pub fn run(args: &ExportArgs, workspace: Workspace) -> Result {
    let workspace = args.memory.apply(workspace)?;
    let format = checked_format(args, &workspace.home)?;
    if format == Format::Kgx {
        return super::kgx::export(&args.sources, &args.output, &workspace);
    }
    let [source] = &args.sources[..] else {
        return Err(Exit::Usage(
            "only --format kgx takes several sources".into(),
        ));
    };

    let history = workspace.history(source)?;
    let release = match args.release {
        Some(name) => history.get(name)?,
        None => history.published()?,
    };

    let report = release.report()?;
    let memory = workspace.settings.memory.0;
    let Some(format) = format.other() else {
        write_dump(&history.chain(release)?, &args.output, memory)?;
        tracing::info!(
            "{}: {} quads of release {} written as N-Quads",
            source,
            report.quads,
            release.name
        );
        return Ok(());
    };

    let base = &report.base;
    let export = Export {
        segment: &workspace.home.data_of(release, memory)?,
        base,
        source,
        description: &release.description(base)?,
        memory,
        escape_literals: args.escape_literals,
    };

    let count = if args.output.as_os_str() == "-" {
        export.write(format, &mut stdout())?
    } else {
        export.write_file(format, &args.output)?
    };

    let unit = if format == ExportFormat::Parquet {
        "rows"
    } else {
        "triples"
    };
    tracing::info!(
        "{}: {count} {unit} of release {} written as {}",
        source,
        release.name,
        format.title()
    );
    Ok(())
}

fn write_dump(chain: &Chain, output: &Path, memory: usize) -> std::result::Result<(), ExportError> {
    if output.as_os_str() == "-" {
        return chain.write_nquads(stdout());
    }

    replace(output, |file| {
        if is_gzipped(output) {
            chain.write_dump(file, memory)
        } else {
            chain.write_nquads(file)
        }
    })
}

fn format_of(path: &Path) -> Option<Format> {
    let name = bare_name(path.to_str()?);
    let (_, extension) = name.rsplit_once('.')?;
    clap::ValueEnum::from_str(extension, false).ok()
}

fn is_within(file: &Path, folder: &Path) -> bool {
    // A file that does not exist yet goes by its folder.
    let resolved = file
        .canonicalize()
        .or_else(|_| file.with_file_name(".").canonicalize());

    match (resolved, folder.canonicalize()) {
        (Ok(file), Ok(folder)) => file.starts_with(folder),
        _ => false,
    }
}

impl From<ExportError> for Exit {
    fn from(error: ExportError) -> Self {
        match error {
            ExportError::Output(error) => error.into(),
            ExportError::Usage(message) => Self::Usage(message),
            other => Self::Failed(other.to_string()),
        }
    }
}
