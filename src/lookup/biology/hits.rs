//! What a search's hits are, and why they matched.

use super::{Biology, HUMAN, NameRole, Rank};
use crate::lookup::Result;
use crate::lookup::search::{Hit, SearchResults};
use crate::store::TermId;
use serde::Serialize;

/// For a store that lacks the taxonomy.
const MODEL_ORGANISMS: [(u32, &str); 8] = [
    (3702, "Arabidopsis thaliana"),
    (6239, "Caenorhabditis elegans"),
    (7227, "Drosophila melanogaster"),
    (7955, "Danio rerio"),
    (HUMAN, "Homo sapiens"),
    (10090, "Mus musculus"),
    (10116, "Rattus norvegicus"),
    (559292, "Saccharomyces cerevisiae S288C"),
];

/// One result of a search.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SearchHit {
    /// Its CURIE, or its IRI if it has no prefix.
    pub id: String,
    /// Its IRI.
    pub iri: String,
    /// Its symbol, name or label.
    pub name: String,
    /// Such as `biolink:Gene`, if a source declares one.
    pub category: Option<String>,
    /// The number of its species in the NCBI Taxonomy.
    pub taxon: Option<u32>,
    /// The name of its species.
    pub species: Option<String>,
    /// `identifier`, `symbol`, `previous symbol`, `name`, `alias`, or the predicate whose text matched.
    pub matched_by: String,
    /// The text that matched.
    pub matched_text: String,
    /// The sources in which it matched.
    pub sources: Vec<String>,
}

/// Some of the results of a search, the best first.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SearchAnswer {
    /// How many were found.
    pub total: usize,
    /// Whether every match was looked at. If not, there are more than `total`.
    pub is_complete: bool,
    /// Those that were asked for.
    pub results: Vec<SearchHit>,
    /// Near spellings, if nothing was found.
    pub suggestions: Vec<String>,
}

/// A record that has the text as one of its declared names.
pub struct RankedName {
    pub record: TermId,
    pub literal: TermId,
    pub role: NameRole,
    pub rank: Rank,
    /// The graphs of the source that says so.
    pub graphs: Vec<TermId>,
}

impl Biology<'_> {
    /// At most `most`, in the order in which `map` prefers them.
    pub fn ranked_names(&self, text: &str, most: usize) -> Result<Vec<RankedName>> {
        let mut ranked = Vec::new();
        for named in self.named(text, most)? {
            let source = self.model.sources.get(&named.declared.source);
            ranked.push(RankedName {
                record: named.record,
                literal: named.literal,
                role: named.role,
                rank: self.rank_of(&named, self.taxon_of(&[named.record])?, HUMAN)?,
                graphs: source
                    .map(|source| source.graphs.clone())
                    .unwrap_or_default(),
            });
        }

        ranked.sort_by_key(|name| name.rank);
        ranked.truncate(most);
        Ok(ranked)
    }

    pub fn search_answer(
        &self,
        text: &str,
        found: &SearchResults,
        skipped: usize,
        most: usize,
    ) -> Result<SearchAnswer> {
        let shown = found.hits.iter().skip(skipped).take(most);
        let suggestions = if found.hits.is_empty() {
            self.lookup.near_spellings(text)?
        } else {
            Vec::new()
        };

        Ok(SearchAnswer {
            total: found.hits.len(),
            is_complete: found.is_complete,
            results: shown.map(|hit| self.explain(hit)).collect::<Result<_>>()?,
            suggestions,
        })
    }

    fn explain(&self, hit: &Hit) -> Result<SearchHit> {
        let iri = self.lookup.text(hit.subject)?;
        let id = self.lookup.curie(&iri);
        let records = self.records_of(hit.subject)?;
        let taxon = self.taxon_of(&[hit.subject])?;

        let (matched_by, matched_text) = match (&hit.name, hit.reason) {
            (Some(name), _) => (name.role.words().to_owned(), self.text(name.literal)?),
            (None, Some((predicate, literal))) => (
                self.lookup.vocabulary_term(&self.text(predicate)?)?.text,
                self.text(literal)?,
            ),
            (None, None) => ("identifier".to_owned(), id.clone()),
        };

        let name = match self.name_of(&[hit.subject])? {
            Some(name) => name,
            None => self.lookup.display(hit.subject)?.text,
        };

        Ok(SearchHit {
            id,
            iri,
            name,
            category: records.first().map(|records| records.category.curie()),
            taxon,
            species: taxon.map(|taxon| self.species_name(taxon)).transpose()?,
            matched_by,
            matched_text,
            sources: hit.datasets.iter().map(ToString::to_string).collect(),
        })
    }

    pub(super) fn species_name(&self, taxon: u32) -> Result<String> {
        let id = self
            .lookup
            .workspace
            .registry
            .normalize(&format!("NCBITaxon:{taxon}"));
        if let Ok(id) = id
            && let Some(term) = self.lookup.find(&id.iri(self.lookup.base))?
            && let Some(name) = self.name_of(&[term])?
        {
            return Ok(name);
        }

        let known = MODEL_ORGANISMS.iter().find(|(number, _)| *number == taxon);
        Ok(known.map_or_else(|| format!("taxon {taxon}"), |(_, name)| (*name).to_owned()))
    }
}
