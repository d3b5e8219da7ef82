//! Asks the published store a question on behalf of a step.

use crate::home::Workspace;
use crate::sparql::{Control, QueryError, on_large_stack};
use crate::store::Store;
use oxrdf::Term;
use std::time::Duration;

impl Workspace {
    /// Calls `visit` with each row of a SELECT.
    pub(super) fn select(
        &self,
        store: &Store,
        sparql: &str,
        timeout: Option<Duration>,
        mut visit: impl FnMut(&[Option<Term>]) + Send,
    ) -> Result<(), QueryError> {
        let engine = self.engine(store);
        let answered = on_large_stack(|| {
            engine
                .prepare(sparql)?
                .for_each(&Control::new(timeout), |row| {
                    visit(row);
                    Ok(())
                })
        });
        answered.map_err(QueryError::Output)?
    }
}
