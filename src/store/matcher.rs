//! Finds the quads that match a pattern.
//!
//! With a predicate, the matches are one range of an order. Without one, a subject's or an object's predicates give a
//! range each. A graph only filters, unless it has so few subjects that looking each of them up is cheaper.
//! The quads of one triple are always neighbours.

use super::pairs::{PairCursor, PairScan};
use super::{
    Cursor, GRAPH, OBJECT, Order, PREDICATE, Pattern, Permutation, Quad, Result, SUBJECT, Segment,
    SubjectScan, TermId,
};
use hashbrown::HashMap;
use std::borrow::BorrowMut;
use std::ops::Range;

/// What looking up one subject costs, in rows read in order.
const LOOKUP_ROWS: u64 = 16;
/// A range of fewer rows is read without asking how large the graph is. Tests have few rows.
const SHORT_RANGE: u64 = if cfg!(test) { 4 } else { 512 };
/// An import may have as many predicates as triples.
const MAX_CURSORS: usize = 1024;

/// Keeps its place in each order and each predicate, so that look-ups in ascending order are a merge.
pub struct Matcher<'a> {
    segment: &'a Segment,
    pattern: Pattern,
    /// One for each order, and then one for each order and predicate that a pattern without a predicate has led to.
    cursors: Vec<Cursor<'a>>,
    cursor_of: HashMap<(Order, TermId), usize>,
    pairs: [Option<PairCursor<'a>>; 2],

    /// The range that is being read, and its cursor.
    rows: Range<u64>,
    cursor: usize,
    /// The predicates whose ranges are to come, from last to first.
    predicates: Vec<TermId>,
    /// A predicate whose subjects are taken from the graph's.
    graph_subjects: Option<Box<(TermId, PairScan<'a>)>>,
    /// For a pattern with no subject, predicate or object.
    everything: Option<Box<SubjectScan<'a>>>,
}

impl<'a> Matcher<'a> {
    pub fn new(segment: &'a Segment) -> Self {
        Self {
            segment,
            pattern: [None; 4],
            cursors: Order::ALL
                .map(|order| segment.sorted(order).cursor())
                .into(),
            cursor_of: HashMap::new(),
            pairs: [None, None],
            rows: 0..0,
            cursor: 0,
            predicates: Vec::new(),
            graph_subjects: None,
            everything: None,
        }
    }

    /// Starts on a pattern. `preferred` is the order for a whole triple, or for a predicate alone.
    #[inline]
    pub fn seek(&mut self, pattern: Pattern, preferred: Order) -> Result<()> {
        self.pattern = pattern;
        self.rows = 0..0;
        self.predicates.clear();
        self.graph_subjects = None;
        self.everything = None;

        match pattern {
            [subject, Some(predicate), object, _] => {
                let order = if subject.is_some() == object.is_some() {
                    preferred
                } else {
                    Order::for_pattern(pattern)
                };
                self.open_range(predicate, order, order as usize)
            }
            [Some(subject), ..] => self.list_predicates(Order::Psog, subject),
            [_, _, Some(object), _] => self.list_predicates(Order::Posg, object),
            [.., graph] => {
                let size = graph
                    .map(|graph| self.segment.count_in(graph))
                    .transpose()?;
                if size != Some(0) {
                    self.everything = Some(Box::new(self.segment.by_subject(graph)));
                }
                Ok(())
            }
        }
    }

    /// Replaces `quads` with the next matches. The work is bounded, so there may be none before the end. False at the end.
    #[inline]
    pub fn fill(&mut self, quads: &mut Vec<Quad>) -> Result<bool> {
        if self.rows.is_empty() {
            if let Some(scan) = &mut self.everything {
                quads.clear();
                return scan.fill(quads);
            }
            if !self.open_next_range()? {
                quads.clear();
                return Ok(false);
            }
        }

        self.cursors[self.cursor].read(&mut self.rows, quads)?;
        if let Some(graph) = self.pattern[GRAPH] {
            quads.retain(|quad| quad[GRAPH] == graph);
        }
        Ok(true)
    }

    /// How many quads match a triple pattern that has a term. No match is left to read.
    pub fn count(&mut self, [subject, predicate, object]: [Option<TermId>; 3]) -> Result<u64> {
        let pattern = [subject, predicate, object, None];
        self.seek(pattern, Order::for_pattern(pattern))?;

        let mut sum = 0;
        loop {
            sum += self.rows.end - self.rows.start;
            self.rows = 0..0;
            if !self.open_next_range()? {
                return Ok(sum);
            }
        }
    }

    fn list_predicates(&mut self, order: Order, term: TermId) -> Result<()> {
        let index = match order {
            Order::Psog => &self.segment.subjects,
            Order::Posg => &self.segment.objects,
        };
        let pairs = self.pairs[order as usize].get_or_insert_with(|| index.cursor());

        pairs.read(term, &mut self.predicates)?;
        self.predicates.reverse();
        Ok(())
    }

    /// False if there is none.
    #[inline]
    fn open_next_range(&mut self) -> Result<bool> {
        if let Some((predicate, subjects)) = self.graph_subjects.as_deref_mut() {
            let graph = self.pattern[GRAPH];
            if let Some([_, subject]) = subjects.next_if(|[of, _]| Some(of) == graph)? {
                let pattern = [Some(subject), Some(*predicate), self.pattern[OBJECT], graph];
                self.cursor = Order::Psog as usize;
                self.rows = range_of(&mut self.cursors[self.cursor], Order::Psog, pattern)?;
                return Ok(true);
            }
            self.graph_subjects = None;
        }

        let Some(predicate) = self.predicates.pop() else {
            return Ok(false);
        };
        let order = Order::for_pattern(self.pattern);
        let cursor = self.cursor_for(order, predicate);
        self.open_range(predicate, order, cursor)?;
        Ok(true)
    }

    fn cursor_for(&mut self, order: Order, predicate: TermId) -> usize {
        if self.cursors.len() >= MAX_CURSORS {
            self.cursors.truncate(Order::ALL.len());
            self.cursor_of.clear();
        }

        *self.cursor_of.entry((order, predicate)).or_insert_with(|| {
            self.cursors.push(self.segment.sorted(order).cursor());
            self.cursors.len() - 1
        })
    }

    #[inline]
    fn open_range(&mut self, predicate: TermId, order: Order, cursor: usize) -> Result<()> {
        let mut pattern = self.pattern;
        pattern[PREDICATE] = Some(predicate);
        self.cursor = cursor;
        self.rows = range_of(&mut self.cursors[cursor], order, pattern)?;

        if let Some(graph) = pattern[GRAPH]
            && pattern[SUBJECT].is_none()
            && self.rows.end - self.rows.start > SHORT_RANGE
        {
            self.narrow_to_graph(predicate, graph)?;
        }
        Ok(())
    }

    fn narrow_to_graph(&mut self, predicate: TermId, graph: TermId) -> Result<()> {
        let index = &self.segment.graph_subjects;
        if index.cursor().count(graph)? * LOOKUP_ROWS < self.rows.end - self.rows.start {
            let mut subjects = index.scan();
            subjects.skip_to(graph)?;
            self.graph_subjects = Some(Box::new((predicate, subjects)));
            self.rows.end = self.rows.start;
        }
        Ok(())
    }
}

/// The rest of a matcher's matches. It ends after an error.
pub fn matches<'a>(mut matcher: impl BorrowMut<Matcher<'a>>) -> impl Iterator<Item = Result<Quad>> {
    let mut quads = Vec::new();
    let mut at = 0;
    let mut has_ended = false;

    std::iter::from_fn(move || {
        while at == quads.len() && !has_ended {
            at = 0;
            let filled = matcher.borrow_mut().fill(&mut quads);
            has_ended = !matches!(filled, Ok(true));
            if let Err(error) = filled {
                quads.clear();
                return Some(Err(error));
            }
        }

        let quad = *quads.get(at)?;
        at += 1;
        Some(Ok(quad))
    })
}

/// The rows whose key starts with the pattern's terms, up to the first that it lacks.
#[inline]
fn range_of(cursor: &mut Cursor<'_>, order: Order, pattern: Pattern) -> Result<Range<u64>> {
    let key = order.key(pattern);
    let bound = key.iter().take_while(|term| term.is_some()).count();
    cursor.range(&key.map(Option::unwrap_or_default)[..bound])
}

/// The rows of one order that match a triple pattern, numbered from zero: for counts, samples and pages.
pub struct Ranges<'a> {
    permutation: &'a Permutation,
    ranges: Vec<Range<u64>>,
}

impl<'a> Ranges<'a> {
    pub(super) fn of(segment: &'a Segment, pattern: Pattern) -> Result<Self> {
        let order = Order::for_pattern(pattern);
        let permutation = segment.sorted(order);
        let [subject, predicate, object, _] = pattern;

        let mut predicates = Vec::from_iter(predicate);
        match [subject, predicate, object] {
            [_, Some(_), _] => {}
            [Some(subject), ..] => segment.subjects.cursor().read(subject, &mut predicates)?,
            [.., Some(object)] => segment.objects.cursor().read(object, &mut predicates)?,
            _ => {
                let all = 0..permutation.count();
                return Ok(Self {
                    permutation,
                    ranges: vec![all],
                });
            }
        }

        let end = subject.or(object).unwrap_or_default();
        let pairs: Vec<_> = predicates
            .iter()
            .map(|&predicate| [predicate, end])
            .collect();
        let blocks = permutation.base().blocks_before(&pairs)?;

        let mut cursor = permutation.cursor();
        let mut ranges = Vec::with_capacity(blocks.len());
        for (predicate, block) in predicates.into_iter().zip(blocks) {
            cursor.start_at(block)?;
            ranges.push(range_of(
                &mut cursor,
                order,
                [subject, Some(predicate), object, None],
            )?);
        }

        ranges.retain(|rows| !rows.is_empty());
        Ok(Self {
            permutation,
            ranges,
        })
    }

    /// One range for each predicate, or a single one, in the order of [`Order::for_pattern`].
    pub fn into_rows(self) -> Vec<Range<u64>> {
        self.ranges
    }

    /// The number of quads.
    pub fn count(&self) -> u64 {
        self.ranges.iter().map(|rows| rows.end - rows.start).sum()
    }

    /// The number of distinct triples.
    pub fn triples(&self) -> Result<u64> {
        let triples = |rows: &Range<u64>| self.permutation.triples_in(rows.clone());
        self.ranges.iter().map(triples).sum()
    }

    /// The quads with these numbers. A late one costs no more than the first.
    pub fn scan(&self, numbers: Range<u64>) -> impl Iterator<Item = Result<Quad>> {
        let mut before = 0;
        let parts = self.ranges.iter().map(move |rows| {
            let length = rows.end - rows.start;
            let row_of = |number: u64| rows.start + number.saturating_sub(before).min(length);
            let part = row_of(numbers.start)..row_of(numbers.end);
            before += length;
            part
        });

        let parts = parts.filter(|part| !part.is_empty());
        parts.flat_map(|part| self.permutation.scan(part))
    }
}
