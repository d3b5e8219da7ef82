//! How much a release says with each predicate, of each class, and about each namespace.
//!
//! The counts are sizes of ranges in the release's index, so they cost a search each.

use crate::registry::BaseIri;
use crate::release::Result;
use crate::store::{Order, Segment, TermId};
use oxrdf::vocab::rdf;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What the model adds to every entity. It follows from the other counts, and from the `lean` setting.
const PER_MENTION: [&str; 3] = [
    rdf::TYPE.as_str(),
    "http://purl.org/dc/terms/identifier",
    "http://rdfs.org/ns/void#inDataset",
];

/// Terms are named without the base, so that a change of base loses nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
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

    /// The counts after some quads were added and others removed.
    pub fn patched(mut self, added: Self, removed: Self) -> Self {
        for (counts, added, removed) in [
            (&mut self.predicates, added.predicates, removed.predicates),
            (&mut self.classes, added.classes, removed.classes),
            (&mut self.namespaces, added.namespaces, removed.namespaces),
        ] {
            for (name, more) in added {
                *counts.entry(name).or_default() += more;
            }
            for (name, fewer) in removed {
                let count = counts.entry(name).or_default();
                *count = count.saturating_sub(fewer);
            }
            counts.retain(|_, count| *count > 0);
        }
        self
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

/// A namespace's members are neighbours in the dictionary, and so are one predicate's quads that lead to them.
fn links(segment: &Segment, base: &BaseIri) -> Result<BTreeMap<String, u64>> {
    let base = base.as_str();
    let posg = segment.sorted(Order::Posg);
    let mut cursor = posg.cursor();
    let mut reader = segment.terms.reader();
    let ours = segment.terms.starting_with(format!("<{base}").as_bytes())?;

    let mut counts = BTreeMap::new();
    let mut row = 0;
    while row < posg.count() {
        let [_, predicate, object, _] = cursor.quad(row)?;
        let name = reader.view(object)?;
        let name = name
            .text()
            .strip_prefix(base)
            .filter(|_| ours.contains(&object));
        let prefix = name.and_then(|name| Some(name.split_once(':')?.0));

        let next_object = match prefix {
            Some(prefix) => {
                segment
                    .terms
                    .starting_with(format!("<{base}{prefix}:").as_bytes())?
                    .end
            }
            None if object < ours.start => ours.start,
            None if object < ours.end => object.next(),
            None => TermId::MAX,
        };
        let end = cursor
            .first_not_below(&[predicate, next_object])?
            .max(row + 1);

        if let Some(prefix) = prefix
            && !prefix.ends_with("_vocabulary")
            && !prefix.ends_with("_resource")
        {
            *counts.entry(prefix.to_owned()).or_default() += end - row;
        }
        row = end;
    }
    Ok(counts)
}
