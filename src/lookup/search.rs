//! Things by their names, their identifiers, or words in their text.
//!
//! A search tries the text as an identifier, as the start of a literal in any case, and as words in the text index.
//! It follows each literal to the subjects that have it, and each way stops after a fixed effort.
//!
//! Things that have the text as a declared name come right after an identifier, in the order in which `map` prefers them.
//! Any other hit's rank is the sum of how it matched (`rank`) and of penalties, and lower is better. So `marfan` finds the
//! symbol `MARFAN`, then `Marfan syndrome`, then `Marfanoid habitus`, and then a comment that mentions it.

use super::biology::hits::RankedName;
use super::profile::is_catch_all;
use super::summary::PredicateRole;
use super::{DisplayTerm, Lookup, LookupError, Result};
use crate::registry::SourceName;
use crate::store::text::TextQuery;
use crate::store::{
    GRAPH, IndexError, Matcher, OBJECT, Order, PREDICATE, SUBJECT, TermId, matches,
};
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

/// Keeps a search for a common word under 50 ms.
pub const USUAL_EFFORT: usize = 1000;
const LONGEST_TEXT: usize = 500;
/// A shorter start of a word has so many endings that looking them up is slow, and tells nothing.
const SHORTEST_PREFIX: usize = 3;
/// For each literal that may be looked at, how many of the statements that have it.
const STATEMENTS_FOR_A_LITERAL: usize = 2;

#[derive(Default)]
pub struct SearchRequest<'a> {
    pub text: &'a str,
    pub dataset: Option<&'a str>,
    pub class: Option<TermId>,
    /// How many literals each way of matching may look at.
    pub effort: usize,
}

/// How a literal matches, the best first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum MatchKind {
    Exact,
    Start,
    Words,
}

pub struct Hit {
    pub subject: TermId,
    pub classes: Vec<TermId>,
    pub datasets: Vec<SourceName>,
    /// The predicate and the literal that matched best; nothing for a match by identifier.
    pub reason: Option<(TermId, TermId)>,
    /// The best of its declared names that is the text.
    pub name: Option<RankedName>,
    rank: u8,
}

pub struct SearchResults {
    /// The best first.
    pub hits: Vec<Hit>,
    /// Whether every match was looked at.
    pub is_complete: bool,
}

impl SearchResults {
    pub fn by_dataset(&self) -> Vec<(&SourceName, usize)> {
        most_frequent(self.hits.iter().flat_map(|hit| &hit.datasets))
    }

    pub fn by_class(&self) -> Vec<(TermId, usize)> {
        most_frequent(self.hits.iter().flat_map(|hit| hit.classes.iter().copied()))
    }
}

fn most_frequent<T: Ord>(items: impl Iterator<Item = T>) -> Vec<(T, usize)> {
    let mut counts = BTreeMap::new();
    for item in items {
        *counts.entry(item).or_default() += 1;
    }

    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|(_, count)| Reverse(*count));
    counts
}

struct Search<'a> {
    lookup: &'a Lookup<'a>,
    request: &'a SearchRequest<'a>,
    /// Tells `Marfan syndrome` from `Marfanoid habitus`.
    last_word: Option<TextQuery>,
    hits: HashMap<TermId, Hit>,
    is_complete: bool,
}

impl Lookup<'_> {
    pub fn search(&self, request: &SearchRequest<'_>) -> Result<SearchResults> {
        let text = request
            .text
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        if text.chars().count() > LONGEST_TEXT {
            return Err(LookupError::BadQuestion(format!(
                "a search can have up to {LONGEST_TEXT} characters"
            )));
        }

        let last_word = words(&text)
            .last()
            .and_then(|word| TextQuery::parse(&format!("'{word}'")).ok());
        let mut search = Search {
            lookup: self,
            request,
            last_word,
            hits: HashMap::new(),
            is_complete: true,
        };
        if !text.is_empty() {
            for subject in self.resources_for(&text)? {
                search.by_identifier(subject)?;
            }
            search.by_declared_name(&text)?;
            search.by_start(&text)?;
            search.by_words(&text)?;
        }

        Ok(SearchResults {
            hits: self.best_first(search.hits.into_values().collect())?,
            is_complete: search.is_complete,
        })
    }

    /// Within a rank, the thing that is in the most statements is most likely the one that is meant.
    fn best_first(&self, mut hits: Vec<Hit>) -> Result<Vec<Hit>> {
        let mut matcher = Matcher::new(self.segment);
        hits.sort_unstable_by_key(|hit| hit.subject);

        let mut counted = Vec::new();
        for hit in hits {
            let incoming = matcher.count([None, None, Some(hit.subject)])?;
            let outgoing = matcher.count([Some(hit.subject), None, None])?;
            counted.push((incoming + outgoing, hit));
        }

        counted.sort_by_key(|(statements, hit)| {
            let name = hit.name.as_ref().map(|name| name.rank);
            (
                hit.rank != BY_IDENTIFIER,
                name.is_none(),
                name,
                hit.rank,
                Reverse(*statements),
            )
        });
        Ok(counted.into_iter().map(|(_, hit)| hit).collect())
    }

    /// Whether the text is an identifier or the start of a literal, which is much quicker to tell than a search.
    pub fn finds_something(&self, text: &str) -> Result<bool> {
        Ok(self.identify(text)?.is_some() || !self.literals_starting(text)?.is_empty())
    }

    /// The resource that an IRI, or an identifier in any spelling, stands for.
    pub fn identify(&self, text: &str) -> Result<Option<TermId>> {
        Ok(self.resources_for(text)?.first().copied())
    }

    /// Every resource that the text may stand for, as written first: a provider's IRI may be in the store itself,
    /// beside ours for it.
    pub(super) fn resources_for(&self, text: &str) -> Result<Vec<TermId>> {
        let mut iris = vec![
            text.trim_matches(['<', '>']).to_owned(),
            [self.base, text].concat(),
        ];

        // `GO_0008150` and `GO 0008150` are tried as `GO:0008150` too.
        for spelling in [text, &text.replacen(['_', ' '], ":", 1)] {
            if let Ok(mut name) = self.workspace.registry.normalize(spelling) {
                iris.push(name.iri(self.base));
                name.identifier.make_ascii_uppercase();
                iris.push(name.iri(self.base));
            }
        }

        iris.dedup();
        iris.iter()
            .filter_map(|iri| self.find(iri).transpose())
            .collect()
    }

    /// Its classes, without the one that everything in its namespace has.
    pub fn classes_of(&self, subject: TermId) -> Result<Vec<TermId>> {
        const MOST: usize = 64;
        let Some(rdf_type) = self.summary.rdf_type else {
            return Ok(Vec::new());
        };
        let known = &self.summary.classes;
        let types = self
            .segment
            .matching([Some(subject), Some(rdf_type), None, None])?;

        let mut classes = Vec::new();
        for quad in types.take(MOST) {
            let class = quad?[OBJECT];
            let Ok(index) = known.binary_search_by_key(&class, |known| known.id) else {
                continue;
            };

            if classes.last() != Some(&class) && !is_catch_all(&known[index].iri) {
                classes.push(class);
            }
        }
        Ok(classes)
    }

    /// The predicate and the text by which a hit was found, unless its label or identifier shows that.
    pub fn reason(&self, hit: &Hit) -> Result<Option<(DisplayTerm, String)>> {
        let Some((predicate, literal)) = hit.reason else {
            return Ok(None);
        };
        if !matches!(
            self.summary.role(predicate),
            PredicateRole::Name | PredicateRole::Other
        ) {
            return Ok(None);
        }

        let predicate = self.vocabulary_term(&self.text(predicate)?)?;
        Ok(Some((predicate, self.text(literal)?)))
    }
}

impl Search<'_> {
    fn by_identifier(&mut self, subject: TermId) -> Result<()> {
        const STATEMENTS: usize = 500;
        let segment = self.lookup.segment;
        let mut graphs = Vec::new();
        for pattern in [
            [Some(subject), None, None, None],
            [None, None, Some(subject), None],
        ] {
            for quad in segment.matching(pattern)?.take(STATEMENTS) {
                graphs.push(quad?[GRAPH]);
            }
        }

        for graph in graphs {
            self.add(subject, graph, BY_IDENTIFIER, None)?;
        }
        Ok(())
    }

    fn by_declared_name(&mut self, text: &str) -> Result<()> {
        let lookup = self.lookup;
        for name in lookup.biology()?.ranked_names(text, self.request.effort)? {
            let source =
                |graph: &TermId| lookup.summary.graphs.get(graph).map(|graph| &graph.source);
            let Some(&graph) = name
                .graphs
                .iter()
                .find(|graph| source(graph).is_some_and(|source| self.allows(source)))
            else {
                continue;
            };

            // Its rank among equals comes with the statement, when the literal is followed.
            self.add(name.record, graph, u8::MAX, None)?;
            if let Some(hit) = self.hits.get_mut(&name.record) {
                hit.name.get_or_insert(name);
            }
        }
        Ok(())
    }

    fn by_start(&mut self, text: &str) -> Result<()> {
        let spellings = self.lookup.literals_starting(text)?;
        let terms = &self.lookup.segment.terms;
        let exact = spellings
            .iter()
            .flat_map(|spelling| terms.ids(spelling.exact.clone()));
        self.follow(exact, MatchKind::Exact, self.request.effort)?;

        let allowance = self.request.effort.div_ceil(spellings.len().max(1));
        for spelling in &spellings {
            let is_exact = |id: &TermId| spelling.exact.contains(id);
            let longer = terms
                .ids(spelling.all.clone())
                .filter(|id| !id.as_ref().is_ok_and(is_exact));
            self.follow(longer, MatchKind::Start, allowance)?;
        }
        Ok(())
    }

    fn by_words(&mut self, text: &str) -> Result<()> {
        let words = words(text);
        let quoted = words.iter().enumerate().map(|(at, word)| {
            let is_prefix = at + 1 == words.len() && word.chars().count() >= SHORTEST_PREFIX;
            format!("'{word}{}'", if is_prefix { "*" } else { "" })
        });
        // Text with no word in it can still be the start of a name.
        let Ok(query) = TextQuery::parse(&quoted.collect::<Vec<_>>().join(" AND ")) else {
            return Ok(());
        };

        let store = self.lookup.store;
        let control = self.lookup.control;
        let sources: Vec<_> = store
            .manifest
            .sources
            .keys()
            .filter(|source| self.allows(source))
            .collect();

        // The sources share twice the effort. Each may use from an eighth of it to all of it.
        let effort = self.request.effort;
        let mut left = effort * 2;
        for (done, source) in sources.iter().enumerate() {
            // Each source gets its turn, and what it does not use goes to the others.
            let even_share = left / (sources.len() - done);
            let allowance = even_share.clamp(effort / 8, effort);
            let (literals, is_complete) =
                store.search_some(source, &query, allowance, &mut |_| control.check().is_ok())?;

            control.check()?;
            self.is_complete &= is_complete;
            left = left.saturating_sub(literals.len());
            self.follow(literals.into_iter().map(Ok), MatchKind::Words, allowance)?;
        }
        Ok(())
    }

    fn allows(&self, source: &SourceName) -> bool {
        self.request
            .dataset
            .is_none_or(|wanted| wanted == source.as_str())
    }

    /// Adds the subjects that have these literals.
    fn follow(
        &mut self,
        literals: impl Iterator<Item = std::result::Result<TermId, IndexError>>,
        kind: MatchKind,
        effort: usize,
    ) -> Result<()> {
        let lookup = self.lookup;
        let mut left = effort * STATEMENTS_FOR_A_LITERAL;
        let mut matcher = Matcher::new(lookup.segment);
        let mut reader = lookup.segment.terms.reader();

        for literal in literals {
            lookup.control.check()?;
            let literal = literal?;
            let statements = matcher.count([None, None, Some(literal)])?;

            // One literal on a million subjects must not use up the effort of all.
            let taken = (statements as usize).min(left.div_ceil(2));
            self.is_complete &= taken as u64 == statements;
            if left == 0 {
                break;
            }
            left -= taken;

            let is_whole_word = self.last_word.as_ref().is_none_or(|word| {
                reader
                    .view(literal)
                    .is_ok_and(|view| word.matches(view.text()))
            });
            let penalty = if is_whole_word { 0 } else { PART_OF_A_WORD };

            matcher.seek([None, None, Some(literal), None], Order::Posg)?;
            for quad in matches(&mut matcher).take(taken) {
                let quad = quad?;
                if let Some(rank) = rank(lookup.summary.role(quad[PREDICATE]), kind) {
                    let reason = Some((quad[PREDICATE], literal));
                    self.add(quad[SUBJECT], quad[GRAPH], rank + penalty, reason)?;
                }
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        subject: TermId,
        graph: TermId,
        rank: u8,
        reason: Option<(TermId, TermId)>,
    ) -> Result<()> {
        let lookup = self.lookup;
        let graph = lookup
            .summary
            .graphs
            .get(&graph)
            .filter(|graph| graph.is_data && self.allows(&graph.source));
        let Some(source) = graph.map(|graph| &graph.source) else {
            return Ok(());
        };

        let rank = if reason.is_some() {
            rank + self.penalty_for(subject, source)?
        } else {
            rank
        };

        if let Some(hit) = self.hits.get_mut(&subject) {
            if rank < hit.rank {
                hit.rank = rank;
                hit.reason = reason;
            }
            if !hit.datasets.contains(source) {
                hit.datasets.push(source.clone());
            }
            return Ok(());
        }

        let classes = lookup.classes_of(subject)?;
        let wanted = self.request.class;
        if wanted.is_none_or(|class| classes.contains(&class)) {
            self.hits.insert(
                subject,
                Hit {
                    subject,
                    classes,
                    datasets: vec![source.clone()],
                    reason,
                    name: None,
                    rank,
                },
            );
        }
        Ok(())
    }

    /// A source's own records go before what it only refers to, and those before the nodes that hold parts of records.
    fn penalty_for(&self, subject: TermId, source: &SourceName) -> Result<u8> {
        let iri = self.lookup.text(subject)?;
        Ok(match self.lookup.prefix_and_local(&iri) {
            _ if iri.starts_with("_:") => PART_OF_A_RECORD,
            Some((prefix, _)) if prefix.ends_with("_resource") => PART_OF_A_RECORD,
            Some(_) if !self.lookup.owns(source, &iri) => ONLY_REFERRED_TO,
            _ => 0,
        })
    }
}

fn words(text: &str) -> Vec<&str> {
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect()
}

/// The best rank.
const BY_IDENTIFIER: u8 = 0;
/// Added to a rank, and less than the step from names to other text.
const PART_OF_A_WORD: u8 = 5;
/// Added for a subject that is another source's record.
const ONLY_REFERRED_TO: u8 = 3;
/// Added for a blank or minted node.
const PART_OF_A_RECORD: u8 = 14;

/// Lower is better. `None` is no hit.
fn rank(role: PredicateRole, kind: MatchKind) -> Option<u8> {
    Some(match (role, kind) {
        (PredicateRole::Title, MatchKind::Exact) => 1,
        (PredicateRole::Name, MatchKind::Exact) => 2,
        (PredicateRole::Identifier, MatchKind::Exact) => 3,
        (PredicateRole::Title, MatchKind::Start) => 7,
        (PredicateRole::Name, MatchKind::Start) => 8,
        (PredicateRole::Title, MatchKind::Words) => 9,
        (PredicateRole::Name, MatchKind::Words) => 10,
        (PredicateRole::Identifier, MatchKind::Start)
        | (PredicateRole::Other, MatchKind::Exact) => 14,
        (PredicateRole::Other, _) => 16,
        (PredicateRole::Identifier | PredicateRole::Routine, _) => return None,
    })
}
