//! What one input stands for.
//!
//! An identifier with its prefix is taken at its word. Any other text is looked for as a name and as a bare accession,
//! and only the candidates of the best rank are kept. Nothing breaks a tie between those.

use super::MapRequest;
use crate::lookup::Result;
use crate::lookup::biology::naming::{NamedRecord, Rank};
use crate::lookup::biology::{Biology, HUMAN, Thing};
use crate::meaning::Kind;
use crate::store::TermId;

/// Nothing has a longer name, and a longer text would only take long to look up.
const LONGEST_INPUT: usize = 1000;

#[derive(Default)]
pub struct Resolution {
    pub matched_by: &'static str,
    pub candidates: Vec<Candidate>,
}

pub struct Candidate {
    pub thing: Thing,
    /// The protein or transcript that the input named, where `thing` is its gene.
    pub product: Option<Thing>,
    matched_by: &'static str,
    rank: Rank,
}

impl Biology<'_> {
    pub(in crate::lookup::biology) fn resolve(
        &self,
        input: &str,
        request: &MapRequest,
    ) -> Result<Resolution> {
        let text = Vec::from_iter(input.trim().trim_matches('"').split_whitespace()).join(" ");
        if text.is_empty() || text.len() > LONGEST_INPUT {
            return Ok(Resolution::default());
        }

        for node in self.identified_by(&text)? {
            let candidates = self.by_identifier(node)?;
            if !candidates.is_empty() {
                return Ok(best(candidates));
            }
        }
        if request.from.is_some() {
            return Ok(best(self.by_accession(&text, request)?));
        }

        // Most inputs are approved symbols, which nothing can beat.
        let mut candidates = self.by_names(self.with_symbol(&text)?, request)?;
        let is_unbeatable = |candidate: &Candidate| candidate.rank == Rank::default();
        if candidates.iter().any(is_unbeatable) {
            return Ok(best(candidates));
        }

        candidates = self.by_names(self.named(&text, usize::MAX)?, request)?;
        if text.contains(|letter: char| letter.is_ascii_digit()) {
            candidates.extend(self.by_accession(&text, request)?);
        }
        Ok(best(self.of_wanted_kinds(candidates, &request.to)?))
    }

    fn by_identifier(&self, node: TermId) -> Result<Vec<Candidate>> {
        let mut current = self.successors(node)?;
        let matched_by = if current.is_empty() {
            "identifier"
        } else {
            "replaced identifier"
        };
        if current.is_empty() {
            current.push(node);
        }

        let rank = Rank::of_identifier();
        let mut candidates = Vec::new();
        for node in current {
            for thing in self.things(node)? {
                candidates.extend(self.candidates_for(thing, matched_by, rank)?);
            }
        }
        Ok(candidates)
    }

    /// An accession is not a name, so human is not preferred: `22059` may be meant for the mouse.
    fn by_accession(&self, text: &str, request: &MapRequest) -> Result<Vec<Candidate>> {
        let mut candidates = Vec::new();
        for node in self.with_accession(text, request.from.as_deref())? {
            for candidate in self.by_identifier(node)? {
                if !is_excluded(self.taxon_of(&candidate.thing.members)?, request) {
                    candidates.push(candidate);
                }
            }
        }
        Ok(candidates)
    }

    fn by_names(
        &self,
        records: Vec<NamedRecord<'_>>,
        request: &MapRequest,
    ) -> Result<Vec<Candidate>> {
        let preferred = request.taxon.unwrap_or(HUMAN);

        let mut candidates = Vec::new();
        for named in self.without_other_species(records, preferred)? {
            self.lookup.control.check()?;
            let mut current = self.successors(named.record)?;
            if current.is_empty() {
                current.push(named.record);
            }

            for record in current {
                for thing in self.things_as(record, named.declared.category)? {
                    let taxon = self.taxon_of(&thing.members)?;
                    if is_excluded(taxon, request) {
                        continue;
                    }

                    let rank = self.rank_of(&named, taxon, preferred)?;
                    candidates.extend(self.candidates_for(thing, named.role.words(), rank)?);
                }
            }
        }
        Ok(candidates)
    }

    /// Thousands of species share a symbol such as `COX1`, and need not be looked at if the preferred one has it.
    fn without_other_species<'r>(
        &self,
        records: Vec<NamedRecord<'r>>,
        preferred: u32,
    ) -> Result<Vec<NamedRecord<'r>>> {
        if records.len() < 2 {
            return Ok(records);
        }

        let taxa = records.iter().map(|named| self.taxon_of(&[named.record]));
        let taxa: Vec<_> = taxa.collect::<Result<_>>()?;
        if !taxa.contains(&Some(preferred)) {
            return Ok(records);
        }

        let kept = records
            .into_iter()
            .zip(taxa)
            .filter(|(_, taxon)| taxon.is_none_or(|taxon| taxon == preferred));
        Ok(kept.map(|(named, _)| named).collect())
    }

    /// The thing itself; for a product, its genes if any are known.
    fn candidates_for(
        &self,
        thing: Thing,
        matched_by: &'static str,
        rank: Rank,
    ) -> Result<Vec<Candidate>> {
        let genes = match thing.kind() {
            Kind::Protein | Kind::Transcript => self.genes_of(&thing)?,
            _ => Vec::new(),
        };
        if genes.is_empty() {
            return Ok(vec![Candidate {
                thing,
                product: None,
                matched_by,
                rank,
            }]);
        }

        let candidate = |gene: Thing| Candidate {
            thing: gene,
            product: Some(thing.clone()),
            matched_by: "product",
            rank,
        };
        Ok(genes.into_iter().map(candidate).collect())
    }

    /// Whoever asks for a gene's identifiers does not mean the genus or the chemical of that name.
    fn of_wanted_kinds(
        &self,
        mut candidates: Vec<Candidate>,
        namespaces: &[String],
    ) -> Result<Vec<Candidate>> {
        let mut wanted = Vec::new();
        for candidate in &candidates {
            let targets = self.targets(&candidate.thing, None, namespaces)?;
            if targets.iter().any(|terms| !terms.is_empty()) {
                wanted.push(candidate.thing.kind());
            }
        }

        if !wanted.is_empty() {
            candidates.retain(|candidate| wanted.contains(&candidate.thing.kind()));
        }
        Ok(candidates)
    }
}

fn is_excluded(taxon: Option<u32>, request: &MapRequest) -> bool {
    taxon
        .zip(request.taxon)
        .is_some_and(|(taxon, wanted)| taxon != wanted)
}

fn best(mut candidates: Vec<Candidate>) -> Resolution {
    candidates.sort_by_key(|candidate| {
        (
            candidate.rank,
            candidate.thing.id,
            candidate.product.is_some(),
        )
    });
    let Some(first) = candidates.first() else {
        return Resolution::default();
    };

    let rank = first.rank;
    let matched_by = first.matched_by;
    candidates.retain(|candidate| candidate.rank == rank);
    candidates.dedup_by_key(|candidate| candidate.thing.id);
    Resolution {
        matched_by,
        candidates,
    }
}
