//! Bytes to UTF-8 text with line feeds, whatever wrote them.
//!
//! The reader holds a window of pending text. A format looks at it, says how much is whole records, and that much is
//! taken off the front as a batch. The window grows only while no record ends in it.

use super::{Batch, Emit, FormatError, count_lines};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fmt::Display;
use std::io::{Cursor, Read};

const READ_BYTES: usize = 128 << 10;
/// Room for the bytes that one read leaves undecoded for the next.
const SLACK_BYTES: usize = 8;
/// How much of a file's start shows its encoding, and whether it is data at all.
const HEAD_BYTES: usize = 256;
/// A start with more zero bytes is binary.
const MAX_ZERO_BYTES: usize = 8;

/// Why a file cannot be opened as text.
pub(crate) enum NotText {
    Binary,
    Other(FormatError),
}

/// What reading a file turned up besides its records.
#[derive(Debug, Default)]
pub struct Findings {
    pub notices: Vec<String>,
    /// The upstream version that the file states.
    pub version: Option<String>,
}

/// A window on the decoded text of one file.
pub struct TextReader<'a> {
    name: &'a str,
    bytes: Box<dyn Read + 'a>,
    /// Bytes that cannot be decoded until more have been read.
    undecoded: Vec<u8>,
    text: String,
    line: u64,
    at_end: bool,
    /// Whether a carriage return alone ends a line, which the first line decides.
    classic_mac: Option<bool>,
    saw_stray_bytes: bool,
    is_sheet: bool,
    pub findings: Findings,
}

impl<'a> TextReader<'a> {
    /// Fails on a web page or a binary file.
    pub fn new(name: &'a str, bytes: &'a mut dyn Read) -> Result<Self, FormatError> {
        Self::open(name, bytes).map_err(|refusal| match refusal {
            NotText::Binary => {
                let cause = "it is binary, not text";
                FormatError::new(name, None, cause)
            }
            NotText::Other(error) => error,
        })
    }

    /// As [`new`](Self::new), for a caller that has its own words for a binary file.
    pub(crate) fn open(name: &'a str, bytes: &'a mut dyn Read) -> Result<Self, NotText> {
        let bytes = as_utf8(bytes)
            .map_err(|error| NotText::Other(FormatError::unreadable(name, None, &error)))?;
        let mut reader = Self {
            name,
            bytes,
            undecoded: Vec::new(),
            text: String::new(),
            line: 1,
            at_end: false,
            classic_mac: None,
            saw_stray_bytes: false,
            is_sheet: false,
            findings: Findings::default(),
        };
        reader.read_more().map_err(NotText::Other)?;

        let start = reader.text.trim_start();
        let start = start[..start.floor_char_boundary(HEAD_BYTES)].to_ascii_lowercase();
        if is_html(&start) {
            let cause = "it is an HTML page, not data; perhaps an error or login page";
            return Err(NotText::Other(FormatError::new(name, None, cause)));
        }
        if start.matches('\0').count() > MAX_ZERO_BYTES {
            return Err(NotText::Binary);
        }
        Ok(reader)
    }

    /// Marks the text as made of a workbook's sheet.
    pub(super) fn of_sheet(self) -> Self {
        Self {
            is_sheet: true,
            ..self
        }
    }

    pub(crate) fn is_sheet(&self) -> bool {
        self.is_sheet
    }

    /// The file, as messages name it.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The text that has been read and not yet taken.
    pub fn pending(&self) -> &str {
        &self.text
    }

    /// The pending text up to its last line feed, or all of it at the end of the file.
    pub fn whole_lines(&self) -> &str {
        if self.at_end {
            return &self.text;
        }
        let end = self.text.rfind('\n').map_or(0, |at| at + 1);
        &self.text[..end]
    }

    /// Whether the pending text is all that is left.
    pub fn at_end(&self) -> bool {
        self.at_end
    }

    pub fn is_blank(&self) -> bool {
        self.at_end && self.text.trim().is_empty()
    }

    /// An error at a byte of the pending text.
    pub fn error(&self, offset: usize, cause: impl Display) -> FormatError {
        FormatError::new(self.name, Some(self.line_at(offset)), cause)
    }

    fn line_at(&self, offset: usize) -> u64 {
        self.line + count_lines(&self.text[..self.text.floor_char_boundary(offset)])
    }

    /// The line that the pending text ends on.
    fn last_line(&self) -> u64 {
        self.line + count_lines(&self.text)
    }

    /// Adds a line to the report.
    pub fn notice(&mut self, text: impl Display) {
        self.findings.notices.push(format!("{}: {text}", self.name));
    }

    /// Reads until `length` bytes are pending, or the file ends.
    pub fn fill(&mut self, length: usize) -> Result<(), FormatError> {
        while self.text.len() < length && !self.at_end {
            self.read_more()?;
        }
        Ok(())
    }

    /// Removes the first `length` bytes of the pending text.
    pub fn take<C>(&mut self, length: usize, context: C) -> Batch<C> {
        let mut rest = String::with_capacity(self.text.len() - length + READ_BYTES + SLACK_BYTES);
        rest.push_str(&self.text[length..]);
        let mut text = std::mem::replace(&mut self.text, rest);
        text.truncate(length);

        let first_line = self.line;
        self.line += count_lines(&text);
        Batch {
            text,
            first_line,
            context,
        }
    }

    /// Emits the rest of the file. `cut` says how much of the pending text is whole records; at the end of the
    /// file, what it leaves means that the file is cut off. False if `emit` wanted no more before the end.
    pub fn split<C>(
        &mut self,
        max_record_bytes: usize,
        emit: &mut Emit<'_, C>,
        mut cut: impl FnMut(&mut Self) -> Result<(usize, C), FormatError>,
    ) -> Result<bool, FormatError> {
        let mut wanted = READ_BYTES;
        loop {
            self.fill(wanted)?;
            if self.is_blank() {
                return Ok(true);
            }

            let (length, context) = cut(self)?;
            if length > 0 {
                wanted = READ_BYTES;
                if !emit(self.take(length, context)) {
                    return Ok(false);
                }
            } else if self.at_end {
                return Err(self.error(0, "the file is cut off in the record that starts here"));
            } else if self.text.len() > max_record_bytes {
                let limit = max_record_bytes >> 20;
                return Err(self.error(
                    0,
                    format_args!("the record that starts here is over the limit of {limit} MiB"),
                ));
            } else {
                wanted = (self.text.len() * 2).min(max_record_bytes + 1);
            }
        }
    }

    fn read_more(&mut self) -> Result<(), FormatError> {
        let mut bytes = std::mem::take(&mut self.undecoded);
        bytes.reserve(READ_BYTES);
        let read = (&mut self.bytes)
            .take(READ_BYTES as u64)
            .read_to_end(&mut bytes);
        let read = read.map_err(|error| {
            let undecoded_lines = memchr::memchr_iter(b'\n', &bytes).count() as u64;
            FormatError::unreadable(self.name, Some(self.last_line() + undecoded_lines), &error)
        })?;
        self.at_end = read < READ_BYTES;

        // The last bytes may be half of a CRLF, or of a character, whose first byte in UTF-8 is 0xc0 or more.
        let unfinished = bytes
            .iter()
            .rev()
            .take(4)
            .position(|byte| matches!(byte, b'\r' | 0xc0..));
        let length = match unfinished {
            Some(back) if !self.at_end => bytes.len() - back - 1,
            _ => bytes.len(),
        };
        match std::str::from_utf8(&bytes[..length]) {
            Ok(text) => self.append(text),
            Err(_) => self.append_mixed(&bytes[..length]),
        }

        bytes.drain(..length);
        self.undecoded = bytes;
        Ok(())
    }

    /// Real files mix encodings, so only the bytes that are not UTF-8 are read as Windows-1252.
    fn append_mixed(&mut self, bytes: &[u8]) {
        for piece in bytes.utf8_chunks() {
            self.append(piece.valid());
            if !piece.invalid().is_empty() && !self.saw_stray_bytes {
                self.saw_stray_bytes = true;
                let line = self.last_line();
                self.notice(format_args!(
                    "bytes that are not UTF-8, first at line {line}, were read as Windows-1252"
                ));
            }
            self.text
                .push_str(&WINDOWS_1252.decode_without_bom_handling(piece.invalid()).0);
        }
    }

    /// Adds text with its line ends as line feeds.
    fn append(&mut self, mut text: &str) {
        if self.classic_mac.is_none() {
            let first_end = text.find(['\r', '\n']).map(|at| &text[at..]);
            self.classic_mac = first_end.map(|end| !end.trim_start_matches('\r').starts_with('\n'));
        }

        while let Some(at) = memchr::memchr(b'\r', text.as_bytes()) {
            self.text.push_str(&text[..at]);
            text = &text[at + 1..];
            if !text.starts_with('\n') {
                self.text.push(if self.classic_mac == Some(true) {
                    '\n'
                } else {
                    '\r'
                });
            }
        }
        self.text.push_str(text);
    }
}

/// The bytes without their byte order mark, decoded if they are in another encoding.
fn as_utf8<'a>(bytes: &'a mut dyn Read) -> std::io::Result<Box<dyn Read + 'a>> {
    let mut head = Vec::new();
    bytes.take(HEAD_BYTES as u64).read_to_end(&mut head)?;

    let (encoding, mark_length) =
        Encoding::for_bom(&head).unwrap_or_else(|| (unmarked_encoding(&head), 0));
    let rest = Cursor::new(head.split_off(mark_length)).chain(bytes);
    if encoding == UTF_8 {
        return Ok(Box::new(rest));
    }

    let decoder = encoding_rs_io::DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding))
        .build(rest);
    Ok(Box::new(decoder))
}

/// `start` is in lower case.
fn is_html(start: &str) -> bool {
    let declared = start
        .strip_prefix("<?xml")
        .and_then(|rest| rest.split_once("?>"));
    let markup = declared.map_or(start, |(_, rest)| rest).trim_start();
    ["<!doctype html", "<html", "<head>"]
        .iter()
        .any(|tag| markup.starts_with(tag))
}

/// UTF-16 by its zero bytes, or what an XML declaration names; else UTF-8.
fn unmarked_encoding(head: &[u8]) -> &'static Encoding {
    match head {
        [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ => declared_encoding(head).map_or(UTF_8, Encoding::output_encoding),
    }
}

fn declared_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head.strip_prefix(b"<?xml")?);
    let (declaration, _) = head.split_once("?>")?;
    let (_, value) = declaration.split_once("encoding")?;
    let label = value.split(['"', '\'']).nth(1)?;

    // Files that claim ASCII and hold more are UTF-8, but the web's table of labels would say Windows-1252.
    Encoding::for_label(label.as_bytes()).filter(|_| !label.to_ascii_lowercase().ends_with("ascii"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(mut bytes: &[u8]) -> Result<String, String> {
        let mut reader = TextReader::new("f", &mut bytes).map_err(|error| error.to_string())?;
        reader.fill(usize::MAX).unwrap();
        Ok(reader.pending().to_owned())
    }

    #[test]
    fn encodings_and_line_ends_give_the_same_text() {
        let text = "name\ncafé – x\n";
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };

        for bytes in [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            b"name\ncaf\xe9 \x96 x\n".to_vec(),
            b"name\ncaf\xe9 \xe2\x80\x93 x\n".to_vec(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), text);
        }

        assert_eq!(decode(b"a\nb\rc\n").unwrap(), "a\nb\rc\n");
        assert!(
            decode(b"<?xml version='1.0' encoding='ISO-8859-7'?>\xe2")
                .unwrap()
                .ends_with('β')
        );
    }

    #[test]
    fn characters_and_line_ends_survive_the_edge_of_a_read() {
        for padding in 0..7 {
            let text = "x".repeat(padding) + &"🧬a\n".repeat(READ_BYTES / 3);
            assert!(decode(text.replace('\n', "\r\n").as_bytes()).unwrap() == text);
        }
    }

    #[test]
    fn a_web_page_is_refused() {
        assert!(
            decode(b"\n<!DOCTYPE html><title>404</title>")
                .unwrap_err()
                .contains("HTML page")
        );
    }
}
