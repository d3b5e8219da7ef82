//! Opens a workbook with calamine, and picks the sheet.

use super::limits::{self, MAX_CELLS};
use super::sheet::SheetCells;
use super::{COMPOUND_MAGIC, Packaging, Refusal, SheetChoice};
use calamine::{
    Data, DataRef, Ods, OdsError, Range, Reader, SheetType, SheetVisible, Xls, XlsError,
    XlsOptions, Xlsx, XlsxError,
};
use std::io::Cursor;

type Bytes<'a> = Cursor<&'a [u8]>;

pub enum Book<'a> {
    Xlsx(Box<Xlsx<Bytes<'a>>>),
    Xls(Box<Xls<Bytes<'a>>>),
    Ods(Box<Ods<Bytes<'a>>>),
}

impl<'a> Book<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Refusal> {
        limits::check_size(bytes.len())?;
        if bytes.starts_with(COMPOUND_MAGIC) {
            return Self::open_compound(bytes);
        }

        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(Refusal::damaged)?;
        limits::check_unpacked_size(&mut archive)?;

        match Packaging::of(&mut archive) {
            Some(Packaging::Xlsb) => Err(Refusal::Binary),
            Some(Packaging::Ods) => {
                limits::check_repeats(&mut archive)?;
                match Ods::new(Cursor::new(bytes)) {
                    Ok(book) => Ok(Self::Ods(book.into())),
                    Err(OdsError::Password) => Err(Refusal::Password),
                    Err(error) => Err(Refusal::damaged(error)),
                }
            }
            Some(Packaging::Xlsx) | None => {
                let book = Xlsx::new(Cursor::new(bytes)).map_err(Refusal::damaged)?;
                Ok(Self::Xlsx(book.into()))
            }
        }
    }

    fn open_compound(bytes: &'a [u8]) -> Result<Self, Refusal> {
        if let Err(XlsxError::Password) = Xlsx::new(Cursor::new(bytes)) {
            return Err(Refusal::Password);
        }

        let mut options = XlsOptions::default();
        options.max_cells = MAX_CELLS;
        match Xls::new_with_options(Cursor::new(bytes), options) {
            Ok(book) => Ok(Self::Xls(book.into())),
            Err(XlsError::Password) => Err(Refusal::Password),
            Err(XlsError::CellLimitExceeded { .. }) => Err(limits::too_many_cells()),
            Err(error) => Err(Refusal::damaged(error)),
        }
    }

    pub(super) fn chosen_sheet(&mut self, choice: &SheetChoice) -> Result<SheetCells, Refusal> {
        let mut sheets = match self {
            Self::Xlsx(book) => book.sheets_metadata().to_vec(),
            Self::Xls(book) => book.sheets_metadata().to_vec(),
            Self::Ods(book) => book.sheets_metadata().to_vec(),
        };
        sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);

        if let Some(wanted) = &choice.name {
            // Excel does not tell sheets apart by case.
            let is_wanted = |name: &String| name.to_lowercase() == wanted.to_lowercase();
            let sheets: Vec<_> = sheets.into_iter().map(|sheet| sheet.name).collect();
            return match sheets.iter().find(|name| is_wanted(name)) {
                Some(name) => self.cells(name, choice),
                None => Err(Refusal::NoSuchSheet {
                    wanted: wanted.clone(),
                    sheets,
                }),
            };
        }

        sheets.retain(|sheet| sheet.visible == SheetVisible::Visible);
        let mut filled = None;
        for sheet in &sheets {
            let cells = self.cells(&sheet.name, choice)?;
            if !cells.is_empty() && filled.replace(cells).is_some() {
                let names = sheets.iter().map(|sheet| sheet.name.clone());
                return Err(Refusal::SeveralSheets(names.collect()));
            }
        }
        Ok(filled.unwrap_or_default())
    }

    fn cells(&mut self, name: &str, choice: &SheetChoice) -> Result<SheetCells, Refusal> {
        let mut cells = SheetCells::new(choice.decimal);
        match self {
            Self::Xlsx(book) => stream(book, name, &mut cells)?,
            Self::Xls(book) => copy(
                &book.worksheet_range(name).map_err(Refusal::damaged)?,
                &mut cells,
            )?,
            Self::Ods(book) => copy(
                &book.worksheet_range(name).map_err(Refusal::damaged)?,
                &mut cells,
            )?,
        }
        Ok(cells)
    }
}

/// Cell by cell, since a range has room for every cell between two that lie far apart.
fn stream(book: &mut Xlsx<Bytes<'_>>, name: &str, cells: &mut SheetCells) -> Result<(), Refusal> {
    let mut reader = book
        .worksheet_cells_reader(name)
        .map_err(Refusal::damaged)?;

    while let Some(cell) = reader
        .next_cell_with_formula_metadata()
        .map_err(Refusal::damaged)?
    {
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            cells.note_formula_without_value(cell.pos);
        }
        cells.add(cell.pos, &cell.value.into())?;
    }
    Ok(())
}

fn copy(range: &Range<Data>, cells: &mut SheetCells) -> Result<(), Refusal> {
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, value) in range.used_cells() {
        cells.add((top + row as u32, left + column as u32), value)?;
    }
    Ok(())
}
