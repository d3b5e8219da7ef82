//! What an RDFizer writes to: entities, labels, links, typed values and rejects.
//!
//! An RDFizer gets an [`Output`] for each record. It never builds an IRI or escapes a text, so it cannot emit an
//! invalid one. An empty value gives no quad, and a record that ends in an error gives none at all.

mod dataset;
mod entity;
mod identifier;
mod meaning;
mod mention;
mod output;
mod tally;
#[cfg(test)]
mod tests;
mod value;
mod writer;
mod xref;

pub use dataset::{Dataset, Model};
pub use entity::{Entity, Term};
pub use meaning::Stance;
pub(crate) use meaning::same_value;
pub use output::{Output, Unconverted, md5};
pub use tally::{Location, Tally, Warning};
pub use value::{Kind, absolute_iri};
pub use writer::{Verdict, Writer};
pub(super) use writer::{iri_hash, records_with};

/// How the conversion of one record ended.
pub type Outcome = Result<(), Unconverted>;
