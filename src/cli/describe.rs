//! `describe`.

use super::map::with_lookup;
use super::stdout::stdout;
use super::{Exit, Result};
use crate::display::{SheetFormat, printable};
use crate::home::Workspace;
use crate::lookup::biology::description::{Description, Fact, Table, Value, Window};
use std::io::{self, BufWriter, IsTerminal, Write};

const SHOWN_ROWS: usize = 10;
const SHOWN_VALUES: usize = 30;

#[derive(clap::Args)]
pub struct DescribeArgs {
    /// An identifier, a symbol or a name
    id: String,
    /// Print all rows of this table, such as diseases, and nothing else
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// json has all rows; csv and tsv need --table [default: table; for --table in a pipe, tsv]
    #[arg(long, ignore_case = true)]
    format: Option<SheetFormat>,
    /// Put an apostrophe before text that a spreadsheet would run as a formula
    #[arg(long, requires = "table")]
    guard_formulas: bool,
}

pub fn run(args: &DescribeArgs, workspace: &Workspace) -> Result {
    let mut out = BufWriter::new(stdout());
    with_lookup(workspace, |lookup| {
        let biology = lookup.biology()?;
        let term = biology.find(&args.id)?;

        match (&args.table, args.format) {
            (Some(id), format) => {
                let mut sheet = biology.table(term, id, Window::first(usize::MAX))?.sheet();
                if args.guard_formulas {
                    sheet.guard_formulas();
                }

                let usual = if io::stdout().is_terminal() {
                    SheetFormat::Table
                } else {
                    SheetFormat::Tsv
                };
                sheet.write(format.unwrap_or(usual), &mut out)?;
            }
            (None, Some(SheetFormat::Json)) => {
                serde_json::to_writer(&mut out, &biology.describe(term, usize::MAX)?)
                    .map_err(io::Error::from)?;
                writeln!(out)?;
            }
            (None, None | Some(SheetFormat::Table)) => {
                write(&biology.describe(term, SHOWN_ROWS)?, &mut out)?
            }
            (None, Some(_)) => {
                return Err(Exit::Usage(
                    "csv and tsv hold one table; choose it with --table".into(),
                ));
            }
        }
        Ok(out.flush()?)
    })
}

fn write(description: &Description, out: &mut impl Write) -> io::Result<()> {
    let withdrawn = description.is_withdrawn.then(|| "withdrawn".to_owned());
    let notes = [&description.category, &description.species, &withdrawn];
    let notes: String = notes
        .into_iter()
        .flatten()
        .map(|note| format!(", {note}"))
        .collect();
    writeln!(
        out,
        "{}\n",
        printable(&format!("{} ({}{notes})", description.name, description.id))
    )?;

    let names = description
        .facts
        .iter()
        .map(|fact| fact.name.chars().count());
    let width = names.max().unwrap_or(0);
    for fact in &description.facts {
        writeln!(
            out,
            "{}",
            printable(&format!("{:width$}  {}", fact.name, listed(fact)))
        )?;
    }

    description
        .tables
        .iter()
        .try_for_each(|table| write_table(table, out))
}

fn listed(fact: &Fact) -> String {
    let shown = |value: &Value| match &value.id {
        Some(id) if *id != value.text => format!("{} ({id})", value.text),
        _ => value.text.clone(),
    };

    let mut values: Vec<_> = fact.values.iter().take(SHOWN_VALUES).map(shown).collect();
    if fact.total > values.len() {
        values.push(format!("and {} more", fact.total - values.len()));
    }
    values.join("; ")
}

fn write_table(table: &Table, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "\n{} ({})", table.title, table.total)?;
    table.sheet().write(SheetFormat::Table, out)?;

    if table.total > table.rows.len() {
        writeln!(out, "… `--table {}` prints all", table.id)?;
    }
    Ok(())
}
