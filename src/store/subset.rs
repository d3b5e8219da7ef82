//! Compares a small part with other indexes, in memory.

use super::{Chunk, Dictionary, Order, Part, Permutation, Quad, Result, TermId};

impl Part {
    /// For each of its terms, the number that `other` has for it.
    pub fn terms_in(&self, other: &Dictionary) -> Result<Vec<Option<TermId>>> {
        let mut own = self.terms.reader();
        let mut find = other.finder();
        (0..self.terms.count())
            .map(|id| find(own.stored(TermId(id))?))
            .collect()
    }

    /// Its quads that `other` lacks.
    pub fn without(&self, other: &Self) -> Result<Vec<Quad>> {
        let numbers = self.terms_in(&other.terms)?;
        let mut has = other.sorted(Order::Psog).tester(&numbers);

        let mut quads = Vec::new();
        for quad in self.sorted(Order::Psog).scan_all() {
            let quad = quad?;
            if !has(quad)? {
                quads.push(quad);
            }
        }
        Ok(quads)
    }

    /// Some of its quads, ready to be written as a segment of their own.
    pub fn subset(&self, quads: &[Quad]) -> Result<Chunk> {
        let mut is_used = vec![false; self.terms.count() as usize];
        for id in quads.as_flattened() {
            if let Some(is_used) = is_used.get_mut(id.0 as usize) {
                *is_used = true;
            }
        }

        let mut chunk = Chunk::default();
        let mut reader = self.terms.reader();
        let mut local_ids = Vec::new();
        for (id, is_used) in (0..).zip(is_used) {
            let stored = is_used.then(|| reader.stored(TermId(id))).transpose()?;
            local_ids.push(stored.map(|stored| chunk.intern(stored)));
        }

        for quad in quads {
            if let [Some(s), Some(p), Some(o), Some(g)] =
                quad.map(|id| *local_ids.get(id.0 as usize)?)
            {
                chunk.add([s, p, o, g]);
            }
        }
        Ok(chunk)
    }
}

impl Permutation {
    /// Tells whether PSOG has quads of a part, given the numbers from [`Part::terms_in`]. It is fastest in that order.
    pub fn tester<'a>(&'a self, numbers: &'a [Option<TermId>]) -> impl FnMut(Quad) -> Result<bool> {
        let mut cursor = self.cursor();
        move |quad| {
            let key = Order::Psog.key(quad);
            match key.map(|id| numbers.get(id.0 as usize).copied().flatten()) {
                [Some(a), Some(b), Some(c), Some(d)] => {
                    Ok(!cursor.range(&[a, b, c, d])?.is_empty())
                }
                _ => Ok(false),
            }
        }
    }
}
