//! Tables for people at a terminal.
//!
//! A query's table is measured on its first rows, and the rest are streamed at those widths. `tabwriter` and
//! `comfy-table` hold every row that they align in memory.

use super::printable;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// A longer cell pushes its row out of line, and leaves the other rows readable.
const MAX_WIDTH: usize = 80;
const COLUMN_GAP: usize = 2;

/// Writes a table, and returns the widths for any further rows.
pub fn write_aligned(
    header: &[String],
    rows: &[Vec<String>],
    out: &mut impl Write,
) -> io::Result<Vec<usize>> {
    let width = |column: usize| {
        let cells = rows
            .iter()
            .filter_map(|row| row.get(column))
            .chain([&header[column]]);
        cells
            .map(|cell| printable(cell).width().min(MAX_WIDTH))
            .max()
            .unwrap_or(0)
    };

    let widths: Vec<_> = (0..header.len()).map(width).collect();
    let rule: Vec<_> = widths.iter().map(|&width| "-".repeat(width)).collect();

    write_row(header, &widths, out)?;
    write_row(&rule, &widths, out)?;
    for row in rows {
        write_row(row, &widths, out)?;
    }
    Ok(widths)
}

pub fn write_row(cells: &[String], widths: &[usize], out: &mut impl Write) -> io::Result<()> {
    let mut line = String::new();
    for (cell, width) in cells.iter().map(|cell| printable(cell)).zip(widths) {
        line.push_str(&cell);
        line.push_str(&" ".repeat(width.saturating_sub(cell.width()) + COLUMN_GAP));
    }
    writeln!(out, "{}", line.trim_end())
}
