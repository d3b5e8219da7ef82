//! What several sources convert alike: a format that they share, or one provider's habits.

pub mod biopax;
pub mod conditions;
pub mod copy;
pub mod gaf;
pub mod gene_ontology;
pub mod identifiers;
pub mod legacy_keys;
pub mod mitab;
pub mod names;
pub mod namesakes;
pub mod nlm;
pub mod preamble;
pub mod repeats;
pub mod sequences;
pub mod species;
pub mod taxa;
pub mod versioned;
