//! Finds what separates the cells of a table whose columns are not known yet.
//!
//! The first rows are split in each syntax, by the code that a run uses. The syntax that leaves the fewest rows unfit
//! for their header wins.

use super::header::{Sample, Top};
use super::{DraftOptions, HeaderLine};
use crate::formats::{FormatError, Syntax, TextReader, read_opening};
use std::cmp::Reverse;

/// Of two that fit equally the earlier wins, since commas are also decimal marks, and bars also separate lists.
const SYNTAXES: [Syntax; 5] = [
    Syntax::Quoted(b'\t'),
    Syntax::Quoted(b';'),
    Syntax::Quoted(b','),
    Syntax::Quoted(b'|'),
    Syntax::Spaces,
];

pub fn find(text: &mut TextReader<'_>, options: &DraftOptions) -> Result<Top, FormatError> {
    read_opening(text)?;
    let lines = text.whole_lines();
    let in_syntax = |syntax| {
        let sample = Sample::new(lines, syntax);
        let top = sample.top(options.header)?;
        Some((sample, top))
    };

    let given = if text.is_sheet() {
        Some(Syntax::Sheet)
    } else {
        options.syntax
    };
    let best = match given {
        Some(syntax) => in_syntax(syntax),
        None => SYNTAXES
            .into_iter()
            .filter_map(in_syntax)
            .filter(|(sample, top)| is_plausible(sample, top))
            .min_by_key(|(sample, top)| drawbacks(sample, top))
            .or_else(|| in_syntax(SYNTAXES[0])),
    };

    let cause = match options.header {
        HeaderLine::At(line) => format!("no header starts on line {line}"),
        _ => "no line looks like a header or a row".to_owned(),
    };
    let (_, top) = best.ok_or_else(|| FormatError::new(text.name(), None, cause))?;
    Ok(top)
}

fn is_plausible(sample: &Sample<'_>, top: &Top) -> bool {
    let (rows, misfits) = sample.fit(top);
    if top.syntax == Syntax::Spaces {
        // A list of names has spaces too, but no column of numbers and no quotes.
        let is_table = sample.has_typed_column() || top.is_quoted;
        return top.headings.len() > 1 && is_table && 10 * misfits <= rows;
    }

    let has_rows_or_is_all = rows > 0 || top.lines_above == 0;
    top.headings.len() > 1 && 2 * misfits <= rows && has_rows_or_is_all
}

/// The gravest first.
fn drawbacks(sample: &Sample<'_>, top: &Top) -> impl Ord + use<> {
    let (rows, misfits) = sample.fit(top);
    // Any run of blanks parts the cells of a table with tabs too, and then more rarely leaves one short.
    let is_spaces = top.syntax == Syntax::Spaces;

    // A title with a comma, above rows with decimal commas, is a table too, but one that explains less.
    let has_whole_header = top.header_line.is_some() && !top.is_short;
    let explained = if has_whole_header {
        sample.typed_columns()
    } else {
        0
    };
    (
        rows == 0,
        10 * misfits / rows.max(1),
        is_spaces,
        misfits,
        Reverse(explained),
        sample.rows_above(top),
        !has_whole_header,
    )
}
