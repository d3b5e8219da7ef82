//! The records that have a name or a bare accession.

use super::Biology;
use super::model::{NameRole, RecordModel};
use crate::lookup::Result;
use crate::registry::{Namespace, encode_identifier};
use crate::store::TermId;
use crate::store::term::escape;
use std::ops::Range;

/// One record that has the name.
pub struct NamedRecord<'a> {
    pub record: TermId,
    pub literal: TermId,
    pub role: NameRole,
    /// Whether the letters have the case in which they were asked for.
    pub is_as_written: bool,
    pub(super) declared: &'a RecordModel,
}

/// Lower is better, field by field.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    is_other_species: bool,
    strength: Strength,
    /// These two tell only symbols apart.
    is_second_hand: bool,
    is_other_case: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    #[default]
    Symbol,
    Identifier,
    OtherName(NameRole),
}

impl Rank {
    pub(super) fn of_identifier() -> Self {
        Self {
            strength: Strength::Identifier,
            ..Self::default()
        }
    }
}

impl<'a> Biology<'a> {
    /// `taxon` is the record's own. A gene of no known species is not taken for the preferred one.
    pub(super) fn rank_of(
        &self,
        named: &NamedRecord<'_>,
        taxon: Option<u32>,
        preferred: u32,
    ) -> Result<Rank> {
        let role = if self.is_withdrawn(named.record)? {
            NameRole::WithdrawnSymbol
        } else {
            named.role
        };
        let is_symbol = role == NameRole::Symbol;
        let is_gene = named.declared.category.kind().is_gene_or_product();

        Ok(Rank {
            is_other_species: taxon.map_or(is_gene, |taxon| taxon != preferred),
            strength: if is_symbol {
                Strength::Symbol
            } else {
                Strength::OtherName(role)
            },
            is_second_hand: is_symbol && !named.declared.is_authority && taxon == Some(preferred),
            is_other_case: is_symbol && !named.is_as_written,
        })
    }

    /// In any case of its letters. Of the records that have it in one way, at most `most` are looked at.
    pub fn named(&self, text: &str, most: usize) -> Result<Vec<NamedRecord<'a>>> {
        let as_written = self.literals_equal_to(text)?;

        let mut found = Vec::new();
        for spelling in self.lookup.literals_starting(text)? {
            let is_as_written = spelling.exact == as_written;
            self.add_named(
                spelling.exact,
                is_as_written,
                NameRole::WithdrawnSymbol,
                most,
                &mut found,
            )?;
        }
        Ok(found)
    }

    /// In just this case, which is much quicker to look up.
    pub(super) fn with_symbol(&self, text: &str) -> Result<Vec<NamedRecord<'a>>> {
        let mut found = Vec::new();
        self.add_named(
            self.literals_equal_to(text)?,
            true,
            NameRole::Symbol,
            usize::MAX,
            &mut found,
        )?;
        Ok(found)
    }

    /// In any language or datatype.
    fn literals_equal_to(&self, text: &str) -> Result<Range<TermId>> {
        let mut stored = b"\"".to_vec();
        escape(text, &mut stored);
        stored.push(b'"');
        Ok(self.lookup.segment.terms.starting_with(&stored)?)
    }

    fn add_named(
        &self,
        literals: Range<TermId>,
        is_as_written: bool,
        weakest: NameRole,
        most: usize,
        found: &mut Vec<NamedRecord<'a>>,
    ) -> Result<()> {
        for literal in self.lookup.segment.terms.ids(literals) {
            let literal = literal?;
            for declared in &self.model.records {
                for &(role, ref path) in declared.names.iter().filter(|(role, _)| *role <= weakest)
                {
                    for record in self.follow_back(path, literal)?.into_iter().take(most) {
                        if self.is_record(declared, record)? {
                            found.push(NamedRecord {
                                record,
                                literal,
                                role,
                                is_as_written,
                                declared,
                            });
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// The resources that an identifier with its prefix, or an IRI, stands for. A version at its end does not count.
    pub(super) fn identified_by(&self, text: &str) -> Result<Vec<TermId>> {
        if !text.contains([':', '_']) {
            return Ok(Vec::new());
        }

        let mut found = self.lookup.resources_for(text)?;
        if let Some(unversioned) = without_version(text) {
            found.extend(self.lookup.resources_for(unversioned)?);
        }
        Ok(found)
    }

    /// The resources that have this accession, in one namespace or in any whose pattern it fits.
    pub(super) fn with_accession(&self, text: &str, only_in: Option<&str>) -> Result<Vec<TermId>> {
        let bare = without_version(text).unwrap_or(text);
        let mut spellings = vec![
            bare.to_owned(),
            bare.to_uppercase(),
            bare.to_lowercase(),
            text.to_owned(),
        ];
        spellings.sort();
        spellings.dedup();

        let mut found = Vec::new();
        for (prefix, namespace) in self.accession_namespaces() {
            if only_in.is_some_and(|wanted| wanted != *prefix) {
                continue;
            }

            let fits = |spelling: &&String| {
                namespace.is_none_or(|known| known.matches(spelling) != Some(false))
            };
            for spelling in spellings.iter().filter(fits) {
                let mut stored = format!("<{}{prefix}:", self.lookup.base).into_bytes();
                encode_identifier(spelling, &mut stored);
                stored.push(b'>');
                found.extend(self.lookup.segment.terms.find_stored(&stored)?);
            }
        }
        Ok(found)
    }

    fn accession_namespaces(&self) -> &[(&'a str, Option<&'a Namespace>)] {
        self.accession_namespaces.get_or_init(|| {
            let registry = &self.lookup.workspace.registry;
            let prefixes = self
                .model
                .namespaces
                .iter()
                .map(|(_, prefix)| prefix.as_str());
            prefixes
                .filter(|prefix| !prefix.ends_with("_vocabulary") && !prefix.ends_with("_resource"))
                .map(|prefix| (prefix, registry.lookup(prefix)))
                .collect()
        })
    }
}

/// `ENSG00000146648` for `ENSG00000146648.21`. A number such as `7157.5` has no version.
fn without_version(text: &str) -> Option<&str> {
    let (accession, version) = text.rsplit_once('.')?;
    let local = accession.rsplit(':').next()?;

    let is_version = !version.is_empty() && version.bytes().all(|byte| byte.is_ascii_digit());
    let is_accession = local.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && local.ends_with(|letter: char| letter.is_ascii_digit());
    (is_version && is_accession).then_some(accession)
}
