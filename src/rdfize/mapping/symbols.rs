//! Gene symbols that a spreadsheet took for dates, as it takes `SEPT2` for the second of September.
//!
//! They are never turned back: `1-Mar` may have been MARCH1 or MARC1.

use crate::formats::{DateError, parse_date};
use crate::rdfize::Output;

/// The months that symbols start with, as English, German, Spanish and Dutch spreadsheets shorten them.
const MONTHS: [&str; 14] = [
    "Feb", "Mar", "Mrz", "Mär", "mrt", "Apr", "Ago", "Sep", "Sept", "Oct", "Okt", "Nov", "Dec",
    "Dez",
];
/// Of `2025-09-02 00:00:00`.
const LONGEST_DATE: usize = 19;

#[derive(Clone, Copy)]
pub struct SymbolCheck {
    /// Whether the heading says that the column has genes, so that any date in it is amiss.
    names_genes: bool,
}

impl SymbolCheck {
    pub fn of(heading: &str) -> Self {
        let heading = heading.to_lowercase();
        let mut words = heading.split(|letter: char| !letter.is_alphabetic());
        let is_gene = |word| {
            matches!(
                word,
                "gene" | "genes" | "genename" | "genesymbol" | "symbol"
            )
        };
        let is_date = heading.contains("date");
        Self {
            names_genes: words.any(is_gene) && !is_date,
        }
    }

    #[inline]
    pub fn became_date(self, value: &str) -> bool {
        if value.len() > LONGEST_DATE {
            return false;
        }
        is_day_and_month(value) || (self.names_genes && is_whole_date(value))
    }

    #[cold]
    pub fn warn(self, column: &str, value: &str, out: &Output<'_>) {
        let kind = format!(
            "a value of {column} is a date, perhaps made of a gene symbol by a spreadsheet, and stays as written"
        );
        out.warn(&kind, value);
    }
}

/// `2-Sep`, `02. Sep` or `Sep-02`, but not `Oct-4`, which is a name.
pub fn is_day_and_month(value: &str) -> bool {
    let Some((first, second)) = value.split_once(['-', '.']) else {
        return false;
    };
    let is_month = |word: &str| {
        MONTHS
            .iter()
            .any(|month| month.eq_ignore_ascii_case(word.trim()))
    };
    let is_day = |digits: &str| {
        digits.len() <= 2 && digits.parse().is_ok_and(|day: u8| (1..=15).contains(&day))
    };

    (is_day(first) && is_month(second))
        || (second.starts_with('0') && is_day(second) && is_month(first))
}

/// A date with a year, as a workbook's date cell gives it. Eight digits are more likely an identifier.
pub fn is_whole_date(value: &str) -> bool {
    value.starts_with(|first: char| first.is_ascii_digit())
        && value.contains(['-', '/', '.'])
        && parse_date(value, None) != Err(DateError::NotADate)
}
