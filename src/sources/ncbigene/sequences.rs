//! A gene's sequences.

use super::location::{SharedBases, region};
use crate::formats::Row;
use crate::rdfize::common::identifiers::pdb_chain;
use crate::rdfize::{Entity, Outcome, Output, Stance};

/// RefSeq's statuses, and whether a record that has one still stands.
const STATUSES: [(&str, Stance); 10] = [
    ("NA", Stance::Asserted),
    ("MODEL", Stance::Asserted),
    ("PROVISIONAL", Stance::Asserted),
    ("VALIDATED", Stance::Asserted),
    ("REVIEWED", Stance::Asserted),
    ("PREDICTED", Stance::Asserted),
    ("INFERRED", Stance::Asserted),
    ("PIPELINE", Stance::Asserted),
    ("WGS", Stance::Asserted),
    ("SUPPRESSED", Stance::Withdrawn),
];

pub fn ensembl(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    let out = gene.output();
    let [
        _,
        _,
        ensembl_gene,
        rna,
        ensembl_rna,
        product,
        ensembl_protein,
    ] = row.first();

    // Ensembl keeps the identifiers of the annotations that it imports, so they fit no pattern.
    for (predicate, id) in [
        ("x-ensembl.gene", ensembl_gene),
        ("x-ensembl.rna", ensembl_rna),
        ("x-ensembl.protein", ensembl_protein),
    ] {
        let record = out.unchecked("ensembl", id);
        gene.link(predicate, record)
            .link(predicate, record.respelt());
    }

    gene.cross_link("rna-accession.version", out.sequence(rna))
        .cross_link("protein-accession", protein(out, product));
    Ok(())
}

pub fn accessions(row: &Row<'_>, gene: Entity<'_, '_>, shared: &SharedBases) -> Outcome {
    let out = gene.output();
    let [
        _,
        id,
        status,
        rna,
        rna_gi,
        product,
        product_gi,
        genomic,
        genomic_gi,
        ..,
        peptide,
        peptide_gi,
    ] = row.first::<15>();
    let stance = match status {
        "" => Stance::Asserted,
        _ => out
            .choose("status", status, &STATUSES)
            .unwrap_or(Stance::Uncertain),
    };

    // The status is that of the row's transcript and protein, and not of the chromosome that they are placed on.
    let products = [
        (
            "rna-nucleotide-accession.version",
            nucleotide(out, rna),
            "rna-nucleotide-gi",
            rna_gi,
        ),
        (
            "protein-accession.version",
            protein(out, product),
            "protein-gi",
            product_gi,
        ),
        (
            "mature-peptide-accession.version",
            protein(out, peptide),
            "mature-peptide-gi",
            peptide_gi,
        ),
    ];
    for (predicate, sequence, gi_predicate, gi) in products {
        link_sequence(gene, stance, predicate, sequence.text("status", status));
        gene.claim(stance, gi_predicate, out.entity("gi", gi));
    }

    let has_product = !rna.is_empty() || !product.is_empty() || !peptide.is_empty();
    let genomic_stance = if has_product {
        Stance::Asserted
    } else {
        stance
    };

    let reference = nucleotide(out, genomic);
    link_sequence(
        gene,
        genomic_stance,
        "genomic-nucleotide-accession.version",
        reference,
    );
    let gi = out.entity("gi", genomic_gi);
    gene.claim(genomic_stance, "genomic-nucleotide-gi", gi);
    let location = region(row, gene, reference, shared)?;
    gene.claim(genomic_stance, "faldo:location", location);

    // A chromosome has many genes, so a status that is no product's gets a node for the gene on that sequence.
    if !has_product && !status.is_empty() && !genomic.is_empty() {
        let annotation = out
            .resource(format_args!("{id}_{genomic}"))
            .a("Genomic-Annotation")
            .label(format_args!("annotation of {gene} on {genomic}"))
            .link("sequence", reference)
            .text("status", status);
        gene.link("genomic-annotation", annotation);
    }
    Ok(())
}

/// Only a sequence that stands is linked at the spelling where sources meet.
fn link_sequence<'r, 'd>(
    gene: Entity<'r, 'd>,
    stance: Stance,
    predicate: &str,
    sequence: Entity<'r, 'd>,
) {
    match stance {
        Stance::Asserted => gene.cross_link(predicate, sequence),
        _ => gene.claim(stance, predicate, sequence),
    };
}

/// A nucleic acid of a structure is a chain in PDB, as a protein is.
fn nucleotide<'r, 'd>(out: &'r Output<'d>, accession: &str) -> Entity<'r, 'd> {
    let bare = accession.split('.').next().unwrap_or_default();
    if is_pdb_chain(bare) {
        pdb_chain(out, bare)
    } else {
        out.sequence(accession)
    }
}

/// `1ABC_A`.
fn is_pdb_chain(accession: &str) -> bool {
    matches!(accession.as_bytes(), [b'0'..=b'9', _, _, _, b'_', ..])
}

/// `P04637` or `A0A024R161`.
fn is_uniprot(accession: &str) -> bool {
    matches!(
        accession.as_bytes(),
        [b'O'..=b'Q', b'0'..=b'9', _, _, _, b'0'..=b'9']
            | [b'A'..=b'Z', b'0'..=b'9', b'A'..=b'Z', _, _, b'0'..=b'9', ..]
    )
}

/// NCBI adds a version to the accessions of UniProt and PDB, which is no part of their identifiers.
fn protein<'r, 'd>(out: &'r Output<'d>, accession: &str) -> Entity<'r, 'd> {
    let bare = accession.split('.').next().unwrap_or_default();
    if is_pdb_chain(bare) {
        pdb_chain(out, bare)
    } else if is_uniprot(bare) {
        out.entity("uniprot", bare)
    } else {
        out.sequence(accession)
    }
}
