//! The index on disk: a list of parts, each a one-segment tantivy index over consecutive documents.
//!
//! A document's number is its part's first number plus its index in the part, so nothing is stored per document.

use super::TextError;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use tantivy::schema::{Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};

/// The format line, then each part's number of documents. Written last, so an unfinished index does not open.
pub(super) const PARTS_FILE: &str = "parts.txt";
pub(super) const FORMAT: &str = "bioquad text index 1";
pub(super) const TOKENIZER: &str = "words";
pub(super) const FIELD: Field = Field::from_field_id(0);
const MAX_TERM_BYTES: usize = 48;

pub(super) fn part_folder(folder: &Path, first_document: u64) -> PathBuf {
    folder.join(format!("from-{first_document}"))
}

pub(super) fn bad_list(folder: &Path, cause: impl Display) -> TextError {
    TextError::index(folder, format!("{PARTS_FILE}: {cause}"))
}

/// Each part's number of documents.
pub(super) fn part_sizes(folder: &Path) -> Result<Vec<u32>, TextError> {
    let list = std::fs::read_to_string(folder.join(PARTS_FILE));
    let list = list.map_err(|error| bad_list(folder, error))?;
    let sizes = list
        .strip_prefix(FORMAT)
        .and_then(|rest| rest.strip_prefix('\n')?.strip_suffix("end\n"));
    let sizes = sizes.ok_or_else(|| bad_list(folder, "cut short, or in another format"))?;

    let parse = |(size, line): (&str, u64)| {
        size.parse()
            .map_err(|error| bad_list(folder, format!("line {line}: {error}")))
    };
    sizes.lines().zip(2..).map(parse).collect()
}

pub(super) fn schema() -> Schema {
    let indexing = TextFieldIndexing::default()
        .set_tokenizer(TOKENIZER)
        .set_index_option(IndexRecordOption::Basic)
        .set_fieldnorms(false);
    let mut schema = Schema::builder();
    schema.add_text_field(
        "text",
        TextOptions::default().set_indexing_options(indexing),
    );
    schema.build()
}

/// A long word, such as a sequence, is filed and looked up under its beginning.
pub(super) fn term_of(word: &str) -> &str {
    &word[..word.floor_char_boundary(MAX_TERM_BYTES)]
}
