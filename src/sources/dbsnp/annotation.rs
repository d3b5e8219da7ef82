//! What a RefSNP record says of one allele: frequencies, clinical records, and effects on genes.

use super::{frequency, function_set, or_dash};
use crate::formats::json::Field;
use crate::rdfize::Entity;
use crate::rdfize::common::conditions::{is_placeholder, link_condition, link_variant};
use crate::rdfize::common::copy::{boolean, copy, date, integer, text};

pub fn allele(variant: Entity<'_, '_>, bases: &str, field: Field<'_>) {
    let bases = or_dash(bases);
    for study in field.list("frequency") {
        study_frequency(variant, bases, study);
    }
    for record in field.list("clinical") {
        clinical(variant, bases, record);
    }

    for assembly in field.list("assembly_annotation") {
        for gene in assembly.list("genes") {
            effects(variant, bases, gene);
        }
        assembly.get("seq_id").ignore();
        assembly.get("annotation_release").ignore();
    }

    // The record's `support` lists them too.
    field.get("submissions").ignore();
}

fn study_frequency(variant: Entity<'_, '_>, bases: &str, study: Field<'_>) {
    let row = format_args!(
        "{}|{}",
        study.get("study_version"),
        study.get("local_row_id")
    );
    let node = frequency(variant, study.text("study_name"), bases, row);
    copy(
        node,
        study,
        &[
            ("study_version", "study-version", integer),
            ("allele_count", "allele-count", integer),
            ("total_count", "total-count", integer),
        ],
    );

    if let Some(count) = study.get("allele_count").as_count()
        && let Some(total @ 1..) = study.get("total_count").as_count()
    {
        node.double("frequency", count as f64 / total as f64);
    }

    // The same allele, on the sequence that the study used.
    study.get("observation").ignore();
}

pub fn pubmed(node: Entity<'_, '_>, predicate: &str, pmid: Field<'_>) {
    node.xref(predicate, "pubmed", &pmid.to_string());
}

fn clinical(variant: Entity<'_, '_>, bases: &str, record: Field<'_>) {
    let out = variant.output();
    let accession = record.text("accession_version");
    let node = out
        .hashed(format_args!("{variant}|{bases}|{accession}"))
        .a("Clinical-Assertion")
        .label(accession);
    variant.link("clinical-assertion", node.text("allele", bases));

    node.xref(
        "x-clinvar.record",
        "clinvar.record",
        accession.split('.').next().unwrap_or_default(),
    );
    node.link(
        "x-clinvar",
        out.entity("clinvar", record.get("measure_set_id")),
    );

    copy(
        variant,
        record,
        &[("clinical_significances", "clinical-significance", text)],
    );
    copy(
        node,
        record,
        &[
            ("allele_id", "clinvar-allele-id", integer),
            ("clinical_significances", "clinical-significance", text),
            ("review_status", "review-status", text),
            ("origins", "origin", text),
            ("collection_method", "collection-method", text),
            ("citations", "x-pubmed", pubmed),
            ("create_date", "create-date", date),
            ("update_date", "update-date", date),
            ("last_evaluated_date", "last-evaluated", date),
        ],
    );
    record.get("refsnp_id").ignore();

    for name in record.list("disease_names").map(Field::as_text) {
        let predicate = if is_placeholder(name) {
            "condition-note"
        } else {
            "disease-name"
        };
        node.text(predicate, name);
    }

    for id in record.list("disease_ids") {
        link_condition(node, id.text("organization"), id.text("accession"));
    }
    for id in record.list("variant_identifiers") {
        link_variant(variant, id.text("organization"), id.text("accession"));
    }
    for id in record.list("gene_ids") {
        node.link("gene", out.entity("ncbigene", id));
    }
}

fn effects(variant: Entity<'_, '_>, bases: &str, gene: Field<'_>) {
    let id = gene.get("id").to_string();
    let symbol = gene.text("locus");
    let effect = |transcript: &str| {
        let node = function_set(variant, &id, symbol, format_args!("{transcript}|{bases}"))
            .text("allele", bases);
        consequences(node, gene);
        copy(
            node,
            gene,
            &[
                ("name", "gene-name", text),
                ("is_pseudo", "is-pseudogene", boolean),
                ("orientation", "orientation", text),
            ],
        )
    };

    if gene.list("rnas").next().is_none() {
        effect("");
    }
    for rna in gene.list("rnas") {
        let node = effect(rna.text("id")).xref("mrna", "refseq", rna.text("id"));
        transcript_effect(node, rna);
    }
}

fn transcript_effect(node: Entity<'_, '_>, rna: Field<'_>) {
    consequences(node, rna);
    consequences(node, rna.get("protein"));
    node.xref("protein", "refseq", rna.text("product_id"));
    node.text("hgvs-name", rna.get("hgvs"));

    let change = rna.get("protein.variant.spdi");
    node.text("residue", change.get("inserted_sequence"))
        .integer("position", change.get("position"));
    node.text("reference-residue", change.get("deleted_sequence"));
    // SPDI counts from 0, and the names of protein changes from 1.
    if let Some(offset) = change.get("position").as_count() {
        node.integer("residue-number", offset.saturating_add(1));
    }

    for key in ["transcript_change", "codon_aligned_transcript_change"] {
        node.text("reference-codon", rna.get(key).get("deleted_sequence"));
        node.text("codon", rna.get(key).get("inserted_sequence"));
        rna.get(key).ignore();
    }
    // The placements on the transcript and the protein hold the rest.
    rna.get("protein.variant").ignore();
}

fn consequences(node: Entity<'_, '_>, owner: Field<'_>) {
    for term in owner.list("sequence_ontology") {
        node.text("fxn-class", term.get("name"))
            .xref("x-so", "so", term.text("accession"));
    }
}
