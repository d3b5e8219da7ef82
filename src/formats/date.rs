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
    let date = without_time(text.trim()).ok_or(DateError::NotADate)?;
    let mut parts = date
        .split(['-', '/', '.', ' ', ','])
        .filter(|part| !part.is_empty());

    let parsed = match [parts.next(), parts.next(), parts.next(), parts.next()] {
        // `20050317`
        [Some(all), None, ..] if all.len() == 8 && all.is_ascii() => {
            calendar_date(&all[..4], number(&all[4..6]), number(&all[6..]))
        }
        [Some(a), Some(b), Some(c), None] => match (month_named(a), month_named(b)) {
            // `2005-03-17` and `2005 Mar 17`
            (None, month) if a.len() == 4 => calendar_date(a, month.or(number(b)), number(c)),
            // `March 17, 2005`
            (month @ Some(_), _) => calendar_date(c, month, number(b)),
            // `17-MAR-2005`
            (_, month @ Some(_)) => calendar_date(c, month, number(a)),
            // `17/03/2005` and `3/17/05`
            _ => {
                let (Some(first), Some(second), Some(_)) = (number(a), number(b), full_year(c))
                else {
                    return Err(DateError::NotADate);
                };
                let order = match order {
                    Some(order) => order,
                    None => guess_order(date, first, second)?,
                };

                match order {
                    DateOrder::Dmy => calendar_date(c, Some(second), Some(first)),
                    DateOrder::Mdy => calendar_date(c, Some(first), Some(second)),
                }
            }
        },
        _ => None,
    };
    parsed.ok_or(DateError::NotADate)
}

fn without_time(text: &str) -> Option<&str> {
    let Some((up_to_hour, _)) = text.split_once(':') else {
        return Some(text);
    };
    let end = up_to_hour.rfind([' ', 'T'])?;
    Some(&up_to_hour[..end])
}

/// The order of day and month, where the date itself leaves no doubt.
fn guess_order(date: &str, first: i16, second: i16) -> Result<DateOrder, DateError> {
    let order_is_moot = first == second;

    // Dots are only written with the day first.
    if first > 12 || order_is_moot || date.contains('.') {
        Ok(DateOrder::Dmy)
    } else if second > 12 {
        Ok(DateOrder::Mdy)
    } else if first == 0 || second == 0 {
        Err(DateError::NotADate)
    } else {
        Err(DateError::Ambiguous)
    }
}

fn number(digits: &str) -> Option<i16> {
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    digits.parse().ok()
}

fn full_year(digits: &str) -> Option<i16> {
    match (digits.len(), number(digits)?) {
        (4, year) => Some(year),
        (2, year @ ..69) => Some(2000 + year),
        (2, year) => Some(1900 + year),
        _ => None,
    }
}

fn calendar_date(year: &str, month: Option<i16>, day: Option<i16>) -> Option<Date> {
    let year = full_year(year).filter(|year| *year > 0)?;
    let month = month?.try_into().ok()?;
    let day = day?.try_into().ok()?;
    Date::new(year, month, day).ok()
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
