//! Reads quads in subject order, which no file has.
//!
//! The index of subjects says which predicate comes next, and each predicate has a scan of its own through PSOG.
//! Subjects only ascend, so each of those scans only goes forward.

use super::pairs::{Pair, PairScan};
use super::{GRAPH, Order, PREDICATE, Quad, Result, SUBJECT, Scan, Segment, TermId};
use hashbrown::HashMap;

/// How many rows are looked at in one call, whether or not they are in the graph.
const BATCH_ROWS: usize = 512;
/// An import may have as many predicates as triples.
const MAX_OPEN_SCANS: usize = 1024;

pub struct SubjectScan<'a> {
    segment: &'a Segment,
    /// The one graph that is wanted, and its subjects.
    graph: Option<(TermId, PairScan<'a>)>,
    /// With a graph, its subject whose pairs are being read.
    subject: Option<TermId>,
    pairs: PairScan<'a>,
    /// A subject and a predicate that did not fit in the last batch.
    unfinished: Option<Pair>,
    scans: HashMap<TermId, Scan<'a>>,
    batch: Vec<Quad>,
    at: usize,
    has_ended: bool,
}

impl<'a> SubjectScan<'a> {
    pub(super) fn new(segment: &'a Segment, graph: Option<TermId>) -> Self {
        Self {
            segment,
            graph: graph.map(|graph| (graph, segment.graph_subjects.scan())),
            subject: None,
            pairs: segment.subjects.scan(),
            unfinished: None,
            scans: HashMap::new(),
            batch: Vec::new(),
            at: 0,
            has_ended: false,
        }
    }

    /// All quads from the one with this number on, counted from zero.
    pub fn starting_at(segment: &'a Segment, number: u64) -> Result<Self> {
        let mut scan = Self::new(segment, None);
        if number == 0 {
            return Ok(scan);
        }

        let psog = segment.sorted(Order::Psog);
        let mut cursor = psog.cursor();
        let mut predicates = Vec::new();
        let mut row = 0;
        while row < psog.count() {
            let predicate = cursor.key_part(row, 0)?;
            predicates.push((predicate, row));
            row = cursor.first_above(&[predicate])?.max(row + 1);
        }

        let mut quads_below = |subject: u64| -> Result<u64> {
            let mut quads = 0;
            for &(predicate, start) in &predicates {
                quads += cursor
                    .first_not_below(&[predicate, TermId(subject)])?
                    .saturating_sub(start);
            }
            Ok(quads)
        };

        // The last subject that starts no later than that quad.
        let mut low = 0;
        let mut high = segment.terms.all().end.0;
        while high - low > 1 {
            let middle = low.midpoint(high);
            if quads_below(middle)? <= number {
                low = middle;
            } else {
                high = middle;
            }
        }

        scan.pairs.skip_to(TermId(low))?;
        for _ in quads_below(low)?..number {
            scan.next().transpose()?;
        }
        Ok(scan)
    }

    /// Appends the next quads, with a bounded amount of work, which may find none. False at the end.
    pub fn fill(&mut self, quads: &mut Vec<Quad>) -> Result<bool> {
        if self.at < self.batch.len() {
            quads.extend_from_slice(&self.batch[self.at..]);
            self.at = self.batch.len();
            return Ok(true);
        }

        let graph = self.graph.as_ref().map(|(graph, _)| *graph);
        let mut left = BATCH_ROWS;

        while left > 0 {
            let pair = match self.unfinished.take() {
                Some(pair) => Some(pair),
                None => self.next_pair()?,
            };
            let Some([subject, predicate]) = pair else {
                return Ok(left < BATCH_ROWS);
            };

            if self.scans.len() >= MAX_OPEN_SCANS && !self.scans.contains_key(&predicate) {
                self.scans.clear();
            }
            let psog = self.segment.sorted(Order::Psog);
            let scan = self.scans.entry(predicate);
            let scan = scan.or_insert_with(|| psog.scan_all());
            scan.skip_to(&[predicate, subject])?;
            left -= 1;

            while let Some(quad) = scan.peek()?
                && quad[SUBJECT] == subject
                && quad[PREDICATE] == predicate
            {
                if graph.is_none_or(|graph| graph == quad[GRAPH]) {
                    quads.push(*quad);
                }
                scan.advance();

                if left == 0 {
                    self.unfinished = pair;
                    break;
                }
                left -= 1;
            }
        }
        Ok(true)
    }

    #[inline]
    fn next_pair(&mut self) -> Result<Option<Pair>> {
        let Some((graph, subjects)) = &mut self.graph else {
            return self.pairs.next_if(|_| true);
        };

        loop {
            match self.subject {
                None => subjects.skip_to(*graph)?,
                Some(current) => {
                    let pair = self.pairs.next_if(|[subject, _]| subject == current)?;
                    if pair.is_some() {
                        return Ok(pair);
                    }
                }
            }

            let Some([_, subject]) = subjects.next_if(|[of, _]| of == *graph)? else {
                return Ok(None);
            };
            self.subject = Some(subject);
            self.pairs.skip_to(subject)?;
        }
    }

    fn refill(&mut self) -> Result<()> {
        let mut batch = std::mem::take(&mut self.batch);
        batch.clear();
        self.at = 0;

        while batch.is_empty() && !self.has_ended {
            self.has_ended = true;
            self.has_ended = !self.fill(&mut batch)?;
        }
        self.batch = batch;
        Ok(())
    }
}

/// It ends after an error.
impl Iterator for SubjectScan<'_> {
    type Item = Result<Quad>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.at == self.batch.len()
            && let Err(error) = self.refill()
        {
            return Some(Err(error));
        }

        let quad = *self.batch.get(self.at)?;
        self.at += 1;
        Some(Ok(quad))
    }
}
