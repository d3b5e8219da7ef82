//! What the tests of the query engine share.

mod differential;
mod generator;
mod limits;
mod shapes;
mod w3c;

use super::*;
use crate::registry::{BaseIri, Registry};
use crate::store::{Chunk, Segment, Store};
use oxrdf::Term;
use std::sync::LazyLock;

static REGISTRY: LazyLock<Registry> = LazyLock::new(|| Registry::builtin().unwrap());

type Rows = Vec<Vec<Option<Term>>>;

/// A store of some quads.
struct Fixture {
    store: Store,
    base: BaseIri,
    limits: QueryLimits,
}

impl Fixture {
    fn new(quads: impl IntoIterator<Item = [Term; 4]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut chunk = Chunk::default();
        for quad in quads {
            let ids = quad.each_ref().map(|term| chunk.intern_term(term.as_ref()));
            chunk.add(ids);
        }
        chunk.write(folder.path()).unwrap();

        let store = Store::of_segment(Segment::open(folder.path()).unwrap());
        Self {
            store,
            base: BaseIri::default(),
            limits: QueryLimits {
                strict: true,
                ..QueryLimits::default()
            },
        }
    }

    fn engine(&self) -> Engine<'_> {
        Engine {
            store: &self.store,
            registry: &REGISTRY,
            base: &self.base,
            limits: &self.limits,
            services: &NoServices,
        }
    }

    fn rows(&self, query: &str) -> Result<Rows> {
        rows_of(&self.engine().prepare(query)?, &Control::new(None))
    }
}

fn rows_of(query: &Prepared<'_>, control: &Control) -> Result<Rows> {
    let mut rows = Vec::new();
    query.for_each(control, |row| {
        rows.push(row.to_vec());
        Ok(())
    })?;
    Ok(rows)
}
