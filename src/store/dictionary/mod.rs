//! The terms of a segment, by number: those of its base, and those that its delta adds.

mod file;
mod symbols;
mod writer;

pub use file::{TermFile, TermFileReader};
pub use writer::{Lifetime, TermFileWriter};

use super::numbering::Numbering;
use super::table::{Bound, Table, TableCursor};
use super::term::{self, View};
use super::{Result, TermId};
use oxrdf::{Term, TermRef};
use std::ops::Range;

/// Literals come first, then IRIs, then blank nodes.
///
/// Without a delta the numbers are `0..count()`. With one they have [gaps](Numbering), and a term of the base may be
/// one that no quad uses any more.
pub struct Dictionary {
    base: TermFile,
    added: Option<AddedTerms>,
    numbering: Numbering,
}

pub(super) struct AddedTerms {
    pub terms: TermFile,
    /// For each of them, its gap and its offset there.
    pub gaps: Table,
}

impl Dictionary {
    pub(super) fn new(base: TermFile) -> Self {
        Self {
            base,
            added: None,
            numbering: Numbering::default(),
        }
    }

    pub(super) fn with_added(self, added: AddedTerms, numbering: Numbering) -> Result<Self> {
        if added.terms.count() != added.gaps.count() {
            return Err(added.gaps.damaged("it belongs to another index"));
        }
        Ok(Self {
            added: Some(added),
            numbering,
            ..self
        })
    }

    pub(super) fn verify(&self) -> Result<()> {
        if let Some(added) = &self.added {
            added.terms.verify()?;
            added.gaps.verify()?;
        }
        self.base.verify()
    }

    pub(super) fn base(&self) -> &TermFile {
        &self.base
    }

    pub(super) fn added(&self) -> Option<&AddedTerms> {
        self.added.as_ref()
    }

    #[inline]
    pub(super) fn numbering(&self) -> Numbering {
        self.numbering
    }

    pub fn count(&self) -> u64 {
        self.base.count() + self.added.as_ref().map_or(0, |added| added.terms.count())
    }

    /// A range that holds all terms.
    pub fn all(&self) -> Range<TermId> {
        TermId(0)..self.numbering.of_base(self.base.count())
    }

    /// A term's position among those of the base, which has no gaps. `None` for a term of the delta.
    #[inline]
    pub fn base_position(&self, id: TermId) -> Option<u64> {
        self.numbering.base_position(id)
    }

    pub fn reader(&self) -> TermReader<'_> {
        TermReader {
            dictionary: self,
            base: self.base.reader(),
            added: None,
            is_added: false,
        }
    }

    /// The number of a term, if the segment has it.
    pub fn find(&self, term: TermRef<'_>) -> Result<Option<TermId>> {
        let mut stored = Vec::with_capacity(96);
        term::encode(term, &mut stored);
        self.find_stored(&stored)
    }

    pub fn find_stored(&self, stored: &[u8]) -> Result<Option<TermId>> {
        let (id, is_equal) = self.search(stored)?;
        Ok(is_equal.then_some(id))
    }

    /// As [`find_stored`](Self::find_stored), for many terms in ascending order.
    pub fn finder(&self) -> impl FnMut(&[u8]) -> Result<Option<TermId>> {
        let mut base = (self.base.reader(), 0);
        let mut delta = self
            .added
            .as_ref()
            .map(|added| (added, added.terms.reader(), 0));

        move |stored| {
            let (reader, start) = &mut base;
            let (position, is_equal) = reader.search_from(stored, *start)?;
            *start = position;
            if is_equal {
                return Ok(Some(self.numbering.of_base(position)));
            }

            let Some((added, reader, start)) = &mut delta else {
                return Ok(None);
            };
            let (position, is_equal) = reader.search_from(stored, *start)?;
            *start = position;
            if is_equal {
                return self.added_id(added, position);
            }
            Ok(None)
        }
    }

    /// The terms whose stored form starts with `prefix`: `"` for all literals, `<` for all IRIs.
    /// The range starts at a term, unless it is empty.
    pub fn starting_with(&self, prefix: &[u8]) -> Result<Range<TermId>> {
        let (start, _) = self.search(prefix)?;
        let (end, _) = self.search(&[prefix, &[0xff]].concat())?;
        Ok(start..end)
    }

    /// The first term after `id`, or the end of [`all`](Self::all).
    pub fn after(&self, id: TermId) -> Result<TermId> {
        self.first_from(id.next())
    }

    /// The terms of a range, in order. It ends after an error.
    pub fn ids(&self, range: Range<TermId>) -> impl Iterator<Item = Result<TermId>> {
        let first = Some(self.first_from(range.start));
        let ids = std::iter::successors(first, |id| Some(self.after(*id.as_ref().ok()?)));
        ids.take_while(move |id| id.as_ref().map_or(true, |id| *id < range.end))
    }

    fn first_from(&self, id: TermId) -> Result<TermId> {
        let gap @ [position, _] = self.numbering.gap_of(id);
        let in_base = self.numbering.of_base(position);
        let Some(added) = &self.added else {
            return Ok(in_base);
        };

        let row = added.gaps.cursor().search(0, &gap, Bound::Lower)?;
        let in_delta = self.added_id(added, row)?.filter(|&found| found >= id);
        Ok(in_delta.map_or(in_base, |found| found.min(in_base)))
    }

    /// The first term that is not below `stored`, and whether it is equal.
    fn search(&self, stored: &[u8]) -> Result<(TermId, bool)> {
        let (position, is_equal) = self.base.reader().search(stored)?;
        let in_base = (self.numbering.of_base(position), is_equal);
        let Some(added) = self.added.as_ref().filter(|_| !is_equal) else {
            return Ok(in_base);
        };

        let (position, is_equal) = added.terms.reader().search(stored)?;
        let in_delta = self.added_id(added, position)?.map(|id| (id, is_equal));
        Ok(in_delta.map_or(in_base, |found| found.min(in_base)))
    }

    fn added_id(&self, added: &AddedTerms, position: u64) -> Result<Option<TermId>> {
        if position >= added.gaps.count() {
            return Ok(None);
        }
        let [gap, offset, ..] = added.gaps.cursor().row(position)?;
        Ok(Some(self.numbering.in_gap(gap, offset)))
    }
}

/// Finds where the terms of a delta are in its file.
pub(super) struct GapCursor<'a> {
    added: &'a AddedTerms,
    cursor: TableCursor<'a>,
    numbering: Numbering,
    /// The gap that was met last, and the position of its first term.
    last: Option<(u64, u64)>,
}

impl<'a> GapCursor<'a> {
    pub fn new(added: &'a AddedTerms, numbering: Numbering) -> Self {
        Self {
            added,
            cursor: added.gaps.cursor(),
            numbering,
            last: None,
        }
    }

    #[inline]
    pub fn position(&mut self, id: TermId) -> Result<u64> {
        let [gap, offset] = self.numbering.gap_of(id);
        let first = match self.last {
            Some((last, first)) if last == gap => first,
            _ => self.cursor.search(0, &[gap], Bound::Lower)?,
        };
        self.last = Some((gap, first));

        let position = first + offset;
        if position >= self.added.gaps.count() {
            return Err(self.added.gaps.damaged("a term number is out of range"));
        }
        Ok(position)
    }
}

/// Decodes terms, fastest in ascending order.
pub struct TermReader<'a> {
    dictionary: &'a Dictionary,
    base: TermFileReader<'a>,
    /// Made when it is first needed, since most readers never meet the delta.
    added: Option<Box<(GapCursor<'a>, TermFileReader<'a>)>>,
    /// Whether the term that was read last is of the delta.
    is_added: bool,
}

impl TermReader<'_> {
    /// The stored form of a term.
    #[inline]
    pub fn stored(&mut self, id: TermId) -> Result<&[u8]> {
        let numbering = self.dictionary.numbering;
        if let Some(position) = numbering.base_position(id) {
            self.is_added = false;
            return self.base.stored(position);
        }

        let Some(added) = &self.dictionary.added else {
            return Err(self.dictionary.base.malformed());
        };
        let new = || Box::new((GapCursor::new(added, numbering), added.terms.reader()));
        let (gaps, terms) = &mut **self.added.get_or_insert_with(new);

        self.is_added = true;
        terms.stored(gaps.position(id)?)
    }

    /// The term that was read last.
    #[inline]
    pub fn current(&self) -> &[u8] {
        match &self.added {
            Some(added) if self.is_added => added.1.current(),
            _ => self.base.current(),
        }
    }

    #[inline]
    pub fn view(&mut self, id: TermId) -> Result<View<'_>> {
        let dictionary = self.dictionary;
        View::of(self.stored(id)?).ok_or_else(|| dictionary.base.malformed())
    }

    pub fn term(&mut self, id: TermId) -> Result<Term> {
        Ok(self.view(id)?.into_term())
    }
}
