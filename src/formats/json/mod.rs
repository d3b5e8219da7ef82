//! JSON files that are a long run of records.

mod field;
mod scanner;
#[cfg(test)]
mod tests;

pub use field::Field;

use super::span::{Span, numbered};
use super::{Batch, Emit, Format, FormatError, Item, Limit, TextReader};
use field::JsonTree;
use scanner::JsonScanner;

const MAX_RECORD_BYTES: usize = 256 << 20;
const VALUES: Limit = Limit {
    most: 2_000_000,
    what: "values",
};

/// What a JSON file is expected to look like.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Json {
    /// One record a line, so that a broken one costs no other.
    Lines,
    /// Any number of records, arrays of records, and pages. A page is an object that starts with one of these keys.
    Documents {
        /// The key under which a page holds its records.
        list: &'static str,
        /// A page's other keys, which are known and not wanted.
        beside: &'static [&'static str],
    },
}

impl Format for Json {
    type Context = Vec<Span>;
    type Record<'a> = Field<'a>;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, Vec<Span>>,
    ) -> Result<(), FormatError> {
        let Self::Documents { list, beside } = *self else {
            return input
                .split(MAX_RECORD_BYTES, emit, |input| {
                    within_limit(input, scanner::lines(input.pending(), input.at_end()))
                })
                .map(drop);
        };

        let mut scanner = JsonScanner::new(list, beside);
        let reached_end = input.split(MAX_RECORD_BYTES, emit, |input| {
            let scanned = scanner
                .scan(input.pending())
                .map_err(|(offset, cause)| input.error(offset, cause))?;
            within_limit(input, scanned)
        })?;

        if reached_end && !scanner.is_at_top() {
            return Err(input.error(
                0,
                "the file is cut off: its list of records is never closed",
            ));
        }
        Ok(())
    }

    /// After each record, whatever was not looked at is reported, so that no field is lost in silence.
    fn parse(&self, batch: &Batch<Vec<Span>>, visit: &mut dyn FnMut(u64, Item<'_, Field<'_>>)) {
        for (line, span) in numbered(batch) {
            let unknown = |path: &str| format!("unknown field {path} is not converted");
            match span {
                Span::Unknown(_, key) => visit(line, Item::Warning(&unknown(key), "")),
                Span::Record(range) => match JsonTree::parse(&batch.text[range.clone()]) {
                    Err(cause) => visit(line, Item::Malformed(cause)),
                    Ok(tree) => {
                        visit(line, Item::Record(&tree.root()));
                        tree.report_unread(&mut |path, value| {
                            visit(line, Item::Unread(&unknown(path), value))
                        });
                    }
                },
            }
        }
    }
}

/// Passes on what was scanned, unless a record in it has too many values.
fn within_limit(
    input: &TextReader<'_>,
    scanned: (usize, Vec<Span>),
) -> Result<(usize, Vec<Span>), FormatError> {
    for span in &scanned.1 {
        if let Span::Record(range) = span {
            let record = &input.pending()[range.clone()];
            VALUES
                .check(record, scanner::values(record))
                .map_err(|cause| input.error(range.start, cause))?;
        }
    }
    Ok(scanned)
}
