//! Statistics that outlive the segment that they were counted in.

use super::{End, PredicateCounts, Result, Statistics};
use crate::release::metadata::DescribedTerms;
use crate::store::{Dictionary, TermId};
use oxrdf::Term;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};

#[derive(Deserialize, Serialize)]
pub struct SavedStatistics {
    counts: Statistics,
    /// Each term that they count, in N-Triples.
    terms: Vec<(TermId, String)>,
}

impl Statistics {
    /// `None` if something is left out of them, since that could not be brought up to date.
    pub fn saved(&self, terms: &DescribedTerms) -> Option<SavedStatistics> {
        let terms = terms
            .iter()
            .map(|(&id, described)| (id, described.term.to_string()));
        self.omissions.is_empty().then(|| SavedStatistics {
            counts: self.clone(),
            terms: terms.collect(),
        })
    }
}

impl SavedStatistics {
    /// The statistics with another dictionary's numbers. `None` if that lacks one of their terms.
    pub(super) fn numbered_by(self, dictionary: &Dictionary) -> Result<Option<Statistics>> {
        let mut numbers = HashMap::new();
        for (id, text) in &self.terms {
            if let Ok(term) = text.parse::<Term>()
                && let Some(number) = dictionary.find(term.as_ref())?
            {
                numbers.insert(*id, number);
            }
        }
        Ok(renumbered(self.counts, &|id| numbers.get(&id).copied()))
    }
}

type Numbers<'a> = dyn Fn(TermId) -> Option<TermId> + 'a;

fn renumbered(statistics: Statistics, number: &Numbers<'_>) -> Option<Statistics> {
    let mut predicates = BTreeMap::new();
    for (predicate, counts) in statistics.predicates {
        let counts = PredicateCounts {
            subjects: renumbered_end(counts.subjects, number)?,
            objects: renumbered_end(counts.objects, number)?,
            links: counts.links,
        };
        predicates.insert(number(predicate)?, counts);
    }

    Some(Statistics {
        predicates,
        classes: with_keys(statistics.classes, number)?,
        graphs: with_keys(statistics.graphs, number)?,
        ..statistics
    })
}

fn renumbered_end(end: End, number: &Numbers<'_>) -> Option<End> {
    let both = |(near, far)| number(near).zip(number(far));
    Some(End {
        by_class: with_keys(end.by_class, number)?,
        by_classes: with_keys(end.by_classes, both)?,
        ..end
    })
}

fn with_keys<K, V, M>(entries: M, new_key: impl Fn(K) -> Option<K>) -> Option<M>
where
    M: IntoIterator<Item = (K, V)> + FromIterator<(K, V)>,
{
    let entries = entries.into_iter();
    entries
        .map(|(key, value)| Some((new_key(key)?, value)))
        .collect()
}

/// A map as a list of pairs, since the keys of JSON are strings.
pub mod as_pairs {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};
    use std::collections::BTreeMap;

    pub fn serialize<K: Serialize, V: Serialize, S: Serializer>(
        map: &BTreeMap<K, V>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(map)
    }

    pub fn deserialize<'de, K, V, D>(deserializer: D) -> Result<BTreeMap<K, V>, D::Error>
    where
        K: Deserialize<'de> + Ord,
        V: Deserialize<'de>,
        D: Deserializer<'de>,
    {
        Vec::deserialize(deserializer).map(BTreeMap::from_iter)
    }
}
