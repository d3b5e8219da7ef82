//! Streaming readers that know no RDF.
//!
//! A [`Format`] works in two steps, so that one file keeps every core busy: one thread splits the text into
//! batches of whole records, which is cheap, and any thread parses a batch.

pub mod container;
mod date;
pub mod entries;
mod error;
pub mod json;
mod limits;
pub(crate) mod lookup;
pub mod markup;
pub mod mitab;
mod number;
pub mod obo;
mod release_note;
mod span;
mod table;
mod text;
mod toml_file;
pub mod workbook;
pub mod xml;

pub use date::{DateError, DateOrder, parse_date};
pub use entries::Entries;
pub use error::FormatError;
pub(crate) use limits::Limit;
pub(crate) use number::{DecimalMark, Number};
pub(crate) use release_note::ReleaseNote;
pub(crate) use table::{Cells, ROW_AS_COMMENT, Syntax, column_name, read_opening};
pub use table::{Row, Table};
pub(crate) use text::NotText;
pub use text::{Findings, TextReader};
pub use toml_file::{TomlFile, suggestion};

/// Whole records, with whatever their format needs to know about the rest of the file.
pub struct Batch<C> {
    pub text: String,
    pub first_line: u64,
    pub context: C,
}

/// What parsing finds at a line.
pub enum Item<'a, R> {
    Record(&'a R),
    /// A record that cannot be read, and why. The records after it are unaffected.
    Malformed(String),
    /// Something odd, by kind, with an example.
    Warning(&'a str, &'a str),
    /// A part of the last record that nothing looked at. It is worth a warning only if that record was converted.
    Unread(&'a str, &'a str),
}

impl<'a, R> Item<'a, R> {
    /// Hands the item to `visit`, with a record that `wrap` has put in a larger one.
    pub fn visit_as<W>(self, wrap: impl FnOnce(&'a R) -> W, visit: impl FnOnce(Item<'_, W>)) {
        match self {
            Self::Record(record) => visit(Item::Record(&wrap(record))),
            Self::Malformed(cause) => visit(Item::Malformed(cause)),
            Self::Warning(kind, example) => visit(Item::Warning(kind, example)),
            Self::Unread(kind, example) => visit(Item::Unread(kind, example)),
        }
    }
}

/// Receives batches. It returns false when no more are wanted.
pub type Emit<'a, C> = dyn FnMut(Batch<C>) -> bool + 'a;

pub trait Format: Send + Sync + 'static {
    type Context: Send;
    type Record<'a>;

    /// Fails if the file is cut off or is not laid out as expected.
    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, Self::Context>,
    ) -> Result<(), FormatError>;

    /// Calls `visit` with the line of each item.
    fn parse(
        &self,
        batch: &Batch<Self::Context>,
        visit: &mut dyn FnMut(u64, Item<'_, Self::Record<'_>>),
    );
}

/// How many line feeds a text holds.
pub fn count_lines(text: &str) -> u64 {
    memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64
}

/// Reads `bytes` as a file, and gives each item as a line number and a description.
#[cfg(test)]
pub fn read_all<F: Format>(
    format: &F,
    bytes: &[u8],
    describe: impl Fn(&F::Record<'_>) -> String,
) -> Result<Vec<String>, String> {
    let mut bytes = bytes;
    let mut items = Vec::new();
    let mut input = TextReader::new("file", &mut bytes).map_err(|error| error.to_string())?;
    let mut emit = |batch| {
        format.parse(&batch, &mut |line, item| {
            items.push(match item {
                Item::Record(record) => format!("{line}: {}", describe(record)),
                Item::Malformed(cause) => format!("{line}: malformed: {cause}"),
                Item::Warning(kind, _) | Item::Unread(kind, _) => {
                    format!("{line}: warning: {kind}")
                }
            });
        });
        true
    };
    format
        .split(&mut input, &mut emit)
        .map_err(|error| error.to_string())?;
    Ok(items)
}
