//! Finds literals through the members' text indexes.
//!
//! A document of a text index is a run of literals in its member's own dictionary, so an index gives candidates, which
//! are then read from the store and tested.

use super::member::{Member, MemberTerms};
use super::text::{Afford, TextQuery};
use super::{Store, StoreError, TermId};
use crate::registry::SourceName;

/// How many literals make one document of a text index. Several keep the index small and quick to build.
pub const LITERALS_PER_DOCUMENT: u64 = 16;

type Result<T> = std::result::Result<T, StoreError>;

/// The documents of one member that may hold a match.
struct Candidates<'a> {
    terms: MemberTerms<'a>,
    literals: u64,
    documents: Box<dyn ExactSizeIterator<Item = u64>>,
}

impl Store {
    /// The literals that match, ascending. With a `predicate`, those that are not its objects may be missing.
    ///
    /// `None` if more than `most` documents would have to be read, or once `afford` refuses.
    pub fn search(
        &self,
        query: &TextQuery,
        predicate: Option<TermId>,
        most: usize,
        afford: &mut Afford<'_>,
    ) -> Result<Option<Vec<TermId>>> {
        let Some(all) = self.documents_to_search(query, predicate, most, afford)? else {
            return Ok(None);
        };

        let mut found = Vec::new();
        for mut candidates in all {
            let limits = [usize::MAX; 2];
            if !self.check(&mut candidates, query, limits, afford, &mut found)? {
                return Ok(None);
            }
        }

        found.sort_unstable();
        found.dedup();
        Ok(Some(found))
    }

    fn documents_to_search(
        &self,
        query: &TextQuery,
        predicate: Option<TermId>,
        most: usize,
        afford: &mut Afford<'_>,
    ) -> Result<Option<Vec<Candidates<'_>>>> {
        // A partial answer would be a wrong one.
        let members = self.opened().unwrap_or_default();
        if members.iter().all(|member| member.text.is_none()) {
            return Ok(None);
        }

        let mut all = Vec::new();
        let mut left = most;
        for (index, member) in members.iter().enumerate() {
            let mut candidates = self.every_document(index, member)?;
            if let Some(predicate) = predicate
                && !candidates.terms.has(predicate)?
            {
                continue;
            }

            if let Some(text) = &member.text {
                let Some(documents) = text.candidates_within(query, left, afford)? else {
                    return Ok(None);
                };
                candidates.documents = Box::new(documents.into_iter());
            }

            // The provenance and statistics are small, and have no text index.
            if self.members[index].is_data() {
                let Some(rest) = left.checked_sub(candidates.documents.len()) else {
                    return Ok(None);
                };
                left = rest;
            }
            all.push(candidates);
        }
        Ok(Some(all))
    }

    fn every_document<'a>(&'a self, index: usize, member: &'a Member) -> Result<Candidates<'a>> {
        let terms = self.terms_of(index, member)?;
        let literals = terms.count_below(self.segment.terms.starting_with(b"\"")?.end)?;
        let documents = 0..literals.div_ceil(LITERALS_PER_DOCUMENT) as usize;

        Ok(Candidates {
            terms,
            literals,
            documents: Box::new(documents.map(|document| document as u64)),
        })
    }

    /// About `most` matching literals of one source's data, found in time that is bounded too, and whether they are all.
    pub(crate) fn search_some(
        &self,
        source: &SourceName,
        query: &TextQuery,
        most: usize,
        afford: &mut Afford<'_>,
    ) -> Result<(Vec<TermId>, bool)> {
        const DOCUMENTS_FOR_A_MATCH: usize = 4;
        let Some(members) = self.opened() else {
            return Ok((Vec::new(), false));
        };

        let mut found = Vec::new();
        let mut is_whole = true;
        for (index, (layout, member)) in self.members.iter().zip(members).enumerate() {
            if layout.source != *source || !layout.is_data() {
                continue;
            }

            let mut candidates = self.every_document(index, member)?;
            if let Some(text) = &member.text
                && let Some(documents) = text.candidates_within(query, usize::MAX, afford)?
            {
                candidates.documents = Box::new(documents.into_iter());
            }

            let limits = [most * DOCUMENTS_FOR_A_MATCH, most];
            is_whole &= self.check(&mut candidates, query, limits, afford, &mut found)?;
            is_whole &= candidates.documents.len() == 0;
        }
        Ok((found, is_whole))
    }

    /// Adds the literals that match, until the documents or the matches reach their most. False if `afford` refused.
    fn check(
        &self,
        candidates: &mut Candidates<'_>,
        query: &TextQuery,
        [most_documents, most_matches]: [usize; 2],
        afford: &mut Afford<'_>,
        found: &mut Vec<TermId>,
    ) -> Result<bool> {
        let mut reader = self.segment.terms.reader();
        let mut find = candidates.terms.finder();
        let mut literals = Vec::new();

        for document in candidates.documents.by_ref().take(most_documents) {
            let start = document * LITERALS_PER_DOCUMENT;
            let end = candidates.literals.min(start + LITERALS_PER_DOCUMENT);
            literals.clear();
            find(start..end, &mut literals)?;

            for &literal in &literals {
                let is_match = query.matches(reader.view(literal)?.text());
                // The list may be twice as large as what it holds.
                if !afford(if is_match { 2 * size_of::<TermId>() } else { 0 }) {
                    return Ok(false);
                }
                if is_match {
                    found.push(literal);
                }
            }

            if found.len() >= most_matches {
                break;
            }
        }
        Ok(true)
    }
}
