//! The cells of one row, by the names that the table declares.

use super::Table;
use super::layout::Layout;
use std::borrow::Cow;

/// One row. Cells are trimmed, and an absent or null one is empty.
pub struct Row<'a> {
    pub(super) table: &'a Table,
    pub(super) layout: &'a Layout,
    pub(super) cells: &'a [Cow<'a, str>],
}

impl<'a> Row<'a> {
    /// The cell of a declared column.
    #[inline]
    pub fn get(&self, column: &str) -> &'a str {
        self.at(self.index_of(column))
    }

    /// The cell even if it is a null marker, such as the `-` that is also a strand.
    pub(crate) fn verbatim(&self, column: &str) -> &'a str {
        self.cell(self.index_of(column))
    }

    /// The items of a cell that holds a list, without the empty and null ones.
    pub fn list(
        &self,
        column: &str,
        separator: &'a str,
    ) -> impl Iterator<Item = &'a str> + use<'a> {
        self.items(self.index_of(column), separator)
    }

    /// As [`list`](Self::list), for the column that was declared at `index`.
    pub(crate) fn items<'s>(
        &self,
        index: usize,
        separator: &'s str,
    ) -> impl Iterator<Item = &'a str> + use<'a, 's> {
        let nulls = &self.table.nulls;
        self.at(index)
            .split(separator)
            .map(str::trim)
            .filter(|item| !item.is_empty() && !nulls.iter().any(|null| null == item))
    }

    /// The cells after the last column of an open-ended table.
    pub(crate) fn surplus(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.cells
            .iter()
            .skip(self.layout.width())
            .map(|cell| cell.trim())
    }

    /// The cells of the first declared columns.
    #[inline]
    pub(crate) fn first<const N: usize>(&self) -> [&'a str; N] {
        std::array::from_fn(|index| self.at(index))
    }

    /// The cell of the column that was declared at `index`.
    #[inline]
    pub(crate) fn at(&self, index: usize) -> &'a str {
        let cell = self.cell(index);
        let is_null = self.table.nulls.iter().any(|null| null == cell);
        if is_null { "" } else { cell }
    }

    #[inline]
    fn index_of(&self, column: &str) -> usize {
        let index = self
            .table
            .columns
            .iter()
            .position(|declared| declared.name == column);
        debug_assert!(index.is_some(), "the column {column} is not declared");
        index.unwrap_or(usize::MAX)
    }

    #[inline]
    fn cell(&self, index: usize) -> &'a str {
        let cells = self.cells;
        self.layout
            .positions
            .get(index)
            .and_then(|position| cells.get((*position)?))
            .map_or("", |cell| cell.trim())
    }
}
