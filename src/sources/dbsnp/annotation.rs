//! What a RefSNP record says of one allele: frequencies, clinical records, and effects on genes.

use super::{frequency, function_set, or_dash};
use crate::formats::json::Field;
use crate::rdfize::Entity;
use crate::rdfize::common::conditions::{is_placeholder, link_condition, link_variant};
use crate::rdfize::common::copy::{boolean, copy, date, integer, text};

pub fn allele(variant: Entity<'_, '_>, bases: &str, field: Field<'_>) {
    let bases = or_dash(bases);
    for study in field.list("frequency") {
        let row = format_args!(
            "{}|{}",
            study.get("study_version"),
            study.get("local_row_id")
        );
        let node = copy(
            frequency(variant, study.text("study_name"), bases, row),
            study,
            &[
                ("study_version", "study-version", integer),
                ("allele_count", "allele-count", integer),
                ("total_count", "total-count", integer),
            ],
        );
        if let (Some(count), Some(total @ 1..)) = (
            study.get("allele_count").as_count(),
            study.get("total_count").as_count(),
        ) {
            node.double("frequency", count as f64 / total as f64);
        }
        // The same allele, on the sequence that the study used.
        study.get("observation").ignore();
    }
    field
        .list("clinical")
        .for_each(|record| clinical(variant, bases, record));
    for assembly in field.list("assembly_annotation") {
        assembly
            .list("genes")
            .for_each(|gene| effects(variant, bases, gene));
        ["seq_id", "annotation_release"]
            .iter()
            .for_each(|key| assembly.get(key).ignore());
    }
    // The record's `support` lists them too.
    field.get("submissions").ignore();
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
        node.text(
            if is_placeholder(name) {
                "condition-note"
            } else {
                "disease-name"
            },
            name,
        );
    }
    for id in record.list("disease_ids") {
        link_condition(node, id.text("organization"), id.text("accession"));
    }
    for id in record.list("variant_identifiers") {
        link_variant(variant, id.text("organization"), id.text("accession"));
    }
    record.list("gene_ids").fold(node, |node, id| {
        node.link("gene", out.entity("ncbigene", id))
    });
}

fn effects(variant: Entity<'_, '_>, bases: &str, gene: Field<'_>) {
    let id = gene.get("id").to_string();
    let symbol = gene.text("locus");
    let effect = |transcript: &str| {
        let node = function_set(variant, &id, symbol, format_args!("{transcript}|{bases}"))
            .text("allele", bases);
        copy(
            consequences(node, gene),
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
        consequences(consequences(node, rna), rna.get("protein")).xref(
            "protein",
            "refseq",
            rna.text("product_id"),
        );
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
}

fn consequences<'r, 'd>(node: Entity<'r, 'd>, owner: Field<'_>) -> Entity<'r, 'd> {
    let terms = owner.list("sequence_ontology");
    terms.fold(node, |node, term| {
        node.text("fxn-class", term.get("name"))
            .xref("x-so", "so", term.text("accession"))
    })
}
