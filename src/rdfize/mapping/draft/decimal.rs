//! Which columns are numbers, and whether the table's decimal mark is a point or a comma.

use super::column::{ColumnProfile, Sighting};
use crate::display::excerpt;
use crate::formats::DecimalMark::{self, Comma, Point};
use crate::formats::{FormatError, Number, Syntax};
use crate::rdfize::Kind;

/// A column, read with one decimal mark.
#[derive(Clone, Copy)]
pub struct Reading {
    /// The narrowest kind that holds all values so far.
    pub kind: Kind,
    pub is_grouped: bool,
}

/// What a column's values are as numbers.
pub struct NumberProfile {
    /// With a point and with a comma. `None` once a value is no number.
    readings: [Option<Reading>; 2],
    has_finite: bool,
    /// The first value such as `1.200`.
    ambiguous: Option<Sighting>,
    /// The first value that is not all digits.
    marked: Option<Sighting>,
}

impl NumberProfile {
    pub fn new() -> Self {
        let reading = Reading {
            kind: Kind::Integer,
            is_grouped: false,
        };
        Self {
            readings: [Some(reading); 2],
            has_finite: false,
            ambiguous: None,
            marked: None,
        }
    }

    pub fn observe(&mut self, line: u64, value: &str) {
        if self.readings.iter().all(Option::is_none) {
            return;
        }

        // A leading zero marks a code, such as a postcode, which a number would lose. So does a telephone's plus.
        let is_code =
            matches!(
                value.trim_start_matches('-').as_bytes(),
                [b'0', b'0'..=b'9', ..]
            ) || (value.starts_with('+') && value.len() > 7 && !value.contains(['.', ',']));
        let is_ambiguous = Number::is_ambiguous(value);

        for (reading, mark) in self.readings.iter_mut().zip([Point, Comma]) {
            let number = reading
                .and_then(|_| Number::parse(value, mark))
                .filter(|_| !is_code);
            *reading = reading.zip(number).map(|(reading, number)| {
                let is_grouped = mark.is_grouped(value);
                let is_integer = number.is_integer() && (is_grouped || !is_ambiguous);
                Reading {
                    kind: match reading.kind {
                        Kind::Integer if is_integer => Kind::Integer,
                        Kind::Integer | Kind::Decimal if number.is_plain() => Kind::Decimal,
                        _ => Kind::Double,
                    },
                    is_grouped: reading.is_grouped || is_grouped,
                }
            });
        }

        self.has_finite |= value.contains(|letter: char| letter.is_ascii_digit());
        if is_ambiguous {
            self.ambiguous
                .get_or_insert_with(|| Sighting::new(line, value));
        }
        if value.contains(['.', ',']) {
            self.marked
                .get_or_insert_with(|| Sighting::new(line, value));
        }
    }

    pub fn reading(&self, mark: DecimalMark) -> Option<Reading> {
        self.readings[usize::from(mark == Comma)].filter(|_| self.has_finite)
    }

    fn needs(&self, mark: DecimalMark) -> bool {
        self.reading(mark).is_some() && self.reading(mark.other()).is_none()
    }

    /// A value that makes the column two different columns of numbers.
    fn ambiguity(&self) -> Option<&Sighting> {
        let has_both = self.readings.iter().all(Option::is_some);
        self.ambiguous.as_ref().filter(|_| has_both)
    }
}

/// The mark that the columns show. It fails if they do not show it, and it matters.
pub fn find_mark(
    columns: &[ColumnProfile<'_>],
    syntax: Syntax,
    file: &str,
) -> Result<DecimalMark, FormatError> {
    let numbers = || {
        columns
            .iter()
            .filter(|column| !column.is_link())
            .map(|column| &column.numbers)
    };
    let is_shown = |mark| numbers().any(|numbers| numbers.needs(mark));
    let has_semicolons = syntax == Syntax::Quoted(b';');

    // A workbook's own numbers have a point, so a comma there is in a cell of text.
    let usual = match (is_shown(Point), is_shown(Comma)) {
        (true, false) => return Ok(Point),
        (false, true) if syntax != Syntax::Sheet => return Ok(Comma),
        (true, true) if has_semicolons => Comma,
        _ => Point,
    };

    let is_in_doubt = |sighting: &&Sighting| has_semicolons || sighting.value.contains(',');
    match numbers()
        .filter_map(NumberProfile::ambiguity)
        .find(is_in_doubt)
    {
        None => Ok(usual),
        Some(Sighting { line, value }) => Err(FormatError::new(
            file,
            Some(*line),
            format_args!(
                "the mark in {} may be a decimal mark or stand at the thousands; say which the decimal mark is, \
                 with --decimal . or --decimal ,",
                excerpt(value)
            ),
        )),
    }
}

/// What the user should know of a column under this mark.
pub fn warning(column: &ColumnProfile<'_>, mark: DecimalMark, syntax: Syntax) -> Option<String> {
    let numbers = &column.numbers;
    let Sighting { line, value } = numbers.marked.as_ref().filter(|_| !column.is_link())?;
    let name = &column.name;
    let other = mark.other().as_char();

    if numbers.needs(mark.other()) {
        return Some(format!(
            "the column {name:?} stays text: {value:?} on line {line} is a number only with --decimal {other}"
        ));
    }

    // Outside a table with semicolons, `3,4` and `101,202` may be lists.
    let may_be_list = value.contains(',') && syntax != Syntax::Quoted(b';');
    let is_number = numbers.reading(mark).is_some();
    let number = Number::parse(value, mark).filter(|_| may_be_list && is_number)?;
    Some(format!(
        "in the column {name:?}, {value:?} is read as the number {number}; if it is a list, set `list` in the mapping"
    ))
}
