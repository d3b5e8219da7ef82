//! `run`, and its steps `fetch`, `convert`, `merge` and `publish`.

use super::outcomes::report;
use super::{Exit, Result, Terminal};
use crate::display::ByteSize;
use crate::home::{MergeStep, Workspace};
use crate::pipeline::{RunOptions, ShardOutcome, Steps};
use crate::rdfize::{Selection, Shard};
use crate::registry::SourceName;
use std::path::PathBuf;

const LEAST_MEMORY: ByteSize = ByteSize(1 << 20);

#[derive(clap::Subcommand)]
pub enum StepCommand {
    /// Fetch, convert, check and publish
    #[command(
        after_help = "Examples:\n  bioquad run hgnc go\n  bioquad run diseases\n  bioquad run taxonomy --input ./taxdump --memory 512M\n  bioquad run pubmed --linked-from hgnc,omim"
    )]
    Run(RunArgs),
    /// Download what has changed upstream
    #[command(after_help = "Example: bioquad fetch taxonomy")]
    Fetch(DownloadArgs),
    /// Make releases from downloaded or local files, without publishing them
    #[command(
        after_help = "Examples:\n  bioquad convert taxonomy\n  bioquad convert pubmed --shard 3/64"
    )]
    Convert(ShardArgs),
    /// Make one release from the shards that `convert --shard` left, without publishing it
    #[command(after_help = "Example: bioquad merge pubmed && bioquad publish pubmed")]
    Merge(MergeArgs),
    /// Check the converted releases, and publish those that pass
    #[command(after_help = "Example: bioquad publish taxonomy --accept-drop")]
    Publish(PublishArgs),
}

impl StepCommand {
    pub fn run(self, workspace: Workspace, terminal: &Terminal) -> Result {
        match self {
            Self::Run(args) => run(args, Steps::All, workspace, terminal),
            Self::Fetch(args) => run(args.into(), Steps::Fetch, workspace, terminal),
            Self::Convert(ShardArgs {
                convert,
                shard: None,
            }) => run(convert.into(), Steps::Convert, workspace, terminal),
            Self::Convert(ShardArgs {
                convert,
                shard: Some(shard),
            }) => convert_shard(convert, shard, workspace, terminal),
            Self::Merge(args) => match args.step {
                Some(step) => merge_step(&args, step, workspace),
                None => run(args.into(), Steps::Merge, workspace, terminal),
            },
            Self::Publish(args) => run(args.into(), Steps::Publish, workspace, terminal),
        }
    }
}

#[derive(clap::Args, Default)]
pub struct Memory {
    /// The budget for building indexes [default: 2G]
    #[arg(long, value_name = "SIZE")]
    memory: Option<ByteSize>,
}

impl Memory {
    pub fn apply(&self, mut workspace: Workspace) -> Result<Workspace> {
        workspace.settings.memory = self.memory.unwrap_or(workspace.settings.memory);
        if workspace.settings.memory < LEAST_MEMORY {
            return Err(Exit::Usage(
                "the memory budget must be at least 1M; did you leave out the unit?".into(),
            ));
        }
        Ok(workspace)
    }
}

/// The flags of every command that makes a release.
#[derive(clap::Args, Default)]
pub struct Building {
    #[command(flatten)]
    pub memory: Memory,
    /// Make a release even if nothing has changed
    #[arg(long)]
    pub force: bool,
    /// Leave out the full-text index; `bif:contains` then scans
    #[arg(long)]
    pub no_text_index: bool,
}

#[derive(clap::Args, Default)]
pub struct FetchArgs {
    /// Sources or bundles from `bioquad sources` [default: those listed in bioquad.toml]
    #[arg(value_name = "SOURCE")]
    sources: Vec<SourceName>,
    /// Only these files, by the ids that `sources` lists or by their upstream names
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    files: Vec<String>,
}

#[derive(clap::Args, Default)]
pub struct ChosenRecords {
    /// Fetch only the records that this file names, one to a line
    #[arg(long, value_name = "FILE", conflicts_with = "files")]
    records: Option<PathBuf>,
    /// Fetch only the records that these published sources link to
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        conflicts_with = "files"
    )]
    linked_from: Vec<SourceName>,
}

// All flags of `fetch`. `convert` shares those in `FetchArgs`.
#[derive(clap::Args)]
pub struct DownloadArgs {
    #[command(flatten)]
    fetch: FetchArgs,
    #[command(flatten)]
    chosen: ChosenRecords,
}

#[derive(clap::Args, Default)]
pub struct ConvertArgs {
    #[command(flatten)]
    fetch: FetchArgs,
    /// A folder that replaces the download: files under their upstream names, packed or not
    #[arg(long, value_name = "DIR")]
    input: Option<PathBuf>,
    #[command(flatten)]
    building: Building,
}

// All flags of `convert`. `run` shares those in `ConvertArgs`, and takes no `--shard`.
#[derive(clap::Args)]
pub struct ShardArgs {
    #[command(flatten)]
    convert: ConvertArgs,
    /// Convert only part K of N of one source, beside the other parts; `merge` joins them
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
}

#[derive(clap::Args)]
pub struct MergeArgs {
    /// The source whose shards are all converted
    source: SourceName,
    /// The files that the release must be made of [default: as given to the shards]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    files: Vec<String>,
    /// The folder that the release must be made of [default: as given to the shards]
    #[arg(long, value_name = "DIR")]
    input: Option<PathBuf>,
    /// Take only this step ahead of the merge, so that its work is spread over machines
    #[arg(long)]
    step: Option<MergeStep>,
    /// The range of that step to work on, beside the other ranges
    #[arg(long, value_name = "K/N", requires = "step")]
    range: Option<Shard>,
    #[command(flatten)]
    building: Building,
}

#[derive(clap::Args, Default)]
pub struct RunArgs {
    #[command(flatten)]
    convert: ConvertArgs,
    #[command(flatten)]
    chosen: ChosenRecords,
    /// Publish even if data was lost since the last release, or upstream has gone back
    #[arg(long)]
    accept_drop: bool,
}

#[derive(clap::Args)]
pub struct PublishArgs {
    /// The sources to publish [default: all that are converted and waiting]
    #[arg(value_name = "SOURCE")]
    sources: Vec<SourceName>,
    /// Publish even if data was lost since the last release, or upstream has gone back
    #[arg(long)]
    accept_drop: bool,
}

// Each step is a run with fewer flags. Those that it lacks keep their defaults.

impl From<ConvertArgs> for RunArgs {
    fn from(convert: ConvertArgs) -> Self {
        Self {
            convert,
            ..Self::default()
        }
    }
}

impl From<DownloadArgs> for RunArgs {
    fn from(args: DownloadArgs) -> Self {
        let mut run = Self::default();
        run.convert.fetch = args.fetch;
        run.chosen = args.chosen;
        run
    }
}

impl From<MergeArgs> for RunArgs {
    fn from(args: MergeArgs) -> Self {
        let MergeArgs {
            source,
            files,
            input,
            building,
            ..
        } = args;
        ConvertArgs {
            fetch: FetchArgs {
                sources: vec![source],
                files,
            },
            input,
            building,
        }
        .into()
    }
}

impl From<PublishArgs> for RunArgs {
    fn from(args: PublishArgs) -> Self {
        let mut run = Self::default();
        run.convert.fetch.sources = args.sources;
        run.accept_drop = args.accept_drop;
        run
    }
}

fn run(args: RunArgs, steps: Steps, workspace: Workspace, terminal: &Terminal) -> Result {
    let RunArgs {
        convert,
        chosen,
        accept_drop,
    } = args;
    let ConvertArgs {
        fetch,
        input,
        building,
    } = convert;
    let FetchArgs { sources, files } = fetch;
    let workspace = building.memory.apply(workspace)?;
    let sources = chosen_sources(sources, steps, accept_drop, &workspace)?;

    if matches!(steps, Steps::Merge | Steps::Publish) {
        workspace.existing()?;
    }
    if sources.is_empty() {
        tracing::info!("no release waits to be published");
    }

    // A mistyped file is wrong usage, and is told before any source runs.
    if !files.is_empty() {
        for source in &sources {
            Selection::new(&workspace.catalogue.get(source)?, &files)?;
        }
    }

    let options = RunOptions {
        steps,
        input,
        files,
        records: chosen.records,
        linked_from: chosen.linked_from,
        force: building.force,
        accept_drop,
        no_text_index: building.no_text_index,
    };
    if options.chooses_records() {
        for source in &sources {
            workspace.check_choice(source, &options)?;
        }
    }

    let outcomes = workspace
        .pipeline(terminal.progress())?
        .run(&sources, &options)?;
    report(outcomes)
}

fn merge_step(args: &MergeArgs, step: MergeStep, workspace: Workspace) -> Result {
    let MergeArgs {
        source,
        range,
        building,
        ..
    } = args;
    if step.has_ranges() != range.is_some() {
        let rule = if step.has_ranges() {
            "needs"
        } else {
            "takes no"
        };
        return Err(Exit::Usage(format!(
            "--step {} {rule} --range",
            step.name()
        )));
    }

    let workspace = building.memory.apply(workspace)?;
    workspace.existing()?;
    if workspace.take_merge_step(source, step, *range, building.no_text_index)? {
        tracing::info!("{source}: the step {} is done", step.name());
    } else {
        tracing::info!("{source}: nothing to merge");
    }
    Ok(())
}

fn convert_shard(
    args: ConvertArgs,
    shard: Shard,
    workspace: Workspace,
    terminal: &Terminal,
) -> Result {
    let ConvertArgs {
        fetch: FetchArgs { sources, files },
        input,
        building,
    } = args;
    let [source] = &sources[..] else {
        return Err(Exit::Usage("with --shard, name exactly one source".into()));
    };

    let workspace = building.memory.apply(workspace)?;
    workspace.catalogue.expect(source)?;

    let options = RunOptions {
        input,
        files,
        force: building.force,
        no_text_index: building.no_text_index,
        ..RunOptions::default()
    };

    let progress = terminal.progress();
    let outcome = workspace.convert_shard(source, shard, &options, &progress);
    progress.finish_and_clear();

    match outcome? {
        ShardOutcome::Converted { quads } => {
            tracing::info!("{source}: converted shard {shard}: {quads} quads")
        }
        ShardOutcome::Kept => tracing::info!("{source}: shard {shard} is converted already"),
        ShardOutcome::Needless => {
            tracing::info!("{source}: nothing new for shard {shard}; this input has a release")
        }
    }
    Ok(())
}

/// The sources that were named, singly or in bundles, or else those that the step takes by default.
fn chosen_sources(
    named: Vec<SourceName>,
    steps: Steps,
    accept_drop: bool,
    workspace: &Workspace,
) -> Result<Vec<SourceName>> {
    // What is in the home can be published even if the catalogue does not have its source.
    let present = if steps == Steps::Publish {
        workspace.home.sources()?
    } else {
        Vec::new()
    };
    if !matches!(steps, Steps::Merge | Steps::Publish) {
        refuse_settings_of_bundles(&named, workspace)?;
    }

    let sources = workspace.catalogue.unbundled(&named, &present);
    for source in &sources {
        workspace.catalogue.expect_among(source, &present)?;
    }

    match steps {
        _ if !sources.is_empty() => Ok(sources),
        Steps::Publish => waiting(present, accept_drop, workspace),
        _ => listed_in_settings(workspace),
    }
}

/// A bundle only names sources, so a `mirror` or `input` in its table would be passed over.
fn refuse_settings_of_bundles(named: &[SourceName], workspace: &Workspace) -> Result {
    let bundles = workspace.catalogue.bundles();

    for (name, settings) in &workspace.settings.sources {
        let is_run = named.is_empty() || named.contains(name);
        let bundle = bundles.iter().find(|bundle| bundle.name == name.as_str());

        if let Some(bundle) = bundle.filter(|_| is_run && *settings != Default::default()) {
            return Err(Exit::Usage(format!(
                "[sources.{name}] in bioquad.toml is a bundle, which takes no settings; \
                 put them in the tables of its sources: {}",
                bundle.sources.join(", ")
            )));
        }
    }
    Ok(())
}

/// Those with a release that could be published now.
fn waiting(
    sources: Vec<SourceName>,
    accept_drop: bool,
    workspace: &Workspace,
) -> Result<Vec<SourceName>> {
    let mut waiting = Vec::new();
    for source in sources {
        let history = workspace.home.history(&source)?;
        if history.pending.is_some() || (accept_drop && history.held.is_some()) {
            waiting.push(source);
        }
    }
    Ok(waiting)
}

fn listed_in_settings(workspace: &Workspace) -> Result<Vec<SourceName>> {
    let listed = &workspace.settings.sources;
    if listed.is_empty() {
        let file = workspace.home.path().join("bioquad.toml");
        return Err(Exit::Usage(format!(
            "name a source, or list some in {} as `sources = [\"hgnc\"]`",
            file.display()
        )));
    }
    Ok(workspace.listed_sources())
}
