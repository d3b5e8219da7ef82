//! What to offer while someone types, in the search box, the pattern builder or the editor.

use super::names::STANDARD_PREFIXES;
use super::pattern::TermWriter;
use super::search::{Hit, SearchRequest};
use super::{DisplayTerm, Link, Lookup, Result, groups, length};
use crate::store::{Order, SUBJECT, TermId};
use serde::Serialize;
use std::cmp::Reverse;

const OFFERED: usize = 10;
const SEARCH_EFFORT: usize = 300;
/// A longer text that a hit was found by does not fit beside it.
const SHORT_REASON_BYTES: usize = 60;
/// A predicate with no more values than this, such as a rank, has them all compared.
const FEW_VALUES: usize = 500;

#[derive(Default, Serialize)]
pub struct Completion {
    /// What goes into the field.
    value: String,
    text: String,
    note: String,
    link: Option<Link>,
    /// The PREFIX line that `value` needs in a query.
    declaration: String,
}

impl Completion {
    fn of(node: DisplayTerm) -> Self {
        let value = node
            .id
            .clone()
            .unwrap_or_else(|| format!("\"{}\"", node.text));
        let note = node.id.filter(|id| *id != node.text).unwrap_or_default();
        Self {
            value,
            text: node.text,
            note,
            link: node.link.filter(Link::is_own),
            ..Self::default()
        }
    }
}

impl Lookup<'_> {
    pub fn suggest(&self, text: &str) -> Result<Vec<Completion>> {
        let found = self.search(&SearchRequest {
            text,
            effort: SEARCH_EFFORT,
            ..SearchRequest::default()
        })?;

        let offer = |hit: &Hit| {
            let mut offer = Completion {
                link: Some(self.page_of(&self.text(hit.subject)?)),
                ..Completion::of(self.display(hit.subject)?)
            };
            if let Some((_, reason)) = self.reason(hit)?
                && reason.len() < SHORT_REASON_BYTES
                && !offer.text.contains(&reason)
            {
                offer.note = format!("{reason} · {}", offer.value);
            }
            Ok(offer)
        };
        found.hits.iter().take(OFFERED).map(offer).collect()
    }

    /// Predicates; of the subject's only, if it names something.
    pub fn complete_predicate(&self, text: &str, subject: &str) -> Result<Vec<Completion>> {
        let mut predicates: Vec<_> = self.summary.predicates.iter().collect();
        if let Some(subject) = self.identify(subject)? {
            let used = self.predicates_of(subject, FEW_VALUES)?;
            predicates.retain(|(id, _)| used.iter().any(|(used_id, _)| used_id == *id));
        }

        let best = self.best_terms(
            text,
            predicates
                .iter()
                .map(|(_, predicate)| (&*predicate.iri, predicate.quads)),
        );
        best.into_iter()
            .map(|iri| Ok(Completion::of(self.vocabulary_term(iri)?)))
            .collect()
    }

    /// Terms for the `position` `SUBJECT` or `OBJECT`, that occur with the predicate if it names one.
    pub fn complete_subject_or_object(
        &self,
        text: &str,
        predicate: &str,
        position: usize,
    ) -> Result<Vec<Completion>> {
        let predicate = self.identify(predicate)?;
        let text = text.trim_matches('"');
        let terms = self.candidates(text, predicate, position)?;

        let blank_nodes = self.segment.terms.starting_with(b"_:")?;
        let mut kept = Vec::new();
        for term in terms {
            let mut pattern = [None, predicate, None, None];
            pattern[position] = Some(term);
            if !kept.contains(&term) && !blank_nodes.contains(&term) && self.has_match(pattern)? {
                kept.push(term);
            }
            if kept.len() == OFFERED {
                break;
            }
        }

        kept.into_iter()
            .map(|term| Ok(Completion::of(self.display(term)?)))
            .collect()
    }

    /// Terms that may be meant, the likeliest first. Some repeat, or never occur with the predicate.
    fn candidates(
        &self,
        text: &str,
        predicate: Option<TermId>,
        position: usize,
    ) -> Result<Vec<TermId>> {
        let mut terms = Vec::new();
        match predicate {
            Some(predicate) if position != SUBJECT => terms = self.objects_of(predicate, text)?,
            Some(_) if text.is_empty() => {
                let quads = self.segment.matching([None, predicate, None, None])?;
                for quad in quads.take(OFFERED) {
                    terms.push(quad?[SUBJECT]);
                }
            }
            _ => {}
        }
        if text.is_empty() {
            return Ok(terms);
        }

        let found = self.search(&SearchRequest {
            text,
            effort: SEARCH_EFFORT,
            ..SearchRequest::default()
        })?;
        terms.extend(found.hits.iter().map(|hit| hit.subject));

        let start = format!("<{}{text}", self.base);
        let iris = self.segment.terms.starting_with(start.as_bytes())?;
        for iri in self.segment.terms.ids(iris).take(FEW_VALUES) {
            terms.push(iri?);
        }

        for spelling in self.literals_starting(text)? {
            for literal in self.segment.terms.ids(spelling.all).take(OFFERED) {
                terms.push(literal?);
            }
        }
        Ok(terms)
    }

    /// The literals that start with the text, and then the first objects that show it anywhere, the most used first.
    fn objects_of(&self, predicate: TermId, text: &str) -> Result<Vec<TermId>> {
        let posg = self.segment.sorted(Order::Posg);
        let wanted = text.to_lowercase();
        let mut objects = Vec::new();
        let mut cursor = posg.cursor();

        let spellings = if text.is_empty() {
            Vec::new()
        } else {
            self.literals_starting(text)?
        };
        for spelling in spellings {
            let start = cursor.first_not_below(&[predicate, spelling.all.start])?;
            let end = cursor.first_not_below(&[predicate, spelling.all.end])?;
            for row in (start..end).take(FEW_VALUES) {
                objects.push(cursor.key_part(row, 1)?);
            }
        }

        let mut values = groups(posg, &[predicate], FEW_VALUES)?;
        values.sort_by_key(|(_, rows)| Reverse(length(rows)));
        for (value, _) in values {
            let DisplayTerm { text, id, .. } = self.display(value)?;
            let shown = format!("{text} {}", id.unwrap_or_default());
            if shown.to_lowercase().contains(&wanted) {
                objects.push(value);
            }
        }
        Ok(objects)
    }

    /// Prefixes, predicates and classes, for a word in a query.
    pub fn complete_word(&self, word: &str) -> Result<Vec<Completion>> {
        let mut offers = self.prefixes_starting(word);
        offers.extend(self.vocabulary_terms_like(word));
        Ok(offers)
    }

    fn prefixes_starting(&self, word: &str) -> Vec<Completion> {
        const PREFIXES: usize = 4;
        let wanted = word.to_lowercase();
        let mut offers = Vec::new();
        let prefixes = STANDARD_PREFIXES
            .into_iter()
            .chain(self.summary.namespaces.iter().map(String::as_str));
        let is_name = |prefix: &str| {
            prefix.starts_with(|letter: char| letter.is_ascii_alphabetic())
                && prefix
                    .chars()
                    .all(|letter| letter.is_ascii_alphanumeric() || "_-.".contains(letter))
        };

        for prefix in prefixes
            .filter(|prefix| prefix.starts_with(&wanted) && is_name(prefix))
            .take(PREFIXES)
        {
            let value = format!("{prefix}:");
            let namespace = self.namespace(prefix).unwrap_or_default();
            let declaration = format!("PREFIX {prefix}: <{namespace}>\n");
            offers.push(Completion {
                text: value.clone(),
                value,
                note: "prefix".into(),
                link: None,
                declaration,
            });
        }

        offers
    }

    fn vocabulary_terms_like(&self, word: &str) -> Vec<Completion> {
        let predicates = self
            .summary
            .predicates
            .values()
            .map(|predicate| (&*predicate.iri, predicate.quads));
        let classes = self
            .summary
            .classes
            .iter()
            .map(|class| (&*class.iri, class.members));

        let mut offers = Vec::new();
        for iri in self.best_terms(word, predicates.chain(classes)) {
            let mut writer = TermWriter::new(self);
            let value = writer.iri(iri);
            let is_class = self.summary.classes.iter().any(|class| class.iri == iri);
            let note = if is_class { "class" } else { "predicate" }.into();
            offers.push(Completion {
                text: value.clone(),
                value,
                note,
                link: None,
                declaration: writer.prologue(),
            });
        }
        offers
    }

    /// The IRIs that have each word of the text: those that start with it first, and then the most used.
    fn best_terms<'t>(
        &self,
        text: &str,
        terms: impl Iterator<Item = (&'t str, u64)>,
    ) -> Vec<&'t str> {
        let wanted = text.to_lowercase();
        let rank = |(iri, uses): (&'t str, u64)| {
            let name = self.curie(iri).to_lowercase();
            let local_name = name.rsplit([':', '/', '#']).next()?;
            let starts = name.starts_with(&wanted) || local_name.starts_with(&wanted);
            let is_routine = name.starts_with("bio2rdf")
                || name.starts_with("void:")
                || super::profile::is_catch_all(iri);

            let has_every_word = wanted.split([' ', ':']).all(|word| name.contains(word));
            has_every_word.then_some((!starts, is_routine, Reverse(uses), iri))
        };

        let mut ranked: Vec<_> = terms.filter_map(rank).collect();
        ranked.sort_unstable();
        ranked
            .into_iter()
            .take(OFFERED)
            .map(|(.., iri)| iri)
            .collect()
    }
}
