//! `map`.

use super::stdout::stdout;
use super::{Exit, Result};
use crate::display::SheetFormat;
use crate::formats::TextReader;
use crate::home::{Generation, HomeError, Workspace};
use crate::lookup::biology::mapping::{MapRequest, inputs_of, parse_taxon};
use crate::lookup::{Lookup, LookupError};
use crate::sparql::Control;
use std::io::{BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

#[derive(clap::Args)]
pub struct MapArgs {
    /// Symbols, names or identifiers [default: read from standard input, one to a line]
    #[arg(value_name = "TERM")]
    terms: Vec<String>,
    /// Read terms from a file, one to a line; - is standard input
    #[arg(long, short)]
    file: Option<PathBuf>,
    /// The namespaces whose identifiers you want
    #[arg(long, value_name = "NS,NS", value_delimiter = ',')]
    to: Vec<String>,
    /// Take terms without a prefix as identifiers of this namespace
    #[arg(long, value_name = "NS")]
    from: Option<String>,
    /// Look in this species alone, by its NCBI Taxonomy number [default: any, and human is preferred]
    #[arg(long, value_parser = parse_taxon)]
    taxon: Option<u32>,
    /// How to write the rows [default: table on a terminal, else tsv]
    #[arg(long, ignore_case = true)]
    format: Option<SheetFormat>,
    /// Put an apostrophe before text that a spreadsheet would run as a formula
    #[arg(long)]
    guard_formulas: bool,
}

pub fn run(args: &MapArgs, workspace: &Workspace) -> Result {
    let listed = match &args.file {
        Some(path) => read_list(path)?,
        None if !args.terms.is_empty() => String::new(),
        None if std::io::stdin().is_terminal() => {
            return Err(Exit::Usage("give terms, or a file with -f".into()));
        }
        None => read_list(Path::new("-"))?,
    };
    let inputs: Vec<&str> = args
        .terms
        .iter()
        .map(String::as_str)
        .chain(inputs_of(&listed))
        .collect();

    let request = MapRequest {
        to: args.to.clone(),
        from: args.from.clone(),
        taxon: args.taxon,
    };
    let mapped = with_lookup(workspace, |lookup| {
        Ok(lookup.biology()?.map(&inputs, &request)?)
    })?;

    let mut sheet = mapped.sheet();
    if args.guard_formulas {
        sheet.guard_formulas();
    }

    let usual = if std::io::stdout().is_terminal() {
        SheetFormat::Table
    } else {
        SheetFormat::Tsv
    };
    let mut out = BufWriter::new(stdout());
    sheet.write(args.format.unwrap_or(usual), &mut out)?;
    out.flush()?;

    for note in &mapped.notes {
        tracing::warn!("{note}");
    }
    if mapped.rows.len() > 1 {
        tracing::info!("{}", mapped.tally());
    }
    Ok(())
}

fn read_list(path: &Path) -> Result<String> {
    let (name, mut bytes): (_, Box<dyn Read>) = if path.as_os_str() == "-" {
        ("standard input".to_owned(), Box::new(std::io::stdin()))
    } else {
        let name = path.display().to_string();
        let file =
            std::fs::File::open(path).map_err(|error| Exit::Failed(format!("{name}: {error}")))?;
        (name, Box::new(file))
    };

    let mut text =
        TextReader::new(&name, &mut bytes).map_err(|error| Exit::Failed(error.to_string()))?;
    text.fill(usize::MAX)
        .map_err(|error| Exit::Failed(error.to_string()))?;
    Ok(text.pending().to_owned())
}

/// Asks what is published, with no limit on time. A home with nothing in it is an empty store, so that the answer says what to run.
pub fn with_lookup<T>(
    workspace: &Workspace,
    ask: impl FnOnce(&Lookup<'_>) -> Result<T>,
) -> Result<T> {
    let store = match Generation::open(&workspace.home) {
        Err(HomeError::NoStore { .. }) => Generation::empty(&workspace.home)?,
        other => other?,
    };

    let summary = OnceLock::new();
    let control = Control::new(None);
    ask(&Lookup::new(workspace, &store, &summary, &control)?)
}

impl From<LookupError> for Exit {
    fn from(error: LookupError) -> Self {
        match error {
            LookupError::BadQuestion(message) => Self::Usage(message),
            other => Self::Failed(other.to_string()),
        }
    }
}
