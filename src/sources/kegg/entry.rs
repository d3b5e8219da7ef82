//! The layout of a flat entry: a key in the first twelve columns, and its value from the thirteenth.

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
        if !(input.at_end()
            && text.starts_with("ENTRY")
            && text.ends_with('\n')
            && !text.contains("\n///"))
        {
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

pub struct Field<'a> {
    pub key: &'a str,
    /// The key above, if this one is indented.
    pub parent: &'a str,
    /// With any indentation beyond the key's columns.
    pub lines: Vec<&'a str>,
}

impl Field<'_> {
    /// The lines, with those that older entries wrapped joined again.
    pub fn items(&self) -> Vec<String> {
        let mut items = Vec::<String>::new();
        for line in &self.lines {
            let only_links = line.starts_with('[')
                && line.ends_with(']')
                && !super::links::bracketed(line).is_empty()
                && !line.contains(" [");
            match items.last_mut() {
                Some(item) if line.starts_with(' ') || only_links => {
                    item.extend([" ", line.trim_start()])
                }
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

pub fn fields(entry: &str) -> Vec<Field<'_>> {
    let mut fields = Vec::<Field<'_>>::new();
    let mut top = "";
    for line in entry.lines().map(str::trim_end) {
        let (margin, value) = line.split_at(line.floor_char_boundary(KEY_WIDTH));
        let key = margin.trim();
        if !key.is_empty() {
            let parent = if margin.starts_with(' ') { top } else { "" };
            top = if parent.is_empty() { key } else { top };
            fields.push(Field {
                key,
                parent,
                lines: Vec::new(),
            });
        }
        if let Some(field) = fields.last_mut().filter(|_| !value.is_empty()) {
            field.lines.push(value);
        }
    }
    fields
}
