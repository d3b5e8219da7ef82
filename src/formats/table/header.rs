//! Finds the header among the first lines of a file, by the names of the declared columns.

use super::cells::{Cells, Syntax};
use super::layout::sample;
use super::{Column, MAX_ROW_BYTES, Table, check_lines};
use crate::display::excerpt;
use crate::formats::{FormatError, TextReader, count_lines};
use hashbrown::HashSet;

/// How many lines of titles and comments may stand above the header.
pub const MAX_PREAMBLE_LINES: usize = 2000;
/// A line that names so many declared columns is a header, and no row or title that names one by chance.
pub const TELLING_NAMES: usize = 2;
/// So many whole lines are read before a table is judged, however wide it is.
const OPENING_LINES: u64 = 4;

/// Case, spacing and punctuation do not tell columns apart.
pub fn comparable(name: &str) -> String {
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// What a mapping calls the column at `position`: its heading on one line, or `column 3` if it has none.
pub fn column_name(heading: &str, position: usize) -> String {
    let lines: Vec<_> = heading.trim().lines().map(str::trim).collect();
    if lines.is_empty() {
        format!("column {}", position + 1)
    } else {
        lines.join(" ")
    }
}

/// Makes the first few lines pending.
pub fn read_opening(input: &mut TextReader<'_>) -> Result<(), FormatError> {
    while !input.at_end()
        && count_lines(input.pending()) < OPENING_LINES
        && input.pending().len() < MAX_ROW_BYTES
    {
        input.fill((2 * input.pending().len() + 1).min(MAX_ROW_BYTES))?;
    }
    check_lines(input)
}

/// A row that may be the header.
pub struct Candidate {
    pub syntax: Syntax,
    pub start: usize,
    pub end: usize,
    pub names: Vec<String>,
    /// How many declared columns it names.
    pub known: usize,
    /// The required columns that it does not have.
    pub missing: Vec<String>,
}

impl Candidate {
    /// Reads the row at the offset `start` as a header. Quotes may join lines into a row of `width` cells.
    fn new(table: &Table, syntax: Syntax, text: &str, start: usize, width: usize) -> Self {
        let syntax = match syntax {
            Syntax::Plain(separator) if text[start..].starts_with('"') => Syntax::Quoted(separator),
            other => other,
        };
        let mut cells = Cells::new();
        let length = syntax.row(&text[start..], width, &mut cells);
        let end = text.len().min(start + length + 1);

        let mut names: Vec<_> = cells.iter().map(|name| name.trim().to_owned()).collect();
        let headings = names.iter().filter(|name| !name.is_empty());
        let mut spellings: HashSet<_> = headings.map(|name| comparable(name)).collect();
        if names.iter().any(String::is_empty)
            && table.columns.iter().any(|column| column.name.is_empty())
        {
            spellings.insert(String::new());
        }
        let is_among = |column: &Column, spellings: &HashSet<String>| {
            column.spellings.iter().any(|name| spellings.contains(name))
        };
        let known = table
            .columns
            .iter()
            .filter(|column| is_among(column, &spellings))
            .count();

        if table.row_names && known > 0 && rows_are_wider(table, syntax, names.len(), &text[end..])
        {
            names.insert(0, String::new());
        }
        for (position, name) in names.iter().enumerate() {
            if name.is_empty() {
                spellings.insert(comparable(&column_name(name, position)));
            }
        }
        let missing = table
            .columns
            .iter()
            .filter(|column| column.required && !is_among(column, &spellings))
            .map(|column| excerpt(&column.name))
            .collect();

        Self {
            syntax,
            start,
            end,
            names,
            known,
            missing,
        }
    }

    /// Naming all required columns counts first, and then how many columns are named.
    fn rank(&self) -> (bool, usize) {
        (self.missing.is_empty() && self.known > 0, self.known)
    }

    fn beats(&self, other: &Self) -> bool {
        // While no line names a column, the widest is the one to show in the error.
        let is_wider = other.known == 0 && self.names.len() > other.names.len();
        self.rank() > other.rank() || is_wider
    }

    /// Whether no later line needs to be tried.
    fn is_conclusive(&self, table: &Table) -> bool {
        self.missing.is_empty() && self.known >= table.columns.len().min(TELLING_NAMES)
    }
}

/// Whether most of the first rows of `text` have one cell more than a header of `width`.
fn rows_are_wider(table: &Table, syntax: Syntax, width: usize, text: &str) -> bool {
    let rows = sample(table, syntax, width + 1, text);
    let wider = rows.iter().filter(|row| row.len() == width + 1).count();
    2 * wider > rows.len()
}

/// The row that names the most columns in one of these syntaxes, preferring one that names all that are required.
pub fn best_header(table: &Table, syntaxes: &[Syntax], text: &str) -> Option<Candidate> {
    let mut best = None::<Candidate>;
    let mut start = 0;

    for line in text.split_inclusive('\n').take(MAX_PREAMBLE_LINES) {
        // One more line is tried, since a row of group headings may stand above the header and repeat its names.
        let is_last = best.as_ref().is_some_and(|best| best.is_conclusive(table));

        // A heading may have a line break in it.
        let widths: &[usize] = if line.contains('"') {
            &[0, usize::MAX]
        } else {
            &[0]
        };
        for &syntax in syntaxes {
            for &width in widths {
                let candidate = Candidate::new(table, syntax, text, start, width);
                if best.as_ref().is_none_or(|best| candidate.beats(best)) {
                    best = Some(candidate);
                }
            }
        }

        if is_last {
            break;
        }
        start += line.len();
    }
    best
}

/// The declared column that a heading stands for.
pub fn column_at(table: &Table, heading: &str, position: usize) -> Option<usize> {
    let name = column_name(heading, position);
    let exact = table
        .columns
        .iter()
        .position(|column| column.name == heading || column.name == name);
    exact.or_else(|| column_spelt(table, &name))
}

pub fn column_spelt(table: &Table, name: &str) -> Option<usize> {
    let name = comparable(name);
    table
        .columns
        .iter()
        .position(|column| column.spellings.contains(&name))
}

/// The position of each declared column among `names`, and the positions of the names that are not declared.
pub fn locate_columns(
    table: &Table,
    names: &[String],
) -> Result<(Vec<Option<usize>>, Vec<usize>), String> {
    let mut positions = vec![None; table.columns.len()];
    let mut unknown = Vec::new();

    for (position, name) in names.iter().enumerate() {
        match column_at(table, name, position) {
            Some(column) if positions[column].is_some() => {
                return Err(format!("the column {} appears twice", excerpt(name)));
            }
            Some(column) => positions[column] = Some(position),
            None => unknown.push(position),
        }
    }
    Ok((positions, unknown))
}

/// A header may spill onto a second line, which then holds nothing but names that the first lacks. Returns its length.
pub fn continue_header(
    table: &Table,
    syntax: Syntax,
    text: &str,
    names: &mut Vec<String>,
) -> usize {
    let line = text.split_inclusive('\n').next().unwrap_or_default();
    let mut cells = Cells::new();
    syntax.row(line, 0, &mut cells);

    let column_of = |name: &str| column_spelt(table, name);
    let is_lacking = |column| names.iter().all(|name| column_of(name) != Some(column));

    let more: Vec<_> = cells
        .iter()
        .map(|cell| cell.trim())
        .filter(|cell| !cell.is_empty())
        .collect();
    if more.is_empty()
        || !more
            .iter()
            .all(|name| column_of(name).is_some_and(is_lacking))
    {
        return 0;
    }

    names.extend(more.into_iter().map(str::to_owned));
    line.len()
}
