//! Each source: a fixture with its expected quads, and the facts of the real samples.

mod disease;
mod drugs;
mod genes;
mod hgnc;
mod literature;
mod obo;
mod proteins;
mod taxonomy;
