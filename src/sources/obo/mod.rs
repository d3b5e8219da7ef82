//! Any ontology in the OBO flat-file format.

mod clause;

use super::{Job, Result};
use crate::formats::obo::{Obo, Stanza};
use crate::model::{Entity, Outcome, Output, Unconverted};
use clause::{relation, term};

pub fn convert(job: &Job<'_>) -> Result {
    let source = job.source();
    let namespace = source.namespaces().swap_remove(0);
    let acronym = job.registry().prefix(&namespace).map_or(namespace, |prefix| prefix.to_string());
    let convert = |stanza: &Stanza<'_>, out: &Output<'_>| self::stanza(stanza, out.entity("lsr", &acronym));
    source.provenance.files.iter().fold(job.pass(), |pass, file| pass.file(&file.id, Obo, convert)).run()
}

fn stanza(stanza: &Stanza<'_>, ontology: Entity<'_, '_>) -> Outcome {
    let out = ontology.output();
    ontology.a("owl:Ontology");
    if stanza.kind.is_empty() {
        out.not_a_record();
        for clause in stanza.clauses {
            ontology.text(out.term(clause.tag), clause.value);
        }
        out.version(stanza.get("data-version").or(stanza.get("date")).map_or("", |clause| clause.value));
        return Ok(());
    }
    let mut ids = stanza.clauses.iter().filter(|clause| clause.tag == "id");
    let id = match (ids.next(), ids.next()) {
        (Some(id), None) => id.text(),
        _ => return Err(Unconverted::reject(format_args!("a [{}] needs exactly one id", stanza.kind))),
    };
    let own = |default_prefix| match id.split_once(':') {
        Some((_, rest)) if rest.starts_with("//") => Ok(term(out, &id)),
        Some((prefix, local)) => out.record(prefix, local),
        None => out.record(default_prefix, &id),
    };
    let subject = match stanza.kind {
        "Term" => own("unspecified")?.a("owl:Class"),
        "Instance" => own("unspecified")?.a("owl:NamedIndividual"),
        "Typedef" => typedef(stanza, own("obo")?, relation(out, &id)),
        other => return Err(Unconverted::reject(format_args!("[{other}] is not a kind of stanza"))),
    };
    subject.link("rdfs:isDefinedBy", ontology);
    for clause in stanza.clauses {
        clause::convert(stanza.kind, clause, subject);
    }
    let is_obsolete = stanza.get("is_obsolete").is_some_and(|clause| clause.value == "true");
    if stanza.kind == "Term" && !is_obsolete && stanza.get("is_a").is_none() {
        subject.subclass_of("Entity");
    }
    Ok(())
}

/// Terms are linked by the relation's name in `obo_vocabulary`, so the two are declared to be the same.
fn typedef<'r, 'd>(stanza: &Stanza<'_>, subject: Entity<'r, 'd>, used_as: Entity<'r, 'd>) -> Entity<'r, 'd> {
    for parent in stanza.clauses.iter().filter(|clause| clause.tag == "is_a") {
        used_as.link("rdfs:subPropertyOf", relation(subject.output(), &parent.text()));
    }
    subject.a("owl:ObjectProperty").link("owl:equivalentProperty", used_as.a("owl:ObjectProperty"))
}
