//! The rewritings that wait until a query runs, because they depend on the store or on the request's dataset.

use super::dialect::resolve_subquery_datasets;
use super::inference::{self, Inference};
use super::{Control, Engine, Result};
use spargebra::Query;

#[derive(Clone, Copy, Default)]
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
        if self.has_subquery_datasets {
            resolve_subquery_datasets(&mut query)?;
        }
        inference::rewrite(&mut query, self.inference, engine, control)?;
        Ok(Some(query))
    }
}
