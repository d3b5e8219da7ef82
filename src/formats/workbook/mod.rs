//! Excel and OpenDocument workbooks.
//!
//! One sheet is made into text, which the reader of tables then takes like any other file. The text has a line for
//! each row, so a message's line is the sheet's row. Tabs stand between cells, and in a cell a backslash escapes
//! tabs, line ends and itself.

mod book;
mod limits;
mod sheet;

pub use sheet::unescape;

use super::{DecimalMark, FormatError, TextReader};
use book::Book;
use std::io::{Chain, Cursor, Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// Of the compound files that hold `.xls`, and any workbook with a password.
const COMPOUND_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
const OPEN_DOCUMENT_TYPE: &[u8] = b"application/vnd.oasis.opendocument.spreadsheet";

/// Which sheet to read, and how to write its numbers.
#[derive(Clone, Default)]
pub struct SheetChoice {
    /// Without one, only one visible sheet may have cells.
    pub name: Option<String>,
    pub decimal: Option<DecimalMark>,
}

/// The kinds of workbook that are a zip.
#[derive(Clone, Copy)]
pub(super) enum Packaging {
    Xlsx,
    Xlsb,
    Ods,
}

impl Packaging {
    pub fn of(archive: &mut zip::ZipArchive<impl Read + Seek>) -> Option<Self> {
        if archive.index_for_name("xl/workbook.xml").is_some() {
            return Some(Self::Xlsx);
        }
        if archive.index_for_name("xl/workbook.bin").is_some() {
            return Some(Self::Xlsb);
        }

        let mut stated = [0; OPEN_DOCUMENT_TYPE.len()];
        archive
            .by_name("mimetype")
            .ok()?
            .read_exact(&mut stated)
            .ok()?;
        (stated == OPEN_DOCUMENT_TYPE).then_some(Self::Ods)
    }
}

/// Whether a file that [`container::walk`](super::container::walk) has found is a workbook, by its first bytes.
pub fn is_workbook(head: &[u8]) -> bool {
    head.starts_with(ZIP_MAGIC) || head.starts_with(COMPOUND_MAGIC)
}

/// Why a workbook cannot be read.
#[derive(Debug, thiserror::Error)]
enum Refusal {
    #[error("the workbook is damaged or cut off ({0})")]
    Damaged(String),
    #[error("the workbook has a password; save a copy without one")]
    Password,
    #[error("binary workbooks (.xlsb) are not read; save it as .xlsx")]
    Binary,
    #[error("{0}; save the sheet as CSV")]
    OverLimit(String),
    #[error("the workbook has no sheet {wanted:?}; its sheets are {sheets:?}")]
    NoSuchSheet { wanted: String, sheets: Vec<String> },
    #[error(
        "the workbook has the sheets {0:?}; choose one with `sources new --sheet NAME`, or with sheet = \"NAME\" in the mapping"
    )]
    SeveralSheets(Vec<String>),
}

impl Refusal {
    fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }
}

/// One sheet of a workbook, as text.
pub struct Sheet {
    text: Cursor<Vec<u8>>,
    notices: Vec<String>,
}

impl Sheet {
    fn read(name: &str, bytes: impl Read, choice: &SheetChoice) -> Result<Self, FormatError> {
        let mut whole = Vec::new();
        bytes
            .take(limits::MAX_BYTES as u64 + 1)
            .read_to_end(&mut whole)
            .map_err(|error| FormatError::unreadable(name, None, &error))?;

        // calamine indexes by numbers that the file gives.
        let read = catch_unwind(AssertUnwindSafe(|| {
            let cells = Book::open(&whole)?.chosen_sheet(choice)?;
            cells.into_sheet()
        }));
        read.unwrap_or_else(|_| Err(Refusal::damaged("its parts do not fit together")))
            .map_err(|refusal| FormatError::new(name, None, refusal))
    }

    /// A reader at the first row.
    pub fn text<'a>(&'a mut self, name: &'a str) -> Result<TextReader<'a>, FormatError> {
        self.text.set_position(0);
        let mut text = TextReader::new(name, &mut self.text)?.of_sheet();
        for notice in &self.notices {
            text.notice(notice);
        }
        Ok(text)
    }
}

/// A file that is either text or a workbook.
pub struct Content<'a> {
    name: &'a str,
    bytes: Chain<Cursor<Vec<u8>>, &'a mut dyn Read>,
    /// The chosen sheet, if it is a workbook.
    pub sheet: Option<Sheet>,
}

impl<'a> Content<'a> {
    pub fn of(
        name: &'a str,
        bytes: &'a mut dyn Read,
        choice: &SheetChoice,
    ) -> Result<Self, FormatError> {
        let mut head = Vec::new();
        bytes
            .take(COMPOUND_MAGIC.len() as u64)
            .read_to_end(&mut head)
            .map_err(|error| FormatError::unreadable(name, None, &error))?;

        let is_workbook = is_workbook(&head);
        let mut bytes = Cursor::new(head).chain(bytes);
        let sheet = is_workbook.then(|| Sheet::read(name, &mut bytes, choice));
        Ok(Self {
            name,
            bytes,
            sheet: sheet.transpose()?,
        })
    }

    pub fn text(&mut self) -> Result<TextReader<'_>, FormatError> {
        match &mut self.sheet {
            Some(sheet) => sheet.text(self.name),
            None => TextReader::new(self.name, &mut self.bytes),
        }
    }
}
