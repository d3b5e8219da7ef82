//! A segment: a dictionary of terms, the quads in two orders, and the small indexes beside them.

use super::dictionary::{AddedTerms, TermFile};
use super::numbering::Numbering;
use super::pairs::{GRAPH_SIZES, GRAPH_SUBJECTS, OBJECTS, PairIndex, SUBJECTS};
use super::permutation::Spliced;
use super::table::Table;
use super::{
    Dictionary, Matcher, Order, Pattern, Permutation, Quad, Ranges, Result, SubjectScan, TermId,
    matches,
};
use oxrdf::TermRef;
use std::collections::BTreeMap;
use std::path::Path;

pub(super) const TERMS: &str = "terms";
/// The files that only a delta has.
pub(super) const GAPS: &str = "gaps";
pub(super) const REMOVED_SIZES: &str = "graph-sizes-removed";
/// One row: the shift of the numbering, and the terms and quads of the base that the delta was made for.
pub(super) const HEADER: &str = "header";

pub(super) fn pieces_name(order: Order) -> String {
    format!("{}-pieces", order.name())
}

/// The terms and the two orders, which is all that a merge reads.
pub struct Part {
    pub terms: Dictionary,
    pub(super) orders: [Permutation; 2],
}

impl Part {
    pub fn open(folder: &Path) -> Result<Self> {
        let terms = TermFile::open(folder, TERMS)?;
        Self::open_numbered(terms, folder, Numbering::default())
    }

    fn open_numbered(terms: TermFile, folder: &Path, numbering: Numbering) -> Result<Self> {
        let open = |order: Order| {
            let table = Table::open_numbered(folder, order.name(), numbering)?;
            Ok(Permutation::new(order, table))
        };

        let part = Self {
            terms: Dictionary::new(terms),
            orders: [open(Order::Psog)?, open(Order::Posg)?],
        };
        part.with_equal_counts()
    }

    fn with_delta(self, delta: &Path, numbering: Numbering) -> Result<Self> {
        let added = AddedTerms {
            terms: TermFile::open(delta, TERMS)?,
            gaps: Table::open(delta, GAPS)?,
        };
        let splice = |base: Permutation, order: Order| {
            base.with_delta(Spliced {
                added: Table::open(delta, order.name())?,
                pieces: Table::open(delta, &pieces_name(order))?,
            })
        };

        let [psog, posg] = self.orders;
        let part = Self {
            terms: self.terms.with_added(added, numbering)?,
            orders: [splice(psog, Order::Psog)?, splice(posg, Order::Posg)?],
        };
        part.with_equal_counts()
    }

    fn with_equal_counts(self) -> Result<Self> {
        let [psog, posg] = &self.orders;
        if psog.count() != posg.count() {
            return Err(posg.base().damaged("it belongs to another index"));
        }
        Ok(self)
    }

    /// Checks every checksum.
    pub fn verify(&self) -> Result<()> {
        self.terms.verify()?;
        self.orders.iter().try_for_each(Permutation::verify)
    }

    /// The number of quads.
    pub fn count(&self) -> u64 {
        self.orders[0].count()
    }

    pub fn sorted(&self, order: Order) -> &Permutation {
        &self.orders[order as usize]
    }
}

/// A read-only index: one folder, or a base and its delta read as one.
pub struct Segment {
    pub terms: Dictionary,
    pub(super) orders: [Permutation; 2],
    /// From a subject to its predicates.
    pub subjects: PairIndex,
    /// From an object to its predicates.
    pub objects: PairIndex,
    pub(super) graph_subjects: PairIndex,
    base_sizes: Table,
    /// How many quads the delta adds to each graph, and how many it removes.
    changed_sizes: Option<[Table; 2]>,
}

impl Segment {
    pub fn open(folder: &Path) -> Result<Self> {
        Self::open_with(TermFile::open(folder, TERMS)?, folder, None)
    }

    pub(super) fn open_with_delta(base: &Path, delta: Option<&Path>) -> Result<Self> {
        Self::open_with(TermFile::open(base, TERMS)?, base, delta)
    }

    pub(super) fn open_with(terms: TermFile, base: &Path, delta: Option<&Path>) -> Result<Self> {
        let mut numbering = Numbering::default();
        let part = match delta {
            None => Part::open_numbered(terms, base, numbering)?,
            Some(delta) => {
                let header = Table::open(delta, HEADER)?;
                let [shift, base_terms, base_quads, _] = header.cursor().row(0)?;
                let foreign = || header.damaged("it belongs to another index");
                numbering = Numbering::new(shift, terms.count()).ok_or_else(foreign)?;

                let part = Part::open_numbered(terms, base, numbering)?;
                if part.terms.count() != base_terms || part.count() != base_quads {
                    return Err(foreign());
                }
                part.with_delta(delta, numbering)?
            }
        };

        let open_sizes = |delta| {
            let added = Table::open(delta, GRAPH_SIZES)?;
            Ok([added, Table::open(delta, REMOVED_SIZES)?])
        };
        Ok(Self {
            terms: part.terms,
            orders: part.orders,
            subjects: PairIndex::open(base, delta, SUBJECTS, numbering)?,
            objects: PairIndex::open(base, delta, OBJECTS, numbering)?,
            graph_subjects: PairIndex::open(base, delta, GRAPH_SUBJECTS, numbering)?,
            base_sizes: Table::open(base, GRAPH_SIZES)?,
            changed_sizes: delta.map(open_sizes).transpose()?,
        })
    }

    /// Checks every checksum.
    pub fn verify(&self) -> Result<()> {
        self.terms.verify()?;
        self.orders.iter().try_for_each(Permutation::verify)?;

        for pairs in [&self.subjects, &self.objects, &self.graph_subjects] {
            pairs.verify()?;
        }
        for sizes in self.changed_sizes.iter().flatten() {
            sizes.verify()?;
        }
        self.base_sizes.verify()
    }

    /// The number of quads.
    pub fn count(&self) -> u64 {
        self.orders[0].count()
    }

    /// The number of distinct triples.
    pub fn triples(&self) -> Result<u64> {
        self.sorted(Order::Psog).triples_in(0..self.count())
    }

    #[inline]
    pub fn sorted(&self, order: Order) -> &Permutation {
        &self.orders[order as usize]
    }

    /// The quads of one graph or of all, in the order of a dump.
    pub fn by_subject(&self, graph: Option<TermId>) -> SubjectScan<'_> {
        SubjectScan::new(self, graph)
    }

    /// The rows that match a pattern's subject, predicate and object, in whatever graph.
    pub fn locate(&self, pattern: Pattern) -> Result<Ranges<'_>> {
        Ranges::of(self, pattern)
    }

    /// The quads that match a pattern. It ends after an error.
    pub fn matching(
        &self,
        pattern: Pattern,
    ) -> Result<impl Iterator<Item = Result<Quad>> + use<'_>> {
        let mut matcher = Matcher::new(self);
        matcher.seek(pattern, Order::for_pattern(pattern))?;
        Ok(matches(matcher))
    }

    pub fn has_match(&self, pattern: Pattern) -> Result<bool> {
        Ok(self.matching(pattern)?.next().transpose()?.is_some())
    }

    /// The number of a term that some quad has. The dictionary may also keep terms that only removed quads had.
    pub fn find_used(&self, term: TermRef<'_>) -> Result<Option<TermId>> {
        let Some(id) = self.terms.find(term)? else {
            return Ok(None);
        };

        for position in 0..4 {
            let mut pattern = [None; 4];
            pattern[position] = Some(id);
            if self.has_match(pattern)? {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    /// The number of quads in a graph.
    pub fn count_in(&self, graph: TermId) -> Result<u64> {
        let size_in = |sizes: &Table, graph: u64| -> Result<u64> {
            let mut cursor = sizes.cursor();
            let row = cursor.range(&[graph])?.next();
            row.map_or(Ok(0), |row| cursor.get(row, 1))
        };

        let mut size = match self.terms.base_position(graph) {
            Some(position) => size_in(&self.base_sizes, position)?,
            None => 0,
        };
        if let Some([added, removed]) = &self.changed_sizes {
            size += size_in(added, graph.0)?;
            size = size.saturating_sub(size_in(removed, graph.0)?);
        }
        Ok(size)
    }

    /// Each graph with its number of quads, in order.
    pub fn graphs(&self) -> Result<Vec<(TermId, u64)>> {
        let mut sizes = BTreeMap::new();
        for row in self.base_sizes.all_rows() {
            let [position, size, ..] = row?;
            sizes.insert(self.terms.numbering().of_base(position), size);
        }

        if let Some([added, removed]) = &self.changed_sizes {
            for row in added.all_rows() {
                let [graph, quads, ..] = row?;
                let size: &mut u64 = sizes.entry(TermId(graph)).or_default();
                *size = size.saturating_add(quads);
            }
            for row in removed.all_rows() {
                let [graph, quads, ..] = row?;
                let size = sizes.entry(TermId(graph)).or_default();
                *size = size.saturating_sub(quads);
            }
        }
        Ok(sizes.into_iter().filter(|&(_, size)| size > 0).collect())
    }
}
