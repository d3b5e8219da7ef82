//! Splits one row into cells.
//!
//! The `csv` crate would let a stray opening quote swallow the rows after it, and says nothing of where a
//! batch may be cut. Here a cell counts as quoted only if its closing quote also ends the cell.

use std::borrow::Cow;

/// How far a quoted cell may reach beyond its first line.
pub const MAX_QUOTED_BYTES: usize = 1 << 20;
/// In a narrower table, a row's worth of tabs is so few that a real cell may hold them.
const MIN_SWALLOWED_CELLS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// With this separator. A quote is an ordinary character.
    Plain(u8),
    /// With this separator. A cell may be wrapped in double quotes.
    Quoted(u8),
    /// NCBI's `.dmp`: cells end with a tab and a bar.
    Dump,
}

pub type Cells<'a> = Vec<Cow<'a, str>>;

fn line_end(text: &str) -> usize {
    memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())
}

impl Syntax {
    /// Reads the row that `text` starts with, and returns its length without the line feed.
    /// Quotes may join lines only into a row of at most `width` cells.
    #[inline]
    pub fn row<'a>(self, text: &'a str, width: usize, cells: &mut Cells<'a>) -> usize {
        let line = &text[..line_end(text)];
        cells.clear();

        match self {
            Self::Quoted(separator) if memchr::memchr(b'"', line.as_bytes()).is_some() => {
                let length = quoted(text, separator, cells);
                let is_one_line = length <= line.len();
                if is_one_line || (cells.len() <= width && !swallows_rows(cells, separator, width))
                {
                    return length;
                }

                // The quote was a stray one, so the row ends with its line.
                cells.clear();
                quoted(line, separator, cells);
            }
            Self::Plain(separator) | Self::Quoted(separator) => {
                let mut start = 0;
                for end in memchr::memchr_iter(separator, line.as_bytes()).chain([line.len()]) {
                    cells.push(line[start..end].into());
                    start = end + 1;
                }
            }
            Self::Dump => dump_cells(line, cells),
        }
        line.len()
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
    let holds_row = |cell: &Cow<'_, str>| {
        cell.contains('\n') && cell.matches('\t').count() + 1 >= width.max(MIN_SWALLOWED_CELLS)
    };
    separator == b'\t' && cells.iter().any(holds_row)
}

/// Reads a row whose cells may be quoted, and returns its length.
fn quoted<'a>(text: &'a str, separator: u8, cells: &mut Cells<'a>) -> usize {
    let mut start = 0;
    loop {
        let rest = &text[start..];
        let (cell, length) = quoted_cell(rest, separator).unwrap_or_else(|| {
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

/// The cell that `text` starts with and its length, if it is properly quoted.
fn quoted_cell(text: &str, separator: u8) -> Option<(Cow<'_, str>, usize)> {
    let inner = text.trim_start_matches(' ').strip_prefix('"')?;
    let searched = &inner.as_bytes()[..inner.len().min(MAX_QUOTED_BYTES)];
    let mut quotes = memchr::memchr_iter(b'"', searched);
    let mut doubled = false;

    loop {
        let quote = quotes.next()?;
        if inner[quote + 1..].starts_with('"') {
            quotes.next();
            doubled = true;
            continue;
        }

        let after = inner[quote + 1..].trim_start_matches(' ');
        let cell = if doubled {
            inner[..quote].replace("\"\"", "\"").into()
        } else {
            inner[..quote].into()
        };
        let ends_cell = after
            .bytes()
            .next()
            .is_none_or(|next| next == separator || next == b'\n');
        return ends_cell.then_some((cell, text.len() - after.len()));
    }
}
