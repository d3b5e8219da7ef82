//! The Ascomycete Phenotype Ontology, whose terms SGD's files give by name.

use crate::formats::obo::Obo;
use crate::rdfize::{Entity, Job, Result};
use std::collections::HashMap;

/// Identifiers by branch of the ontology and lower-case name.
pub struct Apo(HashMap<(String, String), String>);

impl Apo {
    pub fn read(job: &Job<'_>) -> Result<Self> {
        let mut ids = HashMap::new();
        job.scan("apo", &Obo, |stanza| {
            if stanza.get("is_obsolete").is_some() {
                return;
            }
            let Some(id) = stanza.get("id") else { return };
            let Some(branch) = stanza.get("namespace") else {
                return;
            };
            let Some(name) = stanza.get("name") else {
                return;
            };

            let key = |name: &str| (branch.value.to_owned(), name.to_lowercase());
            ids.insert(key(&name.text()), id.value.to_owned());

            // A synonym never displaces another term's name.
            for clause in stanza.clauses {
                if clause.tag == "synonym"
                    && let Some(synonym) = exact_synonym(clause.value)
                {
                    ids.entry(key(synonym))
                        .or_insert_with(|| id.value.to_owned());
                }
            }
        })?;

        if ids.is_empty() && (job.has("interaction") || job.has("phenotype")) {
            job.notice(
                "without apo.obo, methods and phenotypes are written as text, not as links".into(),
            );
        }
        Ok(Self(ids))
    }

    /// Links to the term of that name. Where there is none, the name is kept under `<predicate>-name`.
    pub fn link(&self, subject: Entity<'_, '_>, predicate: &str, branch: &str, name: &str) {
        let out = subject.output();
        let name = name.trim();

        if let Some(id) = self.0.get(&(branch.to_owned(), name.to_lowercase())) {
            subject.link(predicate, out.curie(id));
        } else if !name.is_empty() {
            subject.text(out.term(format_args!("{predicate}-name")), name);
            if !self.0.is_empty() {
                out.warn("a name is not in apo.obo", name);
            }
        }
    }

    /// Links a phenotype, written `observable` or `observable: qualifier`.
    pub fn link_phenotype(&self, subject: Entity<'_, '_>, predicate: &str, phenotype: &str) {
        let (observable, qualifier) = phenotype.rsplit_once(':').unwrap_or((phenotype, ""));
        self.link(subject, predicate, "observable", observable);
        self.link(subject, "qualifier", "qualifier", qualifier);
    }
}

/// The text of `"text" EXACT []`.
fn exact_synonym(value: &str) -> Option<&str> {
    let (text, _) = value.strip_prefix('"')?.split_once("\" EXACT")?;
    Some(text)
}
