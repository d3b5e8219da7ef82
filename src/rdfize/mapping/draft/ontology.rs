//! The mapping of an ontology, which only has to name its namespace.

use super::quoted;
use crate::formats::obo::{Obo, Stanza};
use crate::formats::{Format, FormatError, Item, TextReader};
use crate::registry::{Prefix, Registry};
use std::collections::BTreeMap;

/// The namespace is the one that the header names, if a stanza has it: imported terms may outnumber an ontology's own.
/// Otherwise it is the prefix that most terms have.
pub fn draft(text: &mut TextReader<'_>, registry: &Registry) -> Result<String, FormatError> {
    let mut stated = String::new();
    let mut term_counts: BTreeMap<Prefix, u64> = BTreeMap::new();

    Obo.split(text, &mut |batch| {
        Obo.parse(&batch, &mut |_, item| {
            let Item::Record(stanza) = item else { return };
            if let Some(ontology) = stanza.get("ontology").filter(|_| stanza.kind.is_empty()) {
                stated = ontology.text().into_owned();
            }
            if let Some(prefix) = prefix_of(stanza, registry) {
                *term_counts.entry(prefix).or_default() += u64::from(stanza.kind == "Term");
            }
        });
        true
    })?;

    let named = names_in(&stated)
        .filter_map(|name| registry.prefix(name))
        .find(|name| term_counts.contains_key(name));
    let commonest = term_counts
        .into_iter()
        .filter(|(_, count)| *count > 0)
        .max_by_key(|(_, count)| *count);
    let namespace = named.or(commonest.map(|(prefix, _)| prefix));

    let namespaces =
        namespace.map(|prefix| format!("namespaces = [{}]\n", quoted(prefix.as_str())));
    Ok(format!(
        "format = \"obo\"\n{}",
        namespaces.unwrap_or_default()
    ))
}

fn prefix_of(stanza: &Stanza<'_>, registry: &Registry) -> Option<Prefix> {
    let id = stanza.get("id").filter(|id| !id.value.contains("://"))?;
    registry.prefix(id.value.split_once(':')?.0)
}

/// What may name the ontology in `cl`, `uberon/subsets/cell`, `go-plus` or `http://www.ebi.ac.uk/efo/efo.owl`.
fn names_in(stated: &str) -> impl Iterator<Item = &str> {
    let path = match stated.split_once("://") {
        Some((_, address)) => address.split_once('/').map_or("", |(_, path)| path),
        None => stated,
    };
    std::iter::once(path).chain(path.split(['/', '.', '-']))
}
