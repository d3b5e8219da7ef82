//! Dates and dateTimes. The usual spellings are read by position, and all others by Oxigraph's parser.

use super::Value;
use oxsdatatypes::{Date, DateTime, Decimal, TimezoneOffset};
use std::cmp::Ordering;
use std::sync::LazyLock;

static EPOCH: LazyLock<Option<DateTime>> = LazyLock::new(|| "1970-01-01T00:00:00Z".parse().ok());

const SECONDS_PER_DAY: i64 = 24 * 60 * 60;

/// `2024-02-29` or `2024-02-29T23:59:59`, with `Z` or with no zone.
struct UsualMoment {
    year: i64,
    month: i64,
    day: i64,
    seconds_of_day: i64,
    has_zone: bool,
}

#[inline]
fn number(digits: &[u8]) -> Option<i64> {
    let add = |sum: i64, digit: &u8| {
        digit
            .is_ascii_digit()
            .then(|| 10 * sum + i64::from(digit - b'0'))
    };
    digits.iter().try_fold(0, add)
}

impl UsualMoment {
    #[inline]
    fn of(value: &Value<'_>) -> Option<Self> {
        let (text, name) = value.in_xsd()?;
        let has_zone = text.ends_with('Z');
        let text = &text.as_bytes()[..text.len() - usize::from(has_zone)];
        let (date @ [_, _, _, _, b'-', _, _, b'-', _, _], time) = text.split_first_chunk::<10>()?
        else {
            return None;
        };

        let seconds_of_day = match (name, time) {
            ("date", []) => 0,
            ("dateTime", [b'T', _, _, b':', _, _, b':', _, _]) => {
                let hour = number(&time[1..3]).filter(|&hour| hour < 24)?;
                let minute = number(&time[4..6]).filter(|&minute| minute < 60)?;
                let second = number(&time[7..]).filter(|&second| second < 60)?;
                (hour * 60 + minute) * 60 + second
            }
            _ => return None,
        };

        let moment = Self {
            year: number(&date[..4]).filter(|&year| year > 0)?,
            month: number(&date[5..7]).filter(|month| (1..=12).contains(month))?,
            day: number(&date[8..])?,
            seconds_of_day,
            has_zone,
        };
        (1..=moment.days_in_month())
            .contains(&moment.day)
            .then_some(moment)
    }

    fn days_in_month(&self) -> i64 {
        match self.month {
            2 => {
                28 + i64::from(self.year % 4 == 0 && (self.year % 100 != 0 || self.year % 400 == 0))
            }
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }

    /// Since 1970, in UTC.
    #[inline]
    fn seconds(&self) -> i64 {
        const DAYS_BEFORE_1970: i64 = 719_468;

        // In years that start in March, the leap day is the last, and five months have 153 days.
        let years = self.year - i64::from(self.month < 3);
        let months = (self.month + 9) % 12;
        let days =
            365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + self.day
                - 1;
        (days - DAYS_BEFORE_1970) * SECONDS_PER_DAY + self.seconds_of_day
    }
}

/// A dateTime, or the start of a date.
fn parsed(value: &Value<'_>) -> Option<DateTime> {
    match value.in_xsd()? {
        (text, "dateTime") => text.parse().ok(),
        (text, "date") => text.parse::<Date>().ok()?.try_into().ok(),
        _ => None,
    }
}

fn seconds_of(moment: DateTime) -> Option<Decimal> {
    let in_utc = moment.adjust(Some(TimezoneOffset::UTC))?;
    Some(in_utc.checked_sub((*EPOCH)?)?.as_seconds())
}

/// The year, the month and the day.
#[inline]
pub fn calendar_day(value: &Value<'_>) -> Option<[i64; 3]> {
    match UsualMoment::of(value) {
        Some(usual) => Some([usual.year, usual.month, usual.day]),
        None => {
            parsed(value).map(|moment| [moment.year(), moment.month().into(), moment.day().into()])
        }
    }
}

/// Seconds since 1970; UTC where there is no zone.
#[inline]
pub fn instant(value: &Value<'_>) -> Option<Decimal> {
    match UsualMoment::of(value) {
        Some(usual) => Some(usual.seconds().into()),
        None => seconds_of(parsed(value)?),
    }
}

/// The standard leaves open how a date compares with a dateTime, and a time without a zone with one that has it.
#[inline]
pub fn compare_moments(a: &Value<'_>, b: &Value<'_>, is_strict: bool) -> Option<Ordering> {
    let is_defined = || Some(UsualMoment::of(a)?.has_zone == UsualMoment::of(b)?.has_zone);
    if is_strict && a.in_xsd()?.1 != b.in_xsd()?.1 {
        return None;
    }
    if is_strict && is_defined() != Some(true) {
        return parsed(a)?.partial_cmp(&parsed(b)?);
    }
    Some(instant(a)?.cmp(&instant(b)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxrdf::vocab::xsd;

    #[test]
    fn reading_by_position_agrees_with_the_parser() {
        let mut usual = 0;
        for year in [1, 1600, 1900, 1969, 1970, 2000, 2023, 2024, 9999] {
            for (month, day) in
                (0..14).flat_map(|month| [0, 1, 28, 29, 30, 31, 32].map(|day| (month, day)))
            {
                for (ending, datatype) in [
                    ("", xsd::DATE),
                    ("Z", xsd::DATE),
                    ("T23:59:58Z", xsd::DATE_TIME),
                    ("T01:60:00", xsd::DATE_TIME),
                ] {
                    let text = format!("{year:04}-{month:02}-{day:02}{ending}");
                    let value = Value::Typed(text.as_str().into(), datatype.as_str().into());

                    if let Some(moment) = UsualMoment::of(&value) {
                        assert_eq!(
                            parsed(&value).and_then(seconds_of),
                            Some(moment.seconds().into()),
                            "{text}"
                        );
                        usual += 1;
                    }
                }
            }
        }
        // Each year has 12 firsts and 28ths, 11 29ths and 30ths, and 7 31sts. Three of them have a leap day.
        assert_eq!(usual, 3 * (9 * 53 + 3));
    }
}
