//! How Bio2RDF names classes after the texts of these sources.

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .map(|first| first.to_ascii_uppercase())
        .into_iter()
        .chain(letters)
        .collect()
}

/// `Small-molecule` for `small molecule`.
pub fn class_name(text: &str) -> String {
    capitalised(&text.replace(' ', "-"))
}
