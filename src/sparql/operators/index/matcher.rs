//! Finds the quads that match any pattern, in the graphs that count.

use crate::sparql::algebra::Graphs;
use crate::sparql::context::{Flow, Stop};
use crate::sparql::terms::UNBOUND;
use crate::sparql::worker::Worker;
use crate::store::{self, GRAPH, Order, Quad};

/// What a look-up costs, in the steps by which a query's limits are checked.
const LOOKUP_STEPS: usize = 16;

pub struct Matcher<'w, 'q> {
    worker: &'w Worker<'q>,
    index: store::Matcher<'q>,
    quads: Vec<Quad>,
}

impl<'w, 'q> Matcher<'w, 'q> {
    pub fn new(worker: &'w Worker<'q>) -> Self {
        Self {
            worker,
            index: store::Matcher::new(worker.context.segment),
            quads: Vec::new(),
        }
    }

    /// Visits each triple of merged graphs once, or each quad of named ones. [`UNBOUND`] matches anything.
    #[inline]
    pub fn each(
        &mut self,
        wanted: Quad,
        graphs: &Graphs,
        mut visit: impl FnMut(&Quad) -> Flow,
    ) -> Flow {
        let mut pattern = wanted.map(|id| (id != UNBOUND).then_some(id));
        pattern[GRAPH] = pattern[GRAPH].or(graphs.only());
        self.index.seek(pattern, Order::for_pattern(pattern))?;

        let among = graphs.among();
        let merges = graphs.merges();
        let mut previous = [UNBOUND; 3];

        loop {
            // A batch may be empty although many rows were read for it.
            self.worker.step(LOOKUP_STEPS + self.quads.len())?;
            if !self.index.fill(&mut self.quads)? {
                return Ok(());
            }

            for quad @ &[subject, predicate, object, graph] in &self.quads {
                let triple = [subject, predicate, object];
                let counts = among.is_none_or(|among| among.binary_search(&graph).is_ok());
                if counts && (!merges || std::mem::replace(&mut previous, triple) != triple) {
                    visit(quad)?;
                }
            }
        }
    }

    pub fn has_match(&mut self, wanted: Quad, graphs: &Graphs) -> Flow<bool> {
        match self.each(wanted, graphs, |_| Err(Stop::Enough)) {
            Err(Stop::Enough) => Ok(true),
            other => other.map(|()| false),
        }
    }
}
