//! A guard for the RDF/XML parser, which expands the entities that a document declares, with no limit of its own.

use crate::formats::{FormatError, count_lines};
use std::collections::HashMap;
use std::io::{self, Cursor, Read};

/// Entities abbreviate namespaces, so they are short, and declared at the very start.
const MAX_ENTITY_BYTES: usize = 1024;
const PROLOGUE_BYTES: usize = 1 << 20;
const DECLARATION: &str = "!ENTITY";

/// Passes a document on if its entities are all small. One that is declared later is an error when it is read.
pub fn with_bounded_entities(name: &str, mut bytes: impl Read) -> Result<impl Read, FormatError> {
    let mut prologue = Vec::new();
    let read = bytes
        .by_ref()
        .take(PROLOGUE_BYTES as u64)
        .read_to_end(&mut prologue);
    read.map_err(|error| FormatError::unreadable(name, None, &error))?;

    let text = String::from_utf8_lossy(&prologue);
    let mut sizes = HashMap::new();
    for (at, _) in text.match_indices(DECLARATION) {
        // `!ENTITY name "value"`, with a `%` before the name of a parameter entity.
        let mut parts = text[at + DECLARATION.len()..].splitn(3, '"');
        let entity = parts
            .next()
            .unwrap_or_default()
            .trim_matches([' ', '\t', '\r', '\n', '%']);
        let value = parts.next().unwrap_or_default();

        let sizes_of_references = value
            .split('&')
            .skip(1)
            .filter_map(|reference| sizes.get(reference.split(';').next()?));
        let size = value.len() + sizes_of_references.sum::<usize>();

        let runs_past_prologue = parts.next().is_none() && prologue.len() == PROLOGUE_BYTES;
        if size > MAX_ENTITY_BYTES || runs_past_prologue {
            let cause =
                format!("an entity expands to more than the limit of {MAX_ENTITY_BYTES} bytes");
            return Err(FormatError::new(
                name,
                Some(1 + count_lines(&text[..at])),
                cause,
            ));
        }

        // An entity may be declared twice.
        let largest = sizes
            .get(entity.trim())
            .map_or(size, |earlier: &usize| size.max(*earlier));
        sizes.insert(entity.trim(), largest);
    }

    let tail = prologue[prologue.len().saturating_sub(DECLARATION.len() - 1)..].to_vec();
    Ok(Cursor::new(prologue).chain(NoDeclarations { bytes, tail }))
}

struct NoDeclarations<R> {
    bytes: R,
    /// The end of the last read, where a declaration may have begun.
    tail: Vec<u8>,
}

impl<R: Read> Read for NoDeclarations<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.bytes.read(buffer)?;
        self.tail.extend_from_slice(&buffer[..length]);
        if memchr::memmem::find(&self.tail, DECLARATION.as_bytes()).is_some() {
            return Err(io::Error::other(
                "an entity is declared after the first MiB",
            ));
        }
        self.tail
            .drain(..self.tail.len().saturating_sub(DECLARATION.len() - 1));
        Ok(length)
    }
}
