//! Finds where records start and end, by their brackets alone.
//!
//! Records stand at the top of the file, in an array, or in the list of a page such as
//! `{"total": 2, "studies": [{…}, {…}]}`. The scanner remembers which, so the text may come in pieces.

use super::Span;
use crate::display::excerpt;

/// What the scanner is inside of, between records.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Nesting {
    Top,
    Array,
    Page,
    PageList,
}

pub struct JsonScanner {
    list: &'static str,
    beside: &'static [&'static str],
    nesting: Nesting,
}

impl JsonScanner {
    pub fn new(list: &'static str, beside: &'static [&'static str]) -> Self {
        Self {
            list,
            beside,
            nesting: Nesting::Top,
        }
    }

    pub fn is_at_top(&self) -> bool {
        self.nesting == Nesting::Top
    }

    /// How much of `text` is dealt with, and what it holds. The next call gets the rest.
    pub fn scan(&mut self, text: &str) -> Result<(usize, Vec<Span>), (usize, String)> {
        let mut at = 0;
        let mut spans = Vec::new();
        while let Some(length) = self
            .step(&text[at..], at, &mut spans)
            .map_err(|cause| (at, cause))?
        {
            at += length;
        }
        Ok((at, spans))
    }

    /// Passes over one separator, bracket, field of a page or record, and gives its length.
    /// `None` if its end is out of sight. `offset` is where `text` starts in the batch.
    fn step(
        &mut self,
        text: &str,
        offset: usize,
        spans: &mut Vec<Span>,
    ) -> Result<Option<usize>, String> {
        let Some(first) = text.bytes().next() else {
            return Ok(None);
        };

        self.nesting = match (self.nesting, first) {
            (nesting, b' ' | b'\t' | b'\n' | b'\r' | b',') => nesting,
            (Nesting::Top, b'[') => Nesting::Array,
            (Nesting::Array, b']') | (Nesting::Page, b'}') => Nesting::Top,
            (Nesting::PageList, b']') => Nesting::Page,
            (Nesting::Page, b'"') => return Ok(self.page_field(text, offset, spans)),
            (Nesting::Top, b'{') if self.starts_page(text) => Nesting::Page,
            // In a list, a value that is no object is a record too, so that it is rejected alone.
            (Nesting::Top, b'{')
            | (
                Nesting::Array | Nesting::PageList,
                b'{' | b'[' | b'"' | b'-' | b'0'..=b'9' | b'n',
            ) => {
                let length = value_length(text);
                spans.extend(length.map(|length| Span::Record(offset..offset + length)));
                return Ok(length);
            }
            _ => return Err(format!("a JSON record is expected, not {}", excerpt(text))),
        };
        Ok(Some(1))
    }

    /// Whether the first key of the object that `text` starts with is one of a page's.
    fn starts_page(&self, text: &str) -> bool {
        key(text[1..].trim_start())
            .is_some_and(|(key, _)| key == self.list || self.beside.contains(&key))
    }

    fn page_field(&mut self, text: &str, offset: usize, spans: &mut Vec<Span>) -> Option<usize> {
        let (key, value) = key(text)?;
        let start = text.len() - value.len();
        if key == self.list && value.starts_with('[') {
            self.nesting = Nesting::PageList;
            return Some(start + 1);
        }

        let length = value_length(value)?;
        if !self.beside.contains(&key) {
            spans.push(Span::Unknown(offset, key.to_owned()));
        }
        Some(start + length)
    }
}

/// The key that `text` starts with, and the text from its value on.
fn key(text: &str) -> Option<(&str, &str)> {
    if !text.starts_with('"') {
        return None;
    }

    let end = string_end(text.as_bytes(), 0)?;
    let value = text[end..].trim_start().strip_prefix(':')?.trim_start();
    Some((&text[1..end - 1], value))
}

/// The offset after the string whose opening quote is at `at`.
fn string_end(bytes: &[u8], at: usize) -> Option<usize> {
    let mut from = at + 1;
    loop {
        let found = from + memchr::memchr2(b'"', b'\\', bytes.get(from..)?)?;
        if bytes[found] == b'"' {
            return Some(found + 1);
        }
        // A backslash hides the byte after it.
        from = found + 2;
    }
}

/// The length of the value that `text` starts with, if it is all there.
fn value_length(text: &str) -> Option<usize> {
    if !text.starts_with(['{', '[', '"']) {
        return text.find([',', '}', ']']);
    }

    let bytes = text.as_bytes();
    let mut at = 0;
    let mut depth = 0_usize;
    loop {
        match bytes.get(at)? {
            b'"' => at = string_end(bytes, at)? - 1,
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth -= 1,
            _ => {}
        }
        at += 1;
        if depth == 0 {
            return Some(at);
        }
    }
}

/// The bracket or comma before each value inside a record.
pub fn values(record: &str) -> impl Iterator<Item = usize> {
    let bytes = record.as_bytes();
    let mut next = 0;

    std::iter::from_fn(move || {
        loop {
            let at = next;
            next += 1;
            match bytes.get(at)? {
                b'"' => next = string_end(bytes, at)?,
                b'{' | b'[' | b',' => return Some(at),
                _ => {}
            }
        }
    })
}

/// As [`JsonScanner::scan`], for one record a line. A last line without its line feed must be whole.
pub fn lines(text: &str, at_end: bool) -> (usize, Vec<Span>) {
    let mut at = 0;
    let mut spans = Vec::new();
    for line in text.split_inclusive('\n') {
        let is_whole =
            line.ends_with('\n') || (at_end && value_length(line.trim_start()).is_some());
        if !is_whole {
            break;
        }
        if !line.trim().is_empty() {
            spans.push(Span::Record(at..at + line.len()));
        }
        at += line.len();
    }
    (at, spans)
}
