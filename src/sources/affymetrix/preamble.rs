//! The comments above a file's header, which a table passes over.

use crate::formats::{Batch, Emit, Format, FormatError, Item, TextReader};

/// A file has one record: the keys and values of its `#%key=value` lines.
pub struct Preamble;

impl Format for Preamble {
    type Context = ();
    type Record<'a> = Vec<(&'a str, &'a str)>;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, ()>,
    ) -> Result<(), FormatError> {
        let comments = input
            .pending()
            .split_inclusive('\n')
            .take_while(|line| line.starts_with(['#', '\n']));
        let length = comments.map(str::len).sum();
        emit(input.take(length, ()));
        Ok(())
    }

    fn parse(&self, batch: &Batch<()>, visit: &mut dyn FnMut(u64, Item<'_, Self::Record<'_>>)) {
        let pairs = batch
            .text
            .lines()
            .filter_map(|line| line.strip_prefix("#%")?.split_once('='))
            .collect();
        visit(batch.first_line, Item::Record(&pairs));
    }
}
