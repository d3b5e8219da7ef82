//! Finds the header of a table whose columns are not known yet.
//!
//! Most tables have a column of numbers, dates or identifiers. The header is the row that has other text in most of
//! those columns, and stands above the first ordinary row. In a table that is all text, it is the first full row.

use super::HeaderLine;
use super::column::{NULLS, is_boolean, slug};
use super::identifiers;
use crate::formats::{Cells, DecimalMark, Number, Syntax, count_lines};
use crate::rdfize::mapping::symbols::is_whole_date;
use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

const SAMPLE_ROWS: usize = 300;
/// A first cell that shows a header, though the other headings are numbers such as time points.
const USUAL_HEADINGS: [&str; 12] = [
    "id", "name", "gene", "genes", "symbol", "protein", "sample", "probe", "well", "time",
    "strain", "compound",
];

/// How a table starts.
pub struct Top {
    pub syntax: Syntax,
    /// One for each column, and empty where it has none.
    pub headings: Vec<String>,
    pub header_line: Option<u64>,
    /// Whether the header lacks a cell for the first column, as in R's `write.table`.
    pub is_short: bool,
    /// Whether the header, or else the first row, starts with a quote.
    pub is_quoted: bool,
    pub first_row_line: u64,
    /// How many titles stand above. Comments and blank lines do not count.
    pub lines_above: usize,
}

struct SampleRow<'a> {
    line: u64,
    written: &'a str,
    cells: Cells<'a>,
}

impl SampleRow<'_> {
    fn filled(&self) -> usize {
        self.cells
            .iter()
            .filter(|cell| !cell.trim().is_empty())
            .count()
    }

    fn starts_with_hash(&self) -> bool {
        self.written.starts_with('#')
    }

    /// `#1` may be a sample and `#CHROM` a heading, but these are remarks.
    fn is_remark(&self) -> bool {
        self.written.starts_with("# ") || self.written.starts_with("##")
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum CellType {
    Text,
    Number,
    Date,
    Boolean,
    Identifier,
}

impl CellType {
    /// `None` if it has no value.
    fn of(cell: &str) -> Option<Self> {
        let cell = cell.trim();
        let is_number = |mark| Number::parse(cell, mark).is_some();

        if cell.is_empty() || NULLS.contains(&cell) {
            None
        } else if is_number(DecimalMark::Point) || is_number(DecimalMark::Comma) {
            Some(Self::Number)
        } else if is_whole_date(cell) {
            Some(Self::Date)
        } else if is_boolean(cell) {
            Some(Self::Boolean)
        } else if identifiers::namespace_of_value(cell).is_some() {
            Some(Self::Identifier)
        } else {
            Some(Self::Text)
        }
    }
}

/// The first rows of a file in one syntax, without the blank ones.
pub struct Sample<'a> {
    syntax: Syntax,
    rows: Vec<SampleRow<'a>>,
    /// How many cells most rows have.
    width: usize,
    /// What most values of each column are.
    types: Vec<CellType>,
    /// How many cells of an ordinary row are filled.
    usual_fill: usize,
}

impl<'a> Sample<'a> {
    pub fn new(text: &'a str, syntax: Syntax) -> Self {
        let rows = first_rows(text, syntax);

        // Titles and the header are in the first half, unless the table is very short.
        let body: Vec<_> = rows.iter().filter(|row| !row.is_remark()).collect();
        let lower_half = &body[body.len() / 2..];

        let widths = lower_half.iter().map(|row| row.cells.len());
        let mut width = commonest(widths.clone().filter(|&width| width > 1)).unwrap_or(1);
        let is_unused = |column: usize| {
            body.iter().all(|row| {
                row.cells
                    .get(column)
                    .is_none_or(|cell| cell.trim().is_empty())
            })
        };
        while width > 1 && is_unused(width - 1) {
            width -= 1;
        }

        let type_of = |column: usize| {
            let cells = lower_half.iter().filter_map(|row| row.cells.get(column));
            commonest(cells.filter_map(|cell| CellType::of(cell))).unwrap_or(CellType::Text)
        };
        Self {
            syntax,
            types: (0..width).map(type_of).collect(),
            usual_fill: commonest(lower_half.iter().map(|row| row.filled())).unwrap_or(1),
            width,
            rows,
        }
    }

    pub fn typed_columns(&self) -> usize {
        self.types
            .iter()
            .filter(|&&kind| kind != CellType::Text)
            .count()
    }

    pub fn has_typed_column(&self) -> bool {
        self.typed_columns() > 0
    }

    /// How many rows stand below the top, and how many of those it cannot explain.
    pub fn fit(&self, top: &Top) -> (usize, usize) {
        let width = top.headings.len();
        let is_misfit = |row: &&SampleRow<'_>| {
            let has_surplus = row
                .cells
                .iter()
                .skip(width)
                .any(|cell| !cell.trim().is_empty());
            let is_short = row.cells.len()
                < if self.syntax == Syntax::Spaces {
                    width
                } else {
                    2
                };
            has_surplus || is_short || has_stray_quote(&row.cells)
        };

        let below = self
            .rows
            .iter()
            .filter(|row| row.line >= top.first_row_line && !row.is_remark());
        (below.clone().count(), below.filter(is_misfit).count())
    }

    /// How many rows the top passes over, remarks apart.
    pub fn rows_above(&self, top: &Top) -> usize {
        let first_line = top.header_line.unwrap_or(top.first_row_line);
        self.rows
            .iter()
            .filter(|row| row.line < first_line && !row.is_remark())
            .count()
    }

    pub fn top(&self, header: HeaderLine) -> Option<Top> {
        match header {
            HeaderLine::At(line) => {
                self.under_header(self.rows.iter().position(|row| row.line == line)?)
            }
            HeaderLine::Absent => self.without_header(),
            HeaderLine::Unknown if !self.has_typed_column() => {
                self.under_header(self.header_of_text()?)
            }
            HeaderLine::Unknown => match self.header_of_values() {
                Some(index) => self.under_header(index),
                None => self.without_header(),
            },
        }
    }

    /// Whether the row at `index` has a cell for each column but the first, and a whole row follows it at once.
    fn is_short_header(&self, index: usize) -> bool {
        let row = &self.rows[index];
        let next_line = row.line + count_lines(row.written) + 1;
        let has_whole_row_below = self
            .rows
            .get(index + 1)
            .is_some_and(|next| next.line == next_line && next.cells.len() == self.width);
        row.cells.len() + 1 == self.width && row.filled() == row.cells.len() && has_whole_row_below
    }

    /// Whether a row is wide enough to be the header or a record, and no remark.
    fn is_full(&self, row: &SampleRow<'_>) -> bool {
        // NumPy starts its header as a remark.
        let may_be_numpy =
            self.syntax == Syntax::Quoted(b'\t') && row.written.starts_with("# ") && self.width > 1;
        row.cells.len() >= self.width && (!row.is_remark() || may_be_numpy)
    }

    /// In how many typed columns the cells are of another type, if they start at the column `first`.
    fn headings_in(&self, row: &SampleRow<'_>, first: usize) -> usize {
        let typed = self.types.iter().skip(first).zip(&row.cells);
        typed
            .filter(|(kind, _)| **kind != CellType::Text)
            .filter(|(kind, cell)| CellType::of(cell).is_some_and(|found| found != **kind))
            .count()
    }

    fn is_ordinary(&self, row: &SampleRow<'_>) -> bool {
        self.is_full(row)
            && !row.is_remark()
            && row.filled() >= self.usual_fill
            && self.headings_in(row, 0) == 0
    }

    fn header_of_values(&self) -> Option<usize> {
        let first_ordinary = self.rows.iter().position(|row| self.is_ordinary(row));
        let above = 0..first_ordinary.unwrap_or(self.rows.len());

        let rank = |&index: &usize| {
            let row = &self.rows[index];
            let is_short = self.is_short_header(index) && !row.is_remark();
            let headings = self.headings_in(row, usize::from(is_short));
            if headings == 0 || !(is_short || self.is_full(row)) {
                return None;
            }

            // The first column may go without a name.
            let lacks_first = is_short || row.cells[0].trim().is_empty();
            let named = row.filled() + usize::from(lacks_first);
            Some((
                named,
                headings,
                !is_short,
                !row.starts_with_hash(),
                Reverse(index),
            ))
        };
        let best = above.filter(|index| rank(index).is_some()).max_by_key(rank);

        // Headings may be numbers too. Then the first of them has to show that they are headings.
        best.or_else(|| {
            let first = self
                .rows
                .iter()
                .position(|row| self.is_full(row) && row.filled() + 1 >= self.usual_fill.max(2))?;
            let corner = slug(&self.rows[first].cells[0]);
            let is_heading = corner
                .rsplit('-')
                .next()
                .is_some_and(|word| USUAL_HEADINGS.contains(&word));
            let heads_row_names = corner.is_empty()
                && self.rows[first + 1..]
                    .iter()
                    .all(|row| !row.cells[0].is_empty());

            if is_heading || heads_row_names {
                return Some(first);
            }
            first
                .checked_sub(1)
                .filter(|&above| self.is_short_header(above) && self.is_surely_no_title(above))
        })
    }

    /// A title may happen to have one comma less than the rows, but hardly one tab less, or quotes around each part.
    fn is_surely_no_title(&self, index: usize) -> bool {
        let row = &self.rows[index];
        let is_quoted =
            row.written.starts_with('"') && self.rows[index + 1].written.starts_with('"');
        is_quoted || (self.width > 2 && self.syntax == Syntax::Quoted(b'\t'))
    }

    fn header_of_text(&self) -> Option<usize> {
        let is_header =
            |row: &SampleRow<'_>| self.is_full(row) && row.filled() >= self.width.min(2);
        let first = self.rows.iter().position(is_header)?;

        if first > 0 && self.is_short_header(first - 1) && self.is_surely_no_title(first - 1) {
            return Some(first - 1);
        }

        // Headings of groups of columns leave gaps, and the row below them has none.
        let filled = self.rows[first].filled();
        let is_above_header = self.width > 2
            && !self.rows[first].cells[0].is_empty()
            && self
                .rows
                .get(first + 1)
                .is_some_and(|next| next.filled() >= 2 * filled);
        Some(first + usize::from(is_above_header))
    }

    fn under_header(&self, index: usize) -> Option<Top> {
        let row = &self.rows[index];
        let is_short = self.is_short_header(index);

        let mut headings: Vec<_> = row
            .cells
            .iter()
            .map(|cell| cell.trim().to_owned())
            .collect();
        if is_short {
            headings.insert(0, String::new());
        }

        Some(Top {
            headings,
            header_line: Some(row.line),
            is_short,
            first_row_line: row.line + count_lines(row.written) + 1,
            ..self.starting_at(index)
        })
    }

    fn without_header(&self) -> Option<Top> {
        let is_first = |row: &SampleRow<'_>| {
            let has_value =
                self.types.iter().zip(&row.cells).any(|(kind, cell)| {
                    *kind != CellType::Text && CellType::of(cell) == Some(*kind)
                });
            let has_marker = row.cells.iter().any(|cell| NULLS.contains(&cell.trim()));
            !row.is_remark()
                && (has_value
                    || has_marker
                    || self.is_ordinary(row)
                    || (self.is_full(row) && row.filled() > 1))
        };
        Some(self.starting_at(self.rows.iter().position(is_first)?))
    }

    /// A top without a header, whose first row is at `index`.
    fn starting_at(&self, index: usize) -> Top {
        let widest = self.rows[index..]
            .iter()
            .filter(|row| !row.is_remark())
            .map(|row| row.cells.len());
        let width = match self.syntax {
            Syntax::Spaces => self.width,
            _ => commonest(widest).unwrap_or(0).max(self.width),
        };

        Top {
            syntax: self.syntax,
            headings: vec![String::new(); width],
            header_line: None,
            is_short: false,
            is_quoted: self.rows[index].written.starts_with('"'),
            first_row_line: self.rows[index].line,
            lines_above: self.rows[..index]
                .iter()
                .filter(|row| !row.starts_with_hash())
                .count(),
        }
    }
}

/// A cell that was rightly quoted, and starts with a quote all the same, is a copy without its escapes.
fn has_stray_quote(cells: &Cells<'_>) -> bool {
    cells
        .iter()
        .any(|cell| matches!(cell, Cow::Borrowed(text) if text.starts_with('"')))
}

fn first_rows(mut text: &str, syntax: Syntax) -> Vec<SampleRow<'_>> {
    let mut rows = Vec::new();
    let mut counted = 0;
    let mut line = 1;

    while !text.is_empty() && counted < SAMPLE_ROWS {
        let mut cells = Cells::new();
        // A quote in a comment joins no lines.
        let width = if text.starts_with("# ") {
            0
        } else {
            usize::MAX
        };
        let length = syntax.row(text, width, &mut cells);
        let row = SampleRow {
            line,
            written: &text[..length],
            cells,
        };

        line += count_lines(row.written) + 1;
        text = text.get(length + 1..).unwrap_or_default();
        if row.filled() > 0 {
            counted += usize::from(!row.is_remark());
            rows.push(row);
        }
    }
    rows
}

/// Of several that are equally common, the greatest.
fn commonest<T: Ord + Copy>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::new();
    for value in values {
        *counts.entry(value).or_insert(0) += 1;
    }
    counts
        .into_iter()
        .max_by_key(|&(value, count)| (count, value))
        .map(|(value, _)| value)
}
