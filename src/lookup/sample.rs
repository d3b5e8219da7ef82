//! An even sample of a release's triples, for the matrix view.

use super::{Lookup, Result, text};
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

impl Lookup<'_> {
    pub fn sample(&self, release: &Release, size: u64) -> Result<Sample> {
        let data = release.data()?;
        let total = data.count();
        let mut cursor = data.sorted(Order::Spog).cursor();
        let mut quads = Vec::new();

        // One row at random from each of `size` equal strata. Records repeat their shape, so a fixed stride would
        // meet the same predicates over and over.
        let size = size.min(total);
        let mut random = fastrand::Rng::with_seed(total);
        let start_of =
            |stratum: u64| (u128::from(total) * u128::from(stratum) / u128::from(size)) as u64;
        for stratum in 0..size {
            self.control.check()?;
            let row = random.u64(start_of(stratum)..start_of(stratum + 1));
            quads.push(cursor.quad(row)?);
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
                self.curie(&text)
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
