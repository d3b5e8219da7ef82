//! CONSTRUCT and DESCRIBE: from solutions to triples.

use super::algebra::{Graphs, Lowering, Slot, TermOrSlot};
use super::context::{Context, Flow, UNBOUND};
use super::operators::{Matcher, Row, TupleSet};
use crate::store::{OBJECT, Order, TermId};
use oxrdf::BlankNode;
use spargebra::term::{TermPattern, TriplePattern};

pub type Emit<'e> = dyn FnMut(&[TermId]) -> Flow + 'e;

pub struct Construct<'q> {
    context: &'q Context<'q>,
    template: Vec<[TermOrSlot; 3]>,
    /// The template's blank nodes, which are new for each solution.
    blanks: Vec<Slot>,
    made: u64,
    seen: TupleSet<'q>,
}

impl<'q> Construct<'q> {
    pub fn new(
        context: &'q Context<'q>,
        template: &[TriplePattern],
        lowering: &mut Lowering<'q>,
    ) -> Flow<Self> {
        let mut positions = Vec::new();
        let mut blanks = Vec::new();
        for triple in template {
            positions.push([
                lowering.place(&triple.subject)?,
                lowering.named_place(&triple.predicate)?,
                lowering.place(&triple.object)?,
            ]);
            for term in [&triple.subject, &triple.object] {
                if matches!(term, TermPattern::BlankNode(_)) {
                    blanks.extend(lowering.place(term)?.slot());
                }
            }
        }

        blanks.sort_unstable();
        blanks.dedup();
        Ok(Self {
            context,
            template: positions,
            blanks,
            made: 0,
            seen: TupleSet::new(context, 3),
        })
    }

    pub fn instantiate(&mut self, row: &Row, emit: &mut Emit<'_>) -> Flow {
        let context = self.context;
        let mark = self.context.mark();

        let mut fresh = Vec::new();
        for _ in &self.blanks {
            self.made += 1;
            let node = BlankNode::new_unchecked(format!("c{}", self.made));
            fresh.push(context.intern((&node).into())?);
        }

        let blank = |place: TermOrSlot| self.blanks.binary_search(&place.slot()?).ok();
        for positions in &self.template {
            let triple = positions
                .map(|place| blank(place).map_or_else(|| place.value(row), |number| fresh[number]));
            // No subject is a literal, and every predicate is an IRI.
            if triple.contains(&UNBOUND)
                || context.kind(triple[0])? == b'"'
                || context.kind(triple[1])? != b'<'
            {
                continue;
            }

            // A repeated triple does not change a graph, so a large answer goes on without this check, rather than fail.
            let checks =
                positions.iter().all(|place| blank(*place).is_none()) && context.can_spare(0);
            if !checks || self.seen.insert(triple)?.1 {
                emit(&triple)?;
            }
        }

        context.release(mark);
        Ok(())
    }
}

/// A description is a node's own triples, and those of the blank nodes that they lead to.
pub struct Describe<'q> {
    context: &'q Context<'q>,
    graphs: Graphs,
    nodes: TupleSet<'q>,
    matcher: Matcher<'q>,
}

impl<'q> Describe<'q> {
    pub fn new(context: &'q Context<'q>, graphs: Graphs) -> Self {
        Self {
            context,
            graphs,
            nodes: TupleSet::new(context, 1),
            matcher: Matcher::new(context),
        }
    }

    pub fn describe(&mut self, node: TermId, emit: &mut Emit<'_>) -> Flow {
        let mut next = self.nodes.count();
        if node != UNBOUND {
            self.nodes.insert([node])?;
        }

        while next < self.nodes.count() {
            let mut triples = self.matcher.find(
                [self.nodes.get(next)[0], UNBOUND, UNBOUND],
                &self.graphs,
                &[],
                Order::Psog,
            )?;

            while let Some(quad) = triples.next()? {
                if self.context.kind(quad[OBJECT])? == b'_' {
                    self.nodes.insert([quad[OBJECT]])?;
                }
                emit(&quad[..3])?;
            }
            next += 1;
        }
        Ok(())
    }
}
