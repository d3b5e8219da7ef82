//! Genes, diseases, drugs and the like, by what the sources declare that their vocabulary means. No source is named here.
//!
//! `model` turns the declarations into term numbers, once for each generation, and `walk` follows their paths.
//! `thing` joins the records of one thing, and `naming` finds things by name. The other files answer one question each.

pub mod description;
mod hierarchy;
pub mod hits;
pub mod kgx;
pub mod mapping;
mod model;
mod naming;
mod statement;
mod thing;
mod walk;

pub(super) use model::Model;
pub use model::NameRole;
pub use naming::Rank;
pub use thing::Thing;

use super::{Lookup, Result};
use crate::registry::Namespace;
use crate::store::{Cursor, TermId, TermReader};
use std::cell::{OnceCell, RefCell};

/// The taxon that is preferred where a name is used in several species.
pub const HUMAN: u32 = 9606;

/// Answers one request's questions about things.
pub struct Biology<'a> {
    lookup: &'a Lookup<'a>,
    model: &'a Model,
    /// One for each predicate and direction, since a cursor is quickest near where it last was.
    cursors: RefCell<Vec<Option<Box<Cursor<'a>>>>>,
    reader: RefCell<TermReader<'a>>,
    /// The prefixes in which a bare accession is looked for.
    accession_namespaces: OnceCell<Vec<(&'a str, Option<&'a Namespace>)>>,
}

impl Lookup<'_> {
    pub fn biology(&self) -> Result<Biology<'_>> {
        let model = match self.summary.model.get() {
            Some(model) => model,
            None => {
                let made = Model::of(self)?;
                self.summary.model.get_or_init(|| made)
            }
        };

        Ok(Biology {
            lookup: self,
            model,
            cursors: RefCell::new((0..model.cursors).map(|_| None).collect()),
            reader: RefCell::new(self.segment.terms.reader()),
            accession_namespaces: OnceCell::new(),
        })
    }
}

impl Biology<'_> {
    /// A literal's text, or an IRI.
    fn text(&self, term: TermId) -> Result<String> {
        Ok(self.reader.borrow_mut().view(term)?.text().to_owned())
    }

    pub fn curie(&self, term: TermId) -> Result<String> {
        Ok(self.lookup.curie(&self.text(term)?))
    }
}
