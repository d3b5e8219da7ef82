//! Rows of text under a header, for a terminal, a spreadsheet or a program.

use super::write_aligned;
use std::borrow::Cow;
use std::io::{self, Write};

pub struct Sheet {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum SheetFormat {
    Table,
    Csv,
    Tsv,
    Json,
}

impl SheetFormat {
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Table => "text/plain; charset=utf-8",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Tsv => "text/tab-separated-values; charset=utf-8",
            Self::Json => "application/json",
        }
    }
}

impl Sheet {
    /// Puts an apostrophe before text that a spreadsheet would run. A signed number is no formula.
    pub fn guard_formulas(&mut self) {
        for cell in self.rows.iter_mut().flatten() {
            let is_formula = cell.starts_with(['\t', '\r', '\n'])
                || cell.trim_start().starts_with(['=', '+', '-', '@']);
            if is_formula && !cell.parse::<f64>().is_ok_and(f64::is_finite) {
                cell.insert(0, '\'');
            }
        }
    }

    pub fn write(&self, format: SheetFormat, out: &mut impl Write) -> io::Result<()> {
        let mut lines = std::iter::once(&self.header).chain(&self.rows);
        match format {
            SheetFormat::Table => write_aligned(&self.header, &self.rows, out).map(drop),
            SheetFormat::Json => self.write_json(out),
            SheetFormat::Tsv => lines.try_for_each(|cells| write_tsv_row(cells, out)),
            SheetFormat::Csv => lines.try_for_each(|cells| {
                let cells: Vec<_> = cells.iter().map(|cell| csv_cell(cell)).collect();
                write!(out, "{}\r\n", cells.join(","))
            }),
        }
    }

    /// A list of objects, whose keys are in the order of the columns.
    fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let quoted = |text: &str| serde_json::Value::from(text).to_string();

        write!(out, "[")?;
        for (index, row) in self.rows.iter().enumerate() {
            let members = self.header.iter().zip(row);
            let members: Vec<_> = members
                .map(|(key, cell)| format!("{}:{}", quoted(key), quoted(cell)))
                .collect();

            let comma = if index == 0 { "" } else { "," };
            write!(out, "{comma}\n{{{}}}", members.join(","))?;
        }
        writeln!(out, "\n]")
    }
}

/// TSV cannot hold a tab or a line break, so each becomes a space.
pub fn write_tsv_row(cells: &[impl AsRef<str>], out: &mut impl Write) -> io::Result<()> {
    let cells: Vec<_> = cells
        .iter()
        .map(|cell| cell.as_ref().replace(['\t', '\r', '\n'], " "))
        .collect();
    writeln!(out, "{}", cells.join("\t"))
}

fn csv_cell(text: &str) -> Cow<'_, str> {
    if text.contains([',', '"', '\r', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text.into()
    }
}
