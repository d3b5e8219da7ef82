//! How Bio2RDF names nodes after the texts of these sources.

use crate::model::{Entity, Output};
use md5::{Digest, Md5};

pub fn md5(text: &str) -> String {
    hex::encode(Md5::digest(text))
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

/// `Small-molecule` for `small molecule`.
pub fn class_name(text: &str) -> String {
    capitalised(&text.replace(' ', "-"))
}

/// The vocabulary term whose name is the MD5 of its label.
pub fn hashed_term<'r, 'd>(out: &'r Output<'d>, label: &str) -> Entity<'r, 'd> {
    if label.is_empty() { out.absent() } else { out.term(md5(label)).label(label) }
}
