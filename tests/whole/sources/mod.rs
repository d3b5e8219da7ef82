//! Each source: a fixture with its expected quads, and the facts of the real samples.

mod genes;
mod hgnc;
mod literature;
mod obo;
mod taxonomy;
