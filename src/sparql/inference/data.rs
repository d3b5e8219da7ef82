//! The questions that a rewriting asks of all loaded data, within the limits of the query that it is for.

use crate::sparql::patterns::distinct_on;
use crate::sparql::{Control, Engine, Prepared, QueryError, Result};
use crate::store::{OBJECT, Order};
use oxrdf::{NamedNode, NamedNodeRef, Term, Variable};
use spargebra::Query;
use spargebra::algebra::{GraphPattern, QueryDataset};
use std::cell::Cell;

/// About what one IRI takes, here and in the rewritten query.
const BYTES_PER_IRI: usize = 256;

pub struct Data<'a> {
    engine: Engine<'a>,
    /// `None` is all loaded data.
    readable: Option<&'a QueryDataset>,
    control: &'a Control,
    iris_held: Cell<usize>,
}

impl<'a> Data<'a> {
    pub fn new(
        engine: Engine<'a>,
        readable: Option<&'a QueryDataset>,
        control: &'a Control,
    ) -> Self {
        Self {
            engine,
            readable,
            control,
            iris_held: Cell::new(0),
        }
    }

    pub fn base(&self) -> &'a str {
        self.engine.base.as_str()
    }

    /// Counts IRIs that were read or copied against the query's memory.
    pub fn charge(&self, iris: usize) -> Result<()> {
        self.iris_held.set(self.iris_held.get() + iris);

        let limit = self.engine.limits.memory.0;
        if self.iris_held.get().saturating_mul(BYTES_PER_IRI) > limit {
            return Err(QueryError::Memory { limit });
        }
        self.control.check()
    }

    pub fn ask(&self, pattern: GraphPattern) -> Result<bool> {
        let query = Query::Ask {
            dataset: self.readable.cloned(),
            pattern,
            base_iri: None,
        };

        let mut holds = false;
        Prepared::new(self.engine, query).for_each(self.control, |_| {
            holds = true;
            Ok(())
        })?;
        Ok(holds)
    }

    /// The distinct rows that have only IRIs, sorted.
    pub fn select<const N: usize>(
        &self,
        pattern: GraphPattern,
        columns: [&Variable; N],
    ) -> Result<Vec<[NamedNode; N]>> {
        let query = Query::Select {
            dataset: self.readable.cloned(),
            pattern: distinct_on(pattern, columns.map(Variable::clone).into()),
            base_iri: None,
        };
        let iri = |term: &Option<Term>| match term {
            Some(Term::NamedNode(iri)) => Some(iri.clone()),
            _ => None,
        };

        let mut rows = Vec::new();
        Prepared::new(self.engine, query).for_each(self.control, |row| {
            let iris: Vec<_> = row.iter().filter_map(iri).collect();
            rows.extend(<[NamedNode; N]>::try_from(iris));
            self.charge(N)
        })?;

        rows.sort();
        Ok(rows)
    }

    pub fn has_predicate(&self, predicate: NamedNodeRef<'_>) -> Result<bool> {
        let segment = &self.engine.store.segment;
        match segment.terms.find(predicate.into())? {
            Some(id) => Ok(segment.has_match([None, Some(id), None, None])?),
            None => Ok(false),
        }
    }

    /// Literals sort before all other terms, so the predicate's last object tells.
    pub fn has_only_literals(&self, predicate: NamedNodeRef<'_>) -> Result<bool> {
        let segment = &self.engine.store.segment;
        let Some(id) = segment.terms.find(predicate.into())? else {
            return Ok(true);
        };

        let by_object = segment.sorted(Order::Posg);
        let rows = by_object.range(&[id])?;
        let last_row = rows.end.saturating_sub(1).max(rows.start)..rows.end;
        match by_object.scan(last_row).next().transpose()? {
            Some(quad) => Ok(segment.terms.reader().term(quad[OBJECT])?.is_literal()),
            None => Ok(true),
        }
    }
}
