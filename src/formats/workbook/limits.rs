//! A workbook is read in memory, and a small one can unpack to any size.

use super::Refusal;
use quick_xml::events::{BytesStart, Event};
use std::io::{self, BufReader, Read, Seek};
use zip::ZipArchive;

/// Of the file, of its parts unpacked, and of a sheet as text.
pub const MAX_BYTES: usize = 512 << 20;
/// Counted from A1 to the last row and column that hold anything.
pub const MAX_CELLS: usize = 20_000_000;

pub(super) fn check_size(bytes: usize) -> Result<(), Refusal> {
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    let limit = MAX_BYTES >> 20;
    Err(Refusal::OverLimit(format!(
        "the workbook is over the limit of {limit} MiB, unpacked"
    )))
}

pub(super) fn too_many_cells() -> Refusal {
    let limit = MAX_CELLS / 1_000_000;
    Refusal::OverLimit(format!(
        "the workbook is over the limit of {limit} million cells, with the empty ones between them"
    ))
}

/// Unpacks every part, since the sizes that a zip states may be false.
pub(super) fn check_unpacked_size(
    archive: &mut ZipArchive<impl Read + Seek>,
) -> Result<(), Refusal> {
    let mut total = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(Refusal::damaged)?;
        check_size(usize::try_from(part.size()).unwrap_or(usize::MAX))?;

        let mut allowed = part.take((MAX_BYTES - total) as u64 + 1);
        total += io::copy(&mut allowed, &mut io::sink()).map_err(Refusal::damaged)? as usize;
        check_size(total)?;
    }
    Ok(())
}

/// OpenDocument writes a run of equal cells or rows once, with a count, and calamine expands those of all sheets.
pub(super) fn check_repeats(archive: &mut ZipArchive<impl Read + Seek>) -> Result<(), Refusal> {
    let Ok(content) = archive.by_name("content.xml") else {
        return Ok(());
    };
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    reader.config_mut().expand_empty_elements = true;

    let mut expansion = Expansion::default();
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        let start = reader.buffer_position();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element)) => expansion.open(&element),
            Ok(Event::End(element)) => expansion.close(element.name().as_ref()),
            // calamine has the better words for a fault, and knows an encrypted file.
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => {}
        }
        expansion.add_bytes((reader.buffer_position() - start) as usize);

        check_size(expansion.bytes)?;
        if expansion.cells() > MAX_CELLS {
            return Err(too_many_cells());
        }
    }
}

/// What the sheets so far come to with their repeats written out.
#[derive(Default)]
struct Expansion {
    bytes: usize,
    cells_of_earlier_sheets: usize,
    /// The row and column that the present cell ends in.
    position: (usize, usize),
    /// The last row and column with a value.
    extent: (usize, usize),
    row_repeats: usize,
    /// How many cells the present element stands for. An empty one is not written out.
    copies: usize,
}

impl Expansion {
    fn open(&mut self, element: &BytesStart<'_>) {
        let (row, column) = self.position;
        match element.name().as_ref() {
            "table:table-row" => {
                self.row_repeats = count(element, "table:number-rows-repeated");
                self.position = (row.saturating_add(self.row_repeats), 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let repeats = count(element, "table:number-columns-repeated");
                self.position.1 = column.saturating_add(repeats);

                if has_value(element) {
                    self.extent = (row, self.extent.1.max(self.position.1));
                    self.copies = repeats.saturating_mul(self.row_repeats);
                }
            }
            "text:s" => self.add_bytes(count(element, "text:c")),
            _ => {}
        }
    }

    fn close(&mut self, name: &str) {
        match name {
            "table:table-cell" | "table:covered-table-cell" => self.copies = 0,
            "table:table" => {
                self.cells_of_earlier_sheets = self.cells();
                self.position = (0, 0);
                self.extent = (0, 0);
            }
            _ => {}
        }
    }

    fn add_bytes(&mut self, length: usize) {
        self.bytes = self
            .bytes
            .saturating_add(length.saturating_mul(self.copies));
    }

    fn cells(&self) -> usize {
        let (rows, columns) = self.extent;
        self.cells_of_earlier_sheets
            .saturating_add(rows.saturating_mul(columns))
    }
}

fn count(element: &BytesStart<'_>, attribute: &str) -> usize {
    let stated = element.try_get_attribute(attribute).ok().flatten();
    stated.map_or(1, |stated| stated.value.parse().unwrap_or(usize::MAX))
}

fn has_value(cell: &BytesStart<'_>) -> bool {
    cell.attributes().flatten().any(|attribute| {
        let name = attribute.key.as_ref();
        name.contains("value") || name == "table:formula"
    })
}
