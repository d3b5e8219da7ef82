//! The two files in the GO annotation format.

use crate::formats::Row;
use crate::rdfize::common::gaf::Annotation;
use crate::rdfize::common::gene_ontology::{Aspect, evidence};
use crate::rdfize::common::legacy_keys::{NodeKey, SharedKeys};
use crate::rdfize::{Entity, Outcome, Output, Stance};

pub fn go_key(annotation: &Annotation<'_>) -> NodeKey {
    let Annotation {
        id,
        term,
        evidence_code,
        ..
    } = annotation;
    let stance = stance_word(annotation.qualifier.stance()).to_lowercase();
    NodeKey {
        legacy: format!("{stance}{id}GO:{term}{evidence_code}"),
        whole: annotation.claim(),
    }
}

/// What a label says first of an association that is not asserted.
fn stance_word(stance: Stance) -> &'static str {
    match stance {
        Stance::Asserted => "",
        Stance::Negated => "Negative ",
        _ => "Uncertain ",
    }
}

fn class<'r, 'd>(out: &'r Output<'d>, stance: Stance, asserted: &str) -> Entity<'r, 'd> {
    out.term(format_args!(
        "{}{asserted}",
        stance_word(stance).replace(' ', "-")
    ))
}

pub fn with_go_term(row: &Row<'_>, shared: &SharedKeys, out: &Output<'_>) -> Outcome {
    let annotation = Annotation::read(row, "GO:")?;
    let Annotation { id, term, .. } = annotation;
    let stance = annotation.qualifier.stance();

    let association = shared
        .node(out, &go_key(&annotation))
        .a(class(out, stance, "Gene-GO-Association"))
        .label(format_args!(
            "{id} GO:{term} {}association",
            stance_word(stance).to_lowercase()
        ))
        .claim(stance, "x-go", out.entity("go", term))
        .text("go-category", Aspect::parse(row.get("aspect"))?.word());
    describe(&annotation, association);
    Ok(())
}

pub fn with_phenotype(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let annotation = Annotation::read(row, "WBPhenotype:")?;
    let Annotation { id, term, .. } = annotation;
    let gene = annotation.subject(out);
    let phenotype = out.entity("wbphenotype", term);
    let stance = annotation.qualifier.stance();
    let qualification = stance_word(stance);

    let association = annotation
        .node(out)
        .a(class(out, stance, "Gene-Phenotype-Association"));
    association.link("phenotype", phenotype).label(format_args!(
        "{qualification}gene-phenotype association between {id} and WBPhenotype:{term} under condition {}",
        row.get("with")
    ));
    if stance == Stance::Negated {
        deny(association, gene, "has-associated-phenotype", phenotype);
    }

    perturbations(&annotation, gene, association);
    describe(&annotation, association);
    Ok(())
}

/// The variants and RNAi experiments in which the phenotype was looked for.
fn perturbations<'r, 'd>(
    annotation: &Annotation<'_>,
    gene: Entity<'r, 'd>,
    association: Entity<'r, 'd>,
) {
    let out = association.output();
    let Annotation { row, id, term, .. } = annotation;
    let qualification = stance_word(annotation.qualifier.stance());

    // Where there is no paper, the variant stands in its column.
    let lists = row.list("with", "|").chain(row.list("references", "|"));
    for cause in lists.flat_map(|list| list.split(',')) {
        if cause.contains(":WBVar") {
            let variant = out
                .curie(cause)
                .a("Gene-Variant")
                .label(format_args!("Variant of {id}"));
            association.link("associated-gene-variant", variant);
        } else if cause.contains(":WBRNAi") {
            let rnai = out
                .curie(cause)
                .a("RNAi")
                .label(format_args!("RNAi {cause}"));
            let experiment = out
                .hashed(format_args!("{qualification}{id}\t{term}\t{cause}"))
                .a("RNAi-Knockdown-Experiment")
                .label(format_args!(
                    "{qualification}RNAi knockdown experiment between gene {id} and phenotype WBPhenotype:{term}"
                ))
                .link("target-gene", gene)
                .link("rnai", rnai);
            association.link("associated-rnai-knockdown-experiment", experiment);
        }
    }
}

/// Makes `assertion` say that a statement is false.
pub fn deny<'r, 'd>(
    assertion: Entity<'r, 'd>,
    subject: Entity<'r, 'd>,
    predicate: &str,
    object: Entity<'r, 'd>,
) {
    assertion
        .a("owl:NegativeObjectPropertyAssertion")
        .link("owl:sourceIndividual", subject)
        .link("owl:assertionProperty", assertion.output().named(predicate))
        .link("owl:targetIndividual", object);
}

fn describe(annotation: &Annotation<'_>, association: Entity<'_, '_>) {
    let out = association.output();
    let gene = annotation
        .subject(out)
        .text("name", annotation.row.get("name"));
    association
        .link("gene", gene)
        .link("x-taxonomy", out.entity("taxonomy", annotation.taxon))
        .link("evidence_type", evidence(out, annotation.evidence_code));

    for reference in annotation.row.list("references", "|") {
        if reference.contains(":WBPaper") {
            association.link("publication", out.curie(reference).a("Publication"));
        }
    }

    annotation.cite(association, "x-pubmed", "reference");
    annotation.describe(association, "wormbase_vocabulary");
    annotation.describe_subject(gene);
}
