//! Each source: a fixture with its expected quads, and the facts of the real samples.

mod disease;
mod drugs;
mod genes;
mod hgnc;
mod joins;
mod literature;
mod lsr;
mod obo;
mod obo_meaning;
mod pathways;
mod proteins;
mod taxonomy;

use crate::support::{Home, shared};

/// A copy of a source's legacy output with its faulty names replaced, so that what it says of them can be compared.
fn mended_legacy(home: &Home, source: &str, replacements: &[(&str, &str)]) -> String {
    let file = std::fs::File::open(shared(&format!("sources/{source}/legacy.nt.gz"))).unwrap();
    let text = std::io::read_to_string(flate2::read::GzDecoder::new(file)).unwrap();
    home.write("legacy.nt", replacements.iter().fold(text, |text, (from, to)| text.replace(from, to)))
}
