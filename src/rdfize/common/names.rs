//! How Bio2RDF makes the name of a class from a source's own words.

/// Only an ASCII initial changes.
pub fn capitalised(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    text
}

/// `Small-molecule` for `small molecule`.
pub fn class_name(text: &str) -> String {
    capitalised(&text.replace(' ', "-"))
}
