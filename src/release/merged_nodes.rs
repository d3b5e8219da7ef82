//! Counts the nodes that have several values of a single-valued predicate, which shows that two facts share a node.

use super::Result;
use crate::rdfize::Tally;
use crate::release::metadata::Statistics;
use crate::store::{Order, PREDICATE, SUBJECT, Segment, TermId};
use oxrdf::NamedNodeRef;
use std::collections::BTreeMap;
use std::ops::Range;

const TITLE: &str = "http://purl.org/dc/terms/title";

/// `declared` holds for every subject. A minted node, whose IRI starts with `minted`, also has only one title.
pub fn count(
    segment: &Segment,
    statistics: &Statistics,
    declared: &[String],
    minted: &str,
    tally: &mut Tally,
) -> Result {
    let all_subjects = TermId(0)..TermId(segment.terms.count());
    let predicates = with_repeats(segment, statistics, declared.iter().map(String::as_str))?;
    count_among(segment, all_subjects, &predicates, tally)?;

    if !declared.iter().any(|iri| iri == TITLE) {
        let minted = segment
            .terms
            .starting_with(format!("<{minted}").as_bytes())?;
        count_among(
            segment,
            minted,
            &with_repeats(segment, statistics, [TITLE])?,
            tally,
        )?;
    }
    Ok(())
}

/// The predicates that have more triples than subjects. Most have not, and then nothing needs to be read.
fn with_repeats<'a>(
    segment: &Segment,
    statistics: &Statistics,
    iris: impl IntoIterator<Item = &'a str>,
) -> Result<Vec<TermId>> {
    let mut predicates = Vec::new();
    for iri in iris {
        let Some(predicate) = segment
            .terms
            .find(NamedNodeRef::new_unchecked(iri).into())?
        else {
            continue;
        };
        let subjects = statistics
            .predicates
            .get(&predicate)
            .map(|counts| counts.subjects.resources);

        // The statistics leave out the smallest of very many predicates.
        if subjects.is_none_or(|count| count.triples > count.distinct) {
            predicates.push(predicate);
        }
    }
    Ok(predicates)
}

fn count_among(
    segment: &Segment,
    subjects: Range<TermId>,
    predicates: &[TermId],
    tally: &mut Tally,
) -> Result {
    if predicates.is_empty() || subjects.is_empty() {
        return Ok(());
    }

    let spog = segment.sorted(Order::Spog);
    let mut cursor = spog.cursor();
    let rows =
        cursor.first_not_below(&[subjects.start])?..cursor.first_not_below(&[subjects.end])?;

    // By predicate, the first such node and how many there are.
    let mut found: BTreeMap<TermId, (TermId, u64)> = BTreeMap::new();
    let mut previous = None;
    let mut values = 0;
    let mut scan = spog.scan(rows);
    while let quads @ [_, ..] = scan.next_block()? {
        for quad in quads {
            let key = Some((quad[SUBJECT], quad[PREDICATE]));
            values = if key == previous { values + 1 } else { 1 };
            previous = key;

            if values == 2 && predicates.contains(&quad[PREDICATE]) {
                let (_, count) = found.entry(quad[PREDICATE]).or_insert((quad[SUBJECT], 0));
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
