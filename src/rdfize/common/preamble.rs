//! A table whose rows need more than their cells: what the comments above its header state, or the file's name.

use super::repeats::Seen;
use crate::formats::{Batch, Emit, Format, FormatError, Item, Row, Table, TextReader};

pub struct WithPreamble<const N: usize> {
    pub table: Table,
    /// How the lines of interest start.
    pub markers: [&'static str; N],
}

impl WithPreamble<0> {
    /// For rows that need only the file's name, or what their batch has seen.
    pub fn without_markers(table: Table) -> Self {
        Self { table, markers: [] }
    }
}

pub struct StatedRow<'a, const N: usize> {
    pub row: &'a Row<'a>,
    /// The rest of each marker's line, or nothing.
    pub stated: &'a [String; N],
    /// Without its folder or archive.
    pub file_name: &'a str,
    pub seen: &'a Seen,
}

#[derive(Clone)]
pub struct Preamble<const N: usize> {
    stated: [String; N],
    file_name: String,
}

impl<const N: usize> Format for WithPreamble<N> {
    type Context = (Preamble<N>, Batch<<Table as Format>::Context>);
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
        let file_name = input.name().rsplit([':', '/', '\\']).next();
        let preamble = Preamble {
            stated,
            file_name: file_name.unwrap_or_default().to_owned(),
        };

        self.table.split(input, &mut |rows| {
            emit(Batch {
                text: String::new(),
                first_line: rows.first_line,
                context: (preamble.clone(), rows),
            })
        })
    }

    fn parse(
        &self,
        batch: &Batch<Self::Context>,
        visit: &mut dyn FnMut(u64, Item<'_, StatedRow<'_, N>>),
    ) {
        let (Preamble { stated, file_name }, rows) = &batch.context;
        let seen = &Seen::default();

        self.table.parse(rows, &mut |line, item| {
            let in_file = |row| StatedRow {
                row,
                stated,
                file_name,
                seen,
            };
            item.visit_as(in_file, |item| visit(line, item))
        });
    }
}
