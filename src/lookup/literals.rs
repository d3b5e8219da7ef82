//! Finds literals by how they start, in any case. The sorted dictionary serves as a tree of their letters.
//!
//! Each letter is tried in each of its cases, and a spelling is kept only while some literal starts with it. For `tp5`,
//! `t` and `T` may both live on, then only `TP` and `Tp`, and then `TP5` and `Tp5`.

use super::{Lookup, Result};
use crate::store::TermId;
use crate::store::term::escape;
use std::ops::Range;

/// A bound is needed, because sequences come in every mix of cases.
const MOST_SPELLINGS: usize = 32;

/// The literals that start with one spelling of a text.
pub(super) struct LiteralRanges {
    pub all: Range<TermId>,
    /// Those that are this spelling and no more.
    pub exact: Range<TermId>,
}

impl Lookup<'_> {
    /// The spelling that was typed comes first.
    pub(super) fn literals_starting(&self, text: &str) -> Result<Vec<LiteralRanges>> {
        let terms = &self.segment.terms;

        // A stored literal starts with a quote, and another ends its text.
        let mut spellings = vec![b"\"".to_vec()];
        for letter in text.chars() {
            let mut cases = vec![letter.to_string()];
            for other in [
                letter.to_lowercase().to_string(),
                letter.to_uppercase().to_string(),
            ] {
                if !cases.contains(&other) {
                    cases.push(other);
                }
            }

            for start in std::mem::take(&mut spellings) {
                for case in &cases {
                    let mut longer = start.clone();
                    escape(case, &mut longer);
                    if spellings.len() < MOST_SPELLINGS && !terms.starting_with(&longer)?.is_empty()
                    {
                        spellings.push(longer);
                    }
                }
            }
        }

        let ranges = |start: &Vec<u8>| {
            Ok(LiteralRanges {
                all: terms.starting_with(start)?,
                exact: terms.starting_with(&[start, &b"\""[..]].concat())?,
            })
        };
        spellings.iter().map(ranges).collect()
    }
}
