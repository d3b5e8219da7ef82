//! Names that are one slip of the fingers away from a text.
//!
//! A slip is a letter left out, added, changed or swapped with the next. What comes before it is the start of some
//! literal, so only positions up to the longest such start are tried.

use super::summary::PredicateRole;
use super::{Lookup, Result};
use crate::store::term::escape;
use crate::store::{PREDICATE, TermId};
use std::collections::BTreeSet;
use std::ops::Range;

const LENGTHS: std::ops::RangeInclusive<usize> = 3..=60;
const MOST_OFFERED: usize = 5;
/// How many literals of one spelling, and statements of one literal, are looked at for a name.
const LOOKED_AT: usize = 20;
const LETTERS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789- ";

impl Lookup<'_> {
    /// Whole names come before the first words of longer ones.
    pub fn near_spellings(&self, text: &str) -> Result<Vec<String>> {
        if !LENGTHS.contains(&text.chars().count()) {
            return Ok(Vec::new());
        }

        let lower = text.to_lowercase();
        let mut letters = lower.chars();
        let capitalised = letters
            .next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(letters)
            .collect();
        let cases = BTreeSet::from([text.to_owned(), text.to_uppercase(), capitalised, lower]);

        let mut found = BTreeSet::new();
        for case in cases {
            for spelling in self.slips(&Vec::from_iter(case.chars()))? {
                self.control.check()?;
                if self.has_name_among(self.literals_from(&spelling, b"\"")?)? {
                    found.insert((0, spelling));
                } else if self.has_name_among(self.literals_from(&spelling, b" ")?)? {
                    found.insert((1, spelling));
                }
            }
        }

        let mut seen = BTreeSet::from([text.to_lowercase()]);
        let spellings = found.into_iter().map(|(_, spelling)| spelling);
        Ok(spellings
            .filter(|spelling| seen.insert(spelling.to_lowercase()))
            .take(MOST_OFFERED)
            .collect())
    }

    fn slips(&self, letters: &[char]) -> Result<Vec<String>> {
        let mut slips = Vec::new();
        for at in 0..=letters.len() {
            let before = String::from_iter(&letters[..at]);
            if self.literals_from(&before, b"")?.is_empty() {
                break;
            }

            let from =
                |offset: usize| String::from_iter(letters.get(at + offset..).unwrap_or_default());
            slips.push(format!("{before}{}", from(1)));
            if let [first, second, ..] = letters[at..] {
                slips.push(format!("{before}{second}{first}{}", from(2)));
            }

            for letter in LETTERS.chars() {
                let start = format!("{before}{letter}");
                if !self.literals_from(&start, b"")?.is_empty() {
                    slips.extend([0, 1].map(|offset| format!("{start}{}", from(offset))));
                }
            }
        }
        Ok(slips)
    }

    /// The literals whose stored form goes on with `next` after this text.
    fn literals_from(&self, text: &str, next: &[u8]) -> Result<Range<TermId>> {
        let mut stored = b"\"".to_vec();
        escape(text, &mut stored);
        stored.extend(next);
        Ok(self.segment.terms.starting_with(&stored)?)
    }

    fn has_name_among(&self, literals: Range<TermId>) -> Result<bool> {
        for literal in self.segment.terms.ids(literals).take(LOOKED_AT) {
            for quad in self
                .segment
                .matching([None, None, Some(literal?), None])?
                .take(LOOKED_AT)
            {
                if matches!(
                    self.summary.role(quad?[PREDICATE]),
                    PredicateRole::Title | PredicateRole::Name
                ) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
