//! A release that is the one before with a few changes, and is described without reading the rest of its data.

use super::counts::Counts;
use super::folder::Index;
use super::metadata::{DescribedTerms, GraphChange, Statistics};
use super::writer::{Described, example};
use super::{Census, Release, Report, Result};
use crate::rdfize::Difference;
use crate::store::{Chunk, OBJECT, Order, SUBJECT, Segment, TermId};
use hashbrown::HashSet;

pub struct Update {
    added: Chunk,
    removed: Chunk,
    statistics: Statistics,
    terms: DescribedTerms,
    /// The first of the source's records that keeps a quad.
    lasting_example: Option<String>,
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
        let withdrawn_numbers = withdrawn.terms_in(&store.terms)?;
        let mut is_stored = store.sorted(Order::Psog).tester(&withdrawn_numbers);
        for &quad in removed {
            if !is_stored(quad)? {
                return Ok(None);
            }
        }

        let arriving_numbers = arriving.terms_in(&store.terms)?;
        let mut is_stored = store.sorted(Order::Psog).tester(&arriving_numbers);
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
            lasting_example: lasting_example(&change, &report.namespaces)?,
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

        let examples = self
            .lasting_example
            .into_iter()
            .chain(example(&added, base, namespaces)?);

        let described = Described {
            quads: quads + added.count() - removed.count(),
            example: examples.min_by_key(|name| format!("{name}>")),
            counts: Counts {
                census,
                statistics: self.statistics.saved(&self.terms),
            },
            statistics: self.statistics,
            terms: self.terms,
        };
        Ok((added, described))
    }
}

/// As [`example`], among the quads of the graph that stay.
fn lasting_example(change: &GraphChange<'_>, namespaces: &[String]) -> Result<Option<String>> {
    let Some(namespace) = namespaces.first() else {
        return Ok(None);
    };
    let GraphChange { store, graph, .. } = *change;
    let base = change.base.as_str();

    let (_, numbers, removed) = change.removed;
    let in_store = |id: TermId| numbers.get(id.0 as usize).copied().flatten();
    let removed: HashSet<_> = removed.iter().map(|quad| quad.map(in_store)).collect();

    let members = store
        .terms
        .starting_with(format!("<{base}{namespace}:").as_bytes())?;
    for member in store.terms.ids(members) {
        let member = member?;
        for position in [SUBJECT, OBJECT] {
            let mut pattern = [None, None, None, Some(graph)];
            pattern[position] = Some(member);

            for quad in store.matching(pattern)? {
                if !removed.contains(&quad?.map(Some)) {
                    let mut reader = store.terms.reader();
                    return Ok(reader
                        .view(member)?
                        .text()
                        .strip_prefix(base)
                        .map(str::to_owned));
                }
            }
        }
    }
    Ok(None)
}
