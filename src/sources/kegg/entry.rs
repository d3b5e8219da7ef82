//! The layout of a flat entry: a key in the first twelve columns, and its value from the thirteenth.
//!
//! ```text
//! NAME        beta-Alanine;
//!             3-Aminopropionic acid     a blank margin continues the field
//! REFERENCE   PMID:9705852
//!   TITLE     …                         an indented key belongs to the one above
//! ///
//! ```

use crate::formats::{Batch, Emit, Entries, Format, FormatError, Item, TextReader};

const ENTRIES: Entries = Entries::new("ENTRY", "///");
const KEY_WIDTH: usize = 12;

/// Entries that end with `///`, which a file of just one entry may lack.
pub struct FlatFile;

impl Format for FlatFile {
    type Context = ();
    type Record<'a> = &'a str;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, ()>,
    ) -> Result<(), FormatError> {
        let text = input.pending();
        let is_lone_open_entry = input.at_end()
            && text.starts_with("ENTRY")
            && text.ends_with('\n')
            && !text.contains("\n///");
        if !is_lone_open_entry {
            return ENTRIES.split(input, emit);
        }

        let mut batch = input.take(text.len(), ());
        input.notice("its only entry has no closing ///, and was taken as whole");
        batch.text.push_str("///\n");
        emit(batch);
        Ok(())
    }

    fn parse(&self, batch: &Batch<()>, visit: &mut dyn FnMut(u64, Item<'_, &str>)) {
        ENTRIES.parse(batch, visit);
    }
}

/// A key with the lines of its value.
pub struct FlatField<'a> {
    pub key: &'a str,
    /// The key above, if this one is indented.
    pub parent: &'a str,
    /// With any indentation beyond the key's columns.
    pub lines: Vec<&'a str>,
}

impl FlatField<'_> {
    /// The lines, with those that older entries wrapped joined again.
    pub fn items(&self) -> Vec<String> {
        let mut items = Vec::<String>::new();
        for line in &self.lines {
            let has_only_links = line.starts_with('[')
                && line.ends_with(']')
                && !super::links::bracketed(line).is_empty()
                && !line.contains(" [");
            let is_continuation = line.starts_with(' ') || has_only_links;

            match items.last_mut() {
                Some(item) if is_continuation => item.extend([" ", line.trim_start()]),
                _ => items.push(line.trim_start().to_owned()),
            }
        }
        items
    }

    /// All lines as one text.
    pub fn text(&self) -> String {
        self.lines
            .iter()
            .map(|line| line.trim_start())
            .collect::<Vec<_>>()
            .join(" ")
    }
}

pub fn fields(entry: &str) -> Vec<FlatField<'_>> {
    let mut fields = Vec::<FlatField<'_>>::new();
    let mut top = "";
    for line in entry.lines().map(str::trim_end) {
        let (margin, value) = line.split_at(line.floor_char_boundary(KEY_WIDTH));
        let key = margin.trim();
        if !key.is_empty() {
            let parent = if margin.starts_with(' ') { top } else { "" };
            if parent.is_empty() {
                top = key;
            }
            fields.push(FlatField {
                key,
                parent,
                lines: Vec::new(),
            });
        }

        if !value.is_empty()
            && let Some(field) = fields.last_mut()
        {
            field.lines.push(value);
        }
    }
    fields
}
