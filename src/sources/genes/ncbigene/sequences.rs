//! A gene's sequences, and its place on them.

use crate::formats::Row;
use crate::model::{Entity, Outcome, Output, Unconverted};
use crate::registry::is_number;
use crate::sources::genes::identifiers::pdb_chain;

pub fn ensembl(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    let (out, [_, _, ensembl_gene, rna, ensembl_rna, product, ensembl_protein]) = (gene.output(), row.first());
    // Ensembl keeps the identifiers of the annotations that it imports, so they fit no pattern.
    for (predicate, id) in
        [("x-ensembl.gene", ensembl_gene), ("x-ensembl.rna", ensembl_rna), ("x-ensembl.protein", ensembl_protein)]
    {
        let record = out.entity("ensembl", id);
        gene.link(predicate, record).link(predicate, record.respelt());
    }
    gene.cross_link("rna-accession.version", out.sequence(rna)).cross_link("protein-accession", protein(out, product));
    Ok(())
}

pub fn accessions(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    let (out, [_, _, _, rna, _, product, _, genomic, _, start, end, _, _, peptide]) = (gene.output(), row.first());
    gene.cross_link("rna-nucleotide-accession.version", out.sequence(rna))
        .cross_link("protein-accession.version", protein(out, product))
        .cross_link("genomic-nucleotide-accession.version", out.sequence(genomic))
        .cross_link("mature-peptide-accession.version", protein(out, peptide));
    if start.is_empty() && end.is_empty() {
        return Ok(());
    }
    if genomic.is_empty() || !is_number(start) || !is_number(end) {
        return Err(Unconverted::reject("a location needs a genomic accession and two numbers"));
    }
    let (strand, first, last) = match row.verbatim("orientation") {
        "+" => ("faldo:ForwardStrandPosition", start, end),
        "-" => ("faldo:ReverseStrandPosition", end, start),
        _ => ("faldo:StrandedPosition", start, end),
    };
    let position = |name: &str, at: &str| {
        out.resource(format_args!("{genomic}/{at}"))
            .a("faldo:ExactPosition")
            .a(strand)
            .label(format_args!("{name} of {gene} on {genomic}"))
            .integer("faldo:position", at)
            .link("faldo:reference", out.sequence(genomic))
    };
    let region = out
        .resource(format_args!("{genomic}/{start}-{end}"))
        .a("faldo:Region")
        .label(format_args!("location of {gene} on {genomic}"))
        .link("faldo:begin", position("start", first))
        .link("faldo:end", position("stop position", last));
    gene.link("faldo:location", region);
    Ok(())
}

/// NCBI adds a version to the accessions of UniProt and PDB, which is no part of their identifiers.
fn protein<'r, 'd>(out: &'r Output<'d>, accession: &str) -> Entity<'r, 'd> {
    let bare = accession.split('.').next().unwrap_or_default();
    match bare.as_bytes() {
        [b'0'..=b'9', _, _, _, b'_', ..] => pdb_chain(out, bare),
        [b'O'..=b'Q', b'0'..=b'9', _, _, _, b'0'..=b'9']
        | [b'A'..=b'Z', b'0'..=b'9', b'A'..=b'Z', _, _, b'0'..=b'9', ..] => out.entity("uniprot", bare),
        _ => out.sequence(accession),
    }
}
