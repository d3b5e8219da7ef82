//! Finds the quads that match, in the graphs that count.

use crate::sparql::algebra::{GraphSet, Graphs};
use crate::sparql::context::{Context, Flow, UNBOUND};
use crate::store::{Cursor, GRAPH, Order, Quad, TermId};
use std::ops::Range;

/// Keeps its place in each order, so that look-ups in ascending order are a merge.
pub struct Matcher<'q> {
    context: &'q Context<'q>,
    cursors: [Cursor<'q>; 4],
    quads: Vec<Quad>,
    /// Where the last range started.
    pub position: u64,
}

impl<'q> Matcher<'q> {
    pub fn new(context: &'q Context<'q>) -> Self {
        Self {
            context,
            cursors: Order::ALL.map(|order| context.segment.sorted(order).cursor()),
            quads: Vec::new(),
            position: 0,
        }
    }

    #[inline]
    fn range(&mut self, order: Order, wanted: Quad) -> Flow<Range<u64>> {
        let key = self.context.segment.sorted(order).order().key(wanted);
        let bound = key.iter().take_while(|id| **id != UNBOUND).count();
        Ok(self.cursors[order as usize].range(&key[..bound])?)
    }

    /// Finds each triple of merged graphs once, or each quad of named ones. [`UNBOUND`] matches anything, and
    /// `full_order` is for looking up a whole triple.
    #[inline]
    pub fn find(
        &mut self,
        [subject, predicate, object]: [TermId; 3],
        graphs: &Graphs,
        row: &[TermId],
        full_order: Order,
    ) -> Flow<Matches<'_, 'q>> {
        let (graph, among) = match graphs {
            Graphs::Merged(Some(only)) if only.len() == 1 => (only[0], None),
            Graphs::Merged(among) => (UNBOUND, among.clone()),
            Graphs::Named(slot, among) => (row[*slot], among.clone()),
        };
        let wanted = [subject, predicate, object, graph];
        let mut order = match [subject, predicate, object].map(|id| id != UNBOUND) {
            [true, true, true] => full_order,
            [subject, predicate, object] => Order::for_bound(subject, predicate, object),
        };
        let mut rows = self.range(order, wanted)?;
        self.position = rows.start;
        self.context.step(16)?;
        if graph != UNBOUND && rows.end - rows.start > 256 {
            let in_graph = self.range(Order::Gspo, wanted)?;
            if in_graph.end - in_graph.start < rows.end - rows.start {
                (order, rows) = (Order::Gspo, in_graph);
            }
        }
        self.quads.clear();
        let merges = matches!(graphs, Graphs::Merged(_));
        Ok(Matches {
            matcher: self,
            order,
            rows,
            at: 0,
            wanted,
            among,
            merges,
            previous: [UNBOUND; 3],
        })
    }
}

pub struct Matches<'m, 'q> {
    matcher: &'m mut Matcher<'q>,
    order: Order,
    rows: Range<u64>,
    at: usize,
    wanted: Quad,
    among: GraphSet,
    merges: bool,
    previous: [TermId; 3],
}

impl Matches<'_, '_> {
    /// Where the range starts, in its order.
    pub fn start(&self) -> u64 {
        self.matcher.position
    }

    #[inline]
    pub fn next(&mut self) -> Flow<Option<Quad>> {
        loop {
            let Matcher {
                context,
                cursors,
                quads,
                ..
            } = self.matcher;
            let quad = match quads.get(self.at) {
                Some(quad) => {
                    self.at += 1;
                    *quad
                }
                None if self.rows.is_empty() => return Ok(None),
                None if self.rows.end - self.rows.start <= 4 => {
                    self.rows.start += 1;
                    cursors[self.order as usize].quad(self.rows.start - 1)?
                }
                None => {
                    cursors[self.order as usize].read(&mut self.rows, quads)?;
                    self.at = 0;
                    context.step(quads.len())?;
                    continue;
                }
            };
            let fits = (0..4).fold(true, |fits, at| {
                fits & ((self.wanted[at] == UNBOUND) | (self.wanted[at] == quad[at]))
            });
            let triple = [quad[0], quad[1], quad[2]];
            if fits
                && self
                    .among
                    .as_ref()
                    .is_none_or(|among| among.binary_search(&quad[GRAPH]).is_ok())
                && !(self.merges && std::mem::replace(&mut self.previous, triple) == triple)
            {
                return Ok(Some(quad));
            }
        }
    }
}
