//! What a clause says about its subject, and what its qualifiers make of that.

use super::names::{last_segment, lower, relation, term};
use super::xref::source_of;
use crate::formats::obo::{self, Clause};
use crate::rdfize::{Entity, Stance};
use std::borrow::Cow;

pub struct Statement<'r, 'd, 'c> {
    pub predicate: Entity<'r, 'd>,
    pub object: Entity<'r, 'd>,
    /// A second predicate, which existing queries use for the same thing.
    pub established: Option<&'static str>,
    /// Where the statement comes from, as a list in square brackets.
    pub sources: &'c str,
    pub description: Cow<'c, str>,
}

impl<'r, 'd> Statement<'r, 'd, '_> {
    pub fn new(predicate: Entity<'r, 'd>, object: Entity<'r, 'd>) -> Self {
        Self {
            predicate,
            object,
            established: None,
            sources: "",
            description: "".into(),
        }
    }

    pub fn write(&self, clause: &Clause<'_>, subject: Entity<'r, 'd>) {
        let stance = stance(clause);
        subject.claim(stance, self.predicate, self.object);
        if let Some(predicate) = self.established {
            subject.claim(stance, predicate, self.object);
        }

        let has_sources = obo::list(self.sources).next().is_some();
        if clause.has_qualifiers() || has_sources || !self.description.is_empty() {
            self.annotate(clause, subject, stance);
        }
    }

    /// Qualifiers, a synonym's sources and a cross-reference's description go on an `owl:Axiom`, as in OWL.
    fn annotate(&self, clause: &Clause<'_>, subject: Entity<'r, 'd>, stance: Stance) {
        let out = subject.output();
        let Clause { tag, value, .. } = clause;
        // One link may hold under several conditions, and each is a statement of its own.
        let axiom = match stance {
            Stance::Asserted => out.hashed(format_args!("{subject} {tag}: {value}")),
            _ => out.node(&[&subject, tag, value, &clause.written_qualifiers()]),
        };

        axiom
            .a("owl:Axiom")
            .link("owl:annotatedSource", subject)
            .link(
                "owl:annotatedProperty",
                out.predicate(stance, self.predicate),
            )
            .link("owl:annotatedTarget", self.object)
            .text("description", &self.description);
        for source in obo::list(self.sources) {
            axiom.link("source", source_of(out, source));
        }

        for (key, value) in clause.qualifiers() {
            axiom.text(out.term(lower(last_segment(key))), &value);
            match key {
                "gci_relation" => _ = axiom.link("condition-relation", relation(out, &value)),
                "gci_filler" => _ = axiom.link("condition-filler", term(out, &value)),
                _ => {}
            }
        }
    }
}

/// Whether a clause holds as it stands. A plain link means "every one has some", and qualifiers can take that back.
#[inline]
pub fn stance(clause: &Clause<'_>) -> Stance {
    if clause.has_qualifiers() {
        qualified_stance(clause)
    } else {
        Stance::Asserted
    }
}

fn qualified_stance(clause: &Clause<'_>) -> Stance {
    let mut is_conditional = false;
    let mut has_none = false;
    let mut has_some = false;
    let mut is_restricted = false;

    for (key, value) in clause.qualifiers() {
        let count = || value.trim().parse::<u64>().ok();
        match key {
            "gci_relation" | "gci_filler" => is_conditional = true,
            "cardinality" | "minCardinality" | "maxCardinality" => {
                is_restricted = true;
                has_none |= key != "minCardinality" && count() == Some(0);
                has_some |= key != "maxCardinality" && count().is_some_and(|count| count > 0);
            }
            "all_only" => is_restricted |= value == "true",
            "all_some" => has_some |= value == "true",
            _ => {}
        }
    }

    match (is_conditional, has_none) {
        // Having none under a condition is neither a denial nor a link under that condition.
        (true, true) => Stance::Uncertain,
        (false, true) => Stance::Negated,
        // "At most two" and "only" allow for none.
        _ if is_restricted && !has_some => Stance::Uncertain,
        (true, false) => Stance::Conditional,
        (false, false) => Stance::Asserted,
    }
}
