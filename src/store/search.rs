//! Finds literals through the releases' text indexes.

use super::text::{Afford, TextIndex, TextQuery};
use super::{Dictionary, Segment, SourceFolders, Store, StoreError, TERMS_PER_BLOCK, TermId};
use crate::registry::SourceName;
use std::collections::BTreeMap;

type Result<T> = std::result::Result<T, StoreError>;

/// Numbers of blocks in a dictionary.
type Blocks = Box<dyn Iterator<Item = u64>>;

pub(super) struct SourceText {
    data: Segment,
    metadata: Segment,
    index: Option<TextIndex>,
}

impl SourceText {
    fn open(source: &SourceName, folders: &SourceFolders) -> Result<Self> {
        let index = folders
            .text
            .as_deref()
            .map(TextIndex::open)
            .transpose()
            .unwrap_or_else(|error| {
                tracing::warn!("text search will scan {source}, because {error}");
                None
            });

        Ok(Self {
            data: Segment::open(&folders.data)?,
            metadata: Segment::open(&folders.metadata)?,
            index,
        })
    }

    /// The blocks of the data's dictionary that may hold a match, if the index can tell.
    fn candidates(&self, query: &TextQuery, afford: &mut Afford<'_>) -> Result<Option<Vec<u64>>> {
        match &self.index {
            Some(index) => Ok(index.candidates_within(query, usize::MAX, afford)?),
            None => Ok(None),
        }
    }

    /// Whether the data may have a term, given in its stored form.
    fn may_have(&self, term: Option<&[u8]>) -> Result<bool> {
        let Some(term) = term else { return Ok(true) };
        Ok(self.data.terms.find_stored(term)?.is_some())
    }
}

fn literal_blocks(terms: &Dictionary) -> Result<std::ops::Range<u64>> {
    Ok(0..terms.starting_with(b"\"")?.end.0.div_ceil(TERMS_PER_BLOCK))
}

impl Store {
    /// Lacks the sources whose segments do not open.
    fn text(&self) -> &BTreeMap<SourceName, SourceText> {
        let open = |(source, folders): (&SourceName, &SourceFolders)| {
            let text = SourceText::open(source, folders);
            let text = text
                .inspect_err(|error| tracing::warn!("text search will scan, because {error}"))
                .ok()?;
            Some((source.clone(), text))
        };
        self.text
            .get_or_init(|| self.sources.iter().filter_map(open).collect())
    }

    /// The literals that match, ascending. With a `predicate`, those that are not its objects may be missing.
    ///
    /// `None` if more than `most` blocks would have to be read, or once `afford` refuses.
    pub fn search(
        &self,
        query: &TextQuery,
        predicate: Option<TermId>,
        most: usize,
        afford: &mut Afford<'_>,
    ) -> Result<Option<Vec<TermId>>> {
        let Some(candidates) = self.blocks_to_search(query, predicate, most, afford)? else {
            return Ok(None);
        };

        let mut found = Vec::new();
        for (terms, blocks) in candidates {
            if !self.check_blocks(terms, blocks, query, usize::MAX, afford, &mut found)? {
                return Ok(None);
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(Some(found))
    }

    fn blocks_to_search(
        &self,
        query: &TextQuery,
        predicate: Option<TermId>,
        most: usize,
        afford: &mut Afford<'_>,
    ) -> Result<Option<Vec<(&Dictionary, Blocks)>>> {
        let releases = self.text();
        // A partial answer would be a wrong one.
        if releases.len() < self.sources.len()
            || releases.values().all(|release| release.index.is_none())
        {
            return Ok(None);
        }

        let mut reader = self.segment.terms.reader();
        let predicate = match predicate {
            Some(id) => {
                reader.view(id)?;
                Some(reader.current())
            }
            None => None,
        };

        let mut candidates: Vec<(&Dictionary, Blocks)> = Vec::new();
        let mut left = most;
        for release in releases.values() {
            // The provenance and statistics are small, and have no text index.
            candidates.push((
                &release.metadata.terms,
                Box::new(literal_blocks(&release.metadata.terms)?),
            ));
            if !release.may_have(predicate)? {
                continue;
            }

            let blocks: Blocks = match &release.index {
                Some(index) => match index.candidates_within(query, left, afford)? {
                    Some(blocks) => Box::new(blocks.into_iter()),
                    None => return Ok(None),
                },
                None => Box::new(literal_blocks(&release.data.terms)?),
            };
            let (count, _) = blocks.size_hint();
            if count > left {
                return Ok(None);
            }
            left -= count;
            candidates.push((&release.data.terms, blocks));
        }
        Ok(Some(candidates))
    }

    /// About `most` matching literals of one source's data, found in time that is bounded too, and whether they are all.
    pub(crate) fn search_some(
        &self,
        source: &SourceName,
        query: &TextQuery,
        most: usize,
        afford: &mut Afford<'_>,
    ) -> Result<(Vec<TermId>, bool)> {
        const BLOCKS_FOR_A_MATCH: usize = 4;
        let Some(release) = self.text().get(source) else {
            return Ok((Vec::new(), false));
        };

        let terms = &release.data.terms;
        let mut blocks: Blocks = match release.candidates(query, afford)? {
            Some(blocks) => Box::new(blocks.into_iter()),
            None => Box::new(literal_blocks(terms)?),
        };

        let mut found = Vec::new();
        let first_blocks = blocks.by_ref().take(most * BLOCKS_FOR_A_MATCH);
        let is_whole = self.check_blocks(terms, first_blocks, query, most, afford, &mut found)?;
        Ok((found, is_whole && blocks.next().is_none()))
    }

    /// Adds the store's numbers of the literals that match, and stops after the block that brings them to `most`.
    /// False if `afford` refused.
    fn check_blocks(
        &self,
        terms: &Dictionary,
        blocks: impl IntoIterator<Item = u64>,
        query: &TextQuery,
        most: usize,
        afford: &mut Afford<'_>,
        found: &mut Vec<TermId>,
    ) -> Result<bool> {
        let mut reader = terms.reader();
        let literals = terms.starting_with(b"\"")?.end.0;

        for block in blocks {
            for id in block * TERMS_PER_BLOCK..literals.min((block + 1) * TERMS_PER_BLOCK) {
                let is_match = query.matches(reader.view(TermId(id))?.text());
                // The list may be twice as large as what it holds.
                if !afford(if is_match { 2 * size_of::<TermId>() } else { 0 }) {
                    return Ok(false);
                }
                if is_match {
                    found.extend(self.segment.terms.find_stored(reader.current())?);
                }
            }
            if found.len() >= most {
                break;
            }
        }
        Ok(true)
    }
}
