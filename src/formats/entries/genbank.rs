//! GenBank and GenPept flat files.

use super::{Entries, first_word, residues};
use crate::display::excerpt;

pub const ENTRIES: Entries = Entries::new("LOCUS", "//")
    .sequence_after("ORIGIN")
    .version_after("Flat File Release ");

/// Keywords stand to the left of this column.
const VALUE_COLUMN: usize = 12;
/// Feature keys stand to the left of this column.
const KEY_COLUMNS: usize = 10;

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
            let end = memchr::memchr_iter(b'\n', rest.as_bytes())
                .map(|at| at + 1)
                .find(|&at| rest[at..].starts_with(|c: char| c.is_ascii_alphabetic()));
            let section;
            (section, rest) = rest.split_at(end.unwrap_or(rest.len()));
            let (head, body) = section.split_once('\n').unwrap_or((section, ""));
            match first_word(head) {
                ("LOCUS", _) => {
                    return Err("another LOCUS line comes before the record's `//`".into());
                }
                ("FEATURES", _) => record.features = features(body)?,
                ("ORIGIN", origin) => (record.origin, record.sequence) = (origin, body),
                _ => section.lines().for_each(|line| record.add_line(line)),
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

fn features(table: &str) -> Result<Vec<Feature<'_>>, String> {
    let mut features = Vec::<Feature<'_>>::new();
    let mut in_quotes = false;
    for line in table.lines().filter(|line| !line.trim().is_empty()) {
        let text = line.trim();
        if line.len() - line.trim_start().len() < KEY_COLUMNS {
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
        match (
            text.strip_prefix('/').filter(|_| !in_quotes),
            feature.qualifiers.last_mut(),
        ) {
            (Some(qualifier), _) => feature.qualifiers.push(match qualifier.split_once('=') {
                Some((name, value)) => (name, Some(value.to_owned())),
                None => (qualifier, None),
            }),
            (None, None) => feature.location.push_str(text),
            (None, Some((name, value))) => {
                let value = value.get_or_insert_default();
                let has_spaces = !matches!(
                    *name,
                    "translation" | "coded_by" | "transl_except" | "anticodon"
                );
                value.extend([if has_spaces { " " } else { "" }, text]);
            }
        }
        if feature
            .qualifiers
            .last()
            .is_some_and(|(name, _)| name.is_empty() || name.contains([' ', '"']))
        {
            return Err(format!("{} is not a qualifier", excerpt(text)));
        }
        let value = feature
            .qualifiers
            .last()
            .and_then(|(_, value)| value.as_deref());
        in_quotes = value.is_some_and(|value| value.starts_with('"'))
            && in_quotes != (text.matches('"').count() % 2 == 1);
    }
    if let Some(feature) = features.last().filter(|_| in_quotes) {
        return Err(format!(
            "a quote in the feature {} {} is never closed",
            feature.key,
            excerpt(&feature.location)
        ));
    }
    for value in features
        .iter_mut()
        .flat_map(|feature| &mut feature.qualifiers)
        .flat_map(|(_, value)| value)
    {
        if let Some(quoted) = value
            .strip_prefix('"')
            .and_then(|value| value.strip_suffix('"'))
        {
            *value = quoted.replace("\"\"", "\"");
        }
    }
    Ok(features)
}
