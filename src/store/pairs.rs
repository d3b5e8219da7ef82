//! The small indexes that lead to the two orders when a pattern names no predicate.
//!
//! Each is a table of distinct pairs: a subject and one of its predicates, an object and one of its predicates, or a
//! graph and one of its subjects. A delta only adds pairs, so a pair may lead to no quad. A fourth table has the size
//! of each graph. All four are derived from the two orders.

use super::numbering::Numbering;
use super::table::Table;
use super::{Cursor, Permutation, Result, Scan, TermId};
use std::path::Path;

pub const SUBJECTS: &str = "subjects";
pub const OBJECTS: &str = "objects";
pub const GRAPH_SUBJECTS: &str = "graph-subjects";
pub const GRAPH_SIZES: &str = "graph-sizes";

pub type Pair = [TermId; 2];

pub struct PairIndex {
    base: Permutation,
    added: Option<Permutation>,
}

impl PairIndex {
    pub(super) fn open(
        base: &Path,
        delta: Option<&Path>,
        name: &str,
        numbering: Numbering,
    ) -> Result<Self> {
        let added = delta.map(|delta| Table::open(delta, name)).transpose()?;
        Ok(Self {
            base: Permutation::as_stored(Table::open_numbered(base, name, numbering)?),
            added: added.map(Permutation::as_stored),
        })
    }

    fn tables(&self) -> impl Iterator<Item = &Permutation> {
        std::iter::once(&self.base).chain(&self.added)
    }

    pub(super) fn verify(&self) -> Result<()> {
        self.tables().try_for_each(Permutation::verify)
    }

    pub fn scan(&self) -> PairScan<'_> {
        PairScan {
            base: self.base.scan_all(),
            added: self.added.as_ref().map(Permutation::scan_all),
        }
    }

    /// How many terms, from `start` on, are the first of a pair.
    pub fn count_firsts(&self, start: TermId) -> Result<u64> {
        let mut pairs = self.scan();
        pairs.skip_to(start)?;

        let mut count = 0;
        let mut last = None;
        while let Some([first, _]) = pairs.next_if(|_| true)? {
            count += u64::from(last.replace(first) != Some(first));
        }
        Ok(count)
    }

    pub fn cursor(&self) -> PairCursor<'_> {
        PairCursor(self.tables().map(Permutation::cursor).collect())
    }
}

/// Looks up the pairs of one term at a time.
pub struct PairCursor<'a>(Vec<Cursor<'a>>);

impl PairCursor<'_> {
    /// Replaces `seconds` with the terms that are paired with `first`, in order.
    pub fn read(&mut self, first: TermId, seconds: &mut Vec<TermId>) -> Result<()> {
        seconds.clear();
        for cursor in &mut self.0 {
            for row in cursor.range(&[first])? {
                seconds.push(cursor.key_part(row, 1)?);
            }
        }

        if self.0.len() > 1 {
            seconds.sort_unstable();
            seconds.dedup();
        }
        Ok(())
    }

    /// At least the number of pairs that start with `first`.
    pub fn count(&mut self, first: TermId) -> Result<u64> {
        let mut count = 0;
        for cursor in &mut self.0 {
            let rows = cursor.range(&[first])?;
            count += rows.end - rows.start;
        }
        Ok(count)
    }
}

/// The pairs in order, each once.
pub struct PairScan<'a> {
    base: Scan<'a>,
    added: Option<Scan<'a>>,
}

impl PairScan<'_> {
    #[inline]
    pub fn peek(&mut self) -> Result<Option<Pair>> {
        let in_base = peek_pair(&mut self.base)?;
        let Some(added) = &mut self.added else {
            return Ok(in_base);
        };

        Ok(match (in_base, peek_pair(added)?) {
            (Some(a), Some(b)) => Some(a.min(b)),
            (a, b) => a.or(b),
        })
    }

    /// Takes the next pair, if it passes a test.
    #[inline]
    pub fn next_if(&mut self, passes: impl FnOnce(Pair) -> bool) -> Result<Option<Pair>> {
        let Some(pair) = self.peek()?.filter(|&pair| passes(pair)) else {
            return Ok(None);
        };

        match &mut self.added {
            None => self.base.advance(),
            Some(added) => {
                for scan in [&mut self.base, added] {
                    if peek_pair(scan)? == Some(pair) {
                        scan.advance();
                    }
                }
            }
        }
        Ok(Some(pair))
    }

    /// Passes the pairs that start with a term below `first`.
    #[inline]
    pub fn skip_to(&mut self, first: TermId) -> Result<()> {
        if let Some(added) = &mut self.added {
            added.skip_to(&[first])?;
        }
        self.base.skip_to(&[first])
    }
}

#[inline]
fn peek_pair(scan: &mut Scan<'_>) -> Result<Option<Pair>> {
    Ok(scan.peek()?.map(|&[first, second, ..]| [first, second]))
}
