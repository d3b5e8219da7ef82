//! Finds literals through the releases' text indexes.

use super::Store;
use crate::index::{Dictionary, Segment, TERMS_PER_BLOCK, TermId};
use crate::model::SourceName;
use crate::release::{Release, Result};
use crate::text::{TextIndex, TextQuery};
use std::collections::BTreeMap;

pub(super) struct ReleaseText {
    data: Segment,
    metadata: Segment,
    index: Option<TextIndex>,
}

impl ReleaseText {
    /// The blocks of the data's dictionary that may hold a match, if the index can tell.
    fn candidates(&self, query: &TextQuery) -> Result<Option<Vec<u64>>> {
        Ok(self.index.as_ref().map(|index| index.candidates(query)).transpose()?.flatten())
    }
}

fn literal_blocks(terms: &Dictionary) -> Result<std::ops::Range<u64>> {
    Ok(0..terms.starting_with(b"\"")?.end.0.div_ceil(TERMS_PER_BLOCK))
}

impl Store {
    /// Lacks the releases whose indexes do not open.
    fn text(&self) -> &BTreeMap<SourceName, ReleaseText> {
        let open = |release: Release| -> Result<(SourceName, ReleaseText)> {
            let has_index = self.manifest.sources[&release.source].text_index;
            let index = has_index.then(|| TextIndex::open(&release.index().text())).transpose()?;
            let text = ReleaseText { data: release.data()?, metadata: release.metadata()?, index };
            Ok((release.source, text))
        };
        let opened = self.releases().map(open);
        let warn = |error: &_| tracing::warn!("text search will scan, because {error}");
        self.text.get_or_init(|| opened.filter_map(|text| text.inspect_err(warn).ok()).collect())
    }

    /// The literals that match, ascending; or `None` if the text indexes cannot narrow them down to `most` blocks.
    pub fn search(&self, query: &TextQuery, most: usize) -> Result<Option<Vec<TermId>>> {
        let (releases, mut found) = (self.text(), Vec::new());
        // A partial answer would be a wrong one.
        if releases.is_empty() || releases.len() < self.manifest.sources.len() {
            return Ok(None);
        }
        let candidates = releases.values().map(|release| release.candidates(query));
        let Some(candidates) = candidates.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
        if candidates.iter().map(Vec::len).sum::<usize>() > most {
            return Ok(None);
        }
        for (release, blocks) in releases.values().zip(candidates) {
            self.check_blocks(&release.data.terms, blocks, query, usize::MAX, &mut found)?;
            // The provenance and statistics are small, and have no text index.
            let terms = &release.metadata.terms;
            self.check_blocks(terms, literal_blocks(terms)?, query, usize::MAX, &mut found)?;
        }
        found.sort_unstable();
        found.dedup();
        Ok(Some(found))
    }

    /// About `most` matching literals of one source's data, found in time that is bounded too, and whether they are all.
    pub(crate) fn search_some(
        &self,
        source: &SourceName,
        query: &TextQuery,
        most: usize,
    ) -> Result<(Vec<TermId>, bool)> {
        const BLOCKS_FOR_A_MATCH: usize = 4;
        let (Some(release), mut found) = (self.text().get(source), Vec::new()) else { return Ok((Vec::new(), false)) };
        let terms = &release.data.terms;
        let mut blocks: Box<dyn Iterator<Item = u64>> = match release.candidates(query)? {
            Some(blocks) => Box::new(blocks.into_iter()),
            None => Box::new(literal_blocks(terms)?),
        };
        self.check_blocks(terms, blocks.by_ref().take(most * BLOCKS_FOR_A_MATCH), query, most, &mut found)?;
        Ok((found, blocks.next().is_none()))
    }

    /// Adds the store's numbers of the literals that match, and stops after the block that brings them to `most`.
    fn check_blocks(
        &self,
        terms: &Dictionary,
        blocks: impl IntoIterator<Item = u64>,
        query: &TextQuery,
        most: usize,
        found: &mut Vec<TermId>,
    ) -> Result {
        let (mut reader, literals) = (terms.reader(), terms.starting_with(b"\"")?.end.0);
        for block in blocks {
            for id in block * TERMS_PER_BLOCK..literals.min((block + 1) * TERMS_PER_BLOCK) {
                if query.matches(reader.view(TermId(id))?.text()) {
                    found.extend(self.segment.terms.find_stored(reader.current())?);
                }
            }
            if found.len() >= most {
                break;
            }
        }
        Ok(())
    }
}
