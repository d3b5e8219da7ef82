//! A table whose rows need what the comments above its header state.

use crate::formats::{Batch, Emit, Format, FormatError, Item, Row, Table, TextReader};

pub struct WithPreamble<const N: usize> {
    pub table: Table,
    /// How the lines of interest start.
    pub markers: [&'static str; N],
}

pub struct StatedRow<'a, const N: usize> {
    pub row: &'a Row<'a>,
    /// The rest of each marker's line, or nothing.
    pub stated: &'a [String; N],
}

impl<const N: usize> Format for WithPreamble<N> {
    type Context = ([String; N], Batch<<Table as Format>::Context>);
    type Record<'a> = StatedRow<'a, N>;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, Self::Context>,
    ) -> Result<(), FormatError> {
        let stated = self.markers.map(|marker| {
            let stated = input
                .pending()
                .lines()
                .find_map(|line| line.strip_prefix(marker));
            stated.unwrap_or_default().trim().to_owned()
        });

        self.table.split(input, &mut |rows| {
            emit(Batch {
                text: String::new(),
                first_line: rows.first_line,
                context: (stated.clone(), rows),
            })
        })
    }

    fn parse(
        &self,
        batch: &Batch<Self::Context>,
        visit: &mut dyn FnMut(u64, Item<'_, StatedRow<'_, N>>),
    ) {
        let (stated, rows) = &batch.context;
        self.table.parse(rows, &mut |line, item| {
            item.visit_as(|row| StatedRow { row, stated }, |item| visit(line, item))
        });
    }
}
