//! Counts the nodes that have several values of a single-valued predicate, which shows that two facts share a node.

use super::Result;
use crate::rdfize::Tally;
use crate::store::{Order, SUBJECT, Segment, TermId};
use oxrdf::NamedNodeRef;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

const TITLE: &str = "http://purl.org/dc/terms/title";

/// `declared` holds for every subject. A minted node, whose IRI starts with `minted`, also has only one title.
pub fn count(segment: &Segment, declared: &[String], minted: &str, tally: &mut Tally) -> Result {
    let predicates = find_all(segment, declared.iter().map(String::as_str))?;
    count_among(segment, segment.terms.all(), &predicates, tally)?;

    if !declared.iter().any(|iri| iri == TITLE) {
        let minted = segment
            .terms
            .starting_with(format!("<{minted}").as_bytes())?;
        count_among(segment, minted, &find_all(segment, [TITLE])?, tally)?;
    }
    Ok(())
}

fn find_all<'a>(
    segment: &Segment,
    iris: impl IntoIterator<Item = &'a str>,
) -> Result<BTreeSet<TermId>> {
    let mut terms = BTreeSet::new();
    for iri in iris {
        terms.extend(
            segment
                .terms
                .find(NamedNodeRef::new_unchecked(iri).into())?,
        );
    }
    Ok(terms)
}

fn count_among(
    segment: &Segment,
    subjects: Range<TermId>,
    predicates: &BTreeSet<TermId>,
    tally: &mut Tally,
) -> Result {
    let psog = segment.sorted(Order::Psog);
    let mut cursor = psog.cursor();

    // By predicate, the first such node and how many there are.
    let mut found: BTreeMap<TermId, (TermId, u64)> = BTreeMap::new();
    for &predicate in predicates {
        let start = cursor.first_not_below(&[predicate, subjects.start])?;
        let end = cursor.first_not_below(&[predicate, subjects.end])?;

        let mut previous = None;
        let mut values = 0;
        for quad in psog.scan(start..end) {
            let subject = quad?[SUBJECT];
            values = if previous == Some(subject) {
                values + 1
            } else {
                1
            };
            previous = Some(subject);

            if values == 2 {
                let (_, count) = found.entry(predicate).or_insert((subject, 0));
                *count += 1;
            }
        }
    }

    let mut reader = segment.terms.reader();
    for (predicate, (example, count)) in found {
        let name = reader
            .view(predicate)?
            .text()
            .rsplit([':', '/', '#'])
            .next()
            .unwrap_or_default()
            .to_owned();
        tally.merged_nodes(&name, count, reader.view(example)?.text());
    }
    Ok(())
}
