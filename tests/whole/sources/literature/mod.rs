//! The literature and its subject headings.

mod mesh;
mod pubmed;
mod pubmed_meaning;
mod pubmed_updates;
