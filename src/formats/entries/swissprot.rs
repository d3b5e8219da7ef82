//! UniProtKB flat files, in which each line has a code of two letters.
//!
//! ```text
//! ID   ABC_HUMAN   Reviewed;   7 AA.
//! AC   P00001;
//! SQ   SEQUENCE   7 AA;
//!      MKTAYIA
//! //
//! ```

use super::{Entries, first_word, residues};
use crate::display::excerpt;

pub const ENTRIES: Entries = Entries::new("ID   ", "//");

/// A line's code stands to the left of this column.
const VALUE_COLUMN: usize = 5;

pub struct Entry<'a> {
    pub mnemonic: &'a str,
    /// `Reviewed` or `Unreviewed`; until 2006 `STANDARD` or `PRELIMINARY`.
    pub status: &'a str,
    pub length: usize,
    /// Everything after the `ID` line, in the order of the file.
    pub fields: Vec<Field<'a>>,
}

/// A run of lines with one code. The residues belong to the `SQ` line above them.
pub struct Field<'a> {
    pub code: &'a str,
    /// From column 6 on, indentation kept.
    pub lines: Vec<&'a str>,
}

pub struct Feature<'a> {
    pub key: &'a str,
    /// As today's files spell it: `5`, `1..151`, `<1..?`, `P01116-2:152`.
    pub location: String,
    /// The free text and `/FTId` of files before 2020 are given as `note` and `id`.
    pub qualifiers: Vec<(&'a str, String)>,
}

impl<'a> Entry<'a> {
    pub fn parse(text: &'a str) -> Result<Self, String> {
        let mut lines = text.lines().filter(|line| !line.trim().is_empty());
        let first = lines.next().unwrap_or_default();
        let wrong = || {
            format!(
                "{} does not give a name, a status and a length",
                excerpt(first)
            )
        };
        let ["ID", mnemonic, status, .., length, "AA."] =
            first.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return Err(wrong());
        };
        let length = length.parse().map_err(|_| wrong())?;

        let mut fields = Vec::<Field<'a>>::new();
        for line in lines {
            let (code, value) = line.split_at(line.floor_char_boundary(VALUE_COLUMN));
            match (code.trim(), fields.last_mut()) {
                ("ID", _) => return Err("another ID line comes before the entry's `//`".into()),
                (code, Some(field)) if code == field.code || code.is_empty() => {
                    field.lines.push(value.trim_end())
                }
                (code, _) => fields.push(Field {
                    code,
                    lines: vec![value.trim_end()],
                }),
            }
        }

        Ok(Self {
            mnemonic,
            status: status.trim_end_matches(';'),
            length,
            fields,
        })
    }
}

impl<'a> Field<'a> {
    /// The value as one line.
    pub fn text(&self) -> String {
        unwrapped(&self.lines)
    }

    /// The residues of `SQ`.
    pub fn sequence(&self) -> String {
        self.lines
            .iter()
            .skip(1)
            .flat_map(|line| residues(line))
            .collect()
    }

    /// The comments of `CC` as `TOPIC: text`, without the licence, which stands between dashed lines.
    pub fn comments(&self) -> Vec<String> {
        let mut comments = Vec::<String>::new();
        let mut in_licence = false;
        for line in &self.lines {
            match (line.strip_prefix("-!-"), comments.last_mut()) {
                _ if line.starts_with("-----") => in_licence = !in_licence,
                _ if in_licence => {}
                (None, Some(comment)) => append(comment, line),
                (start, _) => comments.push(start.unwrap_or(line).trim().to_owned()),
            }
        }
        comments
    }

    /// The features of `FT`.
    pub fn features(&self) -> Vec<Feature<'a>> {
        // A feature's key is in the first column, and the lines below it are indented.
        let features = self
            .lines
            .chunk_by(|_, next| next.is_empty() || next.starts_with(' '));
        features
            .filter_map(|lines| lines.split_first())
            .map(|(head, rest)| Feature::parse(head, rest))
            .collect()
    }
}

impl<'a> Feature<'a> {
    /// `head` is `KEY location`, or in files before 2020 `KEY begin end note`.
    fn parse(head: &'a str, lines: &[&'a str]) -> Self {
        let (key, rest) = first_word(head);
        let (begin, rest) = first_word(rest);
        let (end, note) = first_word(rest);
        let location = if end.is_empty() || end == begin {
            begin.to_owned()
        } else {
            format!("{begin}..{end}")
        };

        let mut qualifiers = Vec::from_iter((!note.is_empty()).then(|| ("note", note.to_owned())));
        let has_residues = matches!(
            key,
            "VAR_SEQ" | "VARSPLIC" | "VARIANT" | "CONFLICT" | "MUTAGEN"
        );
        for line in lines.iter().map(|line| line.trim()) {
            let in_quotes = qualifiers
                .last()
                .is_some_and(|(_, value)| value.starts_with('"') && !value.ends_with('"'));
            let new_qualifier = line
                .strip_prefix('/')
                .and_then(|line| line.split_once('='))
                .filter(|_| !in_quotes);

            match (new_qualifier, qualifiers.last_mut()) {
                (Some(("FTId", id)), _) => {
                    qualifiers.push(("id", id.trim_end_matches('.').to_owned()))
                }
                (Some((name, value)), _) => qualifiers.push((name, value.to_owned())),
                (None, Some((_, value))) if has_residues && breaks_residues(value, line) => {
                    value.push_str(line)
                }
                (None, Some((_, value))) => append(value, line),
                (None, None) => qualifiers.push(("note", line.to_owned())),
            }
        }

        for (_, value) in qualifiers
            .iter_mut()
            .filter(|(_, value)| value.starts_with('"'))
        {
            *value = value.trim_matches('"').to_owned();
        }

        Self {
            key,
            location,
            qualifiers,
        }
    }
}

/// Whether a line ends in the middle of the residues of `ABC -> DEF`.
fn breaks_residues(before: &str, after: &str) -> bool {
    let is_residue = |c: char| c.is_ascii_uppercase();
    before.ends_with(is_residue) && after.starts_with(is_residue) && !before.contains(['(', ':'])
}

/// Lines break at a space, which is dropped, or after a hyphen.
fn append(text: &mut String, line: &str) {
    let line = line.trim();
    // The hyphen of `N- and C-terminal` does have a space after it.
    let is_suspended = || ["and", "or", "and/or", "to"].contains(&first_word(line).0);

    if !text.is_empty() && (!text.ends_with('-') || is_suspended()) {
        text.push(' ');
    }
    text.push_str(line);
}

/// Wrapped lines as one.
pub fn unwrapped(lines: &[&str]) -> String {
    let mut text = String::new();
    for line in lines {
        append(&mut text, line);
    }
    text
}

/// A text without its `{ECO:…}` tags, and the items of those tags.
pub fn split_evidence(mut text: &str) -> (String, Vec<&str>) {
    let mut plain = String::new();
    let mut evidence = Vec::new();
    while let Some((before, rest)) = text.split_once("{ECO:")
        && let Some((_, after)) = rest.split_once('}')
    {
        let tag = &text[before.len() + 1..text.len() - after.len() - 1];
        evidence.extend(tag.split(',').map(str::trim));

        let before = before.trim_end();
        plain.push_str(before.strip_suffix("; Evidence=").unwrap_or(before));

        // `Binds DNA. {ECO:0000305}.` keeps one full stop.
        text = after;
        if plain.ends_with('.') {
            text = text.strip_prefix('.').unwrap_or(text);
        }
    }
    (plain + text, evidence)
}

/// The items of `a; b; c.`. A `;` that no space follows is part of an item, as in old DOIs.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    text.strip_suffix([';', '.'])
        .unwrap_or(text)
        .split("; ")
        .map(str::trim)
        .filter(|item| !item.is_empty())
}

/// The items of `Name=a; Synonyms=b, c;`. One that has no name is given an empty one.
pub fn pairs(text: &str) -> impl Iterator<Item = (&str, &str)> {
    items(text).map(|item| item.split_once('=').unwrap_or(("", item)))
}
