//! The literature and its subject headings.

mod mesh;
mod pubmed;
mod pubmed_updates;
