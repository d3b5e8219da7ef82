//! `sources new`: drafts a source, and says what it understood.

use super::stdout::stdout;
use super::{Exit, Result};
use crate::display::write_aligned;
use crate::formats::{DecimalMark, Syntax};
use crate::home::Workspace;
use crate::rdfize::{DraftOptions, HeaderLine, SourceDraft, Understanding};
use crate::registry::SourceName;
use std::io::Write;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

/// Of columns, and of statements.
const MOST_SHOWN: usize = 60;

#[derive(clap::Args)]
pub struct NewArgs {
    /// The new source, which is also the prefix of its records
    name: SourceName,
    /// A table as text or as a workbook, or an OBO ontology; compressed or not
    #[arg(long, value_name = "FILE")]
    from: PathBuf,
    /// The sheet to read, if a workbook has several
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// What stands between cells: one character, `tab` or `whitespace`
    #[arg(long, value_parser = separator)]
    separator: Option<Syntax>,
    /// The decimal mark: `.` or `,`
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    decimal: Option<DecimalMark>,
    /// The line that names the columns
    #[arg(long, value_name = "NUMBER")]
    header_line: Option<NonZeroU64>,
    /// No line names the columns
    #[arg(long, conflicts_with = "header_line")]
    no_header: bool,
}

fn separator(text: &str) -> std::result::Result<Syntax, &'static str> {
    match text.as_bytes() {
        b"whitespace" => Ok(Syntax::Spaces),
        b"tab" | b"\\t" => Ok(Syntax::Quoted(b'\t')),
        [separator] if !b"\"\n\r".contains(separator) => Ok(Syntax::Quoted(*separator)),
        _ => Err("write one ASCII character, `tab` or `whitespace`"),
    }
}

fn decimal_mark(text: &str) -> std::result::Result<DecimalMark, &'static str> {
    match text {
        "." => Ok(DecimalMark::Point),
        "," => Ok(DecimalMark::Comma),
        _ => Err("write `.` or `,`"),
    }
}

pub fn run(args: &NewArgs, workspace: &Workspace) -> Result {
    let NewArgs { name, from, .. } = args;
    if workspace.catalogue.names().contains(name) {
        return Err(Exit::Usage(format!(
            "there is a source `{name}` already; choose another name"
        )));
    }

    let header = match args.header_line {
        Some(line) => HeaderLine::At(line.get()),
        None if args.no_header => HeaderLine::Absent,
        None => HeaderLine::Unknown,
    };
    let options = DraftOptions {
        sheet: args.sheet.clone(),
        syntax: args.separator,
        decimal: args.decimal,
        header,
    };
    let model = workspace.model(&workspace.settings.of_source(name));
    let draft = SourceDraft::of(name, from, &options, &model, &workspace.registry)?;

    // Standard output has only the paths, for scripts.
    for path in draft.save(workspace.home.path())? {
        writeln!(stdout(), "{}", path.display())?;
    }
    if let Some(understanding) = &draft.understanding {
        explain(understanding, workspace)?;
    }

    tracing::info!(
        "check both drafts, then: bioquad run {name} --input {}",
        shell_word(from)
    );
    Ok(())
}

fn explain(understanding: &Understanding, workspace: &Workspace) -> Result {
    let columns = understanding.columns.iter().map(|column| {
        let predicate = column.predicate.clone().unwrap_or_default();
        let example = column.examples.first().map(|example| shortened(example));
        vec![
            column.name.clone(),
            column.kind.clone(),
            predicate,
            example.unwrap_or_default(),
        ]
    });
    let header = ["column", "kind", "predicate", "example"].map(str::to_owned);
    let mut table = Vec::new();
    write_aligned(&header, &Vec::from_iter(columns), &mut table)?;
    section(
        &understanding.reading,
        String::from_utf8_lossy(&table).lines(),
    );

    let statements = understanding.first_record.iter().map(String::as_str);
    section("The first record:", statements);

    let join = workspace.join_example(understanding);
    section(&join.title, join.query.lines());

    tracing::info!("");
    for warning in &understanding.warnings {
        tracing::warn!("{warning}");
    }
    Ok(())
}

fn section<'a>(title: &str, mut lines: impl Iterator<Item = &'a str>) {
    tracing::info!("");
    tracing::info!("{title}");
    for line in lines.by_ref().take(MOST_SHOWN) {
        tracing::info!("  {line}");
    }

    let more = lines.count();
    if more > 0 {
        tracing::info!("  and {more} more");
    }
}

fn shortened(example: &str) -> String {
    const MOST_LETTERS: usize = 40;
    match example.char_indices().nth(MOST_LETTERS) {
        Some((end, _)) => format!("{}…", &example[..end]),
        None => example.to_owned(),
    }
}

fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_plain = text
        .chars()
        .all(|letter| letter.is_alphanumeric() || "/._-".contains(letter));
    if is_plain {
        text.into_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
