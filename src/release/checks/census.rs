//! How much a release says with each predicate, of each class, and about each namespace.
//!
//! The counts are sizes of ranges in the release's index, so they cost a search each, and need not be stored.

use crate::registry::BaseIri;
use crate::release::Result;
use crate::store::{Order, Segment, TermId};
use oxrdf::vocab::rdf;
use std::collections::BTreeMap;

/// What the model adds to every entity. It follows from the other counts, and from the `lean` setting.
const PER_MENTION: [&str; 3] = [
    rdf::TYPE.as_str(),
    "http://purl.org/dc/terms/identifier",
    "http://rdfs.org/ns/void#inDataset",
];

/// Terms are named without the base, so that a change of base loses nothing.
#[derive(Debug, Default)]
pub struct Census {
    pub predicates: BTreeMap<String, u64>,
    pub classes: BTreeMap<String, u64>,
    /// The quads whose object is in a namespace.
    pub namespaces: BTreeMap<String, u64>,
}

impl Census {
    pub fn of(segment: &Segment, base: &BaseIri) -> Result<Self> {
        let mut predicates = runs(segment, &[], base)?;
        predicates.retain(|name, _| !is_per_mention(name) && !holds_misfits(name));

        let mut classes = match segment.terms.find(rdf::TYPE.into())? {
            Some(rdf_type) => runs(segment, &[rdf_type], base)?,
            None => BTreeMap::new(),
        };
        classes.retain(|name, _| {
            !name.ends_with("_vocabulary:Resource") && !declares_vocabulary(name)
        });

        Ok(Self {
            predicates,
            classes,
            namespaces: links(segment, base)?,
        })
    }
}

fn is_per_mention(predicate: &str) -> bool {
    PER_MENTION.contains(&predicate) || predicate.starts_with("bio2rdf_vocabulary:")
}

/// To have fewer of these is a gain.
fn holds_misfits(predicate: &str) -> bool {
    ["_vocabulary:unlinked-", "_vocabulary:unknown-"]
        .iter()
        .any(|marker| predicate.contains(marker))
}

/// The members of these classes are predicates, which are compared one by one.
fn declares_vocabulary(class: &str) -> bool {
    [
        "owl#ObjectProperty",
        "owl#DatatypeProperty",
        "rdf-schema#Resource",
    ]
    .iter()
    .any(|name| class.ends_with(name))
}

/// In predicate-object order, the size of each run of one term after `prefix`.
fn runs(segment: &Segment, prefix: &[TermId], base: &BaseIri) -> Result<BTreeMap<String, u64>> {
    let posg = segment.sorted(Order::Posg);
    let mut cursor = posg.cursor();
    let mut reader = segment.terms.reader();
    let mut rows = if prefix.is_empty() {
        0..posg.count()
    } else {
        cursor.range(prefix)?
    };

    let mut counts = BTreeMap::new();
    while !rows.is_empty() {
        let term = cursor.key_part(rows.start, prefix.len())?;
        let end = cursor
            .first_above(&[prefix, &[term]].concat())?
            .max(rows.start + 1);

        let view = reader.view(term)?;
        let name = view
            .text()
            .strip_prefix(base.as_str())
            .unwrap_or(view.text());
        counts.insert(name.to_owned(), end - rows.start);
        rows.start = end;
    }
    Ok(counts)
}

/// A namespace's members are neighbours in the dictionary, and so are the quads that lead to them.
fn links(segment: &Segment, base: &BaseIri) -> Result<BTreeMap<String, u64>> {
    let mut cursor = segment.sorted(Order::Ospg).cursor();
    let mut reader = segment.terms.reader();
    let mut terms = segment
        .terms
        .starting_with(format!("<{}", base.as_str()).as_bytes())?;

    let mut counts = BTreeMap::new();
    while !terms.is_empty() {
        let view = reader.view(terms.start)?;
        let name = view
            .text()
            .strip_prefix(base.as_str())
            .and_then(|name| name.split_once(':'));
        let Some((prefix, _)) = name else {
            terms.start = terms.start.next();
            continue;
        };

        let members = segment
            .terms
            .starting_with(format!("<{}{prefix}:", base.as_str()).as_bytes())?;
        if !prefix.ends_with("_vocabulary") && !prefix.ends_with("_resource") {
            let start = cursor.first_not_below(&[members.start])?;
            let end = cursor.first_not_below(&[members.end])?;
            counts.insert(prefix.to_owned(), end.saturating_sub(start));
        }
        terms.start = members.end.max(terms.start.next());
    }
    Ok(counts)
}
