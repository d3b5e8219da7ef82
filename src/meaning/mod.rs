//! `[meaning]` in a source's mapping: what its vocabulary means to a biologist.
//!
//! A declaration changes no quad. It is read when a question is asked, so it also holds for releases made before it.

pub mod biolink;
mod path;

pub use biolink::{Category, Kind, Predicate};
pub use path::{Path, Step, Value};

use crate::formats::{FormatError, TomlFile};
use serde::Deserialize;
use std::collections::BTreeMap;

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Meaning {
    /// The source's name in Biolink's registry of information resources, such as `infores:hgnc`.
    pub knowledge_source: Option<String>,
    /// The prefix in KGX of each namespace that Biolink lacks.
    pub prefixes: BTreeMap<String, String>,
    pub records: Vec<Records>,
    pub associations: Vec<Association>,
    /// Whether its own terms are in `obo_vocabulary:`.
    #[serde(skip)]
    pub is_obo: bool,
}

/// The records of one category. Every path starts at the record.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Records {
    pub category: Category,
    #[serde(default)]
    pub namespace: Vec<String>,
    #[serde(default)]
    pub class: Vec<String>,
    #[serde(default, rename = "where")]
    pub required: Vec<Path>,
    /// Whether the source is the one that names these things.
    #[serde(default)]
    pub authority: bool,

    /// The species of all of them.
    pub taxon: Option<u32>,
    #[serde(default)]
    pub species: Vec<Path>,

    #[serde(default)]
    pub symbol: Vec<Path>,
    #[serde(default)]
    pub previous_symbol: Vec<Path>,
    #[serde(default)]
    pub name: Vec<Path>,
    #[serde(default)]
    pub alias: Vec<Path>,
    #[serde(default)]
    pub withdrawn_symbol: Vec<Path>,
    #[serde(default)]
    pub summary: Vec<Path>,

    #[serde(default)]
    pub same_as: Vec<Path>,
    #[serde(default)]
    pub product: Vec<Path>,
    #[serde(default)]
    pub transcript: Vec<Path>,
    #[serde(default)]
    pub product_of: Vec<Path>,
    #[serde(default)]
    pub replaces: Vec<Path>,
    #[serde(default)]
    pub is_a: Vec<Path>,
    #[serde(default)]
    pub part_of: Vec<Path>,
}

/// Statements that link two things. Every path starts at the node that makes the statement, which may be one of its ends.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Association {
    #[serde(default)]
    pub class: Vec<String>,
    #[serde(default, rename = "where")]
    pub required: Vec<Path>,
    #[serde(default)]
    pub unless: Vec<Path>,

    #[serde(default)]
    pub subject: Path,
    #[serde(default)]
    pub object: Path,
    /// Of the subject, and of the object.
    pub categories: [Category; 2],
    pub predicate: Predicate,
    /// Text that names a more exact predicate.
    #[serde(default)]
    pub predicate_from: Vec<Path>,

    #[serde(default)]
    pub negated: Vec<Path>,
    /// What limits a negation to some cases, such as one sex.
    #[serde(default)]
    pub narrowed: Vec<Path>,
    #[serde(default)]
    pub refuted: Vec<Path>,
    #[serde(default)]
    pub uncertain: Vec<Path>,

    #[serde(default)]
    pub evidence: Vec<Path>,
    /// The evidence of every row, where the data has none.
    pub evidence_note: Option<String>,
    #[serde(default)]
    pub publications: Vec<Path>,
    #[serde(default)]
    pub columns: BTreeMap<String, Path>,
}

impl Meaning {
    /// `None` if the mapping declares none. Its other keys are not checked.
    pub fn of(mapping: &TomlFile) -> Result<Option<Self>, FormatError> {
        #[derive(Deserialize)]
        struct Mapping {
            format: Option<String>,
            meaning: Option<Meaning>,
        }

        let Mapping { format, meaning } = mapping.parse()?;
        let Some(mut meaning) = meaning else {
            return Ok(None);
        };

        if format.as_deref() == Some("obo") {
            meaning.is_obo = true;
            meaning.records.iter_mut().for_each(Records::add_obo_tags);
        }

        match meaning.fault() {
            Some(cause) => Err(mapping.error(mapping.text.find("[meaning").unwrap_or(0), cause)),
            None => Ok(Some(meaning)),
        }
    }

    fn fault(&self) -> Option<String> {
        let is_unbounded =
            |records: &Records| records.class.is_empty() && records.required.is_empty();
        if let Some(index) = self.records.iter().position(is_unbounded) {
            let number = index + 1;
            return Some(format!(
                "[[meaning.records]] number {number} needs `class` or `where`"
            ));
        }

        let has_no_end = |association: &Association| {
            association.subject.steps.is_empty() && association.object.steps.is_empty()
        };
        let number = self.associations.iter().position(has_no_end)? + 1;
        Some(format!(
            "[[meaning.associations]] number {number} needs `subject` or `object`"
        ))
    }
}

impl Records {
    /// What the tags of an OBO file mean is the same in every ontology.
    fn add_obo_tags(&mut self) {
        if self.class.is_empty() {
            self.class.push("owl:Class".into());
        }

        self.name.push(Path::by("dct:title"));
        self.alias.push(Path::by("exact_synonym"));
        self.summary.push(Path::by("dct:description"));
        self.is_a.push(Path::by("rdfs:subClassOf"));
        self.replaces.push(Path::against("dct:isReplacedBy"));
        // An `alt_id`.
        self.replaces.push(Path::against("rdfs:seeAlso"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault_of(text: &str) -> String {
        let file = TomlFile {
            name: "lab.toml".into(),
            text: text.into(),
        };
        Meaning::of(&file).err().unwrap().to_string()
    }

    #[test]
    fn a_mistake_is_reported_with_its_line() {
        let records = "[[meaning.records]]\ncategory = \"Gene\"\n";
        for (rest, line, cause) in [
            ("", 1, "needs `class` or `where`"),
            ("symbols = []", 3, "did you mean `symbol`?"),
            ("class = [\"A\"]\nsymbol = [\"a[b\"]", 4, "is not closed"),
        ] {
            let fault = fault_of(&format!("{records}{rest}"));
            assert!(
                fault.contains(cause) && fault.contains(&line.to_string()),
                "{fault}"
            );
        }

        let fault = fault_of("[[meaning.associations]]\npredicate = \"has_phenotipe\"");
        assert!(fault.contains("did you mean `has_phenotype`?"), "{fault}");
    }
}
