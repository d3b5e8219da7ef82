//! One RefSNP record: its history and its placements.

use super::{NOT_CLINICAL, Subset, annotation, classify, or_dash, placement, variant};
use crate::formats::json::Field;
use crate::rdfize::common::conditions::link_rs_number;
use crate::rdfize::common::copy::{boolean, copy, date, integer, text};
use crate::rdfize::{Entity, Outcome, Output};

/// What a record has in place of `primary_snapshot_data`, and the class that this gives it.
const STATES: [(&str, &str); 3] = [
    ("merged_snapshot_data", "Merged-Variant"),
    ("withdrawn_snapshot_data", "Withdrawn-Variant"),
    ("unsupported_snapshot_data", "Unsupported-Variant"),
];

pub fn record(record: Field<'_>, out: &Output<'_>, subset: Subset) -> Outcome {
    let node = variant(out, &record.get("refsnp_id").to_string())?;
    let data = record.get("primary_snapshot_data");
    let is_clinical = || {
        data.list("allele_annotations")
            .any(|allele| allele.list("clinical").next().is_some())
    };
    if subset == Subset::Clinical && !is_clinical() {
        return Err(NOT_CLINICAL);
    }

    out.version(record.text("last_update_build_id"));
    history(node, record);
    for id in record.list("mane_select_ids") {
        node.xref("mane-select", "refseq", id.as_text());
    }

    if !data.exists() {
        let state = STATES
            .into_iter()
            .find(|(snapshot, _)| record.get(snapshot).exists());
        node.a(state.map_or("Variant", |(_, class)| class));
        return Ok(());
    }

    classify(node, data.text("variant_type"));
    for field in data.list("placements_with_allele") {
        placements(node, field);
    }
    annotate_alleles(node, data);
    submissions(node, data);
    Ok(())
}

/// When the record was made, cited, merged or withdrawn.
fn history(node: Entity<'_, '_>, record: Field<'_>) {
    let out = node.output();
    copy(
        node,
        record,
        &[
            ("create_date", "create-date", date),
            ("last_update_date", "update-date", date),
            ("last_update_build_id", "dbsnp-build", integer),
            ("citations", "x-pubmed", annotation::pubmed),
            ("merged_snapshot_data.merged_into", "merged-into", rs_number),
            ("merged_snapshot_data.proxy_time", "merge-date", date),
            (
                "merged_snapshot_data.proxy_build_id",
                "merge-build",
                integer,
            ),
            (
                "withdrawn_snapshot_data.withdrawn_time",
                "withdrawal-date",
                date,
            ),
            ("primary_snapshot_data.anchor", "anchor", text),
        ],
    );

    for merge in record.list("dbsnp1_merges") {
        let old = out
            .entity("dbsnp", format_args!("rs{}", merge.get("merged_rsid")))
            .link("merged-into", node);
        copy(
            old,
            merge,
            &[
                ("revision", "merge-build", integer),
                ("merge_date", "merge-date", date),
            ],
        );
    }

    // How dbSNP moved submitted observations between its own records.
    record.get("present_obs_movements").ignore();
    record.get("lost_obs_movements").ignore();
}

/// The annotations run parallel to the alleles of the preferred top-level placement (PTLP).
fn annotate_alleles(node: Entity<'_, '_>, data: Field<'_>) {
    let preferred = data
        .list("placements_with_allele")
        .find(|field| field.get("is_ptlp").as_boolean() == Some(true));
    let mut alleles = preferred
        .into_iter()
        .flat_map(|field| field.list("alleles"));

    for field in data.list("allele_annotations") {
        let bases = alleles
            .next()
            .map(|allele| allele.get("allele.spdi.inserted_sequence"));
        match bases {
            Some(bases) if bases.exists() => annotation::allele(node, bases.as_text(), field),
            // No bases would read as a deletion.
            _ => {
                node.output().warn(
                    "the annotation of an allele that the record does not place is not converted",
                    node.to_string(),
                );
                field.ignore();
            }
        }
    }
}

fn submissions(node: Entity<'_, '_>, data: Field<'_>) {
    for support in data.list("support") {
        node.text("submission", support.get("id.value"))
            .text("submitter", support.get("submitter_handle"));
        for key in ["id.type", "revision_added", "create_date"] {
            support.get(key).ignore();
        }
    }
}

fn rs_number(node: Entity<'_, '_>, predicate: &str, number: Field<'_>) {
    link_rs_number(node, predicate, &number.to_string());
}

/// Where the alleles lie on one sequence.
fn placements(variant: Entity<'_, '_>, field: Field<'_>) {
    let out = variant.output();
    let about = field.get("placement_annot");
    let assemblies = || about.list("seq_id_traits_by_assembly");
    let assembly = assemblies()
        .next()
        .map_or("", |traits| traits.text("assembly_name"));

    let molecule = out.term(about.get("mol_type")).subclass_of("Moltype");
    if field.get("is_ptlp").as_boolean() == Some(true) {
        variant.link("mol-type", molecule);
    }

    for allele in field.list("alleles") {
        let spdi = allele.get("allele.spdi");
        variant.text("hgvs-name", allele.get("hgvs"));
        // A frameshift has no SPDI, and its HGVS name says all.
        allele.get("allele.frameshift").ignore();
        let Some(offset) = spdi.get("position").as_count() else {
            continue;
        };

        let node = placement(
            variant,
            assembly,
            spdi.text("seq_id"),
            offset.saturating_add(1),
        );
        let before = spdi.text("deleted_sequence");
        let after = spdi.text("inserted_sequence");
        node.text("reference-allele", or_dash(before))
            .text("hgvs-name", allele.get("hgvs"))
            .link("mol-type", molecule);
        if after != before {
            node.text("alternate-allele", or_dash(after));
        }

        copy(
            node,
            field,
            &[
                ("is_ptlp", "is-primary", boolean),
                ("placement_annot.seq_type", "sequence-type", text),
                (
                    "placement_annot.is_aln_opposite_orientation",
                    "is-reversed",
                    boolean,
                ),
                ("placement_annot.is_mismatch", "is-mismatch", boolean),
            ],
        );
        for traits in assemblies() {
            node.text("genome-build", traits.get("assembly_name"));
        }
    }

    // The rest describes the sequence, not the variant.
    field.get("seq_id").ignore();
    about.ignore();
}
