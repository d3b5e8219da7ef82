//! The user's file, which a draft reads several times.

use super::DraftOptions;
use crate::formats::container;
use crate::formats::workbook::{Content, Sheet, SheetChoice};
use crate::formats::{FormatError, TextReader};
use std::fs::File;
use std::io::{self, Seek};
use std::path::Path;

pub struct DraftedFile {
    name: String,
    file: File,
    choice: SheetChoice,
    /// A workbook is unpacked only once.
    sheet: Option<Sheet>,
}

impl DraftedFile {
    pub fn open(path: &Path, options: &DraftOptions) -> Result<Self, FormatError> {
        let name = path.display().to_string();
        let file =
            rereadable(path).map_err(|error| FormatError::unreadable(&name, None, &error))?;

        Ok(Self {
            name,
            file,
            choice: SheetChoice {
                name: options.sheet.clone(),
                decimal: options.decimal,
            },
            sheet: None,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Calls `read` with the text, from its start.
    pub fn read<T>(
        &mut self,
        mut read: impl FnMut(&mut TextReader<'_>) -> Result<T, FormatError>,
    ) -> Result<T, FormatError> {
        let name = &self.name;
        if let Some(sheet) = &mut self.sheet {
            return read(&mut sheet.text(name)?);
        }

        self.file
            .rewind()
            .map_err(|error| FormatError::unreadable(name, None, &error))?;
        let mut result = None;
        container::walk(name, &self.file, &mut |member, bytes| {
            if result.is_some() {
                let cause = "the archive holds several files; unpack it and name one";
                return Err(FormatError::new(name, None, cause));
            }

            let mut content = Content::of(member.name, bytes, &self.choice)?;
            if content.sheet.is_none() && self.choice.name.is_some() {
                let cause = "it is no workbook, so it has no sheet to choose";
                return Err(FormatError::new(member.name, None, cause));
            }

            let mut text = content.text()?;
            if !text.is_blank() {
                result = Some(read(&mut text)?);
            }
            drop(text);
            self.sheet = content.sheet.filter(|_| result.is_some());
            Ok(())
        })?;
        result.ok_or_else(|| FormatError::new(name, None, "the file is empty"))
    }
}

/// The file, or a copy of what a pipe gives.
fn rereadable(path: &Path) -> io::Result<File> {
    let mut file = File::open(path)?;
    if file.metadata()?.is_file() {
        return Ok(file);
    }

    let mut copy = tempfile::tempfile()?;
    io::copy(&mut file, &mut copy)?;
    Ok(copy)
}
