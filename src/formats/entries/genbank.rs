//! GenBank and GenPept flat files.
//!
//! A keyword in the first column opens a section, and indented lines continue it:
//!
//! ```text
//! LOCUS       AB000001   12 bp   DNA   linear   PLN 01-JAN-2000
//! DEFINITION  An example.
//! FEATURES             Location/Qualifiers
//!      gene            1..12
//!                      /gene="abc"
//! ORIGIN
//!         1 gattacagat ta
//! //
//! ```

use super::{Entries, first_word, residues};
use crate::display::excerpt;

pub const ENTRIES: Entries = Entries::new("LOCUS", "//")
    .sequence_after("ORIGIN")
    .version_after("Flat File Release ");

/// Keywords stand to the left of this column.
const VALUE_COLUMN: usize = 12;
/// Feature keys stand to the left of this column.
const KEY_COLUMNS: usize = 10;
/// Qualifiers whose values are sequences or locations, so that their lines join without a space.
const UNSPACED_QUALIFIERS: [&str; 4] = ["translation", "coded_by", "transl_except", "anticodon"];

pub struct Record<'a> {
    pub locus: Locus<'a>,
    /// Keywords and sub-keywords in the order of the file, without `LOCUS`, `FEATURES` and `ORIGIN`.
    pub fields: Vec<Field<'a>>,
    pub features: Vec<Feature<'a>>,
    /// What follows `ORIGIN` on its own line: in old records, where the sequence starts on a map.
    pub origin: &'a str,
    sequence: &'a str,
}

/// The first line. What it does not state is empty.
#[derive(Default)]
pub struct Locus<'a> {
    pub name: &'a str,
    pub length: usize,
    pub unit: &'a str,
    pub molecule: &'a str,
    pub topology: &'a str,
    pub division: &'a str,
    pub date: &'a str,
    pub unknown: Vec<&'a str>,
}

pub struct Field<'a> {
    pub keyword: &'a str,
    pub lines: Vec<&'a str>,
}

pub struct Feature<'a> {
    pub key: &'a str,
    pub location: String,
    /// A qualifier that is only a flag has no value.
    pub qualifiers: Vec<(&'a str, Option<String>)>,
}

/// The `ACCESSION` line.
pub struct Accessions<'a> {
    pub primary: &'a str,
    /// Each is an accession, or a range of them.
    pub secondary: Vec<&'a str>,
    /// In a download of part of a record, the location of that part: `5001..5020`, `complement(5001..5020)`.
    pub region: Option<&'a str>,
}

impl<'a> Accessions<'a> {
    pub fn parse(text: &'a str) -> Self {
        let (accessions, region) = match text.split_once("REGION:") {
            Some((accessions, region)) => (accessions, Some(region.trim())),
            None => (text, None),
        };

        let (primary, secondary) = first_word(accessions);
        Self {
            primary,
            secondary: secondary.split_whitespace().collect(),
            region,
        }
    }
}

impl Field<'_> {
    /// The value as one line.
    pub fn text(&self) -> String {
        self.lines.join(" ").trim().to_owned()
    }
}

impl<'a> Record<'a> {
    pub fn parse(text: &'a str) -> Result<Self, String> {
        let (first, mut rest) = text.split_once('\n').unwrap_or((text, ""));
        let locus = Locus::parse(first)?;
        let mut record = Self {
            locus,
            fields: Vec::new(),
            features: Vec::new(),
            origin: "",
            sequence: "",
        };

        while !rest.is_empty() {
            let section;
            (section, rest) = rest.split_at(section_length(rest));

            let (head, body) = section.split_once('\n').unwrap_or((section, ""));
            match first_word(head) {
                ("LOCUS", _) => {
                    return Err("another LOCUS line comes before the record's `//`".into());
                }
                ("FEATURES", _) => record.features = features(body)?,
                ("ORIGIN", origin) => {
                    record.origin = origin;
                    record.sequence = body;
                }
                _ => {
                    for line in section.lines() {
                        record.add_line(line);
                    }
                }
            }
        }
        Ok(record)
    }

    fn add_line(&mut self, line: &'a str) {
        let (keyword, value) = line.split_at(line.floor_char_boundary(VALUE_COLUMN));
        match (keyword.trim(), self.fields.last_mut()) {
            ("", Some(field)) => field.lines.push(value.trim()),
            ("", None) => {}
            (keyword, _) => self.fields.push(Field {
                keyword,
                lines: vec![value.trim()],
            }),
        }
    }

    /// The first field with a keyword, as one line.
    pub fn get(&self, keyword: &str) -> String {
        self.fields
            .iter()
            .find(|field| field.keyword == keyword)
            .map(Field::text)
            .unwrap_or_default()
    }

    pub fn sequence(&self) -> impl Iterator<Item = char> + use<'a> {
        residues(self.sequence)
    }
}

/// A section runs up to the next line that starts with a keyword.
fn section_length(text: &str) -> usize {
    memchr::memchr_iter(b'\n', text.as_bytes())
        .map(|at| at + 1)
        .find(|&at| text[at..].starts_with(|c: char| c.is_ascii_alphabetic()))
        .unwrap_or(text.len())
}

impl<'a> Locus<'a> {
    /// Goes by words, because a long name shifts the columns.
    fn parse(line: &'a str) -> Result<Self, String> {
        let words: Vec<_> = line.split_whitespace().skip(1).collect();
        let (name, length, unit, rest) = match words[..] {
            [name, length, unit @ ("bp" | "aa" | "rc"), ref rest @ ..] => {
                (name, length, unit, rest)
            }
            _ => {
                return Err(format!(
                    "{} does not give a name, a length and a unit",
                    excerpt(line)
                ));
            }
        };

        let length = length
            .parse()
            .map_err(|_| format!("the length {} is not a number", excerpt(length)))?;

        let mut locus = Self {
            name,
            length,
            unit,
            ..Self::default()
        };

        for &word in rest {
            match word {
                "linear" | "circular" => locus.topology = word,
                // `DNA`, `mRNA` and the like. `UNA` is the division of unannotated sequences.
                _ if word.ends_with("NA") && word != "UNA" => locus.molecule = word,
                _ if word.len() == 3 && word.bytes().all(|byte| byte.is_ascii_uppercase()) => {
                    locus.division = word
                }
                _ if word.matches('-').count() == 2 => locus.date = word,
                _ => locus.unknown.push(word),
            }
        }
        Ok(locus)
    }
}

impl<'a> Feature<'a> {
    /// Adds a line below the key: a new qualifier, or more of the last one or of the location.
    fn add_line(&mut self, text: &'a str, in_quotes: bool) {
        if !in_quotes && let Some(qualifier) = text.strip_prefix('/') {
            self.qualifiers.push(match qualifier.split_once('=') {
                Some((name, value)) => (name, Some(value.to_owned())),
                None => (qualifier, None),
            });
            return;
        }

        let Some((name, value)) = self.qualifiers.last_mut() else {
            self.location.push_str(text);
            return;
        };
        let value = value.get_or_insert_default();
        if !UNSPACED_QUALIFIERS.contains(name) {
            value.push(' ');
        }
        value.push_str(text);
    }

    fn unquote_values(&mut self) {
        for value in self.qualifiers.iter_mut().flat_map(|(_, value)| value) {
            if let Some(quoted) = value
                .strip_prefix('"')
                .and_then(|value| value.strip_suffix('"'))
            {
                *value = quoted.replace("\"\"", "\"");
            }
        }
    }
}

fn features(table: &str) -> Result<Vec<Feature<'_>>, String> {
    let mut features = Vec::<Feature<'_>>::new();
    let mut in_quotes = false;

    for line in table.lines().filter(|line| !line.trim().is_empty()) {
        let text = line.trim();
        let indent = line.len() - line.trim_start().len();
        if indent < KEY_COLUMNS {
            if in_quotes {
                break;
            }
            let (key, location) = first_word(text);
            features.push(Feature {
                key,
                location: location.to_owned(),
                qualifiers: Vec::new(),
            });
            continue;
        }

        let feature = features
            .last_mut()
            .ok_or_else(|| format!("{} belongs to no feature", excerpt(text)))?;
        feature.add_line(text, in_quotes);

        let qualifier = feature.qualifiers.last();
        if qualifier.is_some_and(|(name, _)| name.is_empty() || name.contains([' ', '"'])) {
            return Err(format!("{} is not a qualifier", excerpt(text)));
        }

        let value = qualifier.and_then(|(_, value)| value.as_deref());
        let is_quoted = value.is_some_and(|value| value.starts_with('"'));
        let opens_or_closes = text.matches('"').count() % 2 == 1;
        in_quotes = is_quoted && in_quotes != opens_or_closes;
    }

    if in_quotes && let Some(feature) = features.last() {
        return Err(format!(
            "a quote in the feature {} {} is never closed",
            feature.key,
            excerpt(&feature.location)
        ));
    }

    for feature in &mut features {
        feature.unquote_values();
    }
    Ok(features)
}
