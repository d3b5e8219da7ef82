//! Finds the header of a table whose columns are not known yet.

use std::collections::BTreeMap;

const SEPARATORS: [char; 4] = ['|', ';', ',', '\t'];
const SAMPLE_LINES: usize = 200;

pub struct GuessedHeader {
    pub separator: char,
    /// Without the empty ones.
    pub names: Vec<String>,
    /// Whether lines that start with `#` stand above it.
    pub follows_comments: bool,
}

impl GuessedHeader {
    /// The separator is the one that gives most lines one width, and the header the first full line of that width.
    pub fn find(text: &str) -> Option<Self> {
        SEPARATORS
            .into_iter()
            .filter_map(|separator| Self::separated_by(text, separator))
            .max_by_key(|(score, _)| *score)
            .map(|(_, header)| header)
    }

    /// The header with this separator, after its score: whether there are several columns, and how many lines agree.
    fn separated_by(text: &str, separator: char) -> Option<((bool, usize), Self)> {
        let lines = || text.lines().filter(|line| !line.trim().is_empty());

        let mut counts = BTreeMap::new();
        for line in lines()
            .filter(|line| !line.starts_with('#'))
            .take(SAMPLE_LINES)
        {
            *counts.entry(cells(line, separator).len()).or_insert(0) += 1;
        }
        let (width, count) = counts
            .into_iter()
            .max_by_key(|&(width, count)| (count, width))?;

        let is_full = |line: &str| {
            let cells = cells(line, separator);
            let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
            let is_comment = line.starts_with("# ") && separator != '\t';
            cells.len() >= width && filled >= width.min(2) && !is_comment
        };
        let index = lines().position(is_full)?;

        let mut names = cells(lines().nth(index)?, separator);
        names.retain(|name| !name.is_empty());
        let follows_comments = lines().take(index).any(|line| line.starts_with('#'));
        let header = Self {
            separator,
            names,
            follows_comments,
        };
        Some(((width > 1, count), header))
    }
}

/// The trimmed cells of one line, without their quotes.
fn cells(line: &str, separator: char) -> Vec<String> {
    let mut in_quotes = false;
    // A quote opens only at the start of a cell, or right after a closing one, as in `""`.
    let mut may_open = true;
    let ends_cell = |c: char| {
        if c == '"' && (in_quotes || may_open) {
            in_quotes = !in_quotes;
            may_open = true;
        } else {
            may_open = c == separator || (may_open && c == ' ');
        }
        c == separator && !in_quotes
    };

    let unquoted = |cell: &str| match cell
        .trim()
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    {
        Some(inner) => inner.trim().replace("\"\"", "\""),
        None => cell.trim().to_owned(),
    };
    line.split(ends_cell).map(unquoted).collect()
}
