//! Finds the quads that match, in the graphs that count.

use crate::sparql::algebra::{GraphSet, Graphs};
use crate::sparql::context::{Context, Flow, UNBOUND};
use crate::store::{self, GRAPH, Order, Quad, TermId};

/// What a look-up costs, in the steps by which a query's limits are checked.
const LOOKUP_STEPS: usize = 16;

/// Keeps its place in each order, so that look-ups in ascending order are a merge.
pub struct Matcher<'q> {
    context: &'q Context<'q>,
    index: store::Matcher<'q>,
    quads: Vec<Quad>,
    /// Where the last range started.
    pub position: u64,
}

impl<'q> Matcher<'q> {
    pub fn new(context: &'q Context<'q>) -> Self {
        Self {
            context,
            index: store::Matcher::new(context.segment),
            quads: Vec::new(),
            position: 0,
        }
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

        let pattern = [subject, predicate, object, graph].map(|id| (id != UNBOUND).then_some(id));
        let order = if subject == UNBOUND {
            Order::Posg
        } else {
            full_order
        };
        self.index.seek(pattern, order)?;
        self.position = self.index.position();
        self.quads.clear();
        self.context.step(LOOKUP_STEPS)?;

        Ok(Matches {
            matcher: self,
            at: 0,
            among,
            merges: matches!(graphs, Graphs::Merged(_)),
            previous: [UNBOUND; 3],
        })
    }
}

pub struct Matches<'m, 'q> {
    matcher: &'m mut Matcher<'q>,
    at: usize,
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
        let Matcher {
            context,
            index,
            quads,
            ..
        } = self.matcher;

        loop {
            let Some(&quad @ [subject, predicate, object, _]) = quads.get(self.at) else {
                self.at = 0;
                if !index.fill(quads)? {
                    return Ok(None);
                }
                // A batch may be empty although many rows were read for it.
                context.step(if quads.is_empty() {
                    LOOKUP_STEPS
                } else {
                    quads.len()
                })?;
                continue;
            };
            self.at += 1;

            let among = self.among.as_ref();
            if among.is_some_and(|among| among.binary_search(&quad[GRAPH]).is_err()) {
                continue;
            }

            let triple = [subject, predicate, object];
            if !self.merges || std::mem::replace(&mut self.previous, triple) != triple {
                return Ok(Some(quad));
            }
        }
    }
}
