//! Delimited text, with columns found by name where the file names them.

mod cells;
mod header;
mod layout;
mod row;
#[cfg(test)]
mod tests;

pub(crate) use cells::{Cells, Syntax};
pub(crate) use header::{column_name, read_opening};
pub use row::Row;

use super::limits::{Limit, separators};
use super::{Batch, Emit, Format, FormatError, Item, TextReader, count_lines};
use crate::display::excerpt;
use cells::{MAX_QUOTED_BYTES, OpenQuote, stood_in_quotes};
use header::comparable;
use layout::Layout;
use std::borrow::Cow;
use std::sync::Arc;

const MAX_ROW_BYTES: usize = 64 << 20;
const ROW_VALUES: Limit = Limit {
    most: 2_000_000,
    what: "cells, words and list items",
};

/// The warning for a comment that could as well be a record.
pub(crate) const ROW_AS_COMMENT: &str = "a line with all cells of a row was passed over as a comment; the mapping's `comment` says what starts one";

/// Whether a file has a header.
#[derive(Clone, Copy, PartialEq, Eq)]
enum HeaderRule {
    Required,
    Optional,
    Absent,
}

#[derive(Clone)]
struct Column {
    name: String,
    /// Its name and its aliases, as [`comparable`] gives them.
    spellings: Vec<String>,
    required: bool,
    /// Whether a file without a header has it.
    positional: bool,
    /// Only older files have it, so its absence is no news.
    retired: bool,
}

/// What a table is expected to look like. Unless told otherwise it has tabs, no quoting, and `#` before comments.
#[derive(Clone)]
pub struct Table {
    columns: Vec<Column>,
    header: HeaderRule,
    syntax: Syntax,
    /// The numbers of cells at which a row of a file without a header may stop short of optional columns.
    widths: Vec<usize>,
    comment: String,
    nulls: Vec<String>,
    unquoted_nulls: Vec<String>,
    /// Whether the header may lack a cell for the first column.
    row_names: bool,
    skipped_lines: usize,
    version_markers: Vec<String>,
    open_ended: bool,
    notes_absent_columns: bool,
}

impl Table {
    /// A table whose header names at least these columns, in any order.
    pub fn with_header(required: &[&str]) -> Self {
        let table = Self {
            columns: Vec::new(),
            header: HeaderRule::Required,
            syntax: Syntax::Plain(b'\t'),
            widths: Vec::new(),
            comment: "#".into(),
            nulls: Vec::new(),
            unquoted_nulls: Vec::new(),
            row_names: false,
            skipped_lines: 0,
            version_markers: Vec::new(),
            open_ended: false,
            notes_absent_columns: false,
        };
        table.required(required)
    }

    /// A table of exactly these columns, in this order.
    pub fn without_header(columns: &[&str]) -> Self {
        Self {
            header: HeaderRule::Absent,
            ..Self::with_header(columns)
        }
    }

    /// An NCBI `.dmp` file.
    pub(crate) fn dump(columns: &[&str]) -> Self {
        Self {
            syntax: Syntax::Dump,
            ..Self::without_header(columns)
        }
    }

    /// Further columns that every file must have.
    pub fn required(mut self, names: &[&str]) -> Self {
        let column = |name: &&str| Column {
            name: (*name).into(),
            spellings: vec![comparable(name)],
            required: true,
            positional: true,
            retired: false,
        };
        self.columns.extend(names.iter().map(column));
        self
    }

    /// Columns that may be absent. Without a header they come last, and are all present or all absent.
    pub fn optional(mut self, names: &[&str]) -> Self {
        let before = self.columns.len();
        self.widths.push(before);
        self = self.required(names);
        for column in &mut self.columns[before..] {
            column.required = false;
        }
        self
    }

    /// Optional columns that only a file with a header has. Declare them last.
    pub(crate) fn only_by_name(mut self, names: &[&str]) -> Self {
        let before = self.columns.len();
        self = self.required(names);
        for column in &mut self.columns[before..] {
            column.required = false;
            column.positional = false;
        }
        self
    }

    /// Lets a header leave out a column that a file without a header must have.
    pub(crate) fn dispensable(mut self, name: &str) -> Self {
        for column in &mut self.columns {
            if column.name == name {
                column.required = false;
            }
        }
        self
    }

    /// Marks an optional column as one that upstream has dropped.
    pub(crate) fn retired(mut self, name: &str) -> Self {
        for column in &mut self.columns {
            column.retired |= column.name == name;
        }
        self
    }

    /// Lets a row go on after its last column; see [`Row::surplus`].
    pub(crate) fn open_ended(self) -> Self {
        Self {
            open_ended: true,
            ..self
        }
    }

    /// Gives a notice of the optional columns that a header lacks.
    pub(crate) fn noting_absent_columns(self) -> Self {
        Self {
            notes_absent_columns: true,
            ..self
        }
    }

    /// Another name that the header may have for a declared column.
    pub fn alias(mut self, name: &str, other: &str) -> Self {
        for column in &mut self.columns {
            if column.name == name {
                column.spellings.push(comparable(other));
            }
        }
        self
    }

    /// Falls back on the declared order when the file has no header.
    pub(crate) fn header_optional(self) -> Self {
        Self {
            header: HeaderRule::Optional,
            ..self
        }
    }

    /// Sets the separator, an ASCII character, and whether cells may be wrapped in double quotes.
    pub fn separated(self, separator: u8, quoted: bool) -> Self {
        let separator = if separator.is_ascii() {
            separator
        } else {
            b'\t'
        };
        Self {
            syntax: if quoted {
                Syntax::Quoted(separator)
            } else {
                Syntax::Plain(separator)
            },
            ..self
        }
    }

    pub(crate) fn in_syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Lets the header be one cell shorter than the rows, as R writes it above row names.
    pub(crate) fn with_row_names(self, row_names: bool) -> Self {
        Self { row_names, ..self }
    }

    /// Passes over so many lines at the start of a file.
    pub(crate) fn skipping(self, skipped_lines: usize) -> Self {
        Self {
            skipped_lines,
            ..self
        }
    }

    /// A cell that means "no value" unless it is in quotes, as R's `NA`.
    pub(crate) fn unquoted_null(mut self, marker: &str) -> Self {
        self.unquoted_nulls.push(marker.into());
        self
    }

    /// What comment lines start with. Empty means that there are none.
    pub fn comment(self, start: &str) -> Self {
        Self {
            comment: start.into(),
            ..self
        }
    }

    /// A cell that means "no value".
    pub fn null(mut self, marker: &str) -> Self {
        self.nulls.push(marker.into());
        self
    }

    /// The upstream version is the rest of the first line that starts with `marker`, or with an earlier marker.
    pub fn version_after(mut self, marker: &str) -> Self {
        self.version_markers.push(marker.into());
        self
    }

    #[inline]
    fn is_comment(&self, line: &str) -> bool {
        // The first bytes settle nearly every row. They also keep an empty marker from matching any.
        line.as_bytes().first() == self.comment.as_bytes().first()
            && line.starts_with(&self.comment)
            && !line.is_empty()
    }

    /// A spreadsheet may put quotes around a comment, and pad it with empty cells.
    #[inline]
    fn is_quoted_comment(&self, cells: &Cells<'_>) -> bool {
        let is_alone = |rest: &[Cow<'_, str>]| {
            self.columns.len() > 1 && rest.iter().all(|cell| cell.is_empty())
        };
        cells
            .split_first()
            .is_some_and(|(first, rest)| self.is_comment(first) && is_alone(rest))
    }

    /// Whether a comment has a row's cells, and is not the names of the columns.
    #[cold]
    fn could_be_row(&self, layout: &Layout, comment: &str) -> bool {
        let mut cells = Cells::new();
        layout.syntax.row(comment, 0, &mut cells);

        let has_values = cells.iter().skip(1).any(|cell| !cell.trim().is_empty());
        let is_name = |cell: &Cow<'_, str>| header::column_spelt(self, cell).is_some();
        // Where there is no header, a comment often stands in for one.
        let may_be_heading =
            layout.header.is_empty() && (comment.starts_with("# ") || cells.iter().any(is_name));
        let repeats_header = cells.iter().map(|cell| cell.trim()).eq(&layout.header);

        cells.len() == layout.width() && has_values && !may_be_heading && !repeats_header
    }

    /// Empties the cells that are an unquoted null in `text`, from which they were read.
    fn clear_unquoted_nulls(&self, text: &str, cells: &mut Cells<'_>) {
        for cell in cells {
            let is_marker = self.unquoted_nulls.iter().any(|null| null == cell.trim());
            if is_marker && !stood_in_quotes(cell, text) {
                *cell = Cow::Borrowed("");
            }
        }
    }

    /// Reads the row or comment that `text` starts with, and returns its length. A comment has no cells.
    #[inline]
    fn next_row<'a>(&self, layout: &Layout, text: &'a str, cells: &mut Cells<'a>) -> usize {
        if self.is_comment(text) {
            cells.clear();
            return text.find('\n').unwrap_or(text.len());
        }
        layout.syntax.row(text, layout.width(), cells)
    }

    /// How much of the pending text is whole rows.
    fn whole_rows(
        &self,
        layout: &Layout,
        input: &mut TextReader<'_>,
    ) -> Result<usize, FormatError> {
        check_lines(input)?;

        let mut end = input.pending().rfind('\n').map_or(0, |at| at + 1);
        if layout.syntax.has_quotes() && input.pending().contains('"') {
            end = self.whole_quoted_rows(layout, input)?;
        } else if !input.at_end() {
            end = self.end_between_rows(layout, &input.pending()[..end]);
        }

        let text = input.pending();
        if !input.at_end() || text[end..].trim().is_empty() {
            return Ok(end);
        }

        let is_whole = self.is_whole_row(layout, &text[end..]);
        Ok(if is_whole { text.len() } else { end })
    }

    /// How many bytes of these whole lines make a batch that does not part the halves of a broken row.
    fn end_between_rows(&self, layout: &Layout, lines: &str) -> usize {
        let mut end = lines.len();
        let mut cells = Cells::new();

        while end > 0 {
            let start = lines[..end - 1].rfind('\n').map_or(0, |at| at + 1);
            self.next_row(layout, &lines[start..], &mut cells);

            let is_short = cells.len() > 1 && !layout.widths.contains(&cells.len());
            let may_continue =
                end == lines.len() || self.continues_on_next_line(layout, &cells, &lines[end..]);
            if !(is_short && may_continue) {
                break;
            }
            end = start;
        }
        end
    }

    /// As [`whole_rows`](Self::whole_rows), where a line feed may be inside a cell.
    fn whole_quoted_rows(
        &self,
        layout: &Layout,
        input: &mut TextReader<'_>,
    ) -> Result<usize, FormatError> {
        // The closing quote of the last cell has to be in sight.
        input.fill(input.pending().len().min(MAX_ROW_BYTES) + 4 * MAX_QUOTED_BYTES)?;
        let text = input.pending();
        let last_start = if input.at_end() {
            text.len()
        } else {
            text.len() - 2 * MAX_QUOTED_BYTES
        };

        let mut start = 0;
        let mut end = 0;
        let mut cells = Cells::new();
        while start < last_start {
            let next = start + self.next_row(layout, &text[start..], &mut cells) + 1;
            let rest = &text[start..];
            let can_read_on = !input.at_end() && rest.len() < MAX_ROW_BYTES;
            match layout.syntax.open_quote(rest, layout.width(), &cells) {
                OpenQuote::Overlong => return Err(overlong_cell(input, start)),
                OpenQuote::Undecided if can_read_on => break,
                _ if next > text.len() => break,
                _ => {}
            }
            check_row(input, start..next)?;
            start = next;

            let is_first_half = !layout.widths.contains(&cells.len())
                && self.continues_on_next_line(layout, &cells, &text[next..]);
            if !is_first_half || input.at_end() {
                end = next;
            }
        }
        Ok(end)
    }

    /// Whether a last row, which has no line feed, is all there.
    fn is_whole_row(&self, layout: &Layout, text: &str) -> bool {
        let mut cells = Cells::new();
        self.next_row(layout, text, &mut cells);
        let has_open_quote = cells
            .last()
            .is_some_and(|cell| cell.starts_with('"') && !text.ends_with('"'));

        match layout.syntax {
            Syntax::Dump => text.ends_with("\t|") && layout.widths.contains(&cells.len()),
            Syntax::Quoted(_) | Syntax::Spaces if has_open_quote => false,
            _ => cells.is_empty() || layout.widths.iter().any(|width| cells.len() >= *width),
        }
    }

    /// Whether a line break inside a cell has cut a row in two. The second half would have its cells in the wrong
    /// columns. Two trimmed rows may add up to a whole one too, but they start alike.
    fn continues_on_next_line(&self, layout: &Layout, cells: &Cells<'_>, rest: &str) -> bool {
        let mut next = Cells::new();
        self.next_row(layout, rest, &mut next);

        let (Some(first), Some(next_first)) = (cells.first(), next.first()) else {
            return false;
        };
        layout.syntax != Syntax::Spaces
            && cells.len() > 1
            && next.len() > 1
            && cells.len() + next.len() == layout.width() + 1
            && shape(first) != shape(next_first)
    }

    /// Why a row's number of cells makes it unreadable.
    fn misfit(&self, layout: &Layout, cells: &Cells<'_>) -> Option<String> {
        let has_required = || {
            let required = self
                .columns
                .iter()
                .zip(&layout.positions)
                .filter(|(column, _)| column.required);
            required
                .flat_map(|(_, position)| *position)
                .all(|position| position < cells.len())
        };

        let fits = match cells.get(layout.width()..) {
            Some(surplus) => self.open_ended || surplus.iter().all(|cell| cell.trim().is_empty()),
            // Between spaces, nothing shows which cell is missing.
            None if matches!(layout.syntax, Syntax::Dump | Syntax::Spaces) => false,
            // Editors and spreadsheets trim empty last cells. A single cell is more likely a stray line.
            None => cells.len() > 1 || (layout.ragged && has_required()),
        };
        if fits {
            return None;
        }

        let found = cells.len();
        let expected = layout.width();
        Some(format!(
            "{found} cells where {expected} are expected, starting {}",
            excerpt(&cells[0])
        ))
    }
}

fn overlong_cell(input: &TextReader<'_>, row_start: usize) -> FormatError {
    let limit = MAX_QUOTED_BYTES >> 20;
    input.error(
        row_start,
        format_args!("a quoted cell of the row that starts here is over the limit of {limit} MiB"),
    )
}

/// Holds each pending line to the limit, before any is split into cells.
fn check_lines(input: &TextReader<'_>) -> Result<(), FormatError> {
    let text = input.pending();
    if text.len() <= ROW_VALUES.most {
        return Ok(());
    }

    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
        check_row(input, start..end)?;
        start = end + 1;
    }
    Ok(())
}

#[inline]
fn check_row(input: &TextReader<'_>, range: std::ops::Range<usize>) -> Result<(), FormatError> {
    let row = &input.pending()[range.clone()];
    ROW_VALUES
        .check(row, separators(row))
        .map_err(|cause| input.error(range.start, cause))
}

/// What the cells of one column mostly share: whether they are empty, start with a digit, or are in lower case.
fn shape(cell: &str) -> [bool; 3] {
    let cell = cell.trim();
    [
        cell.is_empty(),
        cell.starts_with(|c: char| c.is_ascii_digit()),
        cell.starts_with(char::is_lowercase),
    ]
}

fn broken_row(cells: &Cells<'_>) -> String {
    format!(
        "it is half of a row with a line break in a cell, starting {}",
        excerpt(&cells[0])
    )
}

impl Format for Table {
    type Context = Arc<Layout>;
    type Record<'a> = Row<'a>;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, Self::Context>,
    ) -> Result<(), FormatError> {
        let layout = Arc::new(layout::detect(self, input)?);
        input.split(MAX_ROW_BYTES, emit, |input| {
            Ok((self.whole_rows(&layout, input)?, Arc::clone(&layout)))
        })?;
        Ok(())
    }

    fn parse(&self, batch: &Batch<Self::Context>, visit: &mut dyn FnMut(u64, Item<'_, Row<'_>>)) {
        let layout = &*batch.context;
        let mut text = &*batch.text;
        let mut next_line = batch.first_line;
        let mut cells = Cells::new();
        let mut is_second_half = false;

        while !text.is_empty() {
            let length = self.next_row(layout, text, &mut cells);
            let line = next_line;
            next_line += 1;
            let written = &text[..length];
            if layout.syntax.has_quotes() {
                next_line += count_lines(written);
            }
            text = text.get(length + 1..).unwrap_or_default();

            if cells.is_empty() && self.could_be_row(layout, written) {
                visit(line, Item::Warning(ROW_AS_COMMENT, written));
            }

            let repeats_header = cells.iter().map(|cell| cell.trim()).eq(&layout.header);
            if repeats_header
                || self.is_quoted_comment(&cells)
                || cells.iter().all(|cell| cell.trim().is_empty())
            {
                continue;
            }

            if is_second_half {
                is_second_half = false;
                visit(line, Item::Malformed(broken_row(&cells)));
                continue;
            }

            if !layout.widths.contains(&cells.len()) {
                is_second_half = self.continues_on_next_line(layout, &cells, text);
                let cause = if is_second_half {
                    Some(broken_row(&cells))
                } else {
                    self.misfit(layout, &cells)
                };
                if let Some(cause) = cause {
                    visit(line, Item::Malformed(cause));
                    continue;
                }
            }

            if !self.unquoted_nulls.is_empty() {
                self.clear_unquoted_nulls(written, &mut cells);
            }

            for &position in &layout.unknown {
                if cells.get(position).is_some_and(|cell| !cell.is_empty()) {
                    let kind = "a value in an unknown column is not converted";
                    let name = column_name(&layout.header[position], position);
                    visit(line, Item::Warning(kind, &name));
                }
            }

            let row = Row {
                table: self,
                layout,
                cells: &cells,
            };
            visit(line, Item::Record(&row));
        }
    }
}
