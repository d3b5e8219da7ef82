//! Works out, from the start of a file, how it is separated and where each declared column is.
//!
//! Each of the first lines is tried as a header, in the declared syntax and in those of spreadsheets, and the one that
//! names the most columns wins. A file without a header must have the declared number of cells in most rows.

use super::cells::{Cells, Syntax};
use super::header::{
    Candidate, MAX_PREAMBLE_LINES, TELLING_NAMES, best_header, column_at, column_name, comparable,
    continue_header, locate_columns, read_opening,
};
use super::{HeaderRule, Table};
use crate::display::excerpt;
use crate::formats::{FormatError, TextReader};
use std::collections::BTreeMap;

/// A file that lacks more is a chosen few of the columns, as a custom download is.
const MAX_ABSENT_COLUMNS: usize = 10;
const SAMPLE_ROWS: usize = 200;
const MAX_NAMES_SHOWN: usize = 200;

pub struct Layout {
    pub syntax: Syntax,
    /// For each declared column, its position in a row.
    pub positions: Vec<Option<usize>>,
    /// Empty in a file that has none.
    pub header: Vec<String>,
    /// The positions of columns that were not declared.
    pub unknown: Vec<usize>,
    /// The numbers of cells that a row may have, ascending.
    pub widths: Vec<usize>,
    /// Whether the file leaves out the empty cells at the end of its rows.
    pub ragged: bool,
}

impl Layout {
    /// The most cells that a row may have.
    pub fn width(&self) -> usize {
        self.widths.last().copied().unwrap_or(0)
    }
}

/// Leaves `input` at the first row.
pub fn detect(table: &Table, input: &mut TextReader<'_>) -> Result<Layout, FormatError> {
    read_opening(input)?;
    if !table.version_markers.is_empty() {
        input.findings.version = stated_version(table, input.pending());
    }

    if table.skipped_lines > 0 {
        let skipped = input
            .whole_lines()
            .split_inclusive('\n')
            .take(table.skipped_lines);
        input.take(skipped.map(str::len).sum(), ());
    }

    let best = if table.header == HeaderRule::Absent {
        None
    } else {
        best_header(table, &syntaxes(table, input), input.pending())
    };
    match best {
        Some(header) if header.missing.is_empty() => with_header(table, input, header),
        Some(header) if header.known >= TELLING_NAMES || table.header == HeaderRule::Required => {
            let missing = header.missing.join(", ");
            let found = excerpt_list(&header.names);
            let advice = advice_on_row_names(table, &header, input.pending());
            Err(input.error(
                header.start,
                format_args!(
                    "the required column {missing} is missing; the columns found are {found}{advice}"
                ),
            ))
        }
        _ => without_header(table, input),
    }
}

/// What to write in a mapping if the column that a header lacks may be the first, which has no heading.
fn advice_on_row_names(table: &Table, header: &Candidate, text: &str) -> &'static str {
    if header.known == 0 {
        ""
    } else if header.names.first().is_some_and(String::is_empty) {
        "; if it is the first, give it aliases = [\"column 1\"] in the mapping"
    } else if has_row_names(table, header, text) {
        "; if it is the first, which has no heading, give it aliases = [\"column 1\"] and set row_names = true in the mapping"
    } else {
        ""
    }
}

/// Whether the rows all have one cell more than the header, and most have a value in it.
fn has_row_names(table: &Table, header: &Candidate, text: &str) -> bool {
    let width = header.names.len() + 1;
    let rows = sample(table, header.syntax, width, &text[header.end..]);
    let is_filled = |row: &&Cells<'_>| row.last().is_some_and(|cell| !cell.trim().is_empty());

    rows.iter().all(|row| row.len() == width)
        && 2 * rows.iter().filter(is_filled).count() > rows.len()
}

fn stated_version(table: &Table, text: &str) -> Option<String> {
    let after_marker = |line| {
        table
            .version_markers
            .iter()
            .find_map(|marker| str::strip_prefix(line, marker))
    };
    let version = text
        .lines()
        .take(MAX_PREAMBLE_LINES)
        .find_map(after_marker)?;
    Some(version.trim().to_owned())
}

fn excerpt_list(names: &[String]) -> String {
    names
        .iter()
        .take(MAX_NAMES_SHOWN)
        .map(|name| excerpt(name))
        .collect::<Vec<_>>()
        .join(", ")
}

/// The declared syntax, then what a spreadsheet may have made of it.
fn syntaxes(table: &Table, input: &TextReader<'_>) -> Vec<Syntax> {
    if input.is_sheet() {
        return vec![Syntax::Sheet];
    }

    let others = [b'\t', b',', b';'].map(Syntax::Quoted);
    [table.syntax]
        .into_iter()
        .chain(others.into_iter().filter(|_| table.syntax != Syntax::Dump))
        .collect()
}

fn with_header(
    table: &Table,
    input: &mut TextReader<'_>,
    header: Candidate,
) -> Result<Layout, FormatError> {
    if !table.open_ended && has_row_names(table, &header, input.pending()) {
        input.notice("the rows have one cell more than the header; if they start with row names, set row_names = true in the mapping");
    }

    let Candidate {
        syntax,
        start,
        mut end,
        mut names,
        ..
    } = header;

    while names.last().is_some_and(String::is_empty)
        && column_at(table, "", names.len() - 1).is_none()
    {
        names.pop();
    }

    end += continue_header(table, syntax, &input.pending()[end..], &mut names);

    let (positions, unknown) =
        locate_columns(table, &names).map_err(|cause| input.error(start, cause))?;
    note_titles(table, input, start);
    note_unknown_columns(input, &names, &unknown);
    note_absent_columns(table, input, &positions);

    input.take(end, ());
    let rows = sample(table, syntax, names.len(), input.pending());
    let ragged = rows
        .iter()
        .all(|row| row.last().is_some_and(|cell| !cell.is_empty()));

    Ok(Layout {
        syntax,
        positions,
        widths: vec![names.len()],
        header: names,
        unknown,
        ragged,
    })
}

fn note_titles(table: &Table, input: &mut TextReader<'_>, header_start: usize) {
    let titles = input.pending()[..header_start]
        .lines()
        .filter(|line| {
            !table.is_comment(line) && !line.starts_with('#') && !comparable(line).is_empty()
        })
        .count();

    if titles > 0 {
        input.notice(format_args!(
            "{titles} line(s) above the header were passed over"
        ));
    }
}

fn note_unknown_columns(input: &mut TextReader<'_>, names: &[String], unknown: &[usize]) {
    let unknown: Vec<_> = unknown
        .iter()
        .map(|&position| column_name(&names[position], position))
        .collect();

    if !unknown.is_empty() {
        input.notice(format_args!(
            "unknown column {} is not converted",
            excerpt_list(&unknown)
        ));
    }
}

fn note_absent_columns(table: &Table, input: &mut TextReader<'_>, positions: &[Option<usize>]) {
    let absent: Vec<_> = table
        .columns
        .iter()
        .zip(positions)
        .filter(|(column, position)| position.is_none() && !column.retired)
        .map(|(column, _)| column.name.clone())
        .collect();

    if table.notes_absent_columns && (1..=MAX_ABSENT_COLUMNS).contains(&absent.len()) {
        input.notice(format_args!(
            "the header lacks the mapped column {}",
            excerpt_list(&absent)
        ));
    }
}

/// The first rows of `text`, without comments and blank ones.
pub fn sample<'a>(
    table: &Table,
    syntax: Syntax,
    width: usize,
    mut text: &'a str,
) -> Vec<Cells<'a>> {
    let mut rows = Vec::new();
    while !text.is_empty() && rows.len() < SAMPLE_ROWS {
        let mut cells = Cells::new();
        let length = syntax.row(text, width, &mut cells);
        if !table.is_comment(text)
            && !table.is_quoted_comment(&cells)
            && cells.iter().any(|cell| !cell.trim().is_empty())
        {
            rows.push(cells);
        }
        text = text.get(length + 1..).unwrap_or_default();
    }
    rows
}

fn is_all_quoted(rows: &[Cells<'_>]) -> bool {
    let is_quoted = |cell: &str| cell.len() > 1 && cell.starts_with('"') && cell.ends_with('"');
    !rows.is_empty()
        && rows
            .iter()
            .all(|row| row.first().is_some_and(|cell| is_quoted(cell)))
}

/// With no names to go by, the usual number of cells is all that shows whether the layout has changed.
fn without_header(table: &Table, input: &TextReader<'_>) -> Result<Layout, FormatError> {
    let columns = table
        .columns
        .iter()
        .filter(|column| column.positional)
        .count();
    let mut widths: Vec<_> = table.widths.iter().copied().chain([columns]).collect();
    widths.sort_unstable();
    widths.dedup();

    let text = input.pending();
    let fits = |syntax: &Syntax| {
        usual_width(table, *syntax, columns, &widths, text)
            .is_none_or(|width| widths.contains(&width))
    };
    // Read plainly, a file with every cell in quotes would have the right width and the wrong text.
    let allow_for_quotes = |syntax| match syntax {
        Syntax::Plain(separator) if is_all_quoted(&sample(table, syntax, columns, text)) => {
            Syntax::Quoted(separator)
        }
        other => other,
    };

    let syntaxes = syntaxes(table, input);
    let Some(syntax) = syntaxes.iter().copied().map(allow_for_quotes).find(fits) else {
        let found = usual_width(table, syntaxes[0], columns, &widths, text).unwrap_or(0);
        return Err(wrong_width(input, found, &widths));
    };

    Ok(Layout {
        syntax,
        positions: (0..columns).map(Some).collect(),
        header: Vec::new(),
        unknown: Vec::new(),
        widths,
        ragged: false,
    })
}

/// The number of cells that most of the first rows have in this syntax. `None` if there are no rows.
fn usual_width(
    table: &Table,
    syntax: Syntax,
    columns: usize,
    widths: &[usize],
    text: &str,
) -> Option<usize> {
    let rows = sample(table, syntax, columns, text);
    let is_padded = rows
        .iter()
        .flat_map(|row| row.iter().skip(columns))
        .all(|cell| cell.trim().is_empty());
    let is_trimmed = rows
        .iter()
        .all(|row| row.last().is_some_and(|cell| !cell.trim().is_empty()));

    let mut counts = BTreeMap::new();
    for row in rows {
        let width = if table.open_ended || is_padded {
            row.len().min(columns)
        } else {
            row.len()
        };
        *counts.entry(width).or_insert(0) += 1;
    }

    // Where empty last cells were trimmed, only the longest rows show the layout.
    let longest = counts.keys().next_back().copied().unwrap_or(0);
    if is_trimmed && syntax != Syntax::Dump && (widths[0]..=columns).contains(&longest) {
        return Some(columns);
    }

    counts
        .into_iter()
        .max_by_key(|&(width, count)| (count, widths.contains(&width)))
        .map(|(width, _)| width)
}

fn wrong_width(input: &TextReader<'_>, found: usize, widths: &[usize]) -> FormatError {
    let widths: Vec<_> = widths.iter().map(usize::to_string).collect();
    let expected = widths.join(" or ");

    let cut_off = input.at_end() && !input.pending().ends_with('\n');
    let cause = if cut_off {
        "the file is cut off, or its layout has changed"
    } else {
        "the layout has changed"
    };
    input.error(
        0,
        format_args!("{cause}: rows have {found} columns, where {expected} are expected"),
    )
}
