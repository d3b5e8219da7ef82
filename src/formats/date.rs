//! Dates as databases and spreadsheets spell them.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

/// How to read a date such as `01/02/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum DateOrder {
    Dmy,
    Mdy,
}

#[derive(Debug, PartialEq, Eq)]
pub enum DateError {
    NotADate,
    /// Day and month could be either way round.
    Ambiguous,
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

fn month_named(word: &str) -> Option<i16> {
    let begins = |month: &&str| {
        word.len() >= 3
            && month
                .get(..word.len())
                .is_some_and(|m| m.eq_ignore_ascii_case(word))
    };
    MONTHS.iter().position(begins).map(|index| index as i16 + 1)
}

/// Reads a date, ignoring a time after it. Two-digit years run from 1969 to 2068, as in POSIX.
pub fn parse_date(text: &str, order: Option<DateOrder>) -> Result<Date, DateError> {
    use DateError::{Ambiguous, NotADate};
    let text = text.trim();
    let date = text.split_once(':').map_or(Some(text), |(before, _)| {
        Some(&before[..before.rfind([' ', 'T'])?])
    });
    let date = date.ok_or(NotADate)?;
    let number = |digits: &str| {
        digits
            .bytes()
            .all(|byte| byte.is_ascii_digit())
            .then(|| digits.parse::<i16>().ok())?
    };
    let year = |digits: &str| match (digits.len(), number(digits)?) {
        (4, year) => Some(year),
        (2, year) => Some(year + if year < 69 { 2000 } else { 1900 }),
        _ => None,
    };
    let mut parts = date
        .split(['-', '/', '.', ' ', ','])
        .filter(|part| !part.is_empty());
    let (year, month, day) = match [parts.next(), parts.next(), parts.next(), parts.next()] {
        [Some(all), None, ..] if all.len() == 8 && all.is_ascii() => {
            (year(&all[..4]), number(&all[4..6]), number(&all[6..]))
        }
        [Some(a), Some(b), Some(c), None] => match (month_named(a), month_named(b)) {
            (None, month) if a.len() == 4 => (year(a), month.or(number(b)), number(c)),
            (month @ Some(_), _) => (year(c), month, number(b)),
            (_, month @ Some(_)) => (year(c), month, number(a)),
            _ => {
                let year = year(c).ok_or(NotADate)?;
                let a = number(a).ok_or(NotADate)?;
                let b = number(b).ok_or(NotADate)?;
                match order {
                    Some(DateOrder::Dmy) => (Some(year), Some(b), Some(a)),
                    Some(DateOrder::Mdy) => (Some(year), Some(a), Some(b)),
                    // Dots are only written with the day first.
                    None if a >= b && (a > 12 || a == b) || date.contains('.') => {
                        (Some(year), Some(b), Some(a))
                    }
                    None if b > 12 => (Some(year), Some(a), Some(b)),
                    None if a == 0 || b == 0 => return Err(NotADate),
                    None => return Err(Ambiguous),
                }
            }
        },
        _ => return Err(NotADate),
    };
    let date = || {
        Date::new(
            year.filter(|year| *year > 0)?,
            month?.try_into().ok()?,
            day?.try_into().ok()?,
        )
        .ok()
    };
    date().ok_or(NotADate)
}

#[cfg(test)]
mod tests {
    use super::*;
    use jiff::civil::date;

    #[test]
    fn spellings_of_one_day() {
        for text in [
            "2005-03-17",
            "2005/3/17",
            "20050317",
            "2005-03-17T00:00:00Z",
            "2005-03-17 0:00",
            "17.03.2005",
            "3/17/05",
            "17/03/2005",
            "17-MAR-2005",
            "17-Mar-05",
            "March 17, 2005",
            "2005 Mar 17",
            "3/17/2005 12:00:00 AM",
        ] {
            assert_eq!(parse_date(text, None), Ok(date(2005, 3, 17)), "{text}");
        }
    }

    #[test]
    fn nothing_is_guessed() {
        assert_eq!(parse_date("01/02/2024", None), Err(DateError::Ambiguous));
        assert_eq!(
            parse_date("01/02/2024", Some(DateOrder::Dmy)),
            Ok(date(2024, 2, 1))
        );
        assert_eq!(
            parse_date("01/02/2024", Some(DateOrder::Mdy)),
            Ok(date(2024, 1, 2))
        );
        for text in [
            "2020-13-45",
            "2019 Sep-Oct",
            "43831",
            "--",
            "ββββ",
            "2023-02-29",
            "0000-01-01",
        ] {
            assert_eq!(parse_date(text, None), Err(DateError::NotADate), "{text}");
        }
    }
}
