//! The files whose names are data.

use crate::formats::container::bare_name;
use crate::formats::{Batch, Emit, Format, FormatError, Item, Row, Table, TextReader};

/// Without its folder or archive.
fn file_name(input: &TextReader<'_>) -> String {
    input
        .name()
        .rsplit(['/', '\\', ':'])
        .next()
        .unwrap_or_default()
        .to_owned()
}

/// `CREATED_<date>.txt`, which holds no records.
pub struct ReleaseMarker;

impl Format for ReleaseMarker {
    type Context = ();
    type Record<'a> = ();

    fn split(&self, input: &mut TextReader<'_>, _: &mut Emit<'_, ()>) -> Result<(), FormatError> {
        let name = bare_name(&file_name(input));
        input.findings.version = name
            .strip_prefix("created_")
            .and_then(|rest| rest.strip_suffix(".txt"))
            .map(Into::into);
        Ok(())
    }

    fn parse(&self, _: &Batch<()>, _: &mut dyn FnMut(u64, Item<'_, ()>)) {}
}

/// A table whose rows come with the name of their file.
pub struct TableWithFileName(pub Table);

impl Format for TableWithFileName {
    type Context = (String, Batch<<Table as Format>::Context>);
    type Record<'a> = (&'a str, &'a Row<'a>);

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, Self::Context>,
    ) -> Result<(), FormatError> {
        let name = file_name(input);
        self.0.split(input, &mut |rows| {
            emit(Batch {
                text: String::new(),
                first_line: rows.first_line,
                context: (name.clone(), rows),
            })
        })
    }

    fn parse(
        &self,
        batch: &Batch<Self::Context>,
        visit: &mut dyn FnMut(u64, Item<'_, Self::Record<'_>>),
    ) {
        let (name, rows) = &batch.context;
        self.0.parse(rows, &mut |line, item| {
            item.visit_as(|row| (name.as_str(), row), |item| visit(line, item))
        });
    }
}
