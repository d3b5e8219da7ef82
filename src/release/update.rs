//! A release that is the one before with a few changes, and is described without reading the rest of its data.

use super::counts::Counts;
use super::folder::Index;
use super::metadata::{DescribedTerms, GraphChange, Statistics};
use super::writer::{Described, example};
use super::{Census, Release, Report, Result};
use crate::rdfize::Difference;
use crate::store::{Chunk, Segment};
use oxrdf::NamedNodeRef;

pub struct Update {
    added: Chunk,
    removed: Chunk,
    statistics: Statistics,
    terms: DescribedTerms,
    /// Of the release before.
    report: Report,
    counts: Counts,
}

impl Update {
    /// `store` holds the release `before`. `None` if what that release left does not suffice, or does not agree.
    pub fn of(difference: &Difference, before: &Release, store: &Segment) -> Result<Option<Self>> {
        let report = before.checked_report()?;
        let Some(mut counts) = before.counts() else {
            return Ok(None);
        };
        let Some(saved) = counts.statistics.take() else {
            return Ok(None);
        };

        // An import may have put quads of its own in the source's graph.
        let graph = report.base.data_graph(&report.source);
        let Some(graph) = store.terms.find(graph.as_ref().into())? else {
            return Ok(None);
        };
        if store.count_in(graph)? != report.quads {
            return Ok(None);
        }

        let Difference {
            arriving,
            withdrawn,
            removed,
            ..
        } = difference;
        let withdrawn_numbers = withdrawn.terms_in(store)?;
        let mut is_stored = store.tester(&withdrawn_numbers);
        for &quad in removed {
            if !is_stored(quad)? {
                return Ok(None);
            }
        }

        let arriving_numbers = arriving.terms_in(store)?;
        let mut is_stored = store.tester(&arriving_numbers);
        let mut added = Vec::new();
        for &quad in &difference.added {
            if !is_stored(quad)? {
                added.push(quad);
            }
        }

        let change = GraphChange {
            store,
            graph,
            base: &report.base,
            added: (arriving, &arriving_numbers, &added),
            removed: (withdrawn, &withdrawn_numbers, removed),
        };
        let Some((statistics, terms)) = saved.updated(&change)? else {
            return Ok(None);
        };

        Ok(Some(Self {
            added: arriving.subset(&added)?,
            removed: withdrawn.subset(removed)?,
            statistics,
            terms,
            report,
            counts,
        }))
    }

    /// Writes the segments of what is added and what is removed, and returns the first.
    pub(super) fn write_index(self, index: &Index) -> Result<(Segment, Described)> {
        let (added, removed) = rayon::join(
            || self.added.write(&index.data()),
            || self.removed.write(&index.removed()),
        );
        added.and(removed)?;
        let added = Segment::open(&index.data())?;
        let removed = Segment::open(&index.removed())?;

        let Report {
            base,
            namespaces,
            quads,
            ..
        } = &self.report;
        let census = self.counts.census;
        let census = census.patched(Census::of(&added, base)?, Census::of(&removed, base)?);

        // The example before may be a record that is now deleted.
        let mut earlier = self.counts.example;
        if let Some(name) = &earlier {
            let iri = format!("{}{name}", base.as_str());
            if removed
                .terms
                .find(NamedNodeRef::new_unchecked(&iri).into())?
                .is_some()
            {
                earlier = None;
            }
        }
        let examples = earlier
            .into_iter()
            .chain(example(&added, base, namespaces)?);

        let described = Described {
            quads: quads + added.count() - removed.count(),
            counts: Counts {
                census,
                statistics: self.statistics.saved(&self.terms),
                example: examples.min_by_key(|name| format!("{name}>")),
            },
            statistics: self.statistics,
            terms: self.terms,
        };
        Ok((added, described))
    }
}
