//! Splits one row into cells.
//!
//! The `csv` crate would let a stray opening quote swallow the rows after it, and says nothing of where a
//! batch may be cut. Here a cell counts as quoted only if its closing quote also ends the cell.

use crate::formats::workbook;
use std::borrow::Cow;

/// How far a quoted cell may reach beyond its first line.
pub const MAX_QUOTED_BYTES: usize = 1 << 20;
/// In a narrower table, a row's worth of tabs is so few that a real cell may hold them.
const MIN_SWALLOWED_CELLS: usize = 4;
const BLANKS: [char; 2] = [' ', '\t'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// With this separator. A quote is an ordinary character.
    Plain(u8),
    /// With this separator. A cell may be wrapped in double quotes.
    Quoted(u8),
    /// With any run of spaces and tabs as the separator. A cell may be wrapped in double quotes.
    Spaces,
    /// The text that [`workbook`] makes of a sheet.
    Sheet,
    /// NCBI's `.dmp`: cells end with a tab and a bar.
    Dump,
}

pub type Cells<'a> = Vec<Cow<'a, str>>;

fn line_end(text: &str) -> usize {
    memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())
}

/// What became of a quote that opens a cell, and is not closed within [`MAX_QUOTED_BYTES`].
pub enum OpenQuote {
    /// There is none, or it is ordinary text.
    Stray,
    /// It is closed beyond the limit.
    Overlong,
    /// The text at hand does not show which.
    Undecided,
}

impl Syntax {
    /// Whether a row may go on after a line feed.
    pub fn has_quotes(self) -> bool {
        matches!(self, Self::Quoted(_) | Self::Spaces)
    }

    /// Reads the row that `text` starts with, and returns its length without the line feed.
    /// Quotes may join lines only into a row of at most `width` cells.
    #[inline]
    pub fn row<'a>(self, text: &'a str, width: usize, cells: &mut Cells<'a>) -> usize {
        self.row_within(text, width, MAX_QUOTED_BYTES, cells)
    }

    #[inline]
    fn row_within<'a>(
        self,
        text: &'a str,
        width: usize,
        reach: usize,
        cells: &mut Cells<'a>,
    ) -> usize {
        let line = &text[..line_end(text)];
        cells.clear();

        match self {
            Self::Quoted(separator) if memchr::memchr(b'"', line.as_bytes()).is_some() => {
                let length = quoted(text, separator, reach, cells);
                let is_one_line = length <= line.len();
                if is_one_line || (cells.len() <= width && !swallows_rows(cells, separator, width))
                {
                    return length;
                }

                // The quote was a stray one, so the row ends with its line.
                cells.clear();
                quoted(line, separator, reach, cells);
            }
            Self::Plain(separator) | Self::Quoted(separator) => {
                let mut start = 0;
                for end in memchr::memchr_iter(separator, line.as_bytes()).chain([line.len()]) {
                    cells.push(line[start..end].into());
                    start = end + 1;
                }
            }
            Self::Spaces => {
                let length = spaced(text, reach, cells);
                if length <= line.len() || cells.len() <= width {
                    return length;
                }

                cells.clear();
                spaced(line, reach, cells);
            }
            Self::Sheet => cells.extend(line.split('\t').map(workbook::unescape)),
            Self::Dump => dump_cells(line, cells),
        }
        line.len()
    }

    /// Judges the row that `text` starts with, which [`row`](Self::row) has read as `cells`.
    pub fn open_quote(self, text: &str, width: usize, cells: &Cells<'_>) -> OpenQuote {
        let is_closed_in = |text: &str, reach| Escape::Doubled.closing_quote(text, reach).is_some();
        let is_open = |cell: &Cow<'_, str>| {
            let inner = cell.trim_start_matches(' ').strip_prefix('"');
            inner.is_some_and(|inner| !is_closed_in(inner, MAX_QUOTED_BYTES))
        };
        if !cells.iter().any(is_open) {
            return OpenQuote::Stray;
        }

        let mut unlimited = Cells::new();
        let length = self.row_within(text, width, usize::MAX, &mut unlimited);
        if unlimited != *cells {
            return OpenQuote::Overlong;
        }

        let rest = &text[length..];
        let is_among_rows = self == Self::Quoted(b'\t') && holds_row(rest, width);
        if is_among_rows || is_closed_in(rest, usize::MAX) {
            OpenQuote::Stray
        } else {
            OpenQuote::Undecided
        }
    }
}

#[inline]
fn dump_cells<'a>(line: &'a str, cells: &mut Cells<'a>) {
    let bytes = line.as_bytes();
    let mut start = 0;
    for (bar, _) in bytes.iter().enumerate().filter(|(_, byte)| **byte == b'|') {
        let follows_tab = bar > start && bytes[bar - 1] == b'\t';
        if follows_tab && bytes.get(bar + 1).is_none_or(|next| *next == b'\t') {
            cells.push(line[start..bar - 1].into());
            start = bar + 2;
        }
    }

    if start < line.len() {
        cells.push(line[start..].into());
    }
}

/// Two stray quotes in one column look like a cell of several lines, but it would hold a whole row's tabs.
fn swallows_rows(cells: &Cells<'_>, separator: u8, width: usize) -> bool {
    separator == b'\t' && cells.iter().any(|cell| holds_row(cell, width))
}

fn holds_row(text: &str, width: usize) -> bool {
    let row_of_tabs = width.max(MIN_SWALLOWED_CELLS) - 1;
    text.contains('\n') && text.matches('\t').nth(row_of_tabs - 1).is_some()
}

/// Reads a row whose cells may be quoted, each within `reach` bytes, and returns its length.
fn quoted<'a>(text: &'a str, separator: u8, reach: usize, cells: &mut Cells<'a>) -> usize {
    let mut start = 0;
    loop {
        let rest = &text[start..];
        let cell = [Escape::Doubled, Escape::Backslash]
            .into_iter()
            .find_map(|escape| quoted_cell(rest, separator, escape, reach));
        let (cell, length) = cell.unwrap_or_else(|| {
            let length = memchr::memchr2(separator, b'\n', rest.as_bytes()).unwrap_or(rest.len());
            (rest[..length].into(), length)
        });

        cells.push(cell);
        if rest.as_bytes().get(length) != Some(&separator) {
            return start + length;
        }
        start += length + 1;
    }
}

/// As [`quoted`], with any run of spaces and tabs between cells.
fn spaced<'a>(text: &'a str, reach: usize, cells: &mut Cells<'a>) -> usize {
    let mut rest = text.trim_start_matches(BLANKS);
    while !rest.is_empty() && !rest.starts_with('\n') {
        // Read the other way, `"5\" disk"` would end at its second quote.
        let cell = [Escape::Backslash, Escape::Doubled]
            .into_iter()
            .find_map(|escape| quoted_cell(rest, b' ', escape, reach));
        let (cell, length) = cell.unwrap_or_else(|| {
            let length = rest.find([' ', '\t', '\n']).unwrap_or(rest.len());
            (rest[..length].into(), length)
        });

        cells.push(cell);
        rest = rest[length..].trim_start_matches(BLANKS);
    }
    text.len() - rest.len()
}

/// How a quote is written inside a quoted cell.
#[derive(Clone, Copy)]
enum Escape {
    Doubled,
    /// As R's `write.table` does.
    Backslash,
}

impl Escape {
    /// The offset of the first quote that is not escaped, and whether an escaped one stands before it.
    fn closing_quote(self, inner: &str, reach: usize) -> Option<(usize, bool)> {
        let searched = &inner.as_bytes()[..inner.len().min(reach)];
        let mut quotes = memchr::memchr_iter(b'"', searched);
        let mut has_escapes = false;

        loop {
            let quote = quotes.next()?;
            match self {
                Self::Doubled if inner[quote + 1..].starts_with('"') => drop(quotes.next()),
                Self::Backslash if inner[..quote].ends_with('\\') => {}
                _ => return Some((quote, has_escapes)),
            }
            has_escapes = true;
        }
    }

    fn spelling(self) -> &'static str {
        match self {
            Self::Doubled => "\"\"",
            Self::Backslash => "\\\"",
        }
    }
}

/// The cell that `text` starts with and its length, if it is properly quoted.
#[inline]
fn quoted_cell(
    text: &str,
    separator: u8,
    escape: Escape,
    reach: usize,
) -> Option<(Cow<'_, str>, usize)> {
    let inner = text.trim_start_matches(' ').strip_prefix('"')?;
    let (quote, has_escapes) = escape.closing_quote(inner, reach)?;

    let mut after = &inner[quote + 1..];
    if separator != b' ' {
        after = after.trim_start_matches(' ');
    }
    let ends_cell = after
        .bytes()
        .next()
        .is_none_or(|next| next == separator || next == b'\n');
    if !ends_cell {
        return None;
    }

    let cell = if has_escapes {
        inner[..quote].replace(escape.spelling(), "\"").into()
    } else {
        inner[..quote].into()
    };
    Some((cell, text.len() - after.len()))
}

/// Whether a cell that was read from `text` stood in quotes there. It cannot tell for one that has a quote in it.
pub fn stood_in_quotes(cell: &str, text: &str) -> bool {
    let offset = cell.as_ptr().addr().wrapping_sub(text.as_ptr().addr());
    text.get(..offset)
        .is_some_and(|before| before.ends_with('"'))
}
