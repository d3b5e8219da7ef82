//! Search, names and summaries of entities, read off a store for any front end. Nothing here knows HTML, and each question costs bounded work.

pub mod biology;
pub mod completion;
pub mod datasets;
pub mod entity;
mod error;
pub mod examples;
mod hints;
mod literals;
mod names;
pub mod pattern;
pub mod profile;
pub mod sample;
pub mod search;
mod spelling;
mod summary;

pub use error::{LookupError, Result};
pub use examples::DEMO_QUERY;
pub use names::{DisplayTerm, Link};
pub use summary::StoreSummary;

use crate::home::{Generation, Workspace};
use crate::sparql::Control;
use crate::store::{Order, Segment, TermId};
use oxrdf::{BlankNodeRef, NamedNodeRef};
use std::ops::Range;
use std::sync::OnceLock;

/// Answers one request's questions about a store. Each file of this module adds its own.
pub struct Lookup<'a> {
    pub workspace: &'a Workspace,
    pub store: &'a Generation,
    pub control: &'a Control,
    summary: &'a StoreSummary,
    segment: &'a Segment,
    base: &'a str,
}

impl<'a> Lookup<'a> {
    /// `summary` belongs to the generation, and is filled by the first look-up in it.
    pub fn new(
        workspace: &'a Workspace,
        store: &'a Generation,
        summary: &'a OnceLock<StoreSummary>,
        control: &'a Control,
    ) -> Result<Self> {
        let base = workspace.settings.base.as_str();
        let summary = match summary.get() {
            Some(summary) => summary,
            None => {
                let made = StoreSummary::of(store, base)?;
                summary.get_or_init(|| made)
            }
        };

        Ok(Self {
            workspace,
            store,
            control,
            summary,
            segment: &store.segment,
            base,
        })
    }

    pub fn find(&self, iri: &str) -> Result<Option<TermId>> {
        find(self.segment, iri)
    }

    /// Whether any quad matches the pattern.
    fn has_match(&self, pattern: [Option<TermId>; 4]) -> Result<bool> {
        Ok(self.segment.has_match(pattern)?)
    }

    /// Up to `most` of a subject's predicates, each with its rows in PSOG.
    fn predicates_of(&self, subject: TermId, most: usize) -> Result<Vec<(TermId, Range<u64>)>> {
        let mut pairs = self.segment.subjects.scan();
        pairs.skip_to(subject)?;
        let mut psog = self.segment.sorted(Order::Psog).cursor();

        let mut predicates = Vec::new();
        while predicates.len() < most
            && let Some([_, predicate]) = pairs.next_if(|[first, _]| first == subject)?
        {
            let rows = psog.range(&[predicate, subject])?;
            if !rows.is_empty() {
                predicates.push((predicate, rows));
            }
        }
        Ok(predicates)
    }

    /// The IRI or the lexical form; for a blank node, `_:` and its label.
    pub fn text(&self, term: TermId) -> Result<String> {
        text(self.segment, term)
    }
}

/// The number of a resource that some quad has. `_:label` finds a blank node.
pub fn find(segment: &Segment, iri: &str) -> Result<Option<TermId>> {
    let term = match iri.strip_prefix("_:") {
        Some(label) => BlankNodeRef::new_unchecked(label).into(),
        None => NamedNodeRef::new_unchecked(iri).into(),
    };
    Ok(segment.find_used(term)?)
}

fn text(segment: &Segment, term: TermId) -> Result<String> {
    Ok(match segment.terms.reader().view(term)? {
        crate::store::term::View::Blank(label) => format!("_:{label}"),
        other => other.text().to_owned(),
    })
}

/// Up to `most` of the terms that follow `prefix` in an order's keys, each with its rows.
fn groups(
    permutation: &crate::store::Permutation,
    prefix: &[TermId],
    most: usize,
) -> Result<Vec<(TermId, Range<u64>)>> {
    let mut cursor = permutation.cursor();
    let mut groups = Vec::new();
    let mut rows = cursor.range(prefix)?;

    while !rows.is_empty() && groups.len() < most {
        let term = cursor.key_part(rows.start, prefix.len())?;
        let end = cursor
            .first_above(&[prefix, &[term]].concat())?
            .max(rows.start + 1);
        groups.push((term, rows.start..end));
        rows.start = end;
    }
    Ok(groups)
}

fn length(rows: &Range<u64>) -> u64 {
    rows.end.saturating_sub(rows.start)
}
