//! A table that states its version in the middle of a sentence.

use crate::formats::{Batch, Emit, Format, FormatError, Item, Row, Table, TextReader};

#[derive(Clone)]
pub struct VersionedTable {
    pub table: Table,
    /// Takes the version out of what [`Table::version_after`] found.
    pub version: fn(&str) -> Option<String>,
}

impl Format for VersionedTable {
    type Context = <Table as Format>::Context;
    type Record<'a> = Row<'a>;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, Self::Context>,
    ) -> Result<(), FormatError> {
        self.table.split(input, emit)?;
        input.findings.version = input.findings.version.as_deref().and_then(self.version);
        Ok(())
    }

    fn parse(&self, batch: &Batch<Self::Context>, visit: &mut dyn FnMut(u64, Item<'_, Row<'_>>)) {
        self.table.parse(batch, visit);
    }
}
