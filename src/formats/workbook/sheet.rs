//! Writes the cells of a sheet as text.

use super::limits::{self, MAX_CELLS};
use super::{Refusal, Sheet};
use crate::formats::DecimalMark;
use calamine::{Data, ExcelDateTime};
use std::borrow::Cow;
use std::io::Cursor;
use std::ops::Range;

const ESCAPES: [(char, char); 5] = [
    ('\\', '\\'),
    ('\t', 't'),
    ('\n', 'n'),
    ('\r', 'r'),
    ('\0', '0'),
];
const SECONDS_A_DAY: f64 = 86_400.0;
/// The day number of 9999-12-31, after which a spreadsheet shows no date.
const LAST_DAY: f64 = 2_958_465.0;

/// A row and a column, from 0.
type Position = (u32, u32);

/// How many cells are odd in one way, and the first of them.
#[derive(Default)]
struct Oddity {
    count: usize,
    first: Position,
}

impl Oddity {
    fn add(&mut self, position: Position) {
        if self.count == 0 {
            self.first = position;
        }
        self.count += 1;
    }

    fn notice(&self, what: &str) -> Option<String> {
        let first = reference(self.first);
        (self.count > 0).then(|| format!("{} cell(s), first {first}, {what}", self.count))
    }
}

/// The cells of one sheet that hold something.
#[derive(Default)]
pub struct SheetCells {
    decimal: Option<DecimalMark>,
    /// Their escaped texts, end to end.
    texts: String,
    cells: Vec<(Position, Range<u32>)>,
    rows: usize,
    columns: usize,
    errors: Oddity,
    formulas_without_value: Oddity,
}

impl SheetCells {
    pub fn new(decimal: Option<DecimalMark>) -> Self {
        Self {
            decimal,
            ..Self::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub fn note_formula_without_value(&mut self, position: Position) {
        self.formulas_without_value.add(position);
    }

    pub(super) fn add(&mut self, position: Position, value: &Data) -> Result<(), Refusal> {
        if let Data::Error(_) = value {
            self.errors.add(position);
        }
        let text = shown(value, self.decimal);
        if text.is_empty() {
            return Ok(());
        }

        let start = self.texts.len();
        escape(&text, &mut self.texts);
        limits::check_size(self.texts.len())?;
        self.cells
            .push((position, start as u32..self.texts.len() as u32));

        self.rows = self.rows.max(position.0 as usize + 1);
        self.columns = self.columns.max(position.1 as usize + 1);
        if self.rows.saturating_mul(self.columns).max(self.cells.len()) > MAX_CELLS {
            return Err(limits::too_many_cells());
        }
        Ok(())
    }

    pub(super) fn into_sheet(mut self) -> Result<Sheet, Refusal> {
        self.cells.sort_by_key(|(position, _)| *position);
        if let Some(pair) = self.cells.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let cell = reference(pair[0].0);
            return Err(Refusal::damaged(format!("it has the cell {cell} twice")));
        }

        let mut cells = self.cells.iter().peekable();
        let mut text = String::with_capacity(self.texts.len() + self.rows * self.columns);
        for row in 0..self.rows as u32 {
            for column in 0..self.columns as u32 {
                if let Some((_, range)) = cells.next_if(|(position, _)| *position == (row, column))
                {
                    text.push_str(&self.texts[range.start as usize..range.end as usize]);
                }
                let is_last = column as usize + 1 == self.columns;
                text.push(if is_last { '\n' } else { '\t' });
            }
        }

        let notices = [
            self.errors.notice("hold an error such as #N/A, and were read as empty"),
            self.formulas_without_value.notice(
                "hold a formula without a stored value, and were read as empty; open the workbook and save it again",
            ),
        ];
        Ok(Sheet {
            text: Cursor::new(text.into_bytes()),
            notices: notices.into_iter().flatten().collect(),
        })
    }
}

/// A cell's stored value, whatever format displays it.
fn shown(value: &Data, decimal: Option<DecimalMark>) -> Cow<'_, str> {
    match value {
        Data::Empty | Data::Error(_) => "".into(),
        Data::String(text) => text.into(),
        Data::Bool(true) => "TRUE".into(),
        Data::Bool(false) => "FALSE".into(),
        Data::Int(integer) => integer.to_string().into(),
        Data::Float(float) => number(*float, decimal).into(),
        Data::DateTime(serial) => date_or_time(serial).into(),
        Data::DateTimeIso(text) => text.trim_end_matches("T00:00:00").replace('T', " ").into(),
        Data::DurationIso(text) => match text.parse::<jiff::SignedDuration>() {
            Ok(duration) => clock(duration.as_secs_f64()).into(),
            Err(_) => text.into(),
        },
    }
}

/// With the fewest digits that give the same number.
fn number(float: f64, decimal: Option<DecimalMark>) -> String {
    let is_moderate = float == 0.0 || (1e-9..1e21).contains(&float.abs());
    let text = if is_moderate {
        float.to_string()
    } else {
        format!("{float:e}")
    };

    match decimal {
        Some(DecimalMark::Comma) => text.replace('.', ","),
        _ => text,
    }
}

fn date_or_time(serial: &ExcelDateTime) -> String {
    let days = serial.as_f64();
    if serial.is_duration() || (0.0..1.0).contains(&days) {
        return clock(days * SECONDS_A_DAY);
    }
    if !(0.0..=LAST_DAY).contains(&days) {
        return number(days, None);
    }

    let (year, month, day, hour, minute, second, millisecond) = serial.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    match (hour, minute, second, millisecond) {
        (0, 0, 0, 0) => date,
        (.., 0) => format!("{date} {hour:02}:{minute:02}:{second:02}"),
        _ => format!("{date} {hour:02}:{minute:02}:{second:02}.{millisecond:03}"),
    }
}

/// A time of day or a duration, as `36:30:00`.
fn clock(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let milliseconds = (seconds.abs() * 1000.0).round() as u64;
    let seconds = milliseconds / 1000;

    let whole = format!(
        "{sign}{:02}:{:02}:{:02}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    );
    match milliseconds % 1000 {
        0 => whole,
        fraction => format!("{whole}.{fraction:03}"),
    }
}

/// `C7` for row 6 and column 2.
fn reference((row, column): Position) -> String {
    let mut letters = String::new();
    let mut rest = u64::from(column) + 1;
    while rest > 0 {
        letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    format!("{letters}{}", u64::from(row) + 1)
}

fn escape(text: &str, out: &mut String) {
    for letter in text.replace("\r\n", "\n").chars() {
        match ESCAPES.iter().find(|(special, _)| *special == letter) {
            Some((_, code)) => out.extend(['\\', *code]),
            None => out.push(letter),
        }
    }
}

/// A cell of a sheet's text, as it was in the workbook.
pub fn unescape(cell: &str) -> Cow<'_, str> {
    if !cell.contains('\\') {
        return cell.into();
    }

    let mut text = String::new();
    let mut letters = cell.chars();
    while let Some(letter) = letters.next() {
        let code = (letter == '\\').then(|| letters.next()).flatten();
        let special = ESCAPES.iter().find(|(_, known)| Some(*known) == code);
        text.push(special.map_or(letter, |(special, _)| *special));
    }
    text.into()
}
