//! Flat files whose entries end with a line of their own: `//` in GenBank and Swiss-Prot, `///` in KEGG, `$$$$` in SDF.

pub mod genbank;
pub mod mmcif;
pub mod swissprot;

use super::limits::{Limit, separators};
use super::{Batch, Emit, Format, FormatError, Item, TextReader, count_lines};
use crate::display::excerpt;

const MAX_ENTRY_BYTES: usize = 256 << 20;
const MAX_ENTRY_BYTES_WITH_SEQUENCE: usize = 384 << 20;
const LINES: Limit = Limit {
    most: 4_000_000,
    what: "lines",
};
const VALUES: Limit = Limit {
    most: 16_000_000,
    what: "words and list items",
};

/// A record is the text of one entry, without its last line.
#[derive(Clone)]
pub struct Entries {
    start: &'static str,
    terminator: &'static str,
    max_bytes: usize,
    sequence_keyword: Option<&'static str>,
    version_marker: Option<&'static str>,
}

impl Entries {
    /// Each entry's first line begins with `start`, which may be empty.
    pub const fn new(start: &'static str, terminator: &'static str) -> Self {
        Self {
            start,
            terminator,
            max_bytes: MAX_ENTRY_BYTES,
            sequence_keyword: None,
            version_marker: None,
        }
    }

    /// The upstream version is the rest of the line that holds `marker`, above the first entry.
    pub const fn version_after(self, marker: &'static str) -> Self {
        Self {
            version_marker: Some(marker),
            ..self
        }
    }

    /// The indented lines below `keyword` are one value, which may be as long as a human chromosome.
    pub(crate) const fn sequence_after(self, keyword: &'static str) -> Self {
        Self {
            sequence_keyword: Some(keyword),
            max_bytes: MAX_ENTRY_BYTES_WITH_SEQUENCE,
            ..self
        }
    }

    /// Holds an entry to the limits, without counting its sequence.
    fn check(&self, entry: &str) -> Result<(), String> {
        let lines = || {
            let mut in_sequence = false;
            entry.split_inclusive('\n').filter(move |line| {
                if !line.starts_with(|c: char| c.is_ascii_alphabetic()) {
                    return !in_sequence;
                }
                in_sequence = self
                    .sequence_keyword
                    .is_some_and(|keyword| first_word(line).0 == keyword);
                true
            })
        };

        LINES.check(entry, lines())?;
        VALUES.check(entry, lines().flat_map(separators))
    }

    /// For each terminator line, the offset of its start and the offset after it.
    fn ends<'a>(&self, text: &'a str) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        let terminator = self.terminator;
        memchr::memmem::find_iter(text.as_bytes(), terminator).filter_map(move |at| {
            let starts_line = at == 0 || text.as_bytes()[at - 1] == b'\n';
            let rest = text[at + terminator.len()..].trim_start_matches([' ', '\t']);
            let after_line = if rest.is_empty() {
                rest
            } else {
                rest.strip_prefix('\n')?
            };
            starts_line.then_some((at, text.len() - after_line.len()))
        })
    }

    /// Leaves `input` at the first entry, and notes the version that is stated above it.
    fn read_preamble(&self, input: &mut TextReader<'_>) -> Result<(), FormatError> {
        let text = input.pending();
        let first = if text.starts_with(self.start) {
            Some(0)
        } else {
            text.find(&format!("\n{}", self.start)).map(|at| at + 1)
        };
        let Some(first) = first else {
            let cause = format!(
                "the layout has changed: no entry starts with {:?}",
                self.start
            );
            return Err(input.error(0, cause));
        };

        let preamble = input.take(first, ()).text;
        let version = self
            .version_marker
            .and_then(|marker| preamble.split_once(marker)?.1.lines().next());
        input.findings.version = version.map(|version| version.trim().to_owned());
        Ok(())
    }
}

impl Format for Entries {
    type Context = ();
    type Record<'a> = &'a str;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, ()>,
    ) -> Result<(), FormatError> {
        self.read_preamble(input)?;

        input.split(self.max_bytes, emit, |input| {
            let whole = input.whole_lines();

            let mut start = 0;
            for (end, next) in self.ends(whole) {
                self.check(&whole[start..end])
                    .map_err(|cause| input.error(start, cause))?;
                start = next;
            }
            Ok((start, ()))
        })?;
        Ok(())
    }

    fn parse(&self, batch: &Batch<()>, visit: &mut dyn FnMut(u64, Item<'_, &str>)) {
        let mut start = 0;
        let mut line = batch.first_line;
        for (end, next) in self.ends(&batch.text) {
            let whole = &batch.text[start..end];
            // Where no keyword opens an entry, its first line may be blank, as a molecule's name is in SDF.
            let entry = if self.start.is_empty() {
                whole
            } else {
                whole.trim_start_matches('\n')
            };
            let first_line = line + (whole.len() - entry.len()) as u64;

            if entry.starts_with(self.start) {
                visit(first_line, Item::Record(&entry));
            } else {
                let cause = format!(
                    "an entry starts with {}, not {:?}",
                    excerpt(entry),
                    self.start
                );
                visit(first_line, Item::Malformed(cause));
            }

            line += count_lines(&batch.text[start..next]);
            start = next;
        }
    }
}

/// The first word of a text, and what follows the spaces after it.
fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_once(char::is_whitespace)
        .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// The letters of a sequence, without the numbers and spaces that lay it out.
fn residues(text: &str) -> impl Iterator<Item = char> {
    text.chars()
        .filter(|c| !c.is_ascii_whitespace() && !c.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::read_all;

    #[test]
    fn entries_have_their_lines_and_a_cut_one_fails() {
        let read = |text: &str| {
            read_all(&Entries::new("ID", "//"), text.as_bytes(), |entry| {
                entry.replace('\n', "|")
            })
        };
        let text = "A title\nID 1\nsee http://a\n//\n\nID 2\n// \nXX\n//";

        assert_eq!(
            read(text).unwrap(),
            [
                "2: ID 1|see http://a|",
                "6: ID 2|",
                r#"8: malformed: an entry starts with "XX\n", not "ID""#
            ]
        );

        assert!(
            read(&text[..text.len() - 1])
                .unwrap_err()
                .starts_with("file, line 8: the file is cut off")
        );
        assert!(
            read("LOCUS 1\n//\n")
                .unwrap_err()
                .contains("the layout has changed")
        );
    }
}
