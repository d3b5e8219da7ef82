//! What all the values of a column have in common.

use super::decimal::NumberProfile;
use super::identifiers::{self, NamedNamespace};
use crate::formats::{DateError, DecimalMark, Number, parse_date};
use crate::rdfize::Kind;
use crate::rdfize::mapping::symbols::{SymbolCheck, is_day_and_month, is_whole_date};
use crate::registry::Registry;
use std::collections::{BTreeMap, BTreeSet};

/// What may stand for "no value". Those from [`FIRST_ERROR`] on are a spreadsheet's errors.
pub const NULLS: [&str; 18] = [
    "-", ".", "NA", "N/A", "n/a", "NULL", "NaN", "nan", "<NA>", "NaT", "None", "#N/A", "#NV",
    "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?",
];
const FIRST_ERROR: usize = 11;
const LIST_SEPARATORS: [char; 3] = ['|', ';', ','];
const EXAMPLES: usize = 20;
/// UniProt's accessions are scattered, so those of one table do not start with so many of the same letters.
const SERIAL_PREFIX: usize = 4;

/// A value, and the line that it is on.
pub struct Sighting {
    pub line: u64,
    pub value: String,
}

impl Sighting {
    pub fn new(line: u64, value: &str) -> Self {
        Self {
            line,
            value: value.to_owned(),
        }
    }
}

/// What a value may be, numbers apart. In order of preference.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ValueShape {
    /// An identifier whose look tells its namespace.
    Telling,
    /// An identifier in the namespace that the column's name suggests.
    Member,
    Boolean,
    Date,
    DateTime,
    Url,
    Curie,
}

/// What a column's values become.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning<'a> {
    Literal(Kind),
    /// The mapping's `link`, and what separates several.
    Link(&'a str, Option<char>),
}

pub struct ColumnProfile<'a> {
    pub name: String,
    pub has_heading: bool,
    registry: &'a Registry,
    named_namespace: Option<NamedNamespace<'a>>,
    /// What every value so far could be, alone or as a list with this separator.
    shapes: Vec<(ValueShape, Option<char>)>,
    pub numbers: NumberProfile,
    nulls: BTreeSet<&'static str>,
    /// The first few different values.
    pub examples: Vec<String>,
    pub values: u64,
    pub has_gaps: bool,
    /// Whether a value has several words.
    pub has_prose: bool,
    /// The least and the greatest value, while all are whole numbers.
    range: Option<(u64, u64)>,
    /// How many values have the look of each namespace, and the first that has none.
    telling: BTreeMap<&'static str, u64>,
    first_untelling: Option<Sighting>,
    /// How many values are numbers, and the first that is none.
    numeric: u64,
    first_wordy: Option<Sighting>,
    dates: u64,
    first_date: Option<Sighting>,
}

impl<'a> ColumnProfile<'a> {
    pub fn new(name: String, has_heading: bool, registry: &'a Registry) -> Self {
        use ValueShape::{Boolean, Curie, Date, DateTime, Member, Telling, Url};
        let alone =
            [Telling, Member, Boolean, Date, DateTime, Url, Curie].map(|shape| (shape, None));
        let lists = LIST_SEPARATORS
            .into_iter()
            .flat_map(|separator| [Telling, Member, Curie].map(|shape| (shape, Some(separator))));

        Self {
            named_namespace: NamedNamespace::of(&name, registry),
            name,
            has_heading,
            registry,
            shapes: alone.into_iter().chain(lists).collect(),
            numbers: NumberProfile::new(),
            nulls: BTreeSet::new(),
            examples: Vec::new(),
            values: 0,
            has_gaps: false,
            has_prose: false,
            range: Some((u64::MAX, 0)),
            telling: BTreeMap::new(),
            first_untelling: None,
            numeric: 0,
            first_wordy: None,
            dates: 0,
            first_date: None,
        }
    }

    pub fn observe(&mut self, line: u64, value: &str) {
        let null = NULLS.into_iter().find(|null| *null == value);
        self.nulls.extend(null);
        if value.is_empty() || null.is_some() {
            self.has_gaps = true;
            return;
        }

        self.values += 1;
        self.has_prose |= value.contains(char::is_whitespace);
        if self.examples.len() < EXAMPLES && !self.examples.iter().any(|known| known == value) {
            self.examples.push(value.to_owned());
        }

        self.numbers.observe(line, value);
        self.range = self.range.and_then(|(least, greatest)| {
            let number: u64 = value.parse().ok()?;
            Some((least.min(number), greatest.max(number)))
        });
        self.count_oddities(line, value);

        let mut shapes = std::mem::take(&mut self.shapes);
        shapes.retain(|&(shape, list)| {
            value
                .split(|c| Some(c) == list)
                .all(|item| self.fits(shape, item.trim()))
        });
        self.shapes = shapes;
    }

    /// Counts identifiers, numbers and dates, for a column in which only some values are such.
    fn count_oddities(&mut self, line: u64, value: &str) {
        let first_item = value.split(LIST_SEPARATORS).next().unwrap_or(value);
        match identifiers::namespace_of_value(first_item.trim()) {
            Some(namespace) => *self.telling.entry(namespace).or_default() += 1,
            None => drop(
                self.first_untelling
                    .get_or_insert_with(|| Sighting::new(line, value)),
            ),
        }

        let is_number = |mark| Number::parse(value, mark).is_some();
        if is_number(DecimalMark::Point) || is_number(DecimalMark::Comma) {
            self.numeric += 1;
        } else {
            self.first_wordy
                .get_or_insert_with(|| Sighting::new(line, value));
        }

        if is_day_and_month(value) || is_whole_date(value) {
            self.dates += 1;
            self.first_date
                .get_or_insert_with(|| Sighting::new(line, value));
        }
    }

    fn fits(&self, shape: ValueShape, value: &str) -> bool {
        let is_one_word =
            !value.contains(|c: char| c.is_whitespace() || LIST_SEPARATORS.contains(&c));

        match shape {
            ValueShape::Telling => {
                let namespace = identifiers::namespace_of_value(value);
                namespace.is_some_and(|namespace| self.telling.keys().eq([&namespace]))
            }
            ValueShape::Member => {
                is_one_word
                    && self
                        .named_namespace
                        .is_some_and(|named| named.admits(value))
            }
            ValueShape::Boolean => is_boolean(value),
            ValueShape::Date => {
                let mut numbers = value.split(|c: char| !c.is_ascii_digit());
                let has_full_year = numbers.any(|number| number.len() == 4);
                let has_time = value.contains(':') && !value.ends_with("00:00:00");
                has_full_year && !has_time && parse_date(value, None) != Err(DateError::NotADate)
            }
            ValueShape::DateTime => {
                let is_time = value.parse::<jiff::civil::DateTime>().is_ok()
                    || value.parse::<jiff::Timestamp>().is_ok();
                is_time && value.contains('-')
            }
            ValueShape::Url => {
                !value.contains([' ', '|'])
                    && ["http://", "https://"].iter().any(|s| value.starts_with(s))
            }
            ValueShape::Curie => {
                let namespace = value
                    .split_once(':')
                    .and_then(|(prefix, _)| self.registry.lookup(prefix));
                is_one_word
                    && namespace.is_some_and(|namespace| {
                        namespace.matches(namespace.local_id(value)) != Some(false)
                    })
            }
        }
    }

    /// The namespace that most values look like, unless they are more likely the lab's own numbers.
    fn telling_namespace(&self) -> Option<(&'static str, u64)> {
        let (&namespace, &count) = self.telling.iter().max_by_key(|(_, count)| **count)?;

        let start = |example: &'_ String| example.get(..SERIAL_PREFIX).map(str::to_owned);
        let first = self.examples.first()?;
        let is_serial = namespace == "uniprot"
            && self.examples.len() > 1
            && self
                .examples
                .iter()
                .all(|example| example.len() == 6 && start(example) == start(first));
        let may_be_own = matches!(namespace, "uniprot" | "drugbank" | "pfam")
            && identifiers::names_lab_things(&self.name);

        (!is_serial && !may_be_own).then_some((namespace, count))
    }

    fn meaning_of(&self, (shape, list): (ValueShape, Option<char>)) -> Option<Meaning<'a>> {
        Some(match shape {
            ValueShape::Telling => Meaning::Link(self.telling_namespace()?.0, list),
            ValueShape::Member => Meaning::Link(self.named_namespace?.namespace.prefix(), list),
            ValueShape::Boolean => Meaning::Literal(Kind::Boolean),
            ValueShape::Date => Meaning::Literal(Kind::Date),
            ValueShape::DateTime => Meaning::Literal(Kind::DateTime),
            ValueShape::Url => Meaning::Link("url", list),
            ValueShape::Curie => Meaning::Link("curie", list),
        })
    }

    /// What it is if it is not numbers.
    fn shaped_meaning(&self) -> Option<Meaning<'a>> {
        let meaning = self.shapes.iter().find_map(|&shape| self.meaning_of(shape));
        meaning.filter(|_| self.values > 0)
    }

    pub fn is_link(&self) -> bool {
        matches!(self.shaped_meaning(), Some(Meaning::Link(..)))
    }

    pub fn meaning(&self, mark: DecimalMark) -> Meaning<'a> {
        let number = self.numbers.reading(mark).filter(|_| !self.is_link());
        number
            .map(|reading| Meaning::Literal(reading.kind))
            .or(self.shaped_meaning())
            .unwrap_or(Meaning::Literal(Kind::Text))
    }

    pub fn is_text(&self, mark: DecimalMark) -> bool {
        self.meaning(mark) == Meaning::Literal(Kind::Text)
    }

    pub fn has_null(&self, marker: &str) -> bool {
        self.nulls.contains(marker)
    }

    /// The markers that mean "no value" here. In text, one such as `NA` may be meant.
    pub fn nulls(&self, mark: DecimalMark) -> Vec<&'static str> {
        let mut nulls = Vec::from_iter(self.nulls.iter().copied());
        if self.is_text(mark) {
            nulls.retain(|null| NULLS[FIRST_ERROR..].contains(null));
        }
        nulls
    }

    /// Whether it has no heading and only counts the rows from 0 or 1, as R and pandas do by default.
    pub fn numbers_rows(&self) -> bool {
        let counts_rows = self
            .range
            .is_some_and(|(least, greatest)| least <= 1 && greatest - least + 1 == self.values);
        !self.has_heading && !self.has_gaps && counts_rows
    }

    /// What the user should know if only some of a text column's values are identifiers, numbers or dates.
    pub fn warning(&self, mark: DecimalMark) -> Option<String> {
        if !self.is_text(mark) {
            return None;
        }
        let name = &self.name;
        let values = self.values;

        if let Some((namespace, count)) = self
            .telling_namespace()
            .filter(|(_, count)| 2 * count > values)
        {
            let Sighting { line, value } = self.first_untelling.as_ref()?;
            return Some(format!(
                "the column {name:?} stays text: {count} of {values} values are identifiers of {namespace}, but {value:?} \
                 on line {line} is none; to link them, set link = \"{namespace}\" and list the others under `nulls`"
            ));
        }

        let numeric = self.numeric;
        if let Some(Sighting { line, value }) = &self.first_wordy
            && 2 * numeric > values
        {
            return Some(format!(
                "the column {name:?} stays text: {numeric} of {values} values are numbers, but {value:?} on line {line} is \
                 none; to compare them as numbers, set `kind` and list the others under `nulls`"
            ));
        }

        let Sighting { line, value } = self.first_date.as_ref()?;
        // Where the heading or the spelling shows it, the run warns by itself.
        let is_amiss = 2 * self.dates <= values && !SymbolCheck::of(name).became_date(value);
        is_amiss.then(|| {
            format!(
                "the column {name:?} has {} date(s) among its text, first {value:?} on line {line}; a spreadsheet may \
                 have made them of gene symbols, and they stay as written",
                self.dates
            )
        })
    }
}

pub fn is_boolean(value: &str) -> bool {
    ["true", "false", "yes", "no"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(value))
}

/// Lower-case words with hyphens between them.
pub fn slug(name: &str) -> String {
    let words: Vec<_> = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    words.join("-").to_lowercase()
}
