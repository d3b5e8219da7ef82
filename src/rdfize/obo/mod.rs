//! Any ontology in the OBO flat-file format.
//!
//! A file is a header and then stanzas, each a list of `tag: value {qualifiers}` clauses about one id:
//!
//! ```text
//! [Term]
//! id: GO:0005634
//! relationship: part_of GO:0005622 {cardinality="1"}
//! ```
//!
//! [`clause`] reads each line as a predicate and an object. [`statement`] decides from the qualifiers whether that
//! is asserted, and keeps them on an `owl:Axiom`. What is not understood stays text, under its tag.

mod chebi;
mod clause;
mod names;
mod statement;
mod xref;

use super::{Entity, Job, Outcome, Output, Result, Stance, Unconverted};
use crate::formats::obo::{Clause, Obo, Stanza};
use names::{NO_PREFIX, record, relation};
use statement::stance;

#[derive(Clone, Copy, PartialEq, Eq)]
enum StanzaKind {
    Term,
    Instance,
    Typedef,
}

/// What a stanza describes.
#[derive(Clone, Copy)]
struct Subject<'r, 'd> {
    entity: Entity<'r, 'd>,
    kind: StanzaKind,
    is_chebi: bool,
}

struct Ontology {
    /// The preferred prefixes of its own terms. The first names the ontology.
    prefixes: Vec<String>,
    /// False if nothing says which terms are its own, so that none can be called an import.
    knows_own_terms: bool,
}

pub fn convert(job: &Job<'_>) -> Result {
    let source = job.source();
    let preferred = |written: String| {
        job.registry()
            .prefix(&written)
            .map_or(written, |prefix| prefix.to_string())
    };
    let ontology = Ontology {
        prefixes: source.namespaces().into_iter().map(preferred).collect(),
        knows_own_terms: source.is_builtin || !source.mapping.namespaces.is_empty(),
    };

    let convert = |stanza: &Stanza<'_>, out: &Output<'_>| ontology.stanza(stanza, out);
    let mut pass = job.pass();
    for file in &source.provenance.files {
        pass = pass.file(&file.id, Obo, convert);
    }
    pass.run()
}

impl Ontology {
    fn acronym(&self) -> &str {
        &self.prefixes[0]
    }

    fn stanza(&self, stanza: &Stanza<'_>, out: &Output<'_>) -> Outcome {
        let ontology = out.unchecked("lsr", self.acronym()).a("owl:Ontology");
        let kind = match stanza.kind {
            "" => return header(stanza, ontology),
            "Term" => StanzaKind::Term,
            "Instance" => StanzaKind::Instance,
            "Typedef" => StanzaKind::Typedef,
            other => {
                return Err(Unconverted::reject(format_args!(
                    "[{other}] is not a kind of stanza"
                )));
            }
        };

        let mut ids = stanza.clauses.iter().filter(|clause| clause.tag == "id");
        let (Some(id), None) = (ids.next(), ids.next()) else {
            return Err(Unconverted::reject(format_args!(
                "a [{}] needs exactly one id",
                stanza.kind
            )));
        };
        let id = id.text();

        let is_chebi = self.acronym() == "chebi" || id.starts_with("CHEBI:");
        let entity = match kind {
            StanzaKind::Term => record(out, &id, NO_PREFIX)?.a("owl:Class"),
            StanzaKind::Instance => record(out, &id, NO_PREFIX)?.a("owl:NamedIndividual"),
            StanzaKind::Typedef => typedef(stanza, record(out, &id, "obo")?, &id, is_chebi),
        };
        match self.origin_of_import(out, &id) {
            Some(origin) => entity
                .link("rdfs:isDefinedBy", out.unchecked("lsr", origin))
                .link("imported-by", ontology),
            None => entity.link("rdfs:isDefinedBy", ontology),
        };

        let subject = Subject {
            entity,
            kind,
            is_chebi,
        };
        for clause in stanza.clauses {
            clause::convert(clause, subject);
        }

        if kind == StanzaKind::Term && is_root(stanza) {
            entity.subclass_of("Entity");
        }
        Ok(())
    }

    /// The other ontology that an id's prefix belongs to. One such as `edam.data` belongs to `edam`.
    fn origin_of_import<'d>(&self, out: &Output<'d>, id: &str) -> Option<&'d str> {
        let (written, local) = id.split_once(':')?;
        if !self.knows_own_terms
            || written.eq_ignore_ascii_case(self.acronym())
            || local.starts_with("//")
        {
            return None;
        }

        let prefix = out.registry().lookup(written)?.prefix();
        let root = prefix.split(['.', '_']).next().unwrap_or(prefix);
        let is_own = self.prefixes.iter().any(|own| own == prefix || own == root);
        if is_own { None } else { Some(prefix) }
    }
}

fn header(stanza: &Stanza<'_>, ontology: Entity<'_, '_>) -> Outcome {
    let out = ontology.output();
    out.not_a_record();

    for clause in stanza.clauses {
        ontology.text(out.term(clause.tag), clause.value);
    }

    let version = stanza.get("data-version").or(stanza.get("date"));
    out.version(version.map_or("", |clause| clause.value));
    Ok(())
}

/// A live term that has no parent, or only parents that hold under a condition.
fn is_root(stanza: &Stanza<'_>) -> bool {
    let is_parent =
        |clause: &Clause<'_>| clause.tag == "is_a" && stance(clause) == Stance::Asserted;
    let is_obsolete = |clause: &Clause<'_>| clause.tag == "is_obsolete" && clause.value == "true";
    !stanza
        .clauses
        .iter()
        .any(|clause| is_parent(clause) || is_obsolete(clause))
}

/// Terms are linked by the relation's name in `obo_vocabulary`, so the two are declared to be the same.
fn typedef<'r, 'd>(
    stanza: &Stanza<'_>,
    subject: Entity<'r, 'd>,
    id: &str,
    is_chebi: bool,
) -> Entity<'r, 'd> {
    let out = subject.output();
    let used_as = relation(out, id).a("owl:ObjectProperty");
    for parent in stanza.clauses.iter().filter(|clause| clause.tag == "is_a") {
        used_as.claim(
            stance(parent),
            "rdfs:subPropertyOf",
            relation(out, &parent.text()),
        );
    }

    if is_chebi && let Some(established) = chebi::relation(id) {
        subject.link(
            "owl:equivalentProperty",
            out.named(established).a("owl:ObjectProperty"),
        );
    }
    subject
        .a("owl:ObjectProperty")
        .link("owl:equivalentProperty", used_as)
}
