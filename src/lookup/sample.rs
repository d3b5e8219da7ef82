//! An even sample of a source's triples, for the matrix view.

use super::{Lookup, Result, text};
use crate::registry::SourceName;
use crate::store::{GRAPH, OBJECT, Order, PREDICATE, Quad, SUBJECT, TermId};
use serde::Serialize;
use std::collections::BTreeSet;

const LONGEST_TEXT: usize = 120;
/// What drawing one row at random costs, in rows read in order.
const DRAW_ROWS: u128 = 16;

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
    pub fn sample(&self, source: &SourceName, size: u64) -> Result<Sample> {
        let graphs = self.store.data_graphs(source)?;
        let mut total = 0;
        for &graph in &graphs {
            total += self.segment.count_in(graph)?;
        }

        let size = size.min(total);
        let draws = u128::from(size) * u128::from(self.segment.count()) / u128::from(total.max(1));
        let quads = if draws * DRAW_ROWS < u128::from(total) {
            self.draw(&graphs, size)?
        } else {
            self.pick(&graphs, total, size)?
        };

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
            subjects: self.spell(&subjects)?,
            predicates: self.spell(&predicates)?,
            objects: self.spell(&objects)?,
        })
    }

    /// Draws rows from the whole store, until enough of them are in the graphs.
    fn draw(&self, graphs: &[TermId], size: u64) -> Result<Vec<Quad>> {
        let mut cursor = self.segment.sorted(Order::Psog).cursor();
        let mut random = fastrand::Rng::with_seed(size);
        let mut quads = BTreeSet::new();

        while (quads.len() as u64) < size {
            self.control.check()?;
            let quad = cursor.quad(random.u64(..self.segment.count()))?;
            if graphs.binary_search(&quad[GRAPH]).is_ok() {
                quads.insert(quad);
            }
        }
        Ok(quads.into_iter().collect())
    }

    /// Reads the graphs, and takes one quad at random from each of `size` equal strata. Records repeat their shape, so a
    /// fixed stride would meet the same predicates over and over.
    fn pick(&self, graphs: &[TermId], total: u64, size: u64) -> Result<Vec<Quad>> {
        let mut all = graphs
            .iter()
            .flat_map(|&graph| self.segment.by_subject(Some(graph)));
        let mut random = fastrand::Rng::with_seed(total);
        let start_of =
            |stratum: u64| (u128::from(total) * u128::from(stratum) / u128::from(size)) as u64;

        let mut quads = Vec::new();
        let mut next = 0;
        for stratum in 0..size {
            self.control.check()?;
            let chosen = random.u64(start_of(stratum)..start_of(stratum + 1));
            for _ in next..chosen {
                all.next().transpose()?;
            }
            quads.extend(all.next().transpose()?);
            next = chosen + 1;
        }
        Ok(quads)
    }

    fn spell(&self, terms: &[TermId]) -> Result<Vec<String>> {
        let data = self.segment;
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
