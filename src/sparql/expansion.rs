//! The rewritings that wait until a query runs, because they depend on the store or on the request's dataset.

use super::dialect::{check_depth, resolve_subquery_datasets, walk};
use super::inference::{self, Inference};
use super::{Control, Engine, Result, duplicates};
use spargebra::Query;
use spargebra::algebra::QueryDataset;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Expansion {
    pub inference: Inference,
    pub has_subquery_datasets: bool,
}

impl Expansion {
    /// The query to evaluate in place of `query`, with the same columns. `None` if that will do as it is.
    pub fn apply(
        self,
        query: &Query,
        engine: Engine<'_>,
        control: &Control,
    ) -> Result<Option<Query>> {
        if !self.has_subquery_datasets && self.inference == Inference::NONE {
            return Ok(None);
        }

        let mut query = query.clone();
        self.rewrite(&mut query, None, engine, control)?;
        Ok(Some(query))
    }

    /// Inference takes its schema and its links from `readable`, or without that from all loaded data.
    pub fn rewrite(
        self,
        query: &mut Query,
        readable: Option<&QueryDataset>,
        engine: Engine<'_>,
        control: &Control,
    ) -> Result<()> {
        if self.has_subquery_datasets {
            resolve_subquery_datasets(query)?;
        }
        inference::rewrite(query, self.inference, readable, engine, control)?;

        let (_, pattern) = walk::query_parts(query);
        check_depth(pattern)?;
        duplicates::resolve(pattern);
        Ok(())
    }
}
