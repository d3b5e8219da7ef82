//! `query`.

use super::run::Memory;
use super::stdout::stdout;
use super::{Exit, Result, Terminal};
use crate::formats::TextReader;
use crate::home::{Generation, Workspace};
use crate::lookup::Lookup;
use crate::pipeline::store_of_file;
use crate::sparql::{Control, Form, Inference, OutputFormat, on_large_stack};
use crate::store::Store;
use std::io::{BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

const OUTPUT_BUFFER_BYTES: usize = 64 << 10;

#[derive(clap::Args, Default)]
#[command(mut_arg("memory", |memory| memory.requires("data").help("The budget for reading --data [default: 2G]")))]
pub struct QueryArgs {
    /// The query [default: read from standard input]
    #[arg(value_name = "SPARQL", conflicts_with = "file")]
    text: Option<String>,
    /// Read the query from a file
    #[arg(long, short)]
    file: Option<PathBuf>,
    /// table, csv, tsv, json or xml; for CONSTRUCT and DESCRIBE also nt, nq, ttl, trig, rdf or jsonld
    /// [default: table on a terminal, else tsv or nt]
    #[arg(long)]
    format: Option<OutputFormat>,
    /// In CSV and TSV, put an apostrophe before text that a spreadsheet would run as a formula
    #[arg(long)]
    guard_formulas: bool,
    /// Run the query, and print its plan with estimated and actual rows in place of the answer
    #[arg(long)]
    explain: bool,
    /// Accept standard SPARQL only, without Bio2RDF's dialect
    #[arg(long)]
    strict: bool,
    /// Also match what follows from the data: rdfs, same-as, or both with a comma between them
    #[arg(long, value_name = "KINDS")]
    infer: Vec<Inference>,
    /// Stop after this long; 0 means never [default: timeout_seconds under [query] in bioquad.toml]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<f64>,
    /// Query this HDT file, or any other that `import` reads, in place of the published data
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    #[command(flatten)]
    memory: Memory,
}

impl QueryArgs {
    /// The flags that print a query's answer as a table.
    pub fn table_of(query: &str) -> Self {
        Self {
            text: Some(query.into()),
            format: Some(OutputFormat::Table),
            ..Self::default()
        }
    }

    fn output_format(&self, form: Form) -> OutputFormat {
        let usual = match form {
            Form::Graph => OutputFormat::N_TRIPLES,
            _ if std::io::stdout().is_terminal() => OutputFormat::Table,
            _ => OutputFormat::TSV,
        };

        let format = self.format.unwrap_or(usual);
        if self.guard_formulas {
            format.guarded()
        } else {
            format
        }
    }
}

fn seconds(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds| *seconds >= 0.0)
        .ok_or("expected a number of seconds, or 0 for no limit")
}

/// From the argument, the file or standard input, which `-` names too.
fn read_query(args: &QueryArgs, max_bytes: usize) -> Result<String> {
    let (name, mut bytes): (_, Box<dyn Read>) = match (args.text.as_deref(), &args.file) {
        (Some(text), _) if text != "-" && Path::new(text).is_file() => {
            return Err(Exit::Usage(format!(
                "{text} is a file; to run the query in it, put -f before its name"
            )));
        }
        (Some(text), _) if text != "-" => return Ok(text.to_owned()),
        (_, Some(path)) if path.as_os_str() != "-" => {
            let file = std::fs::File::open(path)
                .map_err(|error| Exit::Failed(format!("{}: {error}", path.display())))?;
            (path.display().to_string(), Box::new(file))
        }
        (None, None) if std::io::stdin().is_terminal() => {
            return Err(Exit::Usage("give a query, or a file with -f".into()));
        }
        _ => ("standard input".to_owned(), Box::new(std::io::stdin())),
    };

    let mut text =
        TextReader::new(&name, &mut bytes).map_err(|error| Exit::Failed(error.to_string()))?;
    // One byte over the limit is enough for the engine to refuse the query.
    text.fill(max_bytes.saturating_add(1))
        .map_err(|error| Exit::Failed(error.to_string()))?;
    Ok(text.pending().to_owned())
}

pub fn run(args: &QueryArgs, workspace: Workspace, terminal: &Terminal) -> Result {
    let mut workspace = args.memory.apply(workspace)?;
    let limits = &mut workspace.settings.query;
    limits.strict |= args.strict;
    limits.timeout_seconds = args.timeout.unwrap_or(limits.timeout_seconds);

    let Some(file) = &args.data else {
        return answer(args, &workspace);
    };

    let settings = &workspace.settings;
    let text = read_query(args, settings.query.max_bytes.0)?;
    let progress = terminal.progress();
    progress.set_message("reading the data");
    let store = store_of_file(file, &settings.base, settings.memory.0, &progress);
    progress.finish_and_clear();
    answer_on(&store?, &text, args, &workspace).map(drop)
}

pub fn answer(args: &QueryArgs, workspace: &Workspace) -> Result {
    let text = read_query(args, workspace.settings.query.max_bytes.0)?;
    let generation = Generation::open(&workspace.home)?;
    let is_empty = answer_on(&generation, &text, args, workspace)?;
    if is_empty {
        on_large_stack(|| print_hints(&generation, &text, workspace))?;
    }
    Ok(())
}

/// The answer is whole by now, so a failure here is not the query's.
fn print_hints(generation: &Generation, text: &str, workspace: &Workspace) {
    let summary = OnceLock::new();
    let control = Control::new(workspace.settings.query.timeout());

    let hints = Lookup::new(workspace, generation, &summary, &control)
        .and_then(|lookup| lookup.hints(text));
    for hint in hints.unwrap_or_default() {
        tracing::info!("hint: {hint}");
    }
}

/// Returns whether the answer is empty.
fn answer_on(store: &Store, text: &str, args: &QueryArgs, workspace: &Workspace) -> Result<bool> {
    let settings = &workspace.settings;
    let engine = workspace.engine(store);
    on_large_stack(|| {
        let mut query = engine.prepare(text)?;
        query.infer(args.infer.iter().copied().collect());
        let control = Control::new(settings.query.timeout());

        let mut out = BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, stdout());
        let is_empty = if args.explain {
            out.write_all(query.explain(&control)?.as_bytes())?;
            false
        } else {
            let rows = query.write(args.output_format(query.form()), &mut out, &control)?;
            rows == 0 && query.form() != Form::Boolean
        };

        out.flush()?;
        Ok(is_empty)
    })?
}
