//! A segment: a dictionary of terms, and the quads in each of their orders.

use super::file::{CheckedFile, FileWriter};
use super::{Dictionary, GRAPH, Order, Pattern, Permutation, Quad, Result, TermId};
use std::ops::Range;
use std::path::Path;

/// Stands in for the GSPO file of a segment with at most one graph, whose SPOG file is in that order too.
const ONE_GRAPH_KIND: &str = "same";

/// A read-only index in a folder.
pub struct Segment {
    pub terms: Dictionary,
    spog: Permutation,
    posg: Permutation,
    ospg: Permutation,
    gspo: Option<Permutation>,
}

impl Segment {
    pub fn open(folder: &Path) -> Result<Self> {
        let open = |order| Permutation::open(folder, order);
        let terms = Dictionary::open(folder)?;
        let one_graph = CheckedFile::open(folder.join(Order::Gspo.name()), ONE_GRAPH_KIND).is_ok();
        let gspo = if one_graph {
            None
        } else {
            Some(open(Order::Gspo)?)
        };
        let segment = Self {
            terms,
            spog: open(Order::Spog)?,
            posg: open(Order::Posg)?,
            ospg: open(Order::Ospg)?,
            gspo,
        };
        for order in Order::ALL {
            if segment.sorted(order).count() != segment.count() {
                return Err(segment
                    .sorted(order)
                    .file()
                    .damaged("it belongs to another index"));
            }
        }
        Ok(segment)
    }

    pub(super) fn mark_one_graph(folder: &Path) -> Result<()> {
        FileWriter::create(folder, Order::Gspo.name(), ONE_GRAPH_KIND)?.finish(&[], 0)
    }

    /// Checks every checksum.
    pub fn verify(&self) -> Result<()> {
        self.terms.verify()?;
        Order::ALL
            .into_iter()
            .try_for_each(|order| self.sorted(order).file().verify())
    }

    /// The number of quads.
    pub fn count(&self) -> u64 {
        self.spog.count()
    }

    /// The quads in `order`. With one graph, GSPO is answered by SPOG, so ask the result for its own order of keys.
    pub fn sorted(&self, order: Order) -> &Permutation {
        match order {
            Order::Spog => &self.spog,
            Order::Posg => &self.posg,
            Order::Ospg => &self.ospg,
            Order::Gspo => self.gspo.as_ref().unwrap_or(&self.spog),
        }
    }

    /// The smallest range of any order that holds all matches. It may hold quads of other graphs or terms too.
    pub fn locate(&self, pattern: Pattern) -> Result<(&Permutation, Range<u64>)> {
        let within = |order| {
            let permutation = self.sorted(order);
            let key = permutation.order().key(pattern);
            let bound = key.iter().take_while(|term| term.is_some()).count();
            Ok((
                permutation,
                permutation.range(&key.map(Option::unwrap_or_default)[..bound])?,
            ))
        };
        let [subject, predicate, object, graph] = pattern.map(|term| term.is_some());
        let by_triple = within(Order::for_bound(subject, predicate, object))?;
        if !graph || by_triple.1.is_empty() {
            return Ok(by_triple);
        }
        let by_graph = within(Order::Gspo)?;
        Ok(
            if by_graph.1.end - by_graph.1.start <= by_triple.1.end - by_triple.1.start {
                by_graph
            } else {
                by_triple
            },
        )
    }

    /// The quads that match a pattern.
    pub fn matching(
        &self,
        pattern: Pattern,
    ) -> Result<impl Iterator<Item = Result<Quad>> + use<'_>> {
        let (permutation, rows) = self.locate(pattern)?;
        let matches = move |quad: &Quad| {
            pattern
                .iter()
                .zip(quad)
                .all(|(want, term)| want.is_none_or(|id| id == *term))
        };
        Ok(permutation
            .scan(rows)
            .filter(move |quad| quad.as_ref().map_or(true, matches)))
    }

    /// The number of quads in a graph.
    pub fn count_in(&self, graph: TermId) -> Result<u64> {
        match &self.gspo {
            Some(gspo) => gspo.range(&[graph]).map(|rows| rows.end - rows.start),
            None => Ok(self
                .graphs()?
                .into_iter()
                .find(|(only, _)| *only == graph)
                .map_or(0, |(_, count)| count)),
        }
    }

    /// Each graph with its number of quads.
    pub fn graphs(&self) -> Result<Vec<(TermId, u64)>> {
        let Some(gspo) = &self.gspo else {
            let first = self.spog.scan(0..self.count()).next().transpose()?;
            return Ok(first
                .map(|quad| (quad[GRAPH], self.count()))
                .into_iter()
                .collect());
        };
        let mut cursor = gspo.cursor();
        let mut row = 0;
        let mut graphs = Vec::new();
        while row < gspo.count() {
            let graph = cursor.key_part(row, 0)?;
            let end = cursor.first_above(&[graph])?.max(row + 1);
            graphs.push((graph, end - row));
            row = end;
        }
        Ok(graphs)
    }

    pub(super) fn has_one_graph(&self) -> bool {
        self.gspo.is_none()
    }
}
