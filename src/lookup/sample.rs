//! An even sample of a release's triples, for the matrix view.

use super::{Facts, Result, text};
use crate::release::Release;
use crate::store::{OBJECT, Order, PREDICATE, Quad, SUBJECT, Segment, TermId};
use serde::Serialize;

const LONGEST_TEXT: usize = 120;

/// Each list of terms is in the index's order, so that a namespace's members lie together.
#[derive(Serialize)]
pub struct Sample {
    total: u64,
    subjects: Vec<String>,
    predicates: Vec<String>,
    objects: Vec<String>,
    /// Positions in the three lists.
    triples: Vec<[usize; 3]>,
}

impl Facts<'_> {
    pub fn sample(&self, release: &Release, size: u64) -> Result<Sample> {
        let data = release.data()?;
        let total = data.count();
        let mut cursor = data.sorted(Order::Spog).cursor();
        let mut quads = Vec::new();

        // Records repeat their shape, so a fixed stride would meet the same predicates over and over.
        let size = size.min(total);
        let mut chance = fastrand::Rng::with_seed(total);
        let bound = |step: u64| (u128::from(total) * u128::from(step) / u128::from(size)) as u64;
        for step in 0..size {
            self.control.check()?;
            quads.push(cursor.quad(chance.u64(bound(step)..bound(step + 1)))?);
        }

        let [subjects, predicates, objects] =
            [SUBJECT, PREDICATE, OBJECT].map(|position| distinct(&quads, position));
        let index_in = |terms: &[TermId], term| terms.partition_point(|other| *other < term);
        let triples = quads.iter().map(|&[s, p, o, _]| {
            [
                index_in(&subjects, s),
                index_in(&predicates, p),
                index_in(&objects, o),
            ]
        });

        Ok(Sample {
            total,
            triples: triples.collect(),
            subjects: self.spell(&data, &subjects)?,
            predicates: self.spell(&data, &predicates)?,
            objects: self.spell(&data, &objects)?,
        })
    }

    fn spell(&self, data: &Segment, terms: &[TermId]) -> Result<Vec<String>> {
        let literals = data.terms.starting_with(b"\"")?;
        let spell = |term: &TermId| {
            let text = text(data, *term)?;
            let start = &text[..text.floor_char_boundary(LONGEST_TEXT)];
            let more = if start.len() < text.len() { "…" } else { "" };
            Ok(if literals.contains(term) {
                format!("\"{start}{more}\"")
            } else {
                self.short(&text)
            })
        };
        terms.iter().map(spell).collect()
    }
}

fn distinct(quads: &[Quad], position: usize) -> Vec<TermId> {
    let mut terms: Vec<_> = quads.iter().map(|quad| quad[position]).collect();
    terms.sort_unstable();
    terms.dedup();
    terms
}
